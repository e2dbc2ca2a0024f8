package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Change;
import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The engine's one clock on providers that are away.
 *
 * <p>It runs only while no {@link Transition} is under way, and starts anew after each, since a provider cannot come back
 * while its bundle is still starting, or while a refresh is draining another. A hard cap on each absence keeps an endless
 * series of changes from holding callers for ever. A thread ticks while somebody is away, and only then.
 */
final class GraceClock {
    private static final long TICK_NANOS = 10_000_000;

    private final Registry registry;
    private final Source source;
    private final Set<Transition> underWay = ConcurrentHashMap.newKeySet();
    private final Set<Departure> watched = ConcurrentHashMap.newKeySet();
    private volatile long quietSince = System.nanoTime();

    /** Guarded by this. */
    private @Nullable Thread ticker;

    GraceClock(Registry registry, Source source) {
        this.registry = registry;
        this.source = source;
    }

    Transition begin() {
        Transition change = new Transition(this);
        underWay.add(change);
        return change;
    }

    void end(Transition change) {
        if (underWay.contains(change)) {
            quietSince = System.nanoTime();
            underWay.remove(change);
        }
    }

    /** A change that has hung for longer than the cap no longer counts. */
    boolean isRunning() {
        for (Transition change : underWay) {
            if (millisSince(change.began()) < registry.settings().graceMaxMillis()) {
                return false;
            }
        }
        return true;
    }

    private static long millisSince(long nanoTime) {
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - nanoTime);
    }

    synchronized void watch(Departure departure) {
        watched.add(departure);
        if (ticker == null) {
            ticker = Waits.daemon("patchbay-grace", this::run);
            ticker.start();
        }
    }

    /** A thread pins the class loaders on the stack that started it, so it must not linger. */
    private synchronized boolean goesOn() {
        watched.removeIf(Departure::finishIfSettled);
        ticker = watched.isEmpty() ? null : ticker;
        return ticker != null;
    }

    private void run() {
        do {
            Waits.pause(TICK_NANOS);
            try {
                tick();
            } catch (RuntimeException | LinkageError e) {
                Warnings.warn("The grace clock has met a fault, and goes on: " + e);
            }
        } while (goesOn());
    }

    private void tick() {
        Settings settings = registry.settings();
        boolean expired = isRunning() && millisSince(quietSince) >= settings.graceMillis();
        List<ManagedProvider> overdue = new ArrayList<>();
        Set<Long> origins = new HashSet<>();
        for (Departure departure : watched) {
            for (ManagedProvider provider : departure.awaited()) {
                Absence absence = requireNonNull(provider.absence());
                origins.add(provider.description().source().id());
                long away = millisSince(absence.began());
                if ((expired && away >= settings.graceMillis()) || away >= settings.graceMaxMillis()) {
                    absence.markOverdue();
                    overdue.add(provider);
                }
            }
        }
        try {
            source.review(origins);
        } finally {
            for (ManagedProvider provider : overdue) {
                String reason = "a change of bundles was still under way after " + settings.graceMaxMillis()
                        + " ms, the limit grace.max.millis";
                if (provider.state() == State.AWAY) {
                    markMissing(provider, reason).ifPresent(Warnings::warn);
                }
            }
        }
    }

    /** Ends the wait for a provider that is away, or gives a missing one a new reason. Returns the warning that is due. */
    Optional<String> markMissing(ManagedProvider provider, String reason) {
        synchronized (registry) {
            Absence absence = provider.absence();
            State state = provider.state();
            if (absence == null
                    || (state != State.AWAY && state != State.MISSING)
                    || Obstacle.missing(reason).equals(provider.obstacle())) {
                return Optional.empty();
            }
            registry.update(provider, () -> {
                provider.listings()
                        .forEach(listing -> registry.service(listing.service()).poll(provider));
                provider.markMissing(reason);
            });
            absence.markOverdue();
            absence.end();
            if (state == State.AWAY) {
                registry.recorder.record(Change.Kind.MISSING, provider, reason, System.nanoTime() - absence.began());
            }
            return state == State.MISSING || !registry.isSelected(provider)
                    ? Optional.empty()
                    : Optional.of(provider.description() + " "
                            + Obstacle.missing(reason).complaint());
        }
    }
}
