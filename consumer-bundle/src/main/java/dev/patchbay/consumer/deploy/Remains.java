package dev.patchbay.consumer.deploy;

import dev.patchbay.Change;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.lang.ref.PhantomReference;
import java.lang.ref.Reference;
import java.lang.ref.ReferenceQueue;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Follows the class loaders of versions that have gone, until they are collected. It tells of the threads that they have left
 * running, and of those that stay in memory. Its thread runs only while there are any, and it never asks for a collection.
 */
public final class Remains implements AutoCloseable {
    /** The first may have begun before the version went, and the second may only have run its cleaners. */
    private static final int COLLECTIONS = 3;

    private static final long POLL_MILLIS = 250;
    private static final long[] SWEEPS_AFTER_MILLIS = {0, 1000, 4000, 16_000, 64_000};

    private final Engine engine;
    private final @Nullable Runnable sweep;
    private final ReferenceQueue<Object> collected = new ReferenceQueue<>();

    // All of these are guarded by this.
    private final Set<Gone> gone = new LinkedHashSet<>();
    private @Nullable Thread watcher;
    private long collections;
    private boolean closed;

    /** What a version holds outside the heap. It must not refer to the version's loader. */
    public interface Belongings {
        /** Lets go of them. If the loader has not been collected, the Patchbay is being closed and the loader may still be in use. */
        void release(boolean collected);
    }

    private final class Gone extends PhantomReference<ClassLoader> {
        final PluginName name;
        final Belongings belongings;
        final long since = System.nanoTime();
        final long collectionsBefore = collections;
        int sweeps;
        boolean checked;
        boolean retained;

        Gone(ClassLoader loader, PluginName name, Belongings belongings) {
            super(loader, collected);
            this.name = name;
            this.belongings = belongings;
        }

        void record(Change.Kind kind, String cause) {
            Origin origin = new Origin(name.name(), name.version(), Origin.NO_ID);
            engine.history()
                    .record(
                            kind,
                            name.name(),
                            new Description(name.name(), List.of(), Map.of(), origin, false),
                            cause,
                            System.nanoTime() - since);
        }
    }

    public Remains(Engine engine) {
        this(engine, null);
    }

    /** With a sweep that clears caches of classes. That runs a few times after a version has gone, since its results outlive it. */
    public Remains(Engine engine, @Nullable Runnable sweep) {
        this.sweep = sweep;
        this.engine = engine;
    }

    public void follow(ClassLoader loader, PluginName name, Belongings belongings) {
        synchronized (this) {
            if (!closed) {
                gone.add(new Gone(loader, name, belongings));
                if (watcher == null) {
                    watcher = Waits.daemon("patchbay-remains", this::watch);
                    watcher.start();
                }
                return;
            }
        }
        belongings.release(false);
    }

    /** A loader with a class goes only in a collection that can unload classes, which most do not. */
    @SuppressWarnings("ReturnValueIgnored") // It is the proxy's class that is wanted.
    private Reference<Object> newCanary() {
        ClassLoader loader = new ClassLoader(null) {};
        Proxy.newProxyInstance(loader, new Class<?>[] {Runnable.class}, (proxy, method, arguments) -> null);
        return new PhantomReference<>(loader, collected);
    }

    private void watch() {
        Reference<Object> canary = newCanary();
        try {
            while (goesOn()) {
                sweepIfDue();
                Reference<?> reference = collected.remove(POLL_MILLIS);
                if (reference == canary) {
                    canary = newCanary();
                    noteCollection();
                } else if (reference instanceof Gone version) {
                    free(version);
                }
                look();
            }
        } catch (InterruptedException closing) {
            // All that is left has been released.
        }
    }

    private void sweepIfDue() {
        boolean due = false;
        synchronized (this) {
            for (Gone version : gone) {
                long age = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - version.since);
                for (;
                        version.sweeps < SWEEPS_AFTER_MILLIS.length && age >= SWEEPS_AFTER_MILLIS[version.sweeps];
                        version.sweeps++) {
                    due |= !version.refersTo(null);
                }
            }
        }
        try {
            if (due && sweep != null) {
                sweep.run();
            }
        } catch (RuntimeException | LinkageError e) {
            engine.warnings()
                    .once(
                            "sweep",
                            "The container's caches could not be cleared, so old versions may stay in memory: "
                                    + Text.cause(e));
        }
    }

    private synchronized boolean goesOn() {
        watcher = gone.isEmpty() ? null : watcher;
        return watcher != null;
    }

    private synchronized void noteCollection() {
        collections++;
    }

    private void free(Gone version) {
        synchronized (this) {
            if (!gone.remove(version)) {
                return;
            }
        }
        version.belongings.release(true);
        if (version.retained) {
            version.record(Change.Kind.FREED, "its classes have been unloaded after all");
        }
    }

    /** Pools take a moment to end their threads. */
    private void look() {
        long patience = TimeUnit.MILLISECONDS.toNanos(
                engine.settings().drainMillis() + engine.settings().graceMillis());
        List<Gone> due = new ArrayList<>();
        long counted;
        synchronized (this) {
            counted = collections;
            gone.stream()
                    .filter(version -> !version.retained
                            && System.nanoTime() - version.since >= patience
                            && !version.refersTo(null))
                    .forEach(due::add);
        }
        for (Gone version : due) {
            List<String> threads = version.checked ? List.of() : threadsOf(version);
            version.checked = true;
            if (!threads.isEmpty()) {
                Warnings.warn(
                        Text.printable(
                                version.name + " has gone, but has left threads running that keep it in memory: "
                                        + Text.few(threads)
                                        + ". End them in a deactivate method. If they are not the plugin's, have them started before a call needs them."));
            }
            if (counted - version.collectionsBefore >= COLLECTIONS) {
                version.retained = true;
                String cause = "it has gone, and is still in memory after " + COLLECTIONS
                        + " collections of classes: a result, a thread or a cache refers to it";
                version.record(Change.Kind.RETAINED, cause);
                engine.warnings()
                        .once(
                                "retained " + version.name.name(),
                                version.name + " is retained: " + cause
                                        + ". A heap dump shows which. The history tells of any later versions.");
            }
        }
    }

    private static List<String> threadsOf(Gone version) {
        ThreadGroup root = Thread.currentThread().getThreadGroup();
        while (root.getParent() != null) {
            root = root.getParent();
        }
        Thread[] all = new Thread[2 * root.activeCount() + 16];
        return Arrays.stream(all, 0, root.enumerate(all))
                .filter(thread -> isOf(version, thread.getContextClassLoader())
                        || isOf(version, thread.getClass().getClassLoader()))
                .map(thread -> Text.quote(thread.getName()))
                .sorted()
                .toList();
    }

    private static boolean isOf(Gone version, @Nullable ClassLoader loader) {
        return loader != null && (version.refersTo(loader) || isOf(version, loader.getParent()));
    }

    @Override
    public void close() {
        List<Gone> left;
        synchronized (this) {
            closed = true;
            left = List.copyOf(gone);
            gone.clear();
            if (watcher != null) {
                watcher.interrupt();
            }
        }
        left.forEach(version -> version.belongings.release(false));
    }
}
