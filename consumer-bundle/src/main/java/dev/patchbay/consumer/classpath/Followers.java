package dev.patchbay.consumer.classpath;

import dev.patchbay.SelectionException;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Creation;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.lifecycle.Waits;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.concurrent.TimeUnit;

/** The components that must hear of a change of providers, as they would from SCR. No lock is held while they do. */
final class Followers {
    private static final long PAUSE_NANOS = 200_000;

    private final Engine engine;
    /** Those that have references, oldest first. Guarded by itself. */
    private final Set<Activation> active = new LinkedHashSet<>();
    /** The plugins' components that run as soon as they are satisfied. */
    private final Set<ManagedProvider> immediate =
            new ConcurrentSkipListSet<>(Comparator.comparingLong(ManagedProvider::id));

    /** For each of those that has not started, the providers that it has been tried with. */
    private final Map<ManagedProvider, Set<Long>> tried = new ConcurrentHashMap<>();

    private final Map<ManagedProvider, Claim> claims = new ConcurrentHashMap<>();
    private volatile boolean due;

    private record Claim(Thread thread, long since) {}

    Followers(Engine engine) {
        this.engine = engine;
    }

    void add(Activation activation) {
        synchronized (active) {
            active.add(activation);
        }
    }

    void remove(Activation activation) {
        synchronized (active) {
            active.remove(activation);
        }
    }

    void addImmediate(ManagedProvider component) {
        immediate.add(component);
    }

    boolean isEmpty() {
        synchronized (active) {
            return active.isEmpty() && immediate.isEmpty();
        }
    }

    /** Asks for another look once this thread's creations are over, since a cycle has left a reference unbound. */
    void lookAgain() {
        due = true;
    }

    void created() {
        if (due && !Creation.isUnderWayOnThisThread()) {
            due = false;
            rebind();
        }
    }

    void rebind() {
        List<Activation> all;
        synchronized (active) {
            all = new ArrayList<>(active);
        }
        // A component is deactivated before those that it is bound to.
        Collections.reverse(all);
        all.forEach(Activation::follow);
        // One that starts may be what an earlier one has lacked.
        for (int waiting = Integer.MAX_VALUE; tried.size() < waiting; ) {
            waiting = tried.size();
            immediate.forEach(this::activate);
        }
    }

    /** As in SCR, one that has failed is tried again when its references have other providers. */
    private void activate(ManagedProvider provider) {
        if (!(provider.instances().factory() instanceof DeclaredComponent component)) {
            immediate.remove(provider);
            tried.remove(provider);
            return;
        }
        while (isWanted(provider, component)
                && !component.offered().equals(tried.get(provider))
                && claims.putIfAbsent(provider, new Claim(Thread.currentThread(), System.nanoTime())) == null) {
            try {
                tried.put(provider, component.offered());
                if (provider.instances().prove()) {
                    tried.remove(provider);
                }
            } catch (Creation.Cycle notYet) {
                tried.remove(provider);
                lookAgain();
                return;
            } catch (SelectionException interrupted) {
                // The others have not had their turn yet.
                Thread.interrupted();
                Warnings.warn(provider.description()
                        + " was interrupted in its activation: shorten that, or raise swap.drain.millis.");
            } finally {
                claims.remove(provider);
            }
        }
        awaitTheOther(provider);
    }

    /** Whoever has satisfied a component expects it to run, though another thread may have been quicker to start it. */
    private void awaitTheOther(ManagedProvider provider) {
        Claim claim = claims.get(provider);
        long patience = TimeUnit.MILLISECONDS.toNanos(engine.settings().drainMillis());
        while (claim != null
                && claim.equals(claims.get(provider))
                && !claim.thread.equals(Thread.currentThread())
                && provider.state() != State.STAGED
                && !Creation.isUnderWayOnThisThread()
                && System.nanoTime() - claim.since < patience) {
            Waits.pause(PAUSE_NANOS);
        }
    }

    private boolean isWanted(ManagedProvider provider, DeclaredComponent component) {
        Stage stage = engine.stageOf(provider.description().source().id());
        State state = provider.state();
        return (state == State.READY
                        || state == State.FAILED
                        || (state == State.STAGED && stage != null && !stage.isLeaving()))
                && !provider.instances().hasInstance()
                && !engine.settings().switchesOff(provider.description())
                && component.obstacle() == null;
    }
}
