package dev.patchbay.consumer.lifecycle;

import dev.patchbay.Change;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One provider through its {@linkplain State states}. Callers' plans refer to this and to nothing else of a provider, so
 * one that is gone has let go of every class and instance. {@link Instances} creates and releases; this class says when.
 */
public final class ManagedProvider {
    private static final AtomicLong IDS = new AtomicLong();

    private final long id = IDS.incrementAndGet();
    private final long addedAt = System.nanoTime();
    private final Registry registry;
    private final Instances instances;
    private final boolean placeholder;
    private final boolean polled;
    private final boolean addedByACall;

    /** The instance, while a caller that has entered the {@link Guard} may use it with no further check. */
    private volatile @Nullable Object live;

    /** Not volatile, to spare each call an ordered read: it only ever changes to null, after the release. */
    private @Nullable ClassLoader contextLoader;

    private final boolean ofPlugin;

    private volatile Description description;

    /** Never ACTIVE or FAILED, which {@link #state()} derives. */
    private volatile State state = State.READY;

    private volatile @Nullable Failure failure;
    private volatile @Nullable Absence absence;
    private volatile @Nullable Obstacle missing;
    private volatile @Nullable String lastSaid;
    private volatile long place = id;
    private volatile long failingSince;

    /** Written under the registry's lock. */
    private volatile List<Listing> listings = List.of();

    ManagedProvider(Registry registry, Description description, Factory factory) {
        this.registry = registry;
        this.description = description;

        instances = new Instances(this, factory, description.isPrototype());
        placeholder = factory.isPlaceholder();
        polled = factory.isPolled();
        addedByACall = !description.isDeclared()
                && description.source().id() != Origin.NO_ID
                && Guard.isThisThreadInside()
                && !Creation.isUnderWayOnThisThread();
        contextLoader = factory.contextLoader();
        ofPlugin = contextLoader != null && description.source().id() != Origin.NO_ID;
    }

    public long id() {
        return id;
    }

    /** Its own id, or the place of the provider that it has taken over from. */
    public long place() {
        return place;
    }

    public Description description() {
        return description;
    }

    public Instances instances() {
        return instances;
    }

    /** Step 2 of the {@link Guard}'s protocol, for a shared instance that exists already. */
    public @Nullable Object live() {
        return live;
    }

    public @Nullable ClassLoader contextLoader() {
        return contextLoader;
    }

    /** Whether it came from a folder, or from the shell. That holds while it keeps a place for its successor too. */
    public boolean isOfPlugin() {
        return ofPlugin;
    }

    public State state() {
        State now = state;
        if (now != State.READY) {
            return now;
        }
        return failure != null ? State.FAILED : live != null ? State.ACTIVE : State.READY;
    }

    public @Nullable Failure failure() {
        return failure;
    }

    /** Null if it can be used, or is worth waiting for. */
    public @Nullable Obstacle obstacle() {
        if (absence != null) {
            return missing;
        }
        Factory factory = instances.factory();
        Obstacle own = factory == null ? null : factory.obstacle();
        Failure failed = failure;
        return own != null || failed == null ? own : Obstacle.broken(failed.reason());
    }

    public boolean isPlaceholder() {
        return placeholder;
    }

    Source source() {
        return registry.source;
    }

    boolean isPolled() {
        return polled;
    }

    boolean isAnyTrialOn() {
        return !registry.trials().isEmpty();
    }

    long ageNanos() {
        return System.nanoTime() - addedAt;
    }

    /** Whether it is away, and its grace period has run out; or is missing. */
    public boolean isOverdue() {
        Absence away = absence;
        return away != null && away.isOverdue();
    }

    /** Whether it has left, and nobody need wait for it. */
    public boolean isSucceeded() {
        Absence away = absence;
        return away != null && away.isOver();
    }

    /** Whether this thread is inside another provider that drains with this one, and so must finish on the old version. */
    boolean isNeededToDrain() {
        Absence away = absence;
        return away != null && away.drain().isHeldByThisThreadBeyond(id);
    }

    /** Whether it is closed to new calls, but still admits this thread, which its drain is waiting for. */
    public boolean readmitsThisThread() {
        Absence away = absence;
        return away != null && away.drain().isHeldByThisThread();
    }

