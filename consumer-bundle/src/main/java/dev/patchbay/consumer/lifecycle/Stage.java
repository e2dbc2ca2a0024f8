package dev.patchbay.consumer.lifecycle;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds the providers of one origin out of callers' sight. While it is open, whatever that origin adds is STAGED: a new
 * version until it is proved, or an old one that has been replaced and is still running.
 */
public final class Stage implements AutoCloseable {
    private final Consumer<List<ManagedProvider>> remover;
    private final Registry registry;
    private final long origin;
    private final long began = System.nanoTime();
    private volatile @Nullable String cause;

    /** Guarded by the registry's lock. */
    private final List<ManagedProvider> staged = new ArrayList<>();

    Stage(Registry registry, long origin, Consumer<List<ManagedProvider>> remover) {
        this.remover = remover;
        this.registry = registry;
        this.origin = origin;
    }

    void add(ManagedProvider provider) {
        staged.add(provider);
    }

    public List<ManagedProvider> providers() {
        synchronized (registry) {
            staged.removeIf(provider -> provider.state() != State.STAGED);
            return List.copyOf(staged);
        }
    }

    /** Says why its providers replace others, where that is not simply that they are newer. */
    public void because(String why) {
        cause = why;
    }

    /** Shows its providers, which have no predecessors, in one step. */
    public void show() {
        synchronized (registry) {
            show(List.of());
        }
    }

    /**
     * Shows its providers in place of all those of an origin, in one step. That may be its own origin, whose providers
     * are away.
     *
     * @return the old providers, closed to new calls. The caller must drain them.
     */
    public Replaced replace(long oldOrigin) {
        synchronized (registry) {
            List<ManagedProvider> old = registry.providersOf(oldOrigin);
            Departure departure = new Departure(registry, old, List.of());
            show(old);
            departure.close(false);
            return new Replaced(departure, registry);
        }
    }

    private void show(List<ManagedProvider> old) {
        List<ManagedProvider> unclaimed = new ArrayList<>(old);
        List<ManagedProvider> shown = registry.isClosed() ? List.of() : providers();
        for (ManagedProvider provider : shown) {
            for (Iterator<ManagedProvider> each = unclaimed.iterator(); each.hasNext(); ) {
                ManagedProvider predecessor = each.next();
                if (predecessor
                        .description()
                        .identity()
                        .equals(provider.description().identity())) {
                    provider.succeed(predecessor);
                    each.remove();
                    break;
                }
            }
            provider.switchOn();
        }
        registry.closeStage(origin, this);
        registry.publish(old, shown, began, cause);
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

    /** Providers that have been replaced, and that no caller waits for. */
    public static final class Replaced {
        private final Departure departure;
        private final Registry registry;

        private Replaced(Departure departure, Registry registry) {
            this.departure = departure;
            this.registry = registry;
        }

        /** Blocks until they are drained and released. */
        public void drain() {
            departure.drainAndRelease(registry.settings().swapDrainMillis(), "swap.drain.millis", true);
        }

        /** Cuts the drain to the ordinary length, since somebody now waits for it. */
        public void hurry() {
            departure.drain().shorten(registry.settings().drainMillis());
        }
    }
}
