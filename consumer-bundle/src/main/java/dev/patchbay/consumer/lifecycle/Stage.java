package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Snapshot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds the providers of one origin out of callers' sight. While it is open, whatever that origin adds is STAGED. The origin
 * is a new version until it is proved, or an old one that has been replaced and still runs.
 *
 * <p>Versions that are staged together, or replaced together, are <em>companions</em>. Their own code sees the services as if
 * they were the ones that run: with their providers, and without those of their <em>rivals</em>, the versions on the other side
 * of the switch.
 */
public final class Stage implements AutoCloseable {
    private final Registry registry;
    private final long origin;
    private final Consumer<List<ManagedProvider>> remover;
    private volatile Company company;
    private volatile boolean leaving;

    /** Guarded by the registry's lock. */
    private final List<ManagedProvider> staged = new ArrayList<>();

    /**
     * @param draining the listings of replaced providers, which a call that is inside one of them may still enter
     * @param drain null unless they have been replaced
     */
    private record Company(
            List<Stage> companions,
            Set<Long> rivals,
            List<Listing> draining,
            @Nullable Drain drain) {}

    Stage(Registry registry, long origin, Consumer<List<ManagedProvider>> remover) {
        this.registry = registry;
        this.origin = origin;
        this.remover = remover;
        company = new Company(List.of(this), Set.of(), List.of(), null);
    }

    /** Makes companions of new versions that are to replace some origins in one step. */
    public static void join(List<Stage> companions, Set<Long> rivals) {
        if (!companions.isEmpty()) {
            Company company = new Company(List.copyOf(companions), Set.copyOf(rivals), List.of(), null);
            for (Stage stage : companions) {
                stage.company = company;
            }
            companions.get(0).registry.outdateAll();
        }
    }

    /** Makes companions of old versions, at the switch. */
    static void retire(List<Stage> companions, Set<Long> rivals, List<Listing> draining, Drain drain) {
        Company company = new Company(companions, rivals, draining, drain);
        for (Stage stage : companions) {
            stage.company = company;
            stage.leaving = true;
        }
    }

    long origin() {
        return origin;
    }

    void add(ManagedProvider provider) {
        staged.add(provider);
    }

    public List<ManagedProvider> providers() {
        synchronized (registry) {
            List<ManagedProvider> providers = new ArrayList<>();
            for (ManagedProvider provider : staged) {
                if (provider.state() == State.STAGED) {
                    providers.add(provider);
                }
            }
            staged.clear();
            staged.addAll(providers);
            return providers;
        }
    }

    /** Marks a new version as one that will never be shown. */
    public void discard() {
        leaving = true;
    }

    /** Whether its version has been replaced or discarded. */
    public boolean isLeaving() {
        return leaving;
    }

    public boolean isCompanionOf(long other) {
        for (Stage companion : company.companions) {
            if (companion.origin == other) {
                return true;
            }
        }
        return false;
    }

    public boolean isRivalOf(long other) {
        return company.rivals.contains(other) && !isCompanionOf(other);
    }

    /** Whether what {@link #view} gives depends on the thread that asks. */
    boolean isDraining() {
        return company.drain != null;
    }

    /** A service as this origin's code sees it. */
    Snapshot view(String service, Snapshot shown) {
        Company with = company;
        List<Listing> hidden = new ArrayList<>(with.draining);
        Set<Long> replaced = new HashSet<>();
        if (with.drain != null && with.drain.isReleasingOnThisThread()) {
            // A deactivation has the old providers that are left, and the successors of the others. It is told of any
            // that has none.
            hidden.removeIf(listing -> listing.provider().instances().factory() == null
                    && shown.all().stream().anyMatch(candidate -> isSuccessor(candidate, List.of(listing))));
        } else if (with.drain != null && !with.drain.isHeldByThisThread()) {
            // A replaced provider admits only the calls that its drain waits for. Any other must go to its successor.
            return shown;
        } else {
            replaced.addAll(with.rivals);
        }
        List<Listing> draining = List.copyOf(hidden);
        for (Stage companion : with.companions) {
            replaced.add(companion.origin);
            for (ManagedProvider provider : companion.providers()) {
                hidden.addAll(provider.listings());
            }
        }
        Snapshot view = shown;
        for (Candidate candidate : shown.all()) {
            if (replaced.contains(candidate.description().source().id()) || isSuccessor(candidate, draining)) {
                view = view.minus(candidate);
            }
        }
        for (Listing listing : hidden) {
            view = listing.service().equals(service) ? view.plus(listing) : view;
        }
        return view;
    }

    /** A long call may outlast several swaps, and a place is handed on through all of them. */
    private static boolean isSuccessor(Candidate shown, List<Listing> draining) {
        for (Listing listing : draining) {
            if (listing.provider().place() == Listing.of(shown).provider().place()) {
                return true;
            }
        }
        return false;
    }

    /** Releases whatever is still staged. */
    @Override
    public void close() {
        List<ManagedProvider> left;
        synchronized (registry) {
            registry.closeStage(origin, this);
            left = providers();
        }
        if (!left.isEmpty()) {
            remover.accept(left);
        }
    }
}
