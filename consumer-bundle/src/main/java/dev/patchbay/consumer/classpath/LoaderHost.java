package dev.patchbay.consumer.classpath;

import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.deploy.PluginHost;
import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Remains;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Drivers;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Loads plugins on a plain JVM, each version with a class loader of its own. */
final class LoaderHost implements PluginHost, AutoCloseable {
    private static final AtomicLong IDS = new AtomicLong();

    private static final int MOST_KNOWN = 10_000;

    final ClassPathSource source;
    private final Map<String, Boolean> applications = new ConcurrentHashMap<>();
    private final List<String> sharedPackages;

    /** In the order in which they lend classes. Written under this. */
    private final List<Loaded> loaded = new CopyOnWriteArrayList<>();

    private final Remains remains;

    LoaderHost(ClassPathSource source, List<String> sharedPackages) {
        this.source = source;
        this.sharedPackages = sharedPackages;
        Adapter adapter = source.adapter();
        remains = new Remains(source.engine, adapter == null ? null : adapter::forgetClasses);
    }

    boolean isShared(String className) {
        return sharedPackages.stream().anyMatch(shared -> className.startsWith(shared + "."));
    }

    /** The loaders of the other plugins that one sees. */
    List<PluginClassLoader> others(PluginClassLoader asker) {
        List<PluginClassLoader> others = new ArrayList<>();
        for (Loaded plugin : loaded) {
            // For a moment after it is loaded, a new version has no stage to hide it.
            if ((plugin.started || source.engine.isStaged(plugin.id()))
                    && !plugin.loader.name.name().equals(asker.name.name())
                    && source.engine.sees(asker.id, plugin.id())) {
                others.add(plugin.loader);
            }
        }
        return others;
    }

    /** Empty unless that plugin is loaded. */
    String nameOf(long origin) {
        for (Loaded plugin : loaded) {
            if (plugin.id() == origin) {
                return plugin.loader.name.name();
            }
        }
        return "";
    }

    Set<String> services() {
        Set<String> services = new HashSet<>();
        loaded.forEach(plugin ->
                services.addAll(plugin.loader.jar().version().providers().keySet()));
        return services;
    }

    @Nullable
    Class<?> findClass(String name) {
        for (Loaded plugin : loaded) {
            try {
                if (!source.engine.isStaged(plugin.id())
                        && plugin.loader.findResource(name.replace('.', '/') + ".class") != null) {
                    return Class.forName(name, false, plugin.loader);
                }
            } catch (ClassNotFoundException | LinkageError notThere) {
                // Another plugin may have it.
            }
        }
        return null;
    }

    @Override
    public boolean isFramework() {
        return false;
    }

    @Override
    public Predicate<String> applicationsClasses() {
        return this::isApplications;
    }

    /** Asking is slow, since the JDK searches each of its modules, and a class is asked about when it is checked and loaded. */
    boolean isApplications(String className) {
        Boolean known = applications.get(className);
        if (known == null) {
            known = source.loader.getResource(className.replace('.', '/') + ".class") != null;
            if (applications.size() > MOST_KNOWN) {
                applications.clear();
            }
            applications.put(className, known);
        }
        return known;
    }

    @Override
    public synchronized Plugin load(PluginJar jar, PluginName name, LongPredicate visible, @Nullable Plugin old) {
        Loaded plugin = new Loaded(new PluginClassLoader(jar, name, this, IDS.incrementAndGet()));
        // A newcomer comes after all that run, so that it takes no class away from its lender.
        for (Loaded other : loaded) {
            if (other.loader.name.name().equals(name.name())) {
                plugin.seniority = other.seniority;
                break;
            }
            plugin.seniority = Math.max(plugin.seniority, other.seniority + (other.started ? 1 : 0));
        }
        int place = loaded.size();
        while (place > 0 && plugin.lendsBefore(loaded.get(place - 1))) {
            place--;
        }
        loaded.add(place, plugin);
        return plugin;
    }

    @Override
    public Places placesOf(List<Plugin> running, boolean alone) throws Refusal {
        if (running.stream().anyMatch(plugin -> !plugin.dependents().isEmpty())) {
            throw new Refusal(
                    "a component of the application is bound to a provider of the running version that no proxy can"
                            + " stand for, such as a prototype: let it use a Selection, or restart the application");
        }
        return new Places() {
            @Override
            public void vacate() {
                source.engine.outdatePlans();
                source.rebind();
                for (int i = running.size() - 1; i >= 0; i--) {
                    source.engine.retire(((Loaded) running.get(i)).all(), List.of());
                }
            }
        };
    }

