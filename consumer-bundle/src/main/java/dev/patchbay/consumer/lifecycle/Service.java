package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.choice.Snapshot;
import dev.patchbay.consumer.provider.Origin;
import java.util.Collection;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The changing set of providers under one interface name. Written under the {@link Registry}'s lock, read under none. */
public final class Service {
    /** How often a busy selection asks the source about providers that it must poll. */
    private static final long POLL_NANOS = 100_000_000;

    private final Set<ManagedProvider> polled = ConcurrentHashMap.newKeySet();
    private volatile Snapshot snapshot = Snapshot.EMPTY;
    private volatile long version;
    private volatile long polledAt = System.nanoTime();
    private volatile boolean discovered;
    private volatile boolean affectsOthers;
    private volatile @Nullable Object root;
    private final Map<Long, Object> rootsOfPlugins = new ConcurrentHashMap<>(0);

    public Snapshot snapshot() {
        return snapshot;
    }

    /**
     * Changes whenever an answer may have. It rises before a write, so that whoever has seen the write finds every older
     * plan outdated. It is odd during the write, and no plan has an odd version, so none made meanwhile is kept.
     */
    public long version() {
        return version;
    }

    /** Waits out a write, which runs no foreign code. Whoever has seen it in one service must find it in the next. */
    public void awaitWrite() {
        while ((version & 1) != 0) {
            Waits.pause(1);
        }
    }

    /** The version to keep with an answer that is about to be worked out. */
    public long stableVersion() {
        return version & ~1L;
    }

    @SuppressWarnings("NonAtomicVolatileUpdate") // Every write holds the registry's lock.
    void raiseVersion() {
        version++;
    }

    /** The selection of all providers, kept so that {@code select(X).key(k)} finds the work of earlier calls. */
    public @Nullable Object root(long viewer) {
        return viewer == Origin.NO_ID ? root : rootsOfPlugins.get(viewer);
    }

    /** Keeps a root until the providers change. It pins the interface's class, which one of them must do anyway. */
    public void keepRoot(long viewer, Object selection, long ofVersion) {
        if (viewer == Origin.NO_ID) {
            root = selection;
        } else {
            rootsOfPlugins.put(viewer, selection);
        }
        if (version != ofVersion) {
            root = null;
            rootsOfPlugins.clear();
        }
    }

    void dropRoot(long viewer) {
        rootsOfPlugins.remove(viewer);
    }

    public boolean isDiscovered() {
        return discovered;
    }

    void markDiscovered() {
        discovered = true;
    }

    /** Makes its changes outdate the plans of every service, as those of wrappers and of referenced services must. */
    public void markAffectingOthers() {
        affectsOthers = true;
    }

    boolean affectsOthers() {
        return affectsOthers;
    }

    /** Swaps the snapshot in one write, so that no look-up sees half of a change. */
    void replace(Collection<Listing> removed, Collection<Listing> added) {
        Snapshot next = snapshot;
        for (Listing listing : removed) {
            next = next.minus(listing);
            polled.remove(listing.provider());
        }
        for (Listing listing : added) {
            next = next.plus(listing);
            if (listing.provider().isPolled()) {
                polled.add(listing.provider());
            }
        }
        snapshot = next;
        root = null;
        rootsOfPlugins.clear();
    }

    void poll(ManagedProvider provider) {
        polled.add(provider);
    }

    public boolean hasPolledProviders() {
        return !polled.isEmpty();
    }

    public boolean isPollDue() {
        return System.nanoTime() - polledAt > POLL_NANOS;
    }

    Set<Long> beginPoll() {
        polledAt = System.nanoTime();
        Set<Long> origins = new HashSet<>();
        for (ManagedProvider provider : polled) {
            origins.add(provider.description().source().id());
        }
        return origins;
    }
}
