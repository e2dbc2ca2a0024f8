package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Opens engines on a plain JVM. Callers with one loader share an engine, until the last of them closes. */
public final class ClassPathEngines {
    private static final Map<ClassLoader, Shared> SHARED = new HashMap<>();

    private static final class Shared {
        final ClassPathSource source;
        int users;

        Shared(ClassPathSource source) {
            this.source = source;
        }
    }

    private ClassPathEngines() {}

    public static Patchbay shared(Class<?> caller) {
        ClassLoader loader = loaderOf(caller);
        Shared shared = join(loader, null);
        // Reading the class path runs the loader's code, so it is done outside the lock. A racing read is dropped.
        Shared joined = shared != null ? shared : requireNonNull(join(loader, source(caller, loader)));
        return joined.source.view().afterClose(() -> leave(loader, joined));
    }

    private static synchronized @Nullable Shared join(ClassLoader loader, @Nullable ClassPathSource fresh) {
        if (fresh != null) {
            SHARED.putIfAbsent(loader, new Shared(fresh));
        }
        Shared shared = SHARED.get(loader);
        if (shared != null) {
            shared.users++;
        }
        return shared;
    }

    private static void leave(ClassLoader loader, Shared shared) {
        synchronized (ClassPathEngines.class) {
            if (--shared.users > 0) {
                return;
            }
            SHARED.remove(loader);
        }
        shared.source.engine.close();
    }

    public static Patchbay separate(Class<?> caller, @Nullable ClassLoader loader) {
        ClassPathSource source = source(caller, loader != null ? loader : loaderOf(caller));
        return source.view().afterClose(source.engine::close);
    }

    private static ClassLoader loaderOf(Class<?> caller) {
        return caller.getClassLoader() != null ? caller.getClassLoader() : ClassLoader.getSystemClassLoader();
    }

    private static ClassPathSource source(Class<?> caller, ClassLoader loader) {
        String property = System.getProperty("patchbay.config");
        ModuleLayer layer = caller.getModule().getLayer();
        return new ClassPathSource(
                loader,
                layer != null ? layer : ModuleLayer.boot(),
                new ConfigFiles(property == null ? null : Path.of(property)));
    }
}