    /** The services that a provider may call, if it is a plugin's. */
    Set<String> calledBy(Description provider) {
        for (Loaded plugin : loaded) {
            if (plugin.id() == provider.source().id()) {
                return plugin.loader.jar().calledBy(provider.className());
            }
        }
        return Set.of();
    }

    private void unload(Loaded plugin) {
        if (plugin.unloaded.compareAndSet(false, true)) {
            try {
                remains.follow(plugin.loader, plugin.loader.name, plugin.loader.retire());
            } finally {
                synchronized (this) {
                    loaded.remove(plugin);
                }
            }
        }
    }

    /** Call it once the engine is closed. */
    @Override
    public void close() {
        remains.close();
        // All are there until the last has noted whose classes it uses.
        for (Loaded plugin : loaded) {
            if (plugin.unloaded.compareAndSet(false, true)) {
                plugin.loader.retire().release(false);
            }
        }
        loaded.clear();
    }

    private final class Loaded implements Plugin {
        private final PluginClassLoader loader;
        private final AtomicBoolean unloaded = new AtomicBoolean();
        private int seniority;
        private volatile boolean started;
        private volatile List<ManagedProvider> providers = List.of();

        Loaded(PluginClassLoader loader) {
            this.loader = loader;
        }

        boolean lendsBefore(Loaded other) {
            return seniority != other.seniority
                    ? seniority < other.seniority
                    : PluginVersion.compareAsLenders(
                                    loader.jar().version(), other.loader.jar().version())
                            < 0;
        }

        @Override
        public long id() {
            return loader.id;
        }

        @Override
        public boolean isInstalled() {
            return loaded.contains(this);
        }

        @Override
        public PluginJar jar() {
            return loader.jar().retain();
        }

        @Override
        public ClassSpace classes() {
            return loader;
        }

        @Override
        public void start() {
            started = true;
            PluginJar jar = loader.jar();
            if (jar.listsDrivers()) {
                Drivers.register(loader, source.loader);
            }
            if (source.container != null) {
                source.container.review(loader);
            }
            Origin origin = new Origin(loader.name.name(), loader.name.version(), id());
            Unit unit = new Unit(source, loader, origin, jar::entry);
            providers = unit.providers();
            for (Descriptor descriptor : jar.components()) {
                unit.add(descriptor);
            }
            for (PluginClassLoader other : others(loader)) {
                for (Descriptor descriptor : other.jar().componentsFor(jar)) {
                    unit.add(descriptor);
                }
            }
            for (Map.Entry<String, Set<String>> service : jar.listed().entrySet()) {
                for (String className : service.getValue()) {
                    unit.add(
                            service.getKey(),
                            new ListedClass(className, loader, origin, ServicesFile.FOLDER + service.getKey(), true));
                }
            }
        }

        @Override
        public void activate() {
            for (ManagedProvider provider : providers) {
                if (provider.instances().factory() instanceof DeclaredComponent component && component.runsByItself()) {
                    source.followers.addImmediate(provider);
                }
            }
            source.rebind();
        }

        @Override
        public Map<Description, Obstacle> heldBack() {
            Map<Description, Obstacle> heldBack = new LinkedHashMap<>();
            for (ManagedProvider provider : providers) {
                Obstacle obstacle = provider.obstacle();
                if (obstacle != null) {
                    heldBack.put(provider.description(), obstacle);
                }
            }
            return heldBack;
        }

        @Override
        public Set<Long> lenders() {
            Set<Long> ids = new HashSet<>();
            for (PluginClassLoader lender : loader.lenders()) {
                ids.add(lender.id);
            }
            return ids;
        }

        @Override
        public Set<String> missed() {
            return loader.missed();
        }

        @Override
        public Set<Long> dependents() {
            return loader.isHeldByTheApplication() ? Set.of(Origin.NO_ID) : Set.of();
        }

        @Override
        public void uninstall() {
            source.engine.remove(all());
            unload(this);
        }

        /** With what it has registered. */
        private Set<ManagedProvider> all() {
            Set<ManagedProvider> all = new HashSet<>(providers);
            all.addAll(source.engine.providersOf(id()));
            return all;
        }
    }
}
