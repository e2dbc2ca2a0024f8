package dev.patchbay.consumer.folder;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps a runtime's plugins like a folder's jars. Of the jars with one name, the newest that works runs. A jar that does
 * not work is told of once, and replaces nothing.
 *
 * <p>It polls, since no file system reports all of this: a link whose target changes, a folder that is replaced, a mount.
 */
public final class PluginFolder implements AutoCloseable {
    private static final long POLL_MILLIS = 100;

    private final Path folder;
    private final Engine engine;
    private final PluginHost host;
    private final Swapper swapper;
    private final Scratch scratch;
    private final Messages messages;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread watcher = Waits.daemon("patchbay-folder", this::watch);

    // These are guarded by the swapper.
    private final Map<Path, WatchedFile> files = new TreeMap<>();
    private final Map<String, Running> running = new LinkedHashMap<>();
    private long scans;
    private long listedAt;
    private boolean vanished;

    /** Takes one line for each thing that happens to a jar. */
    public interface Messages {
        void say(String message, boolean fault);
    }

    private static final class Running {
        PluginHost.Plugin plugin;
        PluginJar jar;
        Path file;
        Set<String> flaws;

        /** When its file was last seen. */
        long seenAt = System.nanoTime();

        Running(PluginHost.Plugin plugin, PluginJar jar) {
            this.plugin = plugin;
            this.jar = jar.retain();
            file = jar.file();
            flaws = Swapper.flawsOf(plugin, jar);
        }
    }

    public PluginFolder(
            Path folder, Engine engine, PluginHost host, Swapper swapper, Scratch scratch, Messages messages) {
        if (!Files.isDirectory(folder) || !Files.isReadable(folder)) {
            throw new IllegalArgumentException("The plugins folder " + folder.toAbsolutePath()
                    + " is no readable folder. Make it, or name another.");
        }
        this.folder = folder;
        this.engine = engine;
        this.host = host;
        this.swapper = swapper;
        this.scratch = scratch;
        this.messages = (message, fault) -> messages.say(Text.printable(message), fault);
    }

    /** Starts the folder's plugins, and from then on follows it. False if a jar cannot be used. */
    public boolean open() {
        synchronized (swapper) {
            scan();
            watcher.start();
            boolean sound = true;
            for (WatchedFile file : files.values()) {
                sound &= file.refusal() == null;
            }
            return sound;
        }
    }

    private void watch() {

        while (!Waits.await(closed, POLL_MILLIS)) {
            try {
                // The shell may swap plugins too.
                synchronized (swapper) {
                    scan();
                }
            } catch (RuntimeException | Error e) {
                engine.warnings()
                        .once("folder " + e.getClass(), "Following " + folder + " has met a fault, and goes on: " + e);
            }
        }
    }

    private void scan() {
        listedAt = System.nanoTime();
        String[] names = folder.toFile().list();
        if (names == null) {
            if (!vanished) {
                messages.say(
                        folder + " has gone, or cannot be read. Its plugins go on running until it is back.", true);
            }
            vanished = true;
            running.values().forEach(plugin -> plugin.seenAt = System.nanoTime());
            return;
        }
        vanished = false;
        read(names);
        while (closed.getCount() > 0 && deploy()) {
            files.values().forEach(WatchedFile::allowAnotherTry);
        }
        files.values().forEach(this::report);
        removeOrphans();
        scans++;
    }

    /** Hidden files, such as a copy under way, are left out. */
    private void read(String[] names) {
        Set<Path> present = new HashSet<>();
        for (String name : names) {
            Path path = folder.resolve(name);
            if (name.toLowerCase(Locale.ROOT).endsWith(".jar") && !name.startsWith(".") && !Files.isDirectory(path)) {
                present.add(path);
                files.putIfAbsent(path, new WatchedFile(path));
            }
        }
        for (WatchedFile file : List.copyOf(files.values())) {
            if (!present.contains(file.path)) {
                files.remove(file.path);
                file.forget();
                engine.refusals().remove(file.path.toString());
            } else if (file.refresh(scratch, scans) && file.refusal() == null) {
                engine.refusals().remove(file.path.toString());
            }
        }
        for (Running plugin : running.values()) {
            plugin.seenAt = present.contains(plugin.file) ? System.nanoTime() : plugin.seenAt;
        }
    }

