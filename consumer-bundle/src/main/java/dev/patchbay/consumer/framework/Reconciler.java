package dev.patchbay.consumer.framework;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.wiring.BundleWiring;

/**
 * Decides, a bundle at a time, what the engine should hold for the components that have no service: a placeholder, a
 * place that is kept, a missing provider, or nothing. This is the one place that judges whether a provider comes back.
 */
final class Reconciler {
    /** A survey that an event overtook is made again, but not for ever. */
    private static final int TRIES = 3;

    /** SCR is asked under {@link #surveying}, and may be waiting for a thread that wants it too. So nobody waits long. */
    private static final long LONGEST_TURN_MILLIS = 1000;

    private final Lock surveying = new ReentrantLock();
    private final Map<Long, Long> surveyedAt = new ConcurrentHashMap<>();
    private final BundleContext context;
    private final Engine engine;
    private final Components components;
    private final BundleChanges changes;

    /** The bundles whose held-back components the engine may not know. */
    private final Set<Long> unsettled = ConcurrentHashMap.newKeySet();

    /** Shared with the source, which adds providers under it. Guards the next two. */
    private final Object lock;

    private final Map<Long, Long> events = new HashMap<>();
    private final Map<ManagedProvider, Why> away = new WeakHashMap<>();

    /** Why a provider that keeps its place has left. */
    enum Why {
        /** Its bundle is being updated or refreshed. If it is not back, it is missing. */
        BUNDLE_CHANGED,
        /** It is being reconfigured, or what it refers to is being updated. If it is not back, it is held back. */
        RESTARTING,
        /** What it refers to has gone for good. Callers wait only until SCR has found another, or none. */
        LOST_REFERENCE
    }

    Reconciler(BundleContext context, Engine engine, Components components, BundleChanges changes, Object lock) {
        this.context = context;
        this.engine = engine;
        this.components = components;
        this.changes = changes;
        this.lock = lock;
    }

    /** Outdates any survey of a bundle that is being made. */
    void noteEvent(long id) {
        synchronized (lock) {
            events.merge(id, 1L, Long::sum);
        }
    }

    void noteLeaving(ManagedProvider provider, Why why) {
        synchronized (lock) {
            away.merge(provider, why, (earlier, later) -> earlier == Why.BUNDLE_CHANGED ? earlier : later);
        }
    }

    void unsettle(long id) {
        unsettled.add(id);
        engine.outdatePlans();
    }

    boolean isSettled() {
        return unsettled.isEmpty();
    }

    void review(Set<Long> origins) {
        Set<Long> ids = new HashSet<>(origins);
        ids.addAll(unsettled);
        for (long id : ids) {
            if (changes.startIsOver(id)) {
                reconcile(id);
            } else {
                reconcileOnceForAll(id);
            }
        }
    }

    /** Of callers that ask at the same time, one surveys the bundle. A survey that began after a caller asked does for it too. */
    private void reconcileOnceForAll(long id) {
        long asked = System.nanoTime();
        boolean turn = Waits.tryLock(surveying, LONGEST_TURN_MILLIS);
        try {
            Long last = surveyedAt.get(id);
            if (last == null || last - asked <= 0) {
                long began = System.nanoTime();
                reconcile(id);
                surveyedAt.put(id, began);
            }
        } finally {
            if (turn) {
                surveying.unlock();
            }
        }
    }

    void reconcile(long id) {
        // A swap decides what becomes of its providers, and may yet put the old version back.
        if (engine.isStaged(id)) {
            return;
        }
        List<String> warnings = new ArrayList<>();
        for (int tries = 0; tries < TRIES && !changes.isStopping(id); tries++) {
            try {
                if (new Pass(id, warnings).run()) {
                    break;
                }
            } catch (RuntimeException overtaken) {
                // SCR and the framework throw all sorts of things about a bundle that changes under the question.
                if (tries == TRIES - 1 && !changes.isChanging(id)) {
                    engine.warnings().once("survey " + id, "SCR cannot say what bundle " + id + " holds: " + overtaken);
                }
            }
        }
        warnings.forEach(Warnings::warn);
    }

    /** One look at one bundle. What it reads outside the lock counts only if no event of that bundle came meanwhile. */
    private final class Pass {
        private final long id;
        private final List<String> warnings;
        private final long eventsBefore;
        private final boolean starting;
        private final @Nullable Bundle bundle;
        private final List<ManagedProvider> listed;
        private final List<ManagedProvider> absent = new ArrayList<>();
        private final Map<String, ManagedProvider> placeholders = new HashMap<>();
        private final Set<String> serving = new HashSet<>();

