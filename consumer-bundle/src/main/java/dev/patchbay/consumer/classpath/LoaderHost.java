package dev.patchbay.consumer.classpath;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.folder.PluginHost;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Loads plugins on a plain JVM, each version with a class loader of its own. */
final class LoaderHost implements PluginHost, AutoCloseable {
    private static final AtomicLong IDS = new AtomicLong();

    final ClassPathSource source;
    private final List<String> sharedPackages;

    /** Oldest first. */
    private final List<Loaded> loaded = new CopyOnWriteArrayList<>();

    /** The loaders of plugins that have gone, while others still use their classes. Guarded by this. */
    private final List<PluginClassLoader> lingering = new ArrayList<>();

    LoaderHost(ClassPathSource source, List<String> sharedPackages) {
        this.source = source;
        this.sharedPackages = sharedPackages;
    }

    boolean isShared(String className) {
        return sharedPackages.stream().anyMatch(shared -> className.startsWith(shared + "."));
    }

    /** The loaders of the other plugins, leaving out versions that are being proved or drained. */
    List<PluginClassLoader> others(PluginClassLoader asker) {
        List<PluginClassLoader> others = new ArrayList<>();
        for (Loaded plugin : loaded) {
            PluginClassLoader loader = plugin.loader;
            if (!loader.jar().name().name().equals(asker.jar().name().name()) && !source.engine.isStaged(plugin.id)) {
                others.add(loader);
            }
        }
        return others;
    }

    Set<String> services() {
        Set<String> services = new HashSet<>();
        loaded.forEach(plugin -> services.addAll(plugin.loader.jar().services()));
        return services;
    }

    @Nullable
    Class<?> findClass(String name) {
        for (Loaded plugin : loaded) {
            try {
                if (plugin.loader.findResource(name.replace('.', '/') + ".class") != null) {
                    return Class.forName(name, false, plugin.loader);
                }
            } catch (ClassNotFoundException | LinkageError notThere) {
                // Another plugin may have it.
            }
        }
        return null;
    }

    @Override
    public Plugin install(PluginJar jar, @Nullable Plugin old) throws Refusal {
        if (old instanceof Loaded running) {
            Set<String> users = new TreeSet<>();
            for (Object user : running.loader.users()) {
                users.add(
                        user instanceof PluginClassLoader plugin
                                ? plugin.jar().name().name()
                                : "the application");
            }
            if (!users.isEmpty()) {
                throw new Refusal("the running version's classes are in use by " + String.join(" and ", users)
                        + ", and a plain JVM cannot replace those: restart the application");
            }
        }
        Loaded plugin = new Loaded(jar);
        loaded.add(plugin);
        return plugin;
    }

    private synchronized void unload(PluginClassLoader loader) {
        lingering.add(loader);
        // Two that use only each other must go too, so this looks for those that a running plugin or the application
        // reaches.
        Set<PluginClassLoader> unreached = new HashSet<>(lingering);
        for (boolean more = true; more; ) {
            more = unreached.removeAll(unreached.stream()
                    .filter(used -> !unreached.containsAll(used.users()))
                    .toList());
        }
        lingering.removeAll(unreached);
        lingering.forEach(other -> other.users().removeAll(unreached));
        loaded.forEach(other -> other.loader.users().removeAll(unreached));
        unreached.forEach(PluginClassLoader::close);
    }

    /** Call it once the engine is closed. */
    @Override
    public synchronized void close() {
        loaded.forEach(plugin -> lingering.add(plugin.loader));
        loaded.clear();
        lingering.forEach(PluginClassLoader::close);
        lingering.clear();
    }

    private final class Loaded implements Plugin {
        private final long id = IDS.incrementAndGet();
        private volatile PluginClassLoader loader;
        private volatile List<ManagedProvider> providers = List.of();

        Loaded(PluginJar jar) {
            loader = new PluginClassLoader(jar, LoaderHost.this, id);
        }

        @Override
        public long id() {
            return id;
        }

        @Override
        public boolean isInstalled() {
            return loaded.contains(this);
        }

        @Override
        public ClassLoader resolve() {
            return loader;
        }

        @Override
        public void start() {
            if (source.engine.isStaged(id)) {
                addProviders();
                return;
            }
            try (Stage together = source.engine.stage(id)) {
                addProviders();
                together.show();
            }
        }

        private void addProviders() {
            PluginJar jar = loader.jar();
            Origin origin = new Origin(jar.name().name(), jar.name().version(), id);
            Unit unit = new Unit(source, loader, origin, jar::entry);
            for (Descriptor descriptor : jar.components()) {
                unit.add(descriptor);
            }
            for (Loaded other : loaded) {
                for (Descriptor descriptor : other.loader.jar().componentsFor(jar)) {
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
            providers = unit.providers();
        }

        @Override
        public Map<String, Obstacle> heldBack() {
            Map<String, Obstacle> heldBack = new HashMap<>();
            for (ManagedProvider provider : providers) {
                Obstacle obstacle = provider.obstacle();
                if (obstacle != null) {
                    heldBack.put(provider.description().label(), obstacle);
                }
            }
            return heldBack;
        }

        @Override
        public boolean canRunTwice() {
            return !loader.jar().isSingleton();
        }

        @Override
        public PluginJar backUp() {
            return loader.jar().retain();
        }

        @Override
        public void replaceInPlace(PluginJar jar) {
            source.engine.retire(all(), List.of());
            PluginClassLoader old = loader;
            loader = new PluginClassLoader(jar, LoaderHost.this, id);
            unload(old);
            addProviders();
        }

        @Override
        public void uninstall() {
            source.engine.remove(all());
            if (loaded.remove(this)) {
                unload(loader);
            }
        }

        /** With what it has registered. */
        private Set<ManagedProvider> all() {
            Set<ManagedProvider> all = new HashSet<>(providers);
            all.addAll(source.engine.providersOf(id));
            return all;
        }
    }
}
