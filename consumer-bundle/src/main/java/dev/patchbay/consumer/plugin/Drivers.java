package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.InputStream;
import java.sql.DriverManager;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a version's JDBC drivers in DriverManager for as long as it runs. That looks for drivers once in a JVM's life, never lets
 * go of one, and answers a caller only with those whose classes the caller's loader has.
 */
public final class Drivers {
    /** The name by which a loader must give the class of {@link #newStandInClass}. */
    public static final String STAND_IN = Drivers.class.getPackageName() + ".DriverStandIn";

    private static final String SWEEP = Drivers.class.getPackageName() + ".DriverSweep";

    private Drivers() {}

    /** Defines one of our classes a second time, so that DriverManager takes it for another loader's. */
    private static final class Twin extends ClassLoader {
        Twin(ClassLoader parent) {
            super(parent);
        }

        Class<?> define(String name) throws ClassNotFoundException {
            try (InputStream in =
                    Drivers.class.getResourceAsStream(name.substring(name.lastIndexOf('.') + 1) + ".class")) {
                byte[] bytes = requireNonNull(in, name).readAllBytes();
                return defineClass(name, bytes, 0, bytes.length);
            } catch (IOException e) {
                throw new ClassNotFoundException(name, e);
            }
        }
    }

    /**
     * Has the drivers register that a version and its libraries list. It runs their code.
     *
     * @param application the loader whose drivers DriverManager would have looked for; null for the system's
     */
    public static void register(ClassSpace version, @Nullable ClassLoader application) {
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        for (String driver : version.jar().drivers()) {
            try {
                thread.setContextClassLoader(application);
                DriverManager.getDrivers();
                thread.setContextClassLoader(version.loader());
                Class.forName(driver, true, version.loader());
            } catch (ExceptionInInitializerError e) {
                // The cause is told only this once.
                Warnings.warn("The JDBC driver " + driver + " of "
                        + version.jar().name() + " has failed to start: " + Text.cause(e));
            } catch (ClassNotFoundException | LinkageError e) {
                // DriverManager would pass over it too.
            } finally {
                thread.setContextClassLoader(before);
            }
        }
    }

    /**
     * The name of a driver that a version has lost and seems to need; else null. It does if its code names a URL of that driver; or
     * if it uses JDBC, and has gained no other. A jar or a zip is whole, and may drop one of several. A directory may yet be given it.
     */
    public static @Nullable String lostSince(PluginJar before, ClassSpace version) {
        PluginJar jar = version.jar();
        if (jar.version().references().contains("javax.sql.DataSource")) {
            return null;
        }
        Set<String> lost = new TreeSet<>(before.drivers());
        lost.removeIf(driver -> jar.drivers().contains(driver) || isThere(driver, version.loader()));
        Set<String> databases = lost.isEmpty() ? Set.of() : databasesOf(jar);
        boolean mayGrow = !jar.version().shape().jars().isEmpty()
                && !PluginName.isZip(jar.file())
                && jar.name().compareVersionTo(before.name()) >= 0;
        boolean unreplaced =
                (mayGrow || !jar.listsDrivers()) && before.drivers().containsAll(jar.drivers()) && !databases.isEmpty();
        return lost.stream()
                .filter(driver -> unreplaced
                        || databases.stream()
                                .anyMatch(database -> isFor(driver, database)
                                        && jar.drivers().stream().noneMatch(other -> isFor(other, database))))
                .findFirst()
                .orElse(null);
    }

    private static boolean isThere(String className, ClassLoader loader) {
        try {
            Class.forName(className, false, loader);
            return true;
        } catch (ClassNotFoundException | LinkageError e) {
            return false;
        }
    }

    private static boolean isFor(String driver, String database) {
        return driver.contains("." + database + ".");
    }

    /** What follows {@code jdbc:} in the URLs that its own code names; and an empty text if that asks DriverManager. */
    private static Set<String> databasesOf(PluginJar jar) {
        Set<String> databases = new HashSet<>();
        OwnCode.forEach(jar, name -> false, (name, file) -> {
            if (!isOfADriver(name, jar)) {
                file.strings().stream()
                        .filter(text -> text.startsWith("jdbc:"))
                        .forEach(url -> databases.add(url.split(":", -1)[1]));
                databases.addAll(file.names("java.sql.DriverManager") ? Set.of("") : Set.of());
            }
        });
        return databases;
    }

    /** In a directory, a driver's jar is among the plugin's own. */
    private static boolean isOfADriver(String className, PluginJar jar) {
        return jar.drivers().stream()
                .anyMatch(driver -> className.startsWith(driver.replaceFirst("^([^.]*\\.[^.]*\\.).*", "$1")));
    }

    /** Takes a version's drivers out, and returns them. It runs their code. The parameters are those of {@link #register}. */
    @SuppressWarnings("unchecked") // That is what a DriverSweep is.
    public static List<Object> deregister(ClassSpace version, @Nullable ClassLoader application) {
        if (!version.jar().mayRegisterDrivers()) {
            return List.of();
        }
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        try {
            thread.setContextClassLoader(application);
            return ((Callable<List<Object>>) new Twin(version.loader())
                            .define(SWEEP)
                            .getConstructor()
                            .newInstance())
                    .call();
        } catch (Exception | LinkageError e) {
            if (ModuleLayer.boot().findModule("java.sql").isPresent()) {
                Warnings.warn("The JDBC drivers of " + version.jar().name()
                        + " cannot be deregistered, and keep it in memory: " + Text.cause(e));
            }
            return List.of();
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    /** A class of stand-ins for one loader's drivers, which does not refer to that loader. */
    public static Class<?> newStandInClass() throws ClassNotFoundException {
        return new Twin(ClassLoader.getPlatformClassLoader()).define(STAND_IN);
    }

    /** Lets a loader's code go on finding a driver that has been taken out, until the result is run. The loader must hold the driver. */
    public static Runnable standIn(Object driver, ClassLoader loader) {
        try {
            return (Runnable)
                    loader.loadClass(STAND_IN).getConstructor(Object.class).newInstance(driver);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
    }
}
