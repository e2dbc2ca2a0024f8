package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.deploy.Remains;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Drivers;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.SharedTypes;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import org.jspecify.annotations.Nullable;

/**
 * The loader of one version of a plugin. A class comes from the JDK; else from the plugin and its libraries, unless it is
 * shared; else from the application; else from another jar in the folder. That jar's libraries are lent only to a plugin that
 * links to the jar's own classes, whose signatures may name theirs.
 *
 * <p>It is never closed, since results, streams and connections outlive their version. Its files go when it is collected.
 */
final class PluginClassLoader extends URLClassLoader implements ClassSpace {
    static {
        registerAsParallelCapable();
    }

    private static final int MOST_MISSES = 1000;

    final LoaderHost host;
    final PluginName name;
    final long id;
    private final PluginJar jar;
    private final ClassLoader application;

    /** The plugins that it has taken classes or instances from. It stays with those versions, whatever replaces them. */
    private final Set<PluginClassLoader> lenders = ConcurrentHashMap.newKeySet();

    /** The JVM remembers a class that it failed to link, so only a new loader can profit from a jar that brings one of these. */
    private final Set<String> missed = ConcurrentHashMap.newKeySet();

    private volatile boolean heldByTheApplication;

    private volatile @Nullable SharedTypes shared;
    private volatile List<String> sharedPackages = List.of();
    private @Nullable Class<?> driverStandIn;

    /** Those that DriverManager no longer holds. */
    private final List<Object> drivers = new CopyOnWriteArrayList<>();

    PluginClassLoader(PluginJar jar, PluginName name, LoaderHost host, long id) {
        super(name.toString(), urls(jar), host.source.loader);
        this.name = name;
        this.jar = jar.retain();
        this.host = host;
        this.id = id;
        application = host.source.loader;
        // A search in vain opens every jar. One that has been deleted by the time it is first needed would be dropped
        // for good.
        findResource("META-INF/none");
    }

    private static URL[] urls(PluginJar jar) {
        try {
            List<Path> files = jar.files();
            List<URL> urls = new ArrayList<>(List.of(files.get(0).toUri().toURL()));
            for (String entry : jar.classPath()) {
                if (!entry.equals(".") && !entry.isEmpty() && !entry.endsWith(".jar")) {
                    urls.add(new URL("jar:" + urls.get(0) + "!/" + (entry.endsWith("/") ? entry : entry + "/")));
                }
            }
            for (Path library : files.subList(1, files.size())) {
                urls.add(library.toUri().toURL());
            }
            // What a manifest's Class-Path names lies beside the original. Jars of the folder itself are found anyway.
            Path folder = requireNonNull(jar.file().toAbsolutePath().getParent());
            for (String entry : jar.header("Class-Path").split(" ", -1)) {
                if (entry.contains("/") && !entry.contains(":") && !entry.matches("\\./[^/]*")) {
                    urls.add(new URL(folder.toUri().toURL(), entry));
                }
            }
            return urls.toArray(new URL[0]);
        } catch (MalformedURLException e) {
            throw new IllegalArgumentException(e);
        }
    }

    @Override
    public PluginJar jar() {
        return jar;
    }

    @Override
    public ClassLoader loader() {
        return this;
    }

    @Override
    public @Nullable ClassSpace of(ClassLoader other) {
        return other instanceof PluginClassLoader plugin && plugin.host == host ? plugin : null;
    }

    Set<PluginClassLoader> lenders() {
        return lenders;
    }

    Set<String> missed() {
        return Set.copyOf(missed);
    }

    /** Notes that code of another loader holds one of its instances, and cannot be moved to a new version. */
    void lendTo(ClassLoader user) {
        if (user instanceof PluginClassLoader plugin) {
            plugin.lenders.add(this);
        } else {
            heldByTheApplication = true;
        }
    }

    boolean isHeldByTheApplication() {
        return heldByTheApplication;
    }

