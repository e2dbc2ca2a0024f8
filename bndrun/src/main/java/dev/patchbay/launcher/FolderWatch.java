package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import org.osgi.framework.BundleContext;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceReference;

/** Felix File Install, which watches folders. */
final class FolderWatch {
    private static final String PREFIX = "felix.fileinstall.";
    private static final String INSTALLER = "org.apache.felix.fileinstall.ArtifactInstaller";

    private final BundleContext system;
    private final ServiceReference<?> factory;

    FolderWatch(BundleContext system) {
        this.system = system;
        factory = requireNonNull(Bundles.service(
                system, "org.osgi.service.cm.ManagedServiceFactory", "(service.pid=org.apache.felix.fileinstall)"));
    }

    /** For the framework. File Install always watches one folder, which would otherwise be {@code ./load}. */
    static Map<String, String> properties(Path emptyFolder) {
        return Map.of(
                PREFIX + "dir",
                name(emptyFolder),
                PREFIX + "tmpdir",
                name(emptyFolder),
                PREFIX + "enableConfigSave",
                "false",
                PREFIX + "configEncoding",
                "UTF-8");
    }

    /** File Install takes a backslash for an escape. */
    private static String name(Path folder) {
        return folder.toAbsolutePath().toString().replace(File.separatorChar, '/');
    }

    /** Hands a folder's files to Configuration Admin: those that are there before this returns, and later changes. */
    void configuration(Path folder) throws IOException {
        watch(folder, ".*\\.cfg");
    }

    /**
     * Reports changes to a folder's jars. Left to itself, File Install would replace a running bundle with one that is
     * cut short or cannot resolve, so an installer of ours takes the jars from it.
     */
    void jars(Path folder, Runnable onChange) throws IOException {
        Class<?> installer;
        try {
            installer = factory.getBundle().loadClass(INSTALLER);
        } catch (ClassNotFoundException e) {
            throw new IOException(e);
        }
        Object ours = Proxy.newProxyInstance(
                installer.getClassLoader(),
                new Class<?>[] {installer},
                (proxy, method, arguments) -> switch (method.getName()) {
                    case "canHandle" ->
                        arguments[0].toString().toLowerCase(Locale.ROOT).endsWith(".jar");
                    case "equals" -> proxy == arguments[0];
                    case "hashCode" -> System.identityHashCode(proxy);
                    case "toString" -> "the plugins in " + folder;
                    default -> {
                        onChange.run();
                        yield null;
                    }
                });
        factory.getBundle().getBundleContext().registerService(INSTALLER, ours, null);
        watch(folder, "(?i)[^.].*\\.jar");
    }

    /** Directly, since through Configuration Admin there is no telling when the first scan is over. */
    private void watch(Path folder, String files) throws IOException {
        Map<String, String> properties = new HashMap<>(Map.of(
                PREFIX + "dir", name(folder),
                PREFIX + "filter", files.replace("\\.", "[.]"),
                PREFIX + "tmpdir", system.getProperty(PREFIX + "tmpdir"),
                PREFIX + "log.level", "0",
                PREFIX + "poll", "250",
                PREFIX + "subdir.mode", "skip",
                PREFIX + "noInitialDelay", "true"));
        try {
            Bundles.call(system.getService(factory), "updated", files, FrameworkUtil.asDictionary(properties));
        } catch (InvocationTargetException e) {
            throw new IOException("Cannot watch " + folder, e);
        }
    }
}