    /** Whether it has been released, and this thread works for the deactivation of another that leaves with it. */
    public boolean wentBeforeThisDeactivation() {
        Absence away = absence;
        return away != null
                && !away.isPaused()
                && instances.factory() == null
                && away.drain().isReleasingOnThisThread();
    }

    /** Whether a call into some provider added it, and not a start or an activation. */
    public boolean wasAddedByACall() {
        return addedByACall;
    }

    @Nullable
    Absence absence() {
        return absence;
    }

    List<Listing> listings() {
        return listings;
    }

    /** Steps 1 and 2 of the {@link Guard}'s protocol. If it is leaving and says no, the slot is left empty. */
    public boolean admit(long[] slots, int slot) {
        Guard.enter(slots, slot, id);
        Absence leaving = absence;
        if (leaving == null) {
            return true;
        }
        Guard.exit(slots, slot);
        return leaving.readmit(slots, slot, id, instances);
    }

    /** As {@link #admit}, for a round that is yet to come to it. Only a drain that {@linkplain Drain#includeRounds asks} waits for that. */
    public boolean announce(long[] slots, int slot) {
        boolean admitted = admit(slots, slot);
        if (admitted) {
            Guard.enter(slots, slot, -id);
        }
        return admitted;
    }

    /** True the first time that something is said of it, or something new. */
    public boolean isNews(String message) {
        synchronized (this) {
            boolean news = !message.equals(lastSaid);
            lastSaid = message;
            return news;
        }
    }

    /** Marks it as failed. One that is leaving is not warned about, since that explains the failure well enough. */
    public void fail(Throwable cause) {
        Failure earlier = failure;
        Failure next = Failure.of(cause, earlier, description);
        failingSince = earlier == null ? next.at() : failingSince;
        registry.update(this, () -> markFailed(next));
        if (state == State.READY && (earlier == null || !earlier.reason().equals(next.reason()))) {
            record(Change.Kind.FAILED, next.reason(), 0);
        }
        if (state == State.READY && isNews(next.reason())) {
            Warnings.warn(description + " is broken: " + next.reason());
        }
    }

    void record(Change.Kind kind, String cause, long nanos) {
        registry.recorder.record(kind, this, cause, nanos);
    }

    private synchronized void markFailed(Failure next) {
        if (instances.factory() != null) {
            failure = next;
            live = null;
        }
    }

    /** @param created whether an instance has just been made, and not merely another try granted */
    void recover(boolean created) {
        if (failure != null) {
            registry.update(this, () -> {
                if (failure != null && state == State.READY) {
                    record(
                            Change.Kind.RECOVERED,
                            created ? "a retry has worked" : "it has new properties, and gets another try",
                            System.nanoTime() - failingSince);
                }
                failure = null;
            });
        }
        reopen();
    }

    /** Lets callers take the shared instance directly, if there is one and nothing is in the way. */
    synchronized void reopen() {
        live = absence == null && failure == null ? instances.shared() : null;
    }

    /** Loads now what may be out of reach later, and lets go of its classes. */
    public void detach() {
        listings.forEach(Listing::detach);
    }

    // The rest is called under the registry's lock.

    void list(Description described, List<Listing> under) {
        description = described;
        listings = under;
    }

    void succeed(ManagedProvider predecessor) {
        place = predecessor.place;
    }

    synchronized void stage() {
        state = State.STAGED;
    }

    synchronized void switchOn() {
        state = State.READY;
    }

    /** Step a of the {@link Guard}'s protocol. */
    synchronized void close(Absence leaving) {
        absence = leaving;
        live = null;
        state = State.DRAINING;
    }

    synchronized void resume() {
        absence = null;
        state = State.READY;
        reopen();
    }

    /** After step c. */
    synchronized void released() {
        failure = null;
        contextLoader = null;
        state = listings.isEmpty() ? State.GONE : State.AWAY;
    }

    synchronized void markMissing(String reason) {
        missing = Obstacle.missing(reason);
        state = State.MISSING;
    }

    synchronized void unlist() {
        listings = List.of();
        if (state != State.DRAINING && (absence != null || placeholder)) {
            state = State.GONE;
        }
    }

    @Override
    public String toString() {
        return description.label();
    }
}
