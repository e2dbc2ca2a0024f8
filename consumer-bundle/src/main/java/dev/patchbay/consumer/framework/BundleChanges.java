package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Transition;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.provider.Origin;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedDeque;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.startlevel.FrameworkStartLevel;

/**
 * Follows the bundles that are stopping and starting, and tells an update, after which a provider comes back, from a
 * stop, after which it does not.
 *
 * <p>SCR starts a bundle's components while it is told that the bundle has started. No synchronous listener can be sure
 * to come after that, so a start counts as over when the asynchronous event arrives, or when the thread that started the
 * bundle is seen outside the framework again.
 */
final class BundleChanges {
    /** A lazy start has no asynchronous event. */
    private static final long LAZY_START_NANOS = 1_000_000_000L;

    private static final long PAUSE_NANOS = 1_000_000;

    private final Bundle system;
    private final Engine engine;
    private final Map<Long, Phase> phases = new ConcurrentHashMap<>();
    private final Map<Long, Stop> lastStops = new ConcurrentHashMap<>();

    /** Why this thread is taking services away, innermost first. It accounts for components that it leaves unsatisfied too. */
    private final Deque<Cause> causes = new ConcurrentLinkedDeque<>();

    /**
     * A stop or a start that is under way.
     *
     * @param started the event that has told SCR of the start, if it has come to that
     */
    private record Phase(
            Transition change,
            Thread thread,
            boolean stopping,
            @Nullable BundleEvent started,
            long began) {}

    /**
     * The last stop of a bundle that is expected back.
     *
     * @param replaced whether the bundle has been updated, refreshed or started since, so that it was no mere stop
     */
    private record Stop(boolean markedAsStarted, boolean replaced, long at) {}

    private record Cause(long bundleId, boolean temporary, Thread thread) {}

    BundleChanges(Bundle system, Engine engine) {
        this.system = system;
        this.engine = engine;
    }

    /** Returns whether the bundle is expected back. */
    boolean stopping(Bundle bundle, Callers.Operation operation) {
        long id = bundle.getBundleId();
        BundleStartLevel level = bundle.adapt(BundleStartLevel.class);
        boolean marked = level.isPersistentlyStarted();
        // A transient stop, as File Install makes before an update, leaves the bundle marked as started.
        boolean expectedBack = isRunning()
                && level.getStartLevel()
                        <= system.adapt(FrameworkStartLevel.class).getStartLevel()
                && switch (operation) {
                    case UPDATE, REFRESH -> true;
                    case UNINSTALL -> false;
                    case OTHER -> marked;
                };
        begin(id, true, null);
        causes.push(new Cause(id, expectedBack, Thread.currentThread()));
        if (expectedBack) {
            Stop earlier = lastStops.get(id);
            // A start that fails ends in a stop too.
            lastStops.put(
                    id,
                    new Stop(
                            marked,
                            operation != Callers.Operation.OTHER || (earlier != null && earlier.replaced),
                            System.nanoTime()));
        } else {
            lastStops.remove(id);
        }
        return expectedBack;
    }

    void stopped(long id) {
        causes.removeIf(cause -> cause.bundleId == id);
        end(id, phases.get(id));
    }

    void replaced(long id) {
        lastStops.computeIfPresent(id, (any, stop) -> new Stop(stop.markedAsStarted, true, stop.at));
    }

    void starting(long id, @Nullable BundleEvent started) {
        replaced(id);
        begin(id, false, started);
    }

    /** Returns whether this was the end of the bundle's latest start. */
    boolean startIsOver(BundleEvent started) {
        long id = started.getBundle().getBundleId();
        Phase phase = phases.get(id);
        return phase == null || (started.equals(phase.started) && forget(id, phase));
    }

    /** Whether a start that no event has ended yet is over all the same. */
    boolean startIsOver(long id) {
        Phase phase = phases.get(id);
        if (phase == null || phase.started == null) {
            return false;
        }
        boolean lazy = phase.started.getType() == BundleEvent.LAZY_ACTIVATION;
        return ((lazy && System.nanoTime() - phase.began > LAZY_START_NANOS)
                        || (phase.thread.equals(Thread.currentThread()) && !Callers.isInCallback()))
                && forget(id, phase);
    }

    /** False if the next stop has begun meanwhile, whose record must stay as it is. */
    private boolean forget(long id, Phase phase) {
        Stop before = lastStops.get(id);
        boolean ended = end(id, phase);
        if (ended && before != null) {
            lastStops.computeIfPresent(
                    id, (any, stop) -> stop.at == before.at ? new Stop(stop.markedAsStarted, false, stop.at) : stop);
        }
        return ended;
    }

    void uninstalled(long id) {
        lastStops.remove(id);
        stopped(id);
    }

    private void begin(long id, boolean stopping, @Nullable BundleEvent started) {
        Phase earlier = phases.put(
                id, new Phase(engine.beginChange(), Thread.currentThread(), stopping, started, System.nanoTime()));
        if (earlier != null) {
            earlier.change.close();
        }
    }

    private boolean end(long id, @Nullable Phase phase) {
        if (phase == null || !phases.remove(id, phase)) {
            return false;
        }
        phase.change.close();
        return true;
    }

    boolean isChanging(long id) {
        return phases.containsKey(id);
    }

    boolean isStopping(long id) {
        Phase phase = phases.get(id);
        return phase != null && phase.stopping;
    }

    boolean isChangingOnThisThread(long id) {
        Phase phase = phases.get(id);
        return phase != null && phase.thread.equals(Thread.currentThread());
    }

    /**
     * Waits for a start that another thread has made, as Equinox does when it resolves a bundle. The bundle is active before that
     * thread tells SCR, so a second start returns while the components are still unknown, or seem disabled. Like a start on this
     * thread, it has no limit but that of the caller's step, which interrupts it and refuses the version.
     */
    void awaitOthers(long id) {
        while (isChanging(id)
                && !isChangingOnThisThread(id)
                && !startIsOver(id)
                && !Thread.currentThread().isInterrupted()) {
            Waits.pause(PAUSE_NANOS);
        }
    }

    /** For a bundle that is not running: whether it should be. A stop of such a bundle fires no event, and only unmarks it. */
    boolean isExpectedBack(Bundle bundle) {
        Stop stop = lastStops.get(bundle.getBundleId());
        return stop != null
                && (!stop.markedAsStarted
                        || bundle.adapt(BundleStartLevel.class).isPersistentlyStarted());
    }

    boolean wasReplaced(long id) {
        Stop stop = lastStops.get(id);
        return stop != null && stop.replaced;
    }

    void withdrawing(Runnable withdrawal) {
        Cause cause = new Cause(Origin.NO_ID, false, Thread.currentThread());
        causes.push(cause);
        try {
            withdrawal.run();
        } finally {
            causes.remove(cause);
        }
    }

    /** Whether what this thread is taking away may come back. Where nobody says why, it is mostly a reconfiguration. */
    boolean isTemporary() {
        for (Cause cause : causes) {
            if (cause.thread.equals(Thread.currentThread())) {
                return cause.temporary;
            }
        }
        return true;
    }

    boolean isRunning() {
        return system.getState() != Bundle.STOPPING;
    }
}
