package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.provider.Description;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.BiConsumer;

/**
 * Providers that leave together: closed in one step, drained, and released.
 *
 * <p>Some others may be paused with them. Those are about to be taken down by the same change, and calls inside them may
 * need the leaving ones, so all must drain together. They keep their instances, and are resumed if they stay after all.
 */
final class Departure {
    private final Registry registry;
    private final List<ManagedProvider> leaving = new ArrayList<>();
    private final Map<ManagedProvider, Absence> paused = new HashMap<>();
    private final List<ManagedProvider> elsewhere = new ArrayList<>();
    private final List<Listing> listings = new ArrayList<>();
    private final Drain drain;
    private boolean drainedInVain;

    /** Call it under the registry's lock, and {@link #close} under the same. */
    Departure(Registry registry, Collection<ManagedProvider> providers, Collection<ManagedProvider> dependents) {
        this.registry = registry;
        for (ManagedProvider provider : providers) {
            Absence absence = provider.absence();
            if (absence == null || absence.isPaused()) {
                leaving.add(provider);
                listings.addAll(provider.listings());
                drainedInVain |= absence != null && absence.drain().hasTimedOut();
            } else {
                elsewhere.add(provider);
            }
        }
        // Namesakes come back in the order in which they came, and each must find its own place.
        if (leaving.size() > 1) {
            leaving.sort(Comparator.comparingLong(ManagedProvider::id));
        }
        Set<ManagedProvider> all = new HashSet<>(leaving);
        for (ManagedProvider dependent : dependents) {
            if (dependent.absence() == null && dependent.state() != State.STAGED && !dependent.isPlaceholder()) {
                all.add(dependent);
            }
        }
        drain = new Drain(all);
        all.removeAll(new HashSet<>(leaving));
        for (ManagedProvider dependent : all) {
            paused.put(dependent, new Absence(drain, true, null));
        }
    }

    /** Step a of the {@link Guard}'s protocol. */
    void close(boolean keepPlaces) {
        // The paused ones first: a call that slips into one of them must still find the leaving ones open, or be
        // readmitted.
        for (Map.Entry<ManagedProvider, Absence> pause : paused.entrySet()) {
            pause.getKey().close(pause.getValue());
        }
        for (ManagedProvider provider : leaving) {
            Absence absence = new Absence(drain, false, provider.absence());
            provider.close(absence);
            if (keepPlaces && !provider.listings().isEmpty()) {
                registry.offerPlace(provider);
            } else {
                absence.end();
            }
        }
    }

    /** Step b alone. */
    void awaitCalls(long limitMillis) {
        drainedInVain |= !drain.await(drainedInVain ? 0 : limitMillis);
    }

    Drain drain() {
        return drain;
    }

    /**
     * Steps b and c.
     *
     * @param setting the name of the limit, for the warning
     * @param succeeded whether a look-up that is under way must still match them, so as to find their successors
     * @param releaser runs the release of one provider that has an instance
     */
    void drainAndRelease(
            long limitMillis, String setting, boolean succeeded, BiConsumer<Description, Runnable> releaser) {
        try {
            if (succeeded) {
                listings.forEach(Listing::detach);
            }
            // One that has used up its time while it was paused gets no more.
            if (!drain.await(drainedInVain ? 0 : limitMillis)) {
                boolean hurried = drain.wasCutShort();
                Drain.warnOfUsers(
                        leaving,
                        hurried ? registry.settings().drainMillis() : limitMillis,
                        hurried ? "drain.millis" : setting);
            }
            for (ManagedProvider provider : ReleaseOrder.of(leaving, registry.source)) {
                Runnable release = provider.instances().giveUp();
                if (release != null) {
                    releaser.accept(
                            provider.description(),
                            () -> drain.release(
                                    provider.contextLoader(),
                                    release,
                                    registry.settings().drainMillis()));
                }
            }
        } finally {
            for (ManagedProvider provider : leaving) {
                registry.update(provider, provider::released);
                registry.dropRoots(provider);
                requireNonNull(provider.absence()).markReleased();
            }
        }
        if (listings.stream().anyMatch(listing -> Description.isWrapper(listing.service()))) {
            registry.all().forEach(provider -> provider.instances().dropOutdatedWrappers());
        }
        listings.clear();
        // Another thread is draining these, and may have more time for that than we have.
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limitMillis);
        elsewhere.removeIf(provider -> requireNonNull(provider.absence())
                .awaitRelease(TimeUnit.NANOSECONDS.toMillis(deadline - System.nanoTime())));
        Drain.warnOfUsers(elsewhere, limitMillis, setting);
    }

    /** Those that are released, and that callers still wait for. */
    List<ManagedProvider> awaited() {
        return leaving.stream()
                .filter(provider -> provider.state() == State.AWAY)
                .toList();
    }

    /** Once nobody waits for the leaving ones, resumes those that are still paused. */
    boolean finishIfSettled() {
        for (ManagedProvider provider : leaving) {
            if (!requireNonNull(provider.absence()).isOver() || provider.state() == State.DRAINING) {
                return false;
            }
        }
        synchronized (registry) {
            paused.forEach((provider, pause) -> {
                if (pause.equals(provider.absence())) {
                    registry.update(provider, provider::resume);
                    pause.end();
                }
            });
        }
        return true;
    }
}
