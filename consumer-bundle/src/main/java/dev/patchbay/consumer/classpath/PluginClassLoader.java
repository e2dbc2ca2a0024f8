package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.SharedTypes;
import java.io.IOException;
import java.net.JarURLConnection;
import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The loader of one version of a plugin. A class comes from the JDK; else from the plugin and its libraries, unless it is
 * shared; else from the application; else from another jar in the folder.
 */
final class PluginClassLoader extends URLClassLoader {
    static {
        registerAsParallelCapable();
    }

    final LoaderHost host;
    final long id;
    private final PluginJar jar;
    private final ClassLoader application;

    /** The plugins that have taken classes or instances from this one, and so keep it from being swapped or closed. */
    private final Set<Object> users = ConcurrentHashMap.newKeySet();

    private volatile @Nullable SharedTypes shared;

    PluginClassLoader(PluginJar jar, LoaderHost host, long id) {
        super(jar.name().toString(), urls(jar), host.source.loader);
        this.jar = jar.retain();
        this.host = host;
        this.id = id;
        application = host.source.loader;
    }

    private static URL[] urls(PluginJar jar) {
        try {
            List<URL> urls = new ArrayList<>(List.of(jar.copy().toUri().toURL()));
            for (String entry : jar.classPath()) {
                if (!entry.equals(".") && !entry.isEmpty() && !entry.endsWith(".jar")) {
                    urls.add(new URL("jar:" + urls.get(0) + "!/" + (entry.endsWith("/") ? entry : entry + "/")));
                }
            }
            for (Path library : jar.libraries().values()) {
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

    PluginJar jar() {
        return jar;
    }

    Set<Object> users() {
        return users;
    }

    private static String pathOf(String className) {
        return className.replace('.', '/') + ".class";
    }

    @Override
    protected Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        if (!name.startsWith("java.") && isOwn(name)) {
            return own(name);
        }
        try {
            // The JDK's generated accessors extend its internal classes, which a bundle's loader hides.
            return (name.startsWith("jdk.internal.") ? getPlatformClassLoader() : application).loadClass(name);
        } catch (ClassNotFoundException notTheApplications) {
            for (PluginClassLoader other : host.others(this)) {
                if (other.isOwn(name)) {
                    other.users.add(this);
                    return other.own(name);
                }
            }
            throw notTheApplications;
        }
    }

    private Class<?> own(String name) throws ClassNotFoundException {
        synchronized (getClassLoadingLock(name)) {
            Class<?> loaded = findLoadedClass(name);
            return loaded != null ? loaded : findClass(name);
        }
    }

    private boolean isOwn(String name) {
        String path = pathOf(name);
        if (findResource(path) == null) {
            return false;
        }
        // Only a class that both have needs a decision, and most plugins have none.
        if (application.getResource(path) == null) {
            return true;
        }
        if (shared == null) {
            shared = new SharedTypes(jar, host.source::findOwnClass);
        }
        return getPlatformClassLoader().getResource(path) == null && !host.isShared(name) && !shared.includes(name);
    }

    @Override
    public @Nullable URL getResource(String name) {
        URL found = findResource(name);
        found = found != null ? found : application.getResource(name);
        for (Iterator<PluginClassLoader> others = host.others(this).iterator(); found == null && others.hasNext(); ) {
            found = others.next().findResource(name);
        }
        return found;
    }

    @Override
    public Enumeration<URL> getResources(String name) throws IOException {
        List<URL> found = Collections.list(findResources(name));
        // Others' providers of an interface that this plugin has a copy of would not implement that copy.
        if (!name.startsWith(ServicesFile.FOLDER) || !isOwn(name.substring(ServicesFile.FOLDER.length()))) {
            found.addAll(Collections.list(application.getResources(name)));
            for (PluginClassLoader other : host.others(this)) {
                if (other.isLibraryFor(name)) {
                    found.addAll(Collections.list(other.findResources(name)));
                }
            }
        }
        return Collections.enumeration(found);
    }

    /** Whether others may read a resource of it. A plugin's providers are reached through Patchbay, which can swap them. */
    private boolean isLibraryFor(String resource) {
        return jar.isLibrary()
                || (resource.startsWith(ServicesFile.FOLDER)
                        && isOwn(resource.substring(ServicesFile.FOLDER.length())));
    }

    @Override
    public void close() {
        try {
            for (URL url : getURLs()) {
                closeCachedJar(url);
            }
            super.close();
        } catch (IOException e) {
            Warnings.warn("The jars of " + jar.name() + " cannot be closed: " + e);
        }
        jar.release();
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
