package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Lease;
import dev.patchbay.consumer.lifecycle.Guard;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Service;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Takes one query's calls, leases and rounds to their providers: by a short cut while the service stays as it is, and else by a plan. It is a
 * superclass of the selection, and not a part, so that a call touches one object fewer.
 */
abstract class Dispatch<S> extends Calls<S> {
    final Service service;
    final Plans plans;
    final Round.Mode eachMode;

    /**
     * The best provider, once a call has shown that nothing stands between a caller and it, and the service's version for
     * which that holds. It is written before its version and read after it, so it is never the older of the two.
     */
    private volatile @Nullable ManagedProvider direct;

    private volatile long directVersion = -1;

    private volatile @Nullable Solo solo;

    private @Nullable WeakReference<InContext> lastLeased;

    Dispatch(Plans plans, Round.Mode eachMode) {
        service = plans.service;
        this.plans = plans;
        this.eachMode = eachMode;
    }

    /** The caller's side of the {@link Guard}'s protocol. */
    @SuppressWarnings("unchecked") // Chain has checked the instance's class.
    <F, A extends @Nullable Object, R extends @Nullable Object, X extends Throwable> R invoke(
            @Nullable S fallback, F function, A argument, Use<S, F, A, R, X> use) throws X {
        ManagedProvider provider = directVersion == service.version() ? direct : null;
        if (provider != null) {
            long[] slots = Guard.slots();
            int slot = Guard.enter(slots, provider.id());
            if (slot != Guard.FULL) {
                try {
                    Object instance = provider.live();
                    if (instance != null) {
                        ClassLoader context = provider.contextLoader();
                        return Futures.holding(
                                provider,
                                context == null
                                        ? use.apply((S) instance, function, argument)
                                        : use.applyWith(context, (S) instance, function, argument));
                    }
                } finally {
                    try {
                        Guard.exit(slots, slot);
                    } catch (StackOverflowError e) {
                        slots[slot] = 0;
                    }
                }
            }
        }
        return invokeSlowly(fallback, function, argument, use);
    }

    /** The same protocol, but the call hands the provider on to a lease before it leaves. */
    @SuppressWarnings("unchecked") // Chain has checked the instance's class.
    Lease<S> lease(@Nullable S fallback) {
        ManagedProvider provider = directVersion == service.version() ? direct : null;
        if (provider != null) {
            long[] slots = Guard.slots();
            int slot = Guard.enter(slots, provider.id());
            if (slot != Guard.FULL) {
                try {
                    Object instance = provider.live();
                    ClassLoader context = provider.contextLoader();
                    Object leased = instance == null || context == null ? instance : inContext(instance, context);
                    int cell = leased == null ? Guard.FULL : Guard.leaseInPlace(slots, provider.id());
                    if (leased != null && cell != Guard.FULL) {
                        return (Lease<S>) new HeldLease(provider.description(), leased, slots, cell);
                    }
                } finally {
                    try {
                        Guard.exit(slots, slot);
                    } catch (StackOverflowError e) {
                        slots[slot] = 0;
                    }
                }
            }
        }
        return this.<Object, Object, Lease<S>, RuntimeException>invokeSlowly(fallback, NO_ARGUMENT, NO_ARGUMENT, null);
    }

    /** Making a plugin's proxy costs several calls, so the last one is used again. */
    private Object inContext(Object instance, ClassLoader context) {
        WeakReference<InContext> last = lastLeased;
        InContext known = last == null ? null : last.get();
        if (known == null || !known.isFor(instance, context)) {
            known = new InContext(plans.type, instance, context);
            lastLeased = new WeakReference<>(known);
        }
        return known.proxy;
    }

    /** Gives how many providers it has called. */
    <F, A extends @Nullable Object, X extends Throwable> int each(
            @Nullable S fallback, F function, A argument, Round.Step<S, F, A, X> step) throws X {
        Solo only = solo;
        return only != null && only.version() == service.version() && only.run(function, argument, step)
                ? 1
                : eachInARound(fallback, function, argument, step);
    }