    private static String pathOf(String className) {
        return className.replace('.', '/') + ".class";
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith("java.") && owns(name)) {
            return own(name);
        }
        if (name.equals(Drivers.STAND_IN)) {
            return driverStandIn();
        }
        try {
            // The JDK's generated accessors extend its internal classes, which a bundle's loader hides.
            return (name.startsWith("jdk.internal.") ? getPlatformClassLoader() : application).loadClass(name);
        } catch (ClassNotFoundException notTheApplications) {
            PluginClassLoader lender = lenderOf(name);
            if (lender == null) {
                if (missed.size() < MOST_MISSES) {
                    missed.add(name);
                }
                throw notTheApplications;
            }
            lenders.add(lender);
            return lender.own(name);
        }
    }

    private Class<?> driverStandIn() throws ClassNotFoundException {
        synchronized (getClassLoadingLock(Drivers.STAND_IN)) {
            driverStandIn = driverStandIn != null ? driverStandIn : Drivers.newStandInClass();
            return driverStandIn;
        }
    }

    private @Nullable PluginClassLoader lenderOf(String className) {
        List<PluginClassLoader> others = others();
        List<PluginClassLoader> owners = new ArrayList<>(others);
        owners.removeIf(other -> !other.jar.version().classes().contains(className) || !other.owns(className));
        if (owners.size() > 1) {
            host.source
                    .engine
                    .warnings()
                    .once(
                            "lenders " + name.name() + " " + owners.get(1).name.name(),
                            name + " takes " + className + " from " + owners.get(0).name + ", though "
                                    + owners.get(1).name
                                    + " has it too, and may lend it after a restart. Keep the class in one jar, or move the other's copy into its lib/.");
        }
        if (!owners.isEmpty()) {
            return owners.get(0);
        }
        for (PluginClassLoader other : others) {
            if (other.owns(className) && linksTo(other)) {
                return other;
            }
        }
        return null;
    }

    /** Those that it sees, but in the versions that it has taken classes from already. */
    private List<PluginClassLoader> others() {
        List<PluginClassLoader> others = host.others(this);
        for (PluginClassLoader lender : lenders) {
            if (!others.contains(lender)) {
                others.removeIf(other -> other.name.name().equals(lender.name.name()));
                others.add(0, lender);
            }
        }
        return others;
    }

    private boolean linksTo(PluginClassLoader other) {
        return jar.version().uses().stream()
                .anyMatch(used -> other.jar.version().classes().contains(used) && !host.isApplications(used));
    }

    private Class<?> own(String name) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }
    }

    @Override
    public boolean owns(String name) {
        String path = pathOf(name);
        if (!jar.version().classes().contains(name) && super.findResource(path) == null) {
            return false;
        }
        // Only a class that both have needs a decision, and most plugins have none.
        if (!host.isApplications(name)) {
            return true;
        }
        if (shared == null) {
            Adapter container = host.source.adapter();
            sharedPackages = container == null ? List.of() : container.sharedWith(this);
            shared = new SharedTypes(jar, host.source::findOwnClass);
        }
        return getPlatformClassLoader().getResource(path) == null
                && !host.isShared(name)
                && !shared.includes(name)
                && sharedPackages.stream().noneMatch(prefix -> name.startsWith(prefix + "."));
    }

    /** A URL is opened by its file's name, so that file must be there. */
    @Override
    public @Nullable URL findResource(String name) {
        URL found = super.findResource(name);
        if (found != null) {
            jar.files();
        }
        return found;
    }

    @Override
    public Enumeration<URL> findResources(String name) throws IOException {
        Enumeration<URL> found = super.findResources(name);
        if (found.hasMoreElements()) {
            jar.files();
        }
        return found;
    }

    @Override
    public @Nullable URL getResource(String name) {
        URL found = findResource(name);
        found = found != null ? found : application.getResource(name);
        for (PluginClassLoader other : found == null ? others() : List.<PluginClassLoader>of()) {
            URL theirs = other.findResource(name);
            if (theirs != null && (other.jar.hasEntry(name) || linksTo(other))) {
                return theirs;
            }
        }
        return found;
    }

    /** Not from the JDK's cache of jars, whose streams end when this version's entries are taken out of it. */
    @Override
    public @Nullable InputStream getResourceAsStream(String name) {
        URL found = getResource(name);
        try {
            URLConnection connection = found == null ? null : found.openConnection();
            if (connection != null) {
                connection.setUseCaches(false);
            }
            return connection == null ? null : connection.getInputStream();
        } catch (IOException e) {
            return null;
        }
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(findResources(name));
        // Others' providers of an interface that this plugin has a copy of would not implement that copy.
        if (!name.startsWith(ServicesFile.FOLDER) || !owns(name.substring(ServicesFile.FOLDER.length()))) {
            found.addAll(Collections.list(application.getResources(name)));
            for (PluginClassLoader other : others()) {
                if (other.isLibraryFor(name) && (other.jar.hasEntry(name) || linksTo(other))) {
                    found.addAll(Collections.list(other.findResources(name)));
                }
            }
        }
        return Collections.enumeration(found);
    }

    /** Whether others may read a resource of it. A plugin's providers are reached through Patchbay, which can swap them. */
    private boolean isLibraryFor(String resource) {
        return jar.version().isLibrary()
                || (resource.startsWith(ServicesFile.FOLDER) && owns(resource.substring(ServicesFile.FOLDER.length())));
    }

    /** Ends its part in the JVM, while it can still see the versions that go with it. It runs the code of its JDBC drivers. */
    Remains.Belongings retire() {
        for (PluginClassLoader other : others()) {
            if (linksTo(other)) {
                lenders.add(other);
            }
        }
        List<Runnable> standIns = new ArrayList<>();
        for (Object driver : Drivers.deregister(this, application)) {
            drivers.add(driver);
            standIns.add(Drivers.standIn(driver, this));
        }
        return new Belongings(jar, List.of(getURLs()), standIns);
    }

    private record Belongings(PluginJar jar, List<URL> urls, List<Runnable> standIns) implements Remains.Belongings {
        @Override
        public void release(boolean collected) {
            standIns.forEach(Runnable::run);
            for (URL url : urls) {
                closeCachedJar(url);
            }
            if (collected) {
                jar.release();
            }
        }
    }

    /** A jar that was ever read through a URL stays open in the JDK's cache, until the cached file itself is closed. */
    private static void closeCachedJar(URL url) {
        try {
            URL root = url.getProtocol().equals("jar") ? url : new URL("jar:" + url + "!/");
            ((JarURLConnection) root.openConnection()).getJarFile().close();
        } catch (IOException noJar) {
            // A folder, or an entry of the Class-Path that does not exist.
        }
    }
}