        Pass(long id, List<String> warnings) {
            this.id = id;
            this.warnings = warnings;
            synchronized (lock) {
                eventsBefore = events.getOrDefault(id, 0L);
                listed = engine.providersOf(id);
            }
            starting = changes.isChanging(id);
            bundle = context.getBundle(id);
            for (ManagedProvider provider : listed) {
                if (provider.isPlaceholder()) {
                    placeholders.put(provider.description().label(), provider);
                } else if (provider.state() == State.AWAY || provider.state() == State.MISSING) {
                    absent.add(provider);
                } else if (provider.description().isComponent()) {
                    serving.add(provider.description().label());
                }
            }
        }

        boolean run() {
            int state = bundle == null ? Bundle.UNINSTALLED : bundle.getState();
            if (bundle == null || state == Bundle.UNINSTALLED) {
                return apply(this::forgetAll);
            }
            // A bundle's state changes before its event is fired, and only the event says whether it is expected back.
            if (state == Bundle.STOPPING) {
                return holdPlacesBeforeStop(bundle);
            }
            if (state != Bundle.ACTIVE && state != Bundle.STARTING) {
                if (!changes.isExpectedBack(bundle)) {
                    return apply(this::forgetAll);
                }
                String reason =
                        absent.stream().anyMatch(ManagedProvider::isOverdue) ? Wiring.whyNotRunning(bundle) : "";
                return apply(() -> absent.forEach(provider -> judgeWithoutBundle(provider, reason)));
            }
            Components.Survey survey = components.survey(bundle, serving);
            BundleWiring wiring = bundle.adapt(BundleWiring.class);
            // Until SCR has done with a bundle, a component that it does not know, or has not enabled, may yet come.
            boolean judging =
                    !starting && (state == Bundle.ACTIVE || !survey.names().isEmpty());
            Map<ManagedProvider, String> traces = new HashMap<>();
            for (ManagedProvider provider : judging ? absent : List.<ManagedProvider>of()) {
                String trace =
                        survey.names().contains(provider.description().name()) ? null : traceOf(provider, wiring);
                if (trace != null) {
                    traces.put(provider, trace);
                }
            }
            return apply(() -> {
                if (judging) {
                    absent.removeIf(provider -> !keepsPlace(provider, survey, traces.get(provider), wiring));
                }
                holdPlaces(survey, wiring, judging);
            });
        }

        /** One that stops before anyone has looked at it may hold a component back, and that must not go unnoticed. */
        private boolean holdPlacesBeforeStop(Bundle stopping) {
            if (!unsettled.contains(id)) {
                return false;
            }
            Components.Survey survey = components.survey(stopping, serving);
            BundleWiring wiring = stopping.adapt(BundleWiring.class);
            return apply(() -> holdPlaces(survey, wiring, false));
        }

        private boolean apply(Runnable decisions) {
            synchronized (lock) {
                if (events.getOrDefault(id, 0L) != eventsBefore || changes.isStopping(id) || engine.isStaged(id)) {
                    return false;
                }
                decisions.run();
                if (!listed.equals(engine.providersOf(id))) {
                    noteEvent(id);
                }
                if (bundle == null) {
                    events.remove(id);
                    surveyedAt.keySet().retainAll(events.keySet());
                }
                if (!starting && unsettled.remove(id)) {
                    engine.outdatePlans();
                }
                return true;
            }
        }

        private void forgetAll() {
            absent.forEach(engine::forget);
            placeholders.values().forEach(engine::forget);
        }

        private void judgeWithoutBundle(ManagedProvider provider, String reason) {
            if (!provider.isOverdue() || reason.isEmpty()) {
                return;
            }
            if (changes.wasReplaced(id)) {
                engine.markMissing(provider, reason).ifPresent(warnings::add);
            } else {
                giveUp(provider, "its bundle was stopped");
            }
        }

        /** Why a provider that SCR does not know may still be meant to be there; null if the new version has dropped it. */
        private @Nullable String traceOf(ManagedProvider provider, BundleWiring wiring) {
            Description description = provider.description();
            if (description.isComponent()) {
                Descriptors.Reading reading = Components.read(wiring);
                if (!reading.faults().isEmpty()) {
                    return reading.faults().get(0);
                }
                return reading.components().stream()
                                .anyMatch(component -> component.name().equals(description.name())
                                        && !component.services().isEmpty()
                                        && !component.attributes().containsKey("factory"))
                        ? "SCR has refused its descriptor: see SCR's log"
                        : null;
            }
            // Nothing declares a service that code registers. That its class is still there is the nearest thing.
            String file = description.className().replace("$Lambda", "").replace('.', '/') + ".class";
            boolean reregistered = listed.stream()
                    .anyMatch(other -> !absent.contains(other)
                            && other.description().className().equals(description.className())
                            && other.description().services().equals(description.services()));
            return !provider.isOverdue()
                            || reregistered
                            || description.source().isRegistered()
                            || description.properties().containsKey("component.name")
                            || wiring.getClassLoader().getResource(file) == null
                    ? null
                    : "its bundle has started, and has not registered it again";
        }

