package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.Guard;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import org.jspecify.annotations.Nullable;

/** The way to one provider, through its interceptors and decorators. */
final class Chain {
    private static final long NOT_JUST_NOW_NANOS = 200_000;

    final ManagedProvider provider;
    final Description description;

    /** Outermost first. */
    final List<ManagedProvider> wrappers;

    /** How many of the wrappers, from the first, are interceptors; the rest are decorators. */
    final int interceptors;

    /** The interceptors that only {@linkplain Observation watch}. */
    private final List<ManagedProvider> observers;

    /** The outermost instance, if it is shared. The provider keeps it, so that a stale plan does not. */
    private volatile WeakReference<Object> outermost = new WeakReference<>(null);

    /** What a call gives in place of a result if its plan is outdated: one of the chain has left or failed. */
    record Refusal(ManagedProvider by) {}

    /** The way to a provider with nothing round it. */
    Chain(ManagedProvider provider) {
        this(provider, provider.description(), List.of(), 0, List.of());
    }

    Chain(
            ManagedProvider provider,
            Description description,
            List<ManagedProvider> wrappers,
            int interceptors,
            List<ManagedProvider> observers) {
        this.observers = observers;
        this.provider = provider;
        this.description = description;
        this.wrappers = wrappers;
        this.interceptors = interceptors;
    }

    boolean isOfSamePluginAs(Chain other) {
        return description.isDeclared()
                && other.description.isDeclared()
                && description.source().name().equals(other.description.source().name());
    }

    /** Whether a caller may take {@link ManagedProvider#live} as it is. */
    boolean isDirect() {
        return isBare() && !provider.instances().isPrototype();
    }

    boolean isBare() {
        return wrappers.isEmpty() && observers.isEmpty();
    }

    /**
     * Enters the provider and its wrappers, creates them if need be, and uses the outermost instance.
     *
     * @param use null to take a lease
     * @return the result, the lease, or a {@link Refusal}
     */
    @SuppressWarnings("unchecked") // The instance's class has been checked.
    <S, F, A extends @Nullable Object, X extends Throwable> @Nullable Object call(
            Class<?> service, F function, A argument, @Nullable Use<S, F, A, ?, X> use) throws X {
        long[] slots = Guard.slotsWithRoom(wrappers.size() + 1);
        int lowest = Guard.top(slots);
        int highest = lowest + wrappers.size();
        List<Runnable> afterUse = List.of();
        try {
            for (int i = 0; i <= wrappers.size(); i++) {
                if (!member(i).admit(slots, lowest + i)) {
                    return new Refusal(member(i));
                }
            }
            Object instance = ready(service);
            if (instance == null) {
                afterUse = new ArrayList<>();
                instance = instance(service, afterUse);
                if (instance instanceof Refusal) {
                    return instance;
                }
            }
            if (use == null) {
                return lease(service, instance, afterUse);
            }
            if (!observers.isEmpty()) {
                return observe(service, (S) instance, function, argument, use, afterUse);
            }
            Object result = use.applyWith(member(0).contextLoader(), (S) instance, function, argument);
            return Futures.isFuture(result) ? hold(requireNonNull(result), afterUse) : result;
        } catch (Proxies.Undeclared e) {
            throw Proxies.<RuntimeException>unwrap(e);
        } finally {
            try {
                exit(slots, lowest, afterUse);
            } catch (StackOverflowError e) {
                for (int slot = highest; slot >= lowest; slot--) {
                    slots[slot] = 0;
                }
            }
        }
    }

    /** The outermost instance, if that is shared and has been made. */
    private @Nullable Object ready(Class<?> service) {
        Object live = provider.live();
        if (!wrappers.isEmpty()) {
            return live == null ? null : outermost.get();
        }
        return service.isInstance(live) ? live : null;
    }

    private <S, F, A extends @Nullable Object, X extends Throwable> @Nullable Object observe(
            Class<?> service, S instance, F function, A argument, Use<S, F, A, ?, X> use, List<Runnable> afterUse)
            throws X {
        return Observation.<X>round(observers, service, description, ends -> {
            Object result = use.applyWith(member(0).contextLoader(), instance, function, argument);
            if (!Futures.isFuture(result)) {
                return result;
            }
            Object held = hold(requireNonNull(result), afterUse);
            if (held instanceof CompletionStage<?> future) {
                ends.accept(future);
                return held;
            }
            ends.accept(Observation.NOT_BEGUN);
            return Futures.atEachSubscription(held, end -> observe(service, end));
        });
    }

