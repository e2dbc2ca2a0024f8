package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Plugins;
import dev.patchbay.consumer.call.View;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.deploy.Deployer;
import dev.patchbay.consumer.deploy.PluginControl;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.deploy.Step;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.folder.PluginFolder;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.InstanceFactory;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Versions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The providers that a class loader sees: components, found at once, and ServiceLoader's, found when asked for. */
final class ClassPathSource extends OsgiSyntax {
    private static final String SERVICES = ServicesFile.FOLDER;

    final Engine engine;
    final ClassLoader loader;
    final ConfigFiles config;
    final Followers followers;
    private final Modules modules;
    private final ClassPath classPath;
    private final Set<String> componentServices = new HashSet<>();
    private final Map<String, Set<String>> servicesOfComponents = new HashMap<>();

    private final Object following = new Object();
    private volatile @Nullable Followed plugins;

    /** Guarded by {@link #following}: a folder whose plugins wait for the container's first look-up. */
    private @Nullable PluginFolder unopened;

    /** Set before anybody else sees this source. */
    @Nullable
    Container container;

    /** Guarded by this. */
    private final Set<String> discovered = new HashSet<>();

    ClassPathSource(ClassLoader loader, ModuleLayer layer, ConfigFiles config) {
        this.loader = loader;
        modules = new Modules(layer, loader);
        this.config = config;
        classPath = new ClassPath(loader);
        engine = new Engine(this, config.get("dev.patchbay"));
        followers = new Followers(engine);
        Map<String, Origin> seen = new HashMap<>();
        Set<String> bundles = new HashSet<>();
        for (ClassPath.Root root : classPath.roots()) {
            if (root.origin().name().equals("dev.patchbay.consumer")) {
                continue;
            }
            Unit unit = new Unit(this, loader, root.origin(), root::read);
            for (Descriptor descriptor : classPath.descriptors(root, engine.refusals())) {
                Origin first = seen.putIfAbsent(descriptor.name() + " " + descriptor.implementation(), root.origin());
                if (first == null) {
                    add(descriptor, unit);
                } else if (Versions.compare(first.version(), root.origin().version()) < 0) {
                    Warnings.warn(descriptor.name() + " is in " + first + " and in the newer " + root.origin()
                            + ", but a class loader takes the first. Remove the older jar from the class path.");
                }
            }
            if (root.isBundle() && !bundles.add(root.origin().name())) {
                // The first copy runs, so nothing is lost with this one's descriptors.
                engine.refusals().remove(root.url());
            }
        }
    }

    private void add(Descriptor descriptor, Unit unit) {
        servicesOfComponents.putIfAbsent(descriptor.implementation(), new HashSet<>());
        servicesOfComponents.get(descriptor.implementation()).addAll(descriptor.services());
        // Our own components are met here only in a shaded jar.
        if (!descriptor.implementation().contains(".patchbay.consumer.framework.")) {
            componentServices.addAll(descriptor.services());
            unit.add(descriptor);
        }
    }

    /** Starts a folder's plugins, unless this has a folder already. False if a jar cannot be used. */
    boolean follow(Path folder, List<String> sharedPackages, Deployer.Messages messages) {
        if (isInADeployment()) {
            return true;
        }
        synchronized (following) {
            if (plugins != null) {
                return true;
            }
            LoaderHost host = new LoaderHost(this, sharedPackages);
            Site site = new Site(engine, host);
            Scratch scratch = new Scratch();
            Followed opened = new Followed(host, site, scratch, new PluginFolder(folder, site, scratch, messages));
            plugins = opened;
            unopened = container == null ? null : opened.folder;
            return container != null || opened.folder.open();
        }
    }

    /** The thread that opens the folder holds the lock while it waits for a plugin's code, which may come back here. */
    private boolean isInADeployment() {
        return plugins != null && Step.isThisThread();
    }

    private void openFolder() {
        if (isInADeployment()) {
            return;
        }
        synchronized (following) {
            PluginFolder folder = unopened;
            unopened = null;
            if (folder != null && plugins != null) {
                folder.open();
            }
        }
    }

    @Override
    public Plugins plugins() {
        return new PluginControl(engine, () -> {
            openFolder();
            Followed open = plugins;
            return open == null ? null : open.site;
        });
    }

