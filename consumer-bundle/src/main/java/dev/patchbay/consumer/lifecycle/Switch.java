package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.provider.Description;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** The one write that shows some staged versions in place of some running ones; and the old ones, until they are released. */
public final class Switch {
    private final Registry registry;
    private final Departure departure;
    private final List<Stage> retired = new ArrayList<>();

    /** Call it under the registry's lock. The parameters are those of {@link Engine#switchOver}. */
    Switch(
            Registry registry,
            List<Stage> stages,
            Set<Long> origins,
            LongFunction<Stage> newStage,
            long began,
            @Nullable String why) {
        this.registry = registry;
        List<ManagedProvider> old = new ArrayList<>();
        List<Listing> draining = new ArrayList<>();
        for (long origin : origins) {
            old.addAll(registry.providersOf(origin));
        }
        for (ManagedProvider provider : old) {
            draining.addAll(provider.absence() == null ? provider.listings() : List.of());
        }
        departure = new Departure(registry, old, List.of());
        List<ManagedProvider> shown = new ArrayList<>();
        Set<Long> successors = new HashSet<>();
        for (Stage stage : stages) {
            shown.addAll(registry.isClosed() ? List.of() : stage.providers());
            successors.add(stage.origin());
        }
        for (long origin : origins) {
            // An old version runs on while it drains, and whatever it registers meanwhile must not show.
            if (!successors.contains(origin)) {
                retired.add(newStage.apply(origin));
            }
        }
        Stage.retire(retired, successors, draining, departure.drain());
        handOnPlaces(old, shown);
        for (ManagedProvider provider : shown) {
            provider.switchOn();
        }
        registry.publish(old, shown, began, why);
        for (Stage stage : stages) {
            registry.closeStage(stage.origin(), stage);
        }
        departure.close(false);
    }

    /** The same for the end of a trial that is lost: its staged providers leave, and their rivals stay. */
    Switch(Registry registry, Trial lost) {
        this.registry = registry;
        List<ManagedProvider> served = lost.providers();
        List<Listing> draining = new ArrayList<>();
        served.forEach(provider -> draining.addAll(provider.listings()));
        departure = new Departure(registry, served, List.of());
        retired.addAll(lost.stages());
        Stage.retire(retired, lost.rivals(), draining, departure.drain());
        retired.forEach(registry::endTrialOf);
        registry.publish(served, List.of());
        departure.close(false);
    }

    /** A provider succeeds its namesake in its own plugin; failing that, one of its class that has moved from another. */
    private static void handOnPlaces(List<ManagedProvider> old, List<ManagedProvider> shown) {
        List<ManagedProvider> unclaimed = new ArrayList<>(old);
        List<ManagedProvider> placeless = new ArrayList<>(old.isEmpty() ? List.of() : shown);
        for (boolean moved : new boolean[] {false, true}) {
            for (ManagedProvider provider : List.copyOf(placeless)) {
                Description next = provider.description();
                for (ManagedProvider predecessor : unclaimed) {
                    Description before = predecessor.description();
                    if (before.identity().equals(next.identity())
                            && (moved
                                    ? before.className().equals(next.className())
                                    : before.source()
                                            .name()
                                            .equals(next.source().name()))) {
                        provider.succeed(predecessor);
                        placeless.remove(provider);
                        unclaimed.remove(predecessor);
                        break;
                    }
                }
            }
        }
    }

    /**
     * Blocks until the old providers are drained and released. No caller waits for that.
     *
     * @param releaser runs the release of one provider, which is foreign code
     */
    public void drain(BiConsumer<Description, Runnable> releaser) {
        departure.drainAndRelease(registry.settings().swapDrainMillis(), "swap.drain.millis", true, releaser);
    }

    /** Blocks until the old providers are drained, and releases none yet. */
    public void awaitCalls() {
        departure.awaitCalls(registry.settings().swapDrainMillis());
    }

    /** Runs a deactivation that is no provider's release, once the calls are over. It may still call the old providers. */
    public void deactivate(Runnable code) {
        departure.drain().release(null, code, 0);
    }

    /** Cuts the drain to the ordinary length, since somebody now waits for it. */
    public void hurry() {
        departure.drain().shorten(registry.settings().drainMillis());
    }

    /** Call it once an old version is unloaded. */
    public void forget(long origin) {
        for (Stage stage : retired) {
            if (stage.origin() == origin) {
                stage.close();
            }
        }
    }
}
