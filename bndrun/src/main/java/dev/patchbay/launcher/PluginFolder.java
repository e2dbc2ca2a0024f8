package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.bundle.CollisionHook;

/** Keeps a framework's plugins like a folder's jars. A jar that will not work is told of once, and replaces nothing. */
final class PluginFolder {
    private final BundleContext system;
    private final Path folder;
    private final Path copies;
    private final Consumer<String> messages;
    private final Map<Path, Plugin> plugins = new TreeMap<>();
    private boolean running;

    private static final class Plugin {
        /** The file as it was last looked at. */
        List<Object> stamp = List.of();

        /** Copies, which nobody can overwrite: the one in the bundle, and one that waits for what it needs. */
        @Nullable
        PluginJar current;

        @Nullable
        PluginJar waiting;

        @Nullable
        Bundle bundle;

        boolean started;
        String fault = "";
    }

    PluginFolder(BundleContext system, Path folder, Path copies, Consumer<String> messages) {
        this.system = system;
        this.folder = folder;
        this.copies = copies;
        this.messages = messages;
    }

    /** Catches up with the folder, arrivals before removals, so that a new name leaves no gap. False if a jar has a fault. */
    synchronized boolean follow() {
        List<Path> files = Distribution.jarsIn(folder);
        for (Path file : files) {
            attempt(file, plugins.computeIfAbsent(file, any -> new Plugin()), plugin -> look(file, plugin, files));
        }
        for (Path file : files) {
            attempt(file, requireNonNull(plugins.get(file)), plugin -> activate(file, plugin));
        }
        for (Path file : List.copyOf(plugins.keySet())) {
            if (!files.contains(file)) {
                attempt(file, plugins.remove(file), plugin -> remove(file, plugin));
            }
        }
        Bundles.refresh(system);
        running = true;
        return plugins.values().stream().allMatch(plugin -> plugin.fault.isEmpty());
    }

    private interface Step {
        void take(Plugin plugin) throws Refusal, IOException, BundleException;
    }

    private void attempt(Path file, Plugin plugin, Step step) {
        if (plugin.bundle != null && plugin.bundle.getState() == Bundle.UNINSTALLED) {
            // By hand, in the shell. It comes back when its file changes.
            plugin.bundle = null;
            plugin.started = false;
        }
        try {
            step.take(plugin);
        } catch (Refusal | IOException | BundleException e) {
            String fault = e instanceof BundleException && e.getCause() != null
                    ? e.getMessage() + " " + e.getCause()
                    : String.valueOf(e.getMessage());
            if (!fault.equals(plugin.fault)) {
                messages.accept(file + " is not used: " + fault.replaceFirst("\\.$", "") + "."
                        + (plugin.started ? " The version that is running stays." : ""));
            }
            plugin.fault = fault;
        }
    }

    private void look(Path file, Plugin plugin, List<Path> files) throws Refusal, IOException, BundleException {
        BasicFileAttributes attributes = Files.readAttributes(file, BasicFileAttributes.class);
        List<Object> stamp = Arrays.asList(attributes.size(), attributes.lastModifiedTime(), attributes.fileKey());
        if (stamp.equals(plugin.stamp)) {
            return;
        }
        plugin.stamp = stamp;
        discard(plugin.waiting);
        plugin.waiting = null;
        Path copy = Files.copy(file, Files.createTempFile(copies, "", ".jar"), StandardCopyOption.REPLACE_EXISTING);
        try {
            PluginJar jar = PluginJar.read(copy);
            jar.requireBundle();
            plugin.waiting = new PluginJar(copy, jar.headers(), Map.of());
        } catch (Refusal e) {
            Files.delete(copy);
            throw e;
        }
        if (plugin.bundle == null) {
            inherit(plugin, plugin.waiting.symbolicName(), files);
        }
        // Installed before any is started, since they may need each other.
        if (!plugin.started) {
            PluginJar jar = plugin.waiting;
            plugin.waiting = null;
            install(file, plugin, jar);
        }
    }