    /** Installs all that is new before it starts any, since they may need each other. Says whether anything has changed. */
    private boolean deploy() {
        Map<String, WatchedFile> wanted = wanted();
        Map<String, PluginHost.Plugin> installed = new LinkedHashMap<>();
        for (Map.Entry<String, WatchedFile> entry : wanted.entrySet()) {
            if (predecessor(entry.getKey(), entry.getValue()) == null) {
                try {
                    installed.put(
                            entry.getKey(),
                            host.install(requireNonNull(entry.getValue().jar()), null));
                } catch (Refusal | RuntimeException | LinkageError e) {
                    entry.getValue().refuse(Refusal.of(e));
                }
            }
        }
        boolean changed = false;
        for (Map.Entry<String, WatchedFile> entry : wanted.entrySet()) {
            WatchedFile file = entry.getValue();
            PluginHost.Plugin fresh = installed.get(entry.getKey());
            try {
                if (fresh != null) {
                    start(entry.getKey(), fresh, file);
                } else if (file.refusal() == null) {
                    swap(entry.getKey(), file);
                }
                changed |= file.refusal() == null;
            } catch (Refusal | RuntimeException | LinkageError e) {
                file.refuse(Refusal.of(e));
            }
        }
        // If a jar was refused, an older one of its name may do.
        return changed || (!wanted.isEmpty() && deploy());
    }

    /** For each plugin that should change, the file to change it to. */
    private Map<String, WatchedFile> wanted() {
        List<WatchedFile> sorted = new ArrayList<>(files.values());
        sorted.sort(WatchedFile.BEST_FIRST);
        Map<String, WatchedFile> wanted = new TreeMap<>();
        Set<String> decided = new HashSet<>();
        for (WatchedFile file : sorted) {
            PluginJar jar = file.jar();
            String key = jar == null || file.refusal() != null ? null : keyOf(file, jar, decided);
            if (jar == null || key == null || !decided.add(key)) {
                continue;
            }
            Running now = running.get(key);
            if (now != null && (jar.equals(now.jar) || jar.hasSameBytesAs(now.jar))) {
                // It has only been renamed or touched.
                jar.retain();
                now.jar.release();
                now.jar = jar;
                now.file = file.path;
            } else if (now == null || !isOlder(jar, now.jar) || isOverwritten(now) || isOrphan(now)) {
                wanted.put(key, file);
            }
        }
        return wanted;
    }

    /** Whether its own file now holds another jar that can be used. */
    private boolean isOverwritten(Running plugin) {
        WatchedFile own = files.get(plugin.file);
        return own != null && own.refusal() == null && !plugin.jar.equals(own.jar());
    }

    private static boolean isOlder(PluginJar jar, PluginJar than) {
        return jar.name().compareVersionTo(than.name()) < 0;
    }

    /** Its name; but where a framework can wire each plugin to another version of a library, those all stay. */
    private String keyOf(WatchedFile file, PluginJar jar, Set<String> decided) {
        String name = jar.name().name();
        if (!jar.isLibrary() || !jar.isBundle() || !host.keepsLibraryVersionsApart()) {
            return name;
        }
        String own = name + " in " + file.path;
        Running first = running.get(name);
        boolean taken =
                first == null ? decided.contains(name) : !first.file.equals(file.path) && files.containsKey(first.file);
        return taken || running.containsKey(own) ? own : name;
    }

    private PluginHost.@Nullable Plugin predecessor(String key, WatchedFile file) {
        Running now = running.get(key);
        if (now != null && now.plugin.isInstalled()) {
            return now.plugin;
        }
        Set<Long> others = new HashSet<>();
        for (Running other : running.values()) {
            others.add(other.plugin.id());
        }
        return host.adopt(file.name().name(), others);
    }

    private void start(String key, PluginHost.Plugin plugin, WatchedFile file) throws Refusal {
        swapper.start(plugin);
        for (String flaw : keep(key, plugin, file, "installed ").flaws) {
            messages.say(file.path + " will not work in full: " + flaw + ".", true);
        }
    }

    private void swap(String key, WatchedFile file) throws Refusal {
        Running now = running.get(key);
        PluginHost.Plugin old = predecessor(key, file);
        if (old == null) {
            start(key, host.install(requireNonNull(file.jar()), null), file);
        } else {
            keep(
                    key,
                    swapper.swap(old, requireNonNull(file.jar()), now == null ? Set.of() : now.flaws, false),
                    file,
                    "updated to ");
        }
    }

    private Running keep(String key, PluginHost.Plugin plugin, WatchedFile file, String verb) {
        Running next = new Running(plugin, requireNonNull(file.jar()));
        Running earlier = running.put(key, next);
        if (earlier != null) {
            earlier.jar.release();
        }
        engine.refusals().remove(file.path.toString());
        if (scans > 0) {
            messages.say(verb + file.name() + ", from " + file.path + ".", false);
        }
        return next;
    }

