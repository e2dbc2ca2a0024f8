package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.InputStream;
import java.sql.DriverManager;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicBoolean;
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
     * The name of a driver that a version which uses JDBC has lost, and replaced with no other; else null. A jar is whole, so it may
     * drop one of several. A directory may yet be given the rest.
     */
    public static @Nullable String lostSince(PluginJar before, ClassSpace version) {
        PluginJar jar = version.jar();
        boolean mayGrow = !jar.version().shape().jars().isEmpty() && jar.name().compareVersionTo(before.name()) >= 0;
        if ((mayGrow || !jar.listsDrivers())
                && before.drivers().size() > jar.drivers().size()
                && before.drivers().containsAll(jar.drivers())
                && !jar.version().references().contains("javax.sql.DataSource")
                && connects(jar)) {
            for (String driver : before.drivers()) {
                try {
                    Class.forName(driver, false, version.loader());
                } catch (ClassNotFoundException | LinkageError e) {
                    return driver;
                }
            }
        }
        return null;
    }

    /** Whether its own code asks DriverManager, or names a database for a pool. */
    private static boolean connects(PluginJar jar) {
        AtomicBoolean connects = new AtomicBoolean();
        OwnCode.forEach(jar, name -> false, (name, file) -> {
            if (!isOfADriver(name, jar)
                    && (file.names("java.sql.DriverManager")
                            || file.strings().stream().anyMatch(text -> text.startsWith("jdbc:")))) {
                connects.set(true);
            }
        });
        return connects.get();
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