    @Override
    public boolean hasFollowers() {
        return !followers.isEmpty();
    }

    @Override
    public void rebind() {
        followers.rebind();
    }

    @Override
    public void created() {
        followers.created();
    }

    @Override
    public boolean discoversLate() {
        return container != null;
    }

    Map<Path, Map<String, Boolean>> review() {
        return requireNonNull(plugins).folder.review();
    }

    private record Followed(LoaderHost host, Site site, Scratch scratch, PluginFolder folder) {}

    @Nullable
    Adapter adapter() {
        return container == null ? null : container.adapter;
    }

    void close() {
        Followed open = plugins;
        if (open == null) {
            engine.close();
            return;
        }
        try (Scratch scratch = open.scratch;
                LoaderHost host = open.host) {
            open.folder.close();
            open.site.close();
            engine.close();
        } finally {
            plugins = null;
        }
    }

    /** @param origin the plugin whose fate its registrations share, or {@link Origin#NO_ID} */
    View view(long origin) {
        Followed open = plugins;
        Origin registered = Origin.registered(origin, open == null ? "" : open.host.nameOf(origin));
        return new View(engine, origin, (service, instance, properties) -> {
            ManagedProvider provider = engine.add(
                    Description.of(instance, List.of(service), properties, registered),
                    new InstanceFactory(instance, properties, null));
            rebind();
            return () -> engine.remove(List.of(provider));
        });
    }

    @Override
    public void discover(String service) {
        Map<String, ListedClass> found = new LinkedHashMap<>();
        Map<Description, Factory> described = new LinkedHashMap<>();
        Class<?> type = findOwnClass(service);
        if (container != null) {
            openFolder();
            described.putAll(type == null ? Map.of() : container.find(type));
        }
        if (type != null) {
            modules.find(type, found);
        }
        for (ClassPath.Root root : classPath.with(SERVICES + service)) {
            fromFile(root, service, found);
        }
        found.keySet()
                .removeIf(name ->
                        servicesOfComponents.getOrDefault(name, Set.of()).contains(service));
        for (Description bean : described.keySet()) {
            found.remove(bean.className());
        }
        for (ListedClass listed : found.values()) {
            described.put(listed.describe(service), Adoption.of(this, Origin.NO_ID, listed, service));
        }
        synchronized (this) {
            if (discovered.add(service)) {
                described.forEach(engine::add);
            }
        }
    }

    @Override
    public List<Refusals.Refused> unresolved() {
        return modules.unresolved();
    }

    private void fromFile(ClassPath.Root root, String service, Map<String, ListedClass> found) {
        try {
            for (String name : ServicesFile.classNames(root.read(SERVICES + service))) {
                found.putIfAbsent(name, new ListedClass(name, loader, root.origin(), SERVICES + service, false));
            }
        } catch (IOException e) {
            Warnings.warn("Cannot read " + SERVICES + service + " of " + root.origin() + ": " + e);
        }
    }

    @Override
    public Set<String> services() {
        Set<String> services = new HashSet<>(componentServices);
        Followed open = plugins;
        if (open != null) {
            services.addAll(open.host.services());
        }
        for (ClassPath.Root root : classPath.with(SERVICES)) {
            for (String path : root.list(SERVICES)) {
                // A bundle's other entries are its own plumbing, which a framework would not list either.
                if (!root.isBundle() || path.startsWith(SERVICES + "dev.patchbay.")) {
                    services.add(path.substring(SERVICES.length()));
                }
            }
        }
        return services;
    }

    @Override
    public @Nullable Class<?> findClass(String name) {
        Class<?> own = findOwnClass(name);
        Followed open = plugins;
        return own != null || open == null ? own : open.host.findClass(name);
    }

    @Override
    public Set<String> calledBy(Description provider) {
        Followed open = plugins;
        return open == null || provider.source().id() == Origin.NO_ID ? Set.of() : open.host.calledBy(provider);
    }

    /** A class of the application's. */
    @Nullable
    Class<?> findOwnClass(String name) {
        try {
            return Class.forName(name, false, loader);
        } catch (ClassNotFoundException | LinkageError e) {
            return null;
        }
    }
}