    private void report(WatchedFile file) {
        Refusal refusal = file.refusal();
        PluginJar jar = file.jar();
        Running serving = null;
        for (Running plugin : running.values()) {
            if (plugin.jar.equals(jar)) {
                return;
            }
            serving = isMeantFor(plugin, file) ? plugin : serving;
        }
        if (refusal == null && jar != null && serving != null && files.containsKey(serving.file)) {
            reportPassedOver(file, jar, serving);
        } else if (refusal != null && (scans == 0 || !file.mayBeHalfCopied()) && file.isNews(refusal.reason())) {
            String reason = refusal.reason().replaceFirst("\\.$", "");
            engine.refusals().put(file.path.toString(), file.describe(), reason);
            engine.history().refused(file.path.toString(), file.describe(), reason, listedAt);
            messages.say(
                    file.path + " is not used: " + reason + "."
                            + (serving == null ? "" : " The version that is running stays."),
                    true);
        }
    }

    private void reportPassedOver(WatchedFile file, PluginJar jar, Running serving) {
        boolean twin = !isOlder(jar, serving.jar);
        if (file.isNews("passed over") && (twin || file.changedIn(scans))) {
            messages.say(
                    file.path + " is not used: " + serving.file + " is " + (twin ? "the same" : "a newer")
                            + " version of " + jar.name().name() + ". Remove the one that you do not want.",
                    true);
        }
    }

    /** Whether a file is a version of a plugin, or would be if it could be used. */
    private static boolean isMeantFor(Running plugin, WatchedFile file) {
        return file.name().name().equals(plugin.jar.name().name())
                || (file.refusal() != null
                        && PluginName.ofFile(file.path)
                                .name()
                                .equals(PluginName.ofFile(plugin.file).name()));
    }

    /** A file that has gone for a moment is being renamed or replaced. */
    private boolean isOrphan(Running plugin) {
        WatchedFile own = files.get(plugin.file);
        return own != null
                ? !isMeantFor(plugin, own)
                : listedAt - plugin.seenAt
                        > TimeUnit.MILLISECONDS.toNanos(engine.settings().graceMillis());
    }

    private void removeOrphans() {
        for (Iterator<Running> each = running.values().iterator(); each.hasNext(); ) {
            Running plugin = each.next();
            if (isOrphan(plugin)
                    && files.values().stream().noneMatch(file -> file.refusal() != null && isMeantFor(plugin, file))) {
                each.remove();
                if (plugin.plugin.isInstalled()) {
                    plugin.plugin.uninstall();
                    messages.say(
                            "uninstalled " + plugin.jar.name() + ", since " + plugin.file
                                    + (files.containsKey(plugin.file) ? " is now another plugin." : " has gone."),
                            false);
                }
                plugin.jar.release();
            }
        }
    }

    /** For {@code check}: each jar's findings, with whether they are faults.  It leaves the plugins in disorder. */
    public Map<Path, Map<String, Boolean>> review() {
        Map<Path, Map<String, Boolean>> all = new HashMap<>();
        closed.countDown();
        synchronized (swapper) {
            for (WatchedFile file : files.values()) {
                Running plugin = running.values().stream()
                        .filter(one -> one.jar.equals(file.jar()))
                        .findFirst()
                        .orElse(null);
                if (plugin != null || file.refusal() != null) {
                    all.put(
                            file.path,
                            Review.of(file, plugin == null ? null : plugin.plugin, engine, host.startsRunCode()));
                }
            }
            for (WatchedFile file : files.values()) {
                if (!all.containsKey(file.path)) {
                    all.put(file.path, Review.of(file, startInsteadOfItsRival(file), engine, host.startsRunCode()));
                }
            }
        }
        return all;
    }

    private PluginHost.@Nullable Plugin startInsteadOfItsRival(WatchedFile file) {
        String key = file.name().name();
        try {
            Optional.ofNullable(running.get(key)).ifPresent(rival -> rival.plugin.uninstall());
            start(key, host.install(requireNonNull(file.jar()), null), file);
            return requireNonNull(running.get(key)).plugin;
        } catch (Refusal e) {
            file.refuse(e);
            return null;
        }
    }

    /** Stops following. The plugins stay as they are. */
    @Override
    public void close() {
        closed.countDown();
        Waits.join(watcher, engine.settings().drainMillis());
        watcher.interrupt();
        Waits.join(watcher, engine.settings().graceMaxMillis());
    }
}