    private void observe(Class<?> service, CompletionStage<?> end) {
        Observation.<RuntimeException>round(observers, service, description, ends -> {
            ends.accept(end);
            return null;
        });
    }

    private static void exit(long[] slots, int lowest, List<Runnable> afterUse) {
        try {
            // The test keeps a class from being loaded here, where an overflowing stack would break it for good.
            if (!afterUse.isEmpty()) {
                HeldLease.runLastFirst(afterUse);
            }
        } finally {
            Guard.exitFrom(slots, lowest);
        }
    }

    private ManagedProvider member(int index) {
        return index < wrappers.size() ? wrappers.get(index) : provider;
    }

    private HeldLease lease(Class<?> service, Object instance, List<Runnable> afterUse) {
        ClassLoader context = member(0).contextLoader();
        Object leased = context == null ? instance : new InContext(service, instance, context).proxy;
        List<Runnable> onClose = new ArrayList<>();
        for (int i = 0; i <= wrappers.size(); i++) {
            onClose.add(Guard.lease(member(i).id())::close);
        }
        if (!afterUse.isEmpty()) {
            onClose.addAll(afterUse);
            afterUse.clear();
        }
        if (!observers.isEmpty()) {
            CompletableFuture<@Nullable Object> closed = new CompletableFuture<>();
            onClose.add(() -> closed.complete(null));
            observe(service, closed);
        }
        return new HeldLease(description, leased, onClose);
    }

    private Object hold(Object result, List<Runnable> afterUse) {
        return Futures.follow(result, end -> holdUntil(end, afterUse), again -> holdUntil(again, List.of()));
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Releasing an instance only warns.
    private void holdUntil(CompletionStage<?> future, List<Runnable> afterUse) {
        for (int i = 0; i <= wrappers.size(); i++) {
            Guard.holdUntil(future, member(i).id());
        }
        if (!afterUse.isEmpty()) {
            List<Runnable> later = List.copyOf(afterUse);
            future.whenComplete((result, failure) -> HeldLease.runLastFirst(later));
            afterUse.clear();
        }
    }

    /** The outermost instance, or a {@link Refusal}. */
    private Object instance(Class<?> service, List<Runnable> afterUse) {
        Object bare = provider.instances().take(afterUse);
        if (bare != null && !service.isInstance(bare)) {
            provider.fail(new Unusable("it does not implement " + service.getName()));
            bare = null;
        }
        if (bare == null) {
            return refusal(provider);
        }
        Object known = wrappers.isEmpty() ? bare : provider.instances().wrapped(service.getName(), wrappers);
        if (known != null && !wrappers.isEmpty()) {
            outermost = new WeakReference<>(known);
        }
        return known != null ? known : wrap(service, bare, afterUse);
    }

    private static Refusal refusal(ManagedProvider by) {
        if (by.failure() == null) {
            // Neither gone nor broken yet: the framework is about to tell us which.
            Waits.pause(NOT_JUST_NOW_NANOS);
        }
        return new Refusal(by);
    }

    private Object wrap(Class<?> service, Object bare, List<Runnable> afterUse) {
        Object outer = bare;
        boolean reusable = !provider.instances().isPrototype();
        for (int i = wrappers.size() - 1; i >= 0; i--) {
            ManagedProvider wrapper = wrappers.get(i);
            Object instance = wrapper.instances().take(afterUse);
            if (instance == null) {
                return refusal(wrapper);
            }
            reusable &= !wrapper.instances().isPrototype();
            ClassLoader inner =
                    i + 1 < wrappers.size() ? wrappers.get(i + 1).contextLoader() : provider.contextLoader();
            ClassLoader own = wrapper.contextLoader();
            // Each is called with its own plugin's loader as the context class loader.
            outer = inner == null || inner == own ? outer : new InContext(service, outer, inner).proxy;
            outer = i < interceptors
                    ? Interception.wrap(
                            service,
                            outer,
                            classOf(bare),
                            description,
                            (Interceptor<?>) instance,
                            wrapper.description())
                    : decorate(instance, outer, wrapper);
        }
        return reusable ? provider.instances().keepWrapped(service.getName(), wrappers, outer) : outer;
    }

    private Class<?> classOf(Object bare) {
        Factory factory = provider.instances().factory();
        return factory == null ? bare.getClass() : factory.classOf(bare);
    }

    @SuppressWarnings("unchecked") // Wrappers chose it for this service.
    private Object decorate(Object decorator, Object delegate, ManagedProvider wrapper) {
        return requireNonNull(
                ((Decorator<Object>) decorator).decorate(delegate, description),
                () -> wrapper.description() + " returned null. Return the delegate to leave it as it is.");
    }
}
