package dev.patchbay.consumer.classpath;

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
import java.util.concurrent.ConcurrentSkipListMap;

/** The components that must hear of a change of providers, as they would from SCR. No lock is held while they do. */
final class Followers {
    private final Engine engine;
    /** Those that have references, oldest first. Guarded by itself. */
    private final Set<Activation> active = new LinkedHashSet<>();
    /** The plugins' components that run as soon as they are satisfied, with whether a thread is activating them. */
    private final Map<ManagedProvider, Boolean> immediate =
            new ConcurrentSkipListMap<>(Comparator.comparingLong(ManagedProvider::id));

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
        immediate.keySet().forEach(this::activate);
    }

    private void activate(ManagedProvider component) {
        if (component.instances().factory() == null) {
            immediate.remove(component);
            return;
        }
        Stage stage = engine.stageOf(component.description().source().id());
        boolean wanted = (component.state() == State.READY
                        || (component.state() == State.STAGED && stage != null && !stage.isLeaving()))
                && !component.instances().hasInstance()
                && !engine.settings().switchesOff(component.description())
                && component.obstacle() == null;
        if (wanted && immediate.replace(component, false, true)) {
            try {
                component.instances().prove();
            } catch (Creation.Cycle notYet) {
                lookAgain();
            } finally {
                immediate.replace(component, false);
            }
        }
    }
}
