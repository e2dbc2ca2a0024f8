package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.SelectionException;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.OutOfScope;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.TypeArguments;
import dev.patchbay.consumer.provider.Unusable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** Creates and releases the instances of one provider. Foreign code runs under no lock. */
public final class Instances {
    private static final AtomicLong CLOCK = new AtomicLong();

    /** How long a factory may say "not just now" before that counts as a failure. */
    private static final long PATIENCE_NANOS = 500_000_000L;

    private final ManagedProvider provider;
    private final boolean prototype;
    private final AtomicBoolean retrying = new AtomicBoolean();

    /** The shared instance inside its wrappers, by service and wrappers. A service has one, but for the sides of a trial. */
    private final Map<List<Object>, Wrapped> wrapped = new ConcurrentHashMap<>(1);

    private volatile @Nullable Factory factory;
    private volatile @Nullable Object shared;
    private volatile long createdAt;
    private volatile long refusedSince;
    private volatile long refusedLast;

    private record Wrapped(String service, List<ManagedProvider> wrappers, Object instance) {
        boolean isOutdated() {
            return wrappers.stream().anyMatch(wrapper -> wrapper.absence() != null);
        }
    }

    Instances(ManagedProvider provider, Factory factory, boolean prototype) {
        this.provider = provider;
        this.factory = factory;
        this.prototype = prototype;
    }

    /** Null once the provider is released. */
    public @Nullable Factory factory() {
        return factory;
    }

    public boolean isPrototype() {
        return prototype;
    }

    @Nullable
    Object shared() {
        return shared;
    }

    public boolean hasInstance() {
        return shared != null;
    }

    public boolean wasCreated() {
        return createdAt != 0;
    }

    /** Rises with the order of creation, and is 0 if no instance was ever made. */
    long createdAt() {
        return createdAt;
    }

    /**
     * An instance, created if need be. Null if the provider has failed, is released, or is not to be had just now.
     *
     * @param afterUse takes what must be done when this use of a prototype ends
     */
    public @Nullable Object take(List<Runnable> afterUse) {
        return provider.failure() != null ? null : obtain(afterUse);
    }

    private @Nullable Object obtain(List<Runnable> afterUse) {
        Object existing = shared;
        if (existing != null) {
            return existing;
        }
        Object created = prototype ? create(afterUse) : createOnce(afterUse);
        provider.source().created();
        return created;
    }

    private @Nullable Object createOnce(List<Runnable> afterUse) {
        Failure before = provider.failure();
        if (!Creation.begin(provider)) {
            return null;
        }
        try {
            Object existing = shared;
            // If the thread before us has just failed, trying again at once would defeat the back-off.
            return existing != null || !Objects.equals(provider.failure(), before) ? existing : create(afterUse);
        } finally {
            Creation.end(provider);
        }
    }

    /** Tries a failed provider again, if that is due. One caller does, while the others go on passing over it. */
    public void retryIfDue() {
        Failure failure = provider.failure();
        if (failure == null || !failure.isDue() || !retrying.compareAndSet(false, true)) {
            return;
        }
        long[] slots = Guard.slotsWithRoom(1);
        int slot = Guard.top(slots);
        try {
            if (provider.admit(slots, slot) && failure.equals(provider.failure())) {
                prove();
            }
        } finally {
            slots[slot] = 0;
            retrying.set(false);
        }
    }

    /** Creates the provider now, whether or not it has failed before. False if that does not work. */
    public boolean prove() {
        List<Runnable> afterUse = new ArrayList<>();
        if (obtain(afterUse) == null) {
            return false;
        }
        afterUse.forEach(Runnable::run);
        provider.recover(true);
        return true;
    }

    /** Fails the provider if its factory can tell, without creating it, that it is broken. */
    void check() {
        Factory from = factory;
        try {
            if (from != null) {
                from.check();
            }
        } catch (Exception | LinkageError e) {
            provider.fail(e);
        }
    }

    private @Nullable Object create(List<Runnable> afterUse) {
        Factory from = factory;
        Object created = from == null ? null : tryToCreate(from);
        if (from == null || created == null) {
            return null;
        }
        refusedSince = 0;
        createdAt = CLOCK.incrementAndGet();
        if (prototype) {
            afterUse.add(() -> release(from, created));
        } else if (keep(created)) {
            provider.reopen();
        } else {
            release(from, created);
            return null;
        }
        return created;
    }

