package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.spi.ToolProvider;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A class path, and no framework. */
public final class PlainHost implements Host {
    private final Distribution distribution;
    private final ClassLoader parent;
    private @Nullable URLClassLoader loader;
    private @Nullable AutoCloseable engine;

    public PlainHost(Distribution distribution, ClassLoader parent) {
        this.distribution = distribution;
        this.parent = parent;
    }

    @Override
    public boolean start(@Nullable Path config, @Nullable Path plugins, boolean shell, Consumer<String> messages)
            throws IOException {
        if (config != null) {
            System.setProperty("patchbay.config", config.toString());
        }
        List<Path> jars = distribution.libraries();
        // For the components that take a ComponentContext.
        for (Path jar : distribution.jars("osgi/services")) {
            if (jar.getFileName().toString().startsWith("org.osgi.service.component-")) {
                jars.add(jar);
            }
        }
        loader = Distribution.loader(jars, parent);
        // The page needs an engine that outlasts each request.
        if (plugins == null && distribution.extras().isEmpty()) {
            return true;
        }
        Consumer<AutoCloseable> keep = closer -> engine = closer;
        return (Boolean) call("launch", plugins, messages, keep);
    }

    @Override
    @SuppressWarnings("unchecked") // That is what the method returns.
    public Map<Path, Map<String, Boolean>> review() throws IOException {
        return (Map<Path, Map<String, Boolean>>) call("review");
    }

    /** Calls the library, whose classes are the class path's own. */
    private Object call(String name, @Nullable Object... arguments) throws IOException {
        try {
            return Stream.of(loader().loadClass("dev.patchbay.consumer.classpath.ClassPathEngines")
                            .getMethods())
                    .filter(method -> method.getName().equals(name))
                    .findFirst()
                    .orElseThrow()
                    .invoke(null, arguments);
        } catch (ReflectiveOperationException e) {
            throw new IOException(
                    e.getCause() == null ? e.toString() : e.getCause().getMessage(), e);
        }
    }

    public ClassLoader loader() {
        return requireNonNull(loader, "not started");
    }

    @Override
    public @Nullable ToolProvider tool(String name) {
        // Libraries on a class path expect to find their own parts through the context loader.
        Thread.currentThread().setContextClassLoader(loader());
        for (Iterator<ServiceLoader.Provider<ToolProvider>> tools =
                        ServiceLoader.load(ToolProvider.class, loader()).stream()
                                .iterator();
                tools.hasNext(); ) {
            ServiceLoader.Provider<ToolProvider> tool = tools.next();
            if (tool.type().getName().startsWith("dev.patchbay.")
                    && tool.get().name().equals(name)) {
                return tool.get();
            }
        }
        return null;
    }

    @Override
    public void close() throws IOException {
        try (URLClassLoader classes = loader;
                AutoCloseable first = engine) {
            // Both are closed, the engine first.
        } catch (Exception e) {
            throw new IOException(e);
        }
    }
}