    private <F, A extends @Nullable Object, X extends Throwable> int eachInARound(
            @Nullable S fallback, F function, A argument, Round.Step<S, F, A, X> step) throws X {
        Plan plan = plans.forRound(eachMode, Map.of());
        int called = new Round<>(plans, eachMode, function, argument, step)
                .over(plan, fallback)
                .called();
        Chain only = plan.only();
        if (only != null && plans.type.isInstance(only.provider.live())) {
            solo = new Solo(plan.version, only.provider, only.description, plans.query);
        }
        return called;
    }

    /** Takes a lease if there is no {@code use}. */
    @SuppressWarnings({"unchecked", "NullAway"}) // It is what the use returned, or the lease.
    private <F, A extends @Nullable Object, R extends @Nullable Object, X extends Throwable> R invokeSlowly(
            @Nullable S fallback, F function, A argument, @Nullable Use<S, F, A, R, X> use) throws X {
        Map<Long, Obstacle> givenUp = Map.of();
        while (true) {
            Plan plan = plans.forCall(givenUp);
            Object result = plan.isTried()
                    ? callInTrial(requireNonNull(plan.sides), givenUp, fallback, function, argument, use)
                    : call(plans, plan, givenUp, fallback, function, argument, use);
            if (!(result instanceof Chain.Refusal refusal)) {
                return (R) result;
            }
            givenUp = plans.await(refusal, givenUp);
        }
    }

    /** The result, the lease, or a {@link Chain.Refusal}, after which no provider has been called. */
    private <F, A extends @Nullable Object, X extends Throwable> @Nullable Object call(
            Plans side,
            Plan plan,
            Map<Long, Obstacle> givenUp,
            @Nullable S fallback,
            F function,
            A argument,
            @Nullable Use<S, F, A, ?, X> use)
            throws X {
        Chain chain = plan.best;
        if (chain == null) {
            plans.engine.ensureOpen();
            if (fallback == null || plan.pinned) {
                throw side.miss(givenUp);
            }
            return use != null
                    ? use.apply(fallback, function, argument)
                    : new HeldLease(Description.FALLBACK, fallback, new ArrayList<>());
        }
        plan.checkTie(plans.engine.warnings());
        plan.demandWrappers(chain);
        if (plan.version > directVersion
                && side.equals(plans)
                && givenUp.isEmpty()
                && plan.allowsShortCut()
                && plans.type.isInstance(chain.provider.live())) {
            shortCut(chain.provider, plan.version);
        }
        return chain.call(plans.type, function, argument, use);
    }

    private <F, A extends @Nullable Object, X extends Throwable> @Nullable Object callInTrial(
            Sides sides,
            Map<Long, Obstacle> givenUp,
            @Nullable S fallback,
            F function,
            A argument,
            @Nullable Use<S, F, A, ?, X> use)
            throws X {
        Attempt attempt = new Attempt(sides, sides.ofCalls, use != null || CountedLease.isPossibleFor(plans.type));
        Plan plan = attempt.plans.forCall(givenUp);
        try (Attempt.Visit visit = attempt.new Visit()) {
            Object result = call(attempt.plans, plan, givenUp, fallback, function, argument, use);
            if (result instanceof Chain.Refusal) {
                return result;
            }
            if (use == null) {
                return CountedLease.of(plans.type, (Lease<?>) requireNonNull(result), attempt);
            }
            return visit.ends(result, attempt::count);
        } catch (Throwable e) {
            if (plan.best == null) {
                attempt.countMiss(e);
            } else {
                attempt.count(e);
            }
            throw e;
        }
    }

    private synchronized void shortCut(ManagedProvider provider, long version) {
        if (version > directVersion) {
            direct = provider;
            directVersion = version;
        }
    }
}