    private @Nullable Object tryToCreate(Factory from) {
        Thread thread = Thread.currentThread();
        // An interrupt that was pending is the caller's business, and would fail any activation that waits.
        boolean pending = Thread.interrupted();
        ClassLoader callers = thread.getContextClassLoader();
        try {
            useLoader(from.contextLoader());
            if (provider.failure() != null) {
                from.check();
            }
            Object created = from.create();
            if (created == null) {
                noteRefusal(from);
            } else if (provider.description().isDeclared()) {
                demandServices(from, created);
            }
            return created;
        } catch (VirtualMachineError | OutOfScope e) {
            throw e;
        } catch (Throwable e) {
            // A cycle breaks the provider that began it. The others on it may well work when asked for first.
            if (e instanceof Creation.Cycle cycle && !cycle.beginsAt(provider)) {
                throw cycle;
            }
            if (thread.isInterrupted() || Failure.isInterrupt(e)) {
                pending = true;
                throw interruption(e);
            }
            provider.fail(e);
            return null;
        } finally {
            if (from.contextLoader() != null) {
                thread.setContextClassLoader(callers);
            }
            if (pending) {
                thread.interrupt();
            }
        }
    }

    private static void useLoader(@Nullable ClassLoader loader) {
        if (loader != null) {
            Thread.currentThread().setContextClassLoader(loader);
        }
    }

    private SelectionException interruption(Throwable cause) {
        SelectionException failure = new SelectionException("This thread was interrupted while it created "
                + provider.description() + ". The next call creates it again.");
        failure.initCause(cause);
        return failure;
    }

    private void demandServices(Factory from, Object created) throws Unusable {
        for (String service : provider.description().services()) {
            if (TypeArguments.supertype(created.getClass(), service) == null) {
                release(from, created);
                throw new Unusable("it does not implement " + service);
            }
        }
    }

    private void noteRefusal(Factory from) throws Unusable {
        long now = System.nanoTime();
        if (refusedSince == 0 || now - refusedLast > PATIENCE_NANOS * 20) {
            refusedSince = now;
        }
        refusedLast = now;
        if (now - refusedSince > PATIENCE_NANOS || provider.failure() != null) {
            throw new Unusable(from.refusal());
        }
    }

    private synchronized boolean keep(Object created) {
        shared = factory == null ? null : created;
        return factory != null;
    }

    /** The shared instance inside exactly these wrappers, if that has been made before. */
    public @Nullable Object wrapped(String service, List<ManagedProvider> wrappers) {
        Wrapped known = wrapped.get(List.of(service, wrappers));
        return known != null ? known.instance : null;
    }

    /** Keeps a wrapped instance, and gives the one to use: of first calls that race, one wins. */
    public Object keepWrapped(String service, List<ManagedProvider> wrappers, Object instance) {
        List<Object> key = List.of(service, wrappers);
        Wrapped ours = new Wrapped(service, wrappers, instance);
        Wrapped kept = requireNonNullElse(wrapped.putIfAbsent(key, ours), ours);
        if (!provider.isAnyTrialOn()) {
            wrapped.values().removeIf(other -> other.service.equals(service) && !other.wrappers.equals(wrappers));
        }
        if (kept.isOutdated() || provider.absence() != null) {
            wrapped.remove(key);
        }
        return kept.instance;
    }

    void dropOutdatedWrappers() {
        wrapped.values().removeIf(Wrapped::isOutdated);
    }

    /** Step c of the {@link Guard}'s protocol. What is left to do, if anything, is foreign code, which the caller must run. */
    @Nullable
    Runnable giveUp() {
        Factory from;
        Object held;
        synchronized (this) {
            from = factory;
            held = shared;
            factory = null;
            shared = null;
        }
        wrapped.clear();
        Creation.wake();
        return from == null || held == null ? null : () -> release(from, held);
    }

    void reset() {
        Factory from = factory;
        Object held;
        synchronized (this) {
            held = shared;
            shared = null;
        }
        wrapped.clear();
        provider.reopen();
        if (from != null && held != null) {
            release(from, held);
        }
    }

    private void release(Factory from, Object held) {
        ClassLoader callers = Thread.currentThread().getContextClassLoader();
        try {
            useLoader(from.contextLoader());
            from.release(held);
        } catch (RuntimeException | LinkageError e) {
            Warnings.warn(provider.description() + " failed to deactivate: " + Text.cause(e));
        } finally {
            if (from.contextLoader() != null) {
                Thread.currentThread().setContextClassLoader(callers);
            }
        }
    }
}
