package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.ContainerBean;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.call.View;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Origin;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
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
        if (caller.getClassLoader() instanceof PluginClassLoader plugin) {
            // The engine outlives its plugins, so they need not keep it open.
            return plugin.host.source.view(plugin.id);
        }
        String folder = System.getProperty("patchbay.plugins", "");
        Shared shared = join(caller);
        View view = shared.source.view(Origin.NO_ID).afterClose(() -> leave(loaderOf(caller), shared));
        if (!folder.isEmpty()) {
            List<String> packages =
                    List.of(System.getProperty("patchbay.share", "").strip().split("\\s*,\\s*", -1));
            follow(view, shared.source, Path.of(folder), packages);
        }
        return view;
    }

    /**
     * For the launcher, which calls it by reflection: keeps the shared engine open, and has it follow any folder.
     *
     * @param onClose takes what closes it
     * @return false if a jar cannot be used
     */
    public static boolean launch(@Nullable Path folder, Consumer<String> messages, Consumer<AutoCloseable> onClose) {
        Shared shared = join(ClassPathEngines.class);
        onClose.accept(() -> leave(loaderOf(ClassPathEngines.class), shared));
        return folder == null || shared.source.follow(folder, List.of(), (message, fault) -> messages.accept(message));
    }

    /** For the launcher too: tries the providers of that folder, for {@code check}. */
    public static Map<Path, Map<String, Boolean>> review() {
        Shared shared = join(ClassPathEngines.class);
        try {
            return shared.source.review();
        } finally {
            leave(loaderOf(ClassPathEngines.class), shared);
        }
    }

    private static Shared join(Class<?> caller) {
        ClassLoader loader = loaderOf(caller);
        Shared shared = join(loader, null);
        // Reading the class path runs the loader's code, so it is done outside the lock. A racing read is dropped.
        return shared != null ? shared : requireNonNull(join(loader, source(caller, loader)));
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
        shared.source.close();
    }

    public static Patchbay separate(
            Class<?> caller,
            @Nullable ClassLoader loader,
            Map<String, ?> settings,
            @Nullable Path folder,
            List<String> packages,
            @Nullable Function<Class<?>, List<ContainerBean>> beans) {
        if (folder != null) {
            Preloader.begin();
        }
        ClassPathSource source = source(caller, loader != null ? loader : loaderOf(caller));
        if (beans != null) {
            source.container = new Container(beans, source);
        }
        View view = source.view(Origin.NO_ID).afterClose(source::close);
        view.configure(settings);
        if (folder != null) {
            follow(view, source, folder, packages);
        }
        return view;
    }

    private static void follow(View view, ClassPathSource source, Path folder, List<String> packages) {
        try {
            source.follow(folder, packages, Warnings::log);
        } catch (RuntimeException | Error e) {
            view.close();
            throw e;
        }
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
