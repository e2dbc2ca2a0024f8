package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Switch;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What all who deploy into one engine share: the runtime, whose turn it is, and the versions that are on their way out. */
public final class Site implements AutoCloseable {
    private static final long POLL_NANOS = 2_000_000;

    final Engine engine;
    final PluginHost host;

    /** The plugins that a deployment is working on. Guarded by this. */
    private final Map<String, Deployment> claimed = new HashMap<>();

    /** Those of the folders, and those of the shell that are not done. */
    final List<Deployer> deployers = new CopyOnWriteArrayList<>();

    private volatile boolean closed;

    private final Map<Thread, Exit> exits = new ConcurrentHashMap<>();

    /**
     * @param plugins those whose next version should not start before this is over, since it may need their ports
     * @param replaced null if they never ran
     */
    private record Exit(Set<String> plugins, @Nullable Switch replaced) {}

    public Site(Engine engine, PluginHost host) {
        this.engine = engine;
        this.host = host;
    }

    /** How long a jar that has gone should still be offered, since it may be being renamed or replaced. */
    public long graceMillis() {
        return engine.settings().graceMillis();
    }

    public boolean takesDirectories() {
        return engine.settings().directories();
    }

    /** Tells whether a class comes from outside the plugins, as things stand now. */
    public Predicate<String> applicationsClasses() {
        return host.applicationsClasses();
    }

    /** Waits until nobody else, such as the shell, deploys these plugins; and briefly for their versions that are stopping. */
    void claim(Deployment claimer, Runnable check) throws Refusal {
        Set<String> plugins = claimer.plugins;
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().drainMillis());
        while ((isStopping(plugins) && System.nanoTime() - deadline < 0) || !tryClaim(claimer)) {
            check.run();
            Waits.pause(POLL_NANOS);
        }
    }

    private boolean isStopping(Set<String> plugins) {
        for (Exit exit : exits.values()) {
            if (!Collections.disjoint(exit.plugins, plugins)) {
                return true;
            }
        }
        return false;
    }

    /** A trial may last. One of the shell's gives way to anybody, and one of a folder's keeps the shell out. */
    private synchronized boolean tryClaim(Deployment claimer) throws Refusal {
        boolean free = true;
        for (String plugin : claimer.plugins) {
            Deployment holder = claimed.get(plugin);
            free &= holder == null;
            if (holder != null && holder.trial() != null && !holder.isCancelled()) {
                if (holder.isOneOff()) {
                    holder.cancel();
                } else if (claimer.isOneOff()) {
                    throw new Refusal("a version of " + plugin
                            + " from the folder is on trial: wait for its end, or roll it back first");
                }
            }
        }
        for (String plugin : free ? claimer.plugins : Set.<String>of()) {
            claimed.put(plugin, claimer);
        }
        return free;
    }

    synchronized void release(Set<String> plugins) {
        claimed.keySet().removeAll(plugins);
    }

    /**
     * Drains old versions and unloads them, on a thread that nobody waits for.
     *
     * @param old each with its name, in the order in which they are to be unloaded
     * @param removed the plugins among them that have no successor
     */
    void retire(Switch replaced, Map<Plugin, PluginName> old, Set<String> removed, Runnable then) {
        leave(new Exit(removed, replaced), () -> {
            rebind();
            old.forEach((plugin, name) -> {
                if (removed.contains(name.name()) && plugin.callsUntilItStops()) {
                    replaced.awaitCalls();
                    stop(name, () -> replaced.deactivate(plugin::stop));
                }
            });
            replaced.drain(this::stop);
            old.forEach((plugin, name) -> stop(name, () -> {
                if (closed) {
                    plugin.uninstall();
                } else {
                    plugin.retire();
                }
                replaced.forget(plugin.id());
            }));
            then.run();
        });
    }

    /** Lets components that follow providers catch up with a switch. */
    void rebind() {
        if (engine.source().hasFollowers()) {
            long limit = engine.settings().swapDrainMillis();
            try {
                if (!new Step("patchbay-stage", limit, engine.source()::rebind).await(() -> {})) {
                    Warnings.warn("A component's bind, unbind or activate method has not ended after " + limit
                            + " ms, and is left behind: shorten it, or raise swap.drain.millis.");
                }
            } catch (Refusal e) {
                Warnings.warn("A component has failed to follow a change: " + e.reason());
            }
        }
    }

    /** Whether a version is that of a jar in a folder, so that no other has a claim on it. */
    public boolean isInAFolder(Plugin plugin, String name) {
        for (Deployer deployer : deployers) {
            synchronized (deployer) {
                if (!deployer.isOneOff() && deployer.roster.has(plugin, name)) {
                    return true;
                }
            }
        }
        return false;
    }

    public boolean isClosed() {
        return closed;
    }

    boolean isLeaving(long origin) {
        Stage stage = engine.stageOf(origin);
        return stage != null && stage.isLeaving();
    }

    /** Unloads a version that was never shown. Returns the thread that does. */
    Thread discard(Staged version) {
        version.abandon();
        return leave(
                new Exit(version.hasHung() ? Set.of() : Set.of(version.update.plugin()), null),
                () -> stop(version.update.name(), version::unload));
    }

    private Thread leave(Exit exit, Runnable task) {
        Thread thread = Waits.daemon("patchbay-drain", () -> {
            try {
                task.run();
            } finally {
                exits.remove(Thread.currentThread());
            }
        });
        exits.put(thread, exit);
        thread.start();
        return thread;
    }

    /** Runs code that stops something, and leaves it behind if it hangs. */
    private void stop(Object what, Runnable code) {
        long limit = engine.settings().swapDrainMillis();
        try {
            if (!new Step("patchbay-stop", limit, code::run).await(() -> {})) {
                Warnings.warn(what + " has not stopped after " + limit
                        + " ms, and is left behind: shorten its deactivation, or raise swap.drain.millis.");
            }
        } catch (Refusal e) {
            Warnings.warn(what + " failed to stop: " + e.reason());
        }
    }

    /** Waits for the old versions that are still draining, for the ordinary drain time. */
    @Override
    public void close() {
        closed = true;
        deployers.forEach(Deployer::close);
        for (Exit exit : exits.values()) {
            if (exit.replaced != null) {
                exit.replaced.hurry();
            }
        }
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().graceMaxMillis());
        for (Thread thread : exits.keySet()) {
            Waits.join(thread, TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime()));
        }
    }
}
