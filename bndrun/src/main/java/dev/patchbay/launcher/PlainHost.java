package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.ServiceLoader;
import java.util.function.Consumer;
import java.util.spi.ToolProvider;
import org.jspecify.annotations.Nullable;

/** A class path, and no framework. */
public final class PlainHost implements Host {
    private final Distribution distribution;
    private final ClassLoader parent;
    private @Nullable URLClassLoader loader;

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
        List<PluginJar> sound = new ArrayList<>();
        List<Path> given = plugins == null ? List.of() : Distribution.jarsIn(plugins);
        for (Path file : given) {
            try {
                sound.add(PluginJar.read(file));
            } catch (Refusal e) {
                messages.accept(file + " is not used: " + e.getMessage() + ".");
            }
        }
        // A class loader takes the first of two classes, and that must be the newer version's.
        sound.sort(Comparator.comparing(PluginJar::version).reversed());
        List<Path> classPath = new ArrayList<>(distribution.jars("lib"));
        sound.forEach(jar -> classPath.add(jar.file()));
        loader = Distribution.loader(classPath, parent);
        return sound.size() == given.size();
    }

    public ClassLoader loader() {
        return requireNonNull(loader, "not started");
    }

    @Override
    public ToolProvider cli() throws Refusal {
        // Libraries on a class path expect to find their own parts through the context loader.
        Thread.currentThread().setContextClassLoader(loader());
        for (Iterator<ServiceLoader.Provider<ToolProvider>> tools =
                        ServiceLoader.load(ToolProvider.class, loader()).stream()
                                .iterator();
                tools.hasNext(); ) {
            ServiceLoader.Provider<ToolProvider> tool = tools.next();
            if (tool.type().getName().startsWith("dev.patchbay.")) {
                return tool.get();
            }
        }
        throw new Refusal("lib has no patchbay-cli jar. Unpack the distribution again.");
    }

    @Override
    public void close() throws IOException {
        if (loader != null) {
            loader.close();
        }
    }
}