        private boolean keepsPlace(
                ManagedProvider provider, Components.Survey survey, @Nullable String trace, BundleWiring wiring) {
            Description description = provider.description();
            if (!survey.names().contains(description.name()) || !description.isComponent()) {
                return keepsUndeclaredPlace(provider, trace);
            }
            Components.HeldBack now = survey.unregistered().get(description.label());
            // Without any configuration, a factory's component goes by its bare name.
            Components.HeldBack bare = now != null ? now : survey.unregistered().get(description.name());
            Rule rule = bare == null ? null : bare.obstacle().rule();
            Why why = away.getOrDefault(provider, Why.RESTARTING);

            boolean waits = why == Why.BUNDLE_CHANGED
                    ? rule != Rule.DISABLED
                    : survey.isArriving(description) || (why == Why.RESTARTING && rule == Rule.UNSATISFIED);
            if (waits && !provider.isOverdue()) {
                return true;
            }
            if (waits && bare != null && why == Why.BUNDLE_CHANGED) {
                engine.markMissing(provider, bare.obstacle().label()).ifPresent(warnings::add);
                return true;
            }
            if (bare != null && !placeholders.containsKey(bare.description().label())) {
                // The placeholder comes first, so that no look-up finds neither.
                ManagedProvider placeholder = holdPlace(bare, wiring);
                if (waits
                        && engine.isSelected(provider)
                        && placeholder.isNews(bare.obstacle().reason())) {
                    warnings.add(description + " did not come back: "
                            + bare.obstacle().label() + ".");
                }
            }
            engine.forget(provider);
            return false;
        }

        private boolean keepsUndeclaredPlace(ManagedProvider provider, @Nullable String trace) {
            boolean changed = away.get(provider) == Why.BUNDLE_CHANGED;
            if (!changed || (provider.description().isComponent() && trace == null)) {
                engine.forget(provider);
                return false;
            }
            if (!provider.isOverdue()) {
                return true;
            }
            if (trace == null) {
                giveUp(provider, "its bundle has started, and has not registered it again");
            } else {
                engine.markMissing(provider, trace).ifPresent(warnings::add);
            }
            return trace != null;
        }

        private void giveUp(ManagedProvider provider, String reason) {
            engine.forget(provider);
            if (engine.isSelected(provider)) {
                warnings.add(provider.description() + " did not come back: " + reason + ".");
            }
        }

        /** Gives a placeholder to each component that is held back, unless its predecessor still has the place. */
        private void holdPlaces(Components.Survey survey, BundleWiring wiring, boolean judging) {
            Set<String> kept = new HashSet<>(serving);
            for (ManagedProvider provider : absent) {
                kept.addAll(List.of(
                        provider.description().label(), provider.description().name()));
            }
            survey.unregistered().forEach((label, component) -> {
                ManagedProvider known = placeholders.get(label);
                boolean due = judging
                        ? known == null || !isUpToDate(known, component, wiring)
                        : !isOff(component.obstacle()) && (known == null || isOff(known.obstacle()));
                if (due && !kept.contains(label)) {
                    holdPlace(component, wiring);
                }
            });
            placeholders.forEach((label, placeholder) -> {
                if (judging
                        && !survey.unregistered().containsKey(label)
                        && !survey.registered().contains(label)) {
                    engine.forget(placeholder);
                }
            });
        }

        private boolean isOff(@Nullable Obstacle obstacle) {
            return obstacle != null && (obstacle.rule() == Rule.DISABLED || obstacle.rule() == Rule.UNCONFIGURED);
        }

        private ManagedProvider holdPlace(Components.HeldBack component, BundleWiring wiring) {
            ManagedProvider placeholder = engine.add(component.description(), new Placeholder(wiring, component));
            placeholders.put(component.description().label(), placeholder);
            return placeholder;
        }

        private boolean isUpToDate(ManagedProvider known, Components.HeldBack component, BundleWiring wiring) {
            return known.instances().factory() instanceof Placeholder placeholder
                    && placeholder.isOf(wiring)
                    && placeholder.obstacle().equals(component.obstacle())
                    && known.description()
                            .properties()
                            .equals(component.description().properties());
        }
    }
}
