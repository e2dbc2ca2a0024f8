package dev.patchbay.consumer.classpath;

import dev.patchbay.SelectionException;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Creation;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.State;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;

/** The components that must hear of a change of providers, as they would from SCR. No lock is held while they do. */
final class Followers {
    private final Engine engine;
    /** Those that have references, oldest first. Guarded by itself. */
    private final Set<Activation> active = new LinkedHashSet<>();
    /** The plugins' components that run as soon as they are satisfied, with whether a thread is activating them. */
    private final Map<ManagedProvider, Boolean> immediate =
            new ConcurrentSkipListMap<>(Comparator.comparingLong(ManagedProvider::id));

    /** For each of those that has not started, the providers that it has been tried with. */
    private final Map<ManagedProvider, Set<Long>> tried = new ConcurrentHashMap<>();

    private volatile boolean due;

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
        immediate.putIfAbsent(component, false);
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
            immediate.keySet().forEach(this::activate);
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
                && immediate.replace(provider, false, true)) {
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
                immediate.replace(provider, false);
            }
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