    /** A jar under a new name is an update of the one that has just gone. */
    private void inherit(Plugin heir, String symbolicName, List<Path> files) {
        plugins.forEach((file, old) -> {
            if (heir.bundle == null
                    && !files.contains(file)
                    && old.started
                    && old.bundle != null
                    && old.bundle.getState() != Bundle.UNINSTALLED
                    && symbolicName.equals(old.bundle.getSymbolicName())) {
                heir.bundle = old.bundle;
                heir.current = old.current;
                heir.started = true;
                old.bundle = null;
                old.current = null;
            }
        });
    }

    private void install(Path file, Plugin plugin, PluginJar jar) throws IOException, BundleException {
        try (InputStream in = Files.newInputStream(jar.file())) {
            if (plugin.bundle == null) {
                String location = file.toUri().toString();
                plugin.bundle = system.installBundle(
                        system.getBundle(location) == null
                                ? location
                                : location + "#" + jar.file().getFileName(),
                        in);
            } else {
                plugin.bundle.update(in);
            }
        }
        discard(plugin.current);
        plugin.current = jar;
    }

    private void activate(Path file, Plugin plugin) throws Refusal, IOException, BundleException {
        Bundle bundle = plugin.bundle;
        PluginJar next = plugin.waiting;
        if (bundle == null || (plugin.started && next == null)) {
            return;
        }
        if (next == null) {
            refuseUnmet(bundle);
            start(bundle);
        } else {
            tryOut(next);
            plugin.waiting = null;
            update(bundle, next, requireNonNull(plugin.current));
            discard(plugin.current);
            plugin.current = next;
        }
        plugin.started = true;
        plugin.fault = "";
        tell((next == null ? "installed " : "updated to ") + bundle.getSymbolicName() + " " + bundle.getVersion()
                + ", from " + file);
    }

    /** Installs a jar beside the running version, only to learn from the framework what it needs. */
    private void tryOut(PluginJar jar) throws Refusal, IOException, BundleException {
        ServiceRegistration<?> allowTwin =
                system.registerService(CollisionHook.class, (operation, target, twins) -> twins.clear(), null);
        try (InputStream in = Files.newInputStream(jar.file())) {
            Bundle trial = system.installBundle("trial:" + jar.file().getFileName(), in);
            try {
                refuseUnmet(trial);
            } finally {
                trial.uninstall();
            }
        } finally {
            allowTwin.unregister();
        }
    }

    private void refuseUnmet(Bundle bundle) throws Refusal {
        List<String> unmet = Bundles.unmet(system, bundle);
        if (!unmet.isEmpty()) {
            throw new Refusal(String.join("; ", unmet));
        }
    }

    /** Goes back to the old jar if the new one does not start. Callers wait out both steps in one grace period. */
    private static void update(Bundle bundle, PluginJar next, PluginJar old) throws IOException, BundleException {
        try {
            bundle.update(Files.newInputStream(next.file()));
            start(bundle);
        } catch (BundleException e) {
            bundle.update(Files.newInputStream(old.file()));
            start(bundle);
            discard(next);
            throw e;
        }
    }

    private static void start(Bundle bundle) throws BundleException {
        if (!Bundles.isFragment(bundle)) {
            bundle.start();
        }
    }

    private void remove(Path file, Plugin plugin) throws IOException, BundleException {
        if (plugin.bundle != null) {
            String name = plugin.bundle.getSymbolicName();
            plugin.bundle.uninstall();
            tell("uninstalled " + name + " " + plugin.bundle.getVersion() + ", since " + file + " has gone");
        }
        discard(plugin.current);
        discard(plugin.waiting);
    }

    private void tell(String change) {
        if (running) {
            messages.accept(change + ".");
        }
    }

    private static void discard(@Nullable PluginJar copy) throws IOException {
        if (copy != null) {
            Files.deleteIfExists(copy.file());
        }
    }
}
