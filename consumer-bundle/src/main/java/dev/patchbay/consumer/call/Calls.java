package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation;
import dev.patchbay.Lease;
import dev.patchbay.Provider;
import dev.patchbay.Selection;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The ways to use a selection. Each hands on its parts and never itself, so that the compiler can do without a {@link WithFallback}. */
abstract class Calls<S> implements Selection<S> {
    static final Object NO_ARGUMENT = new Object();

    abstract LiveSelection<S> live();

    abstract @Nullable S fallback();

    @Override
    public Selection<S> orElse(S lastResort) {
        return new WithFallback<>(live(), requireNonNull(lastResort, "fallback"));
    }

    @Override
    public <R extends @Nullable Object, X extends Throwable> R call(Call<S, R, X> call) throws X {
        return live().invoke(fallback(), call, NO_ARGUMENT, (provider, given, none) -> given.apply(provider));
    }

    @Override
    public <A extends @Nullable Object, R extends @Nullable Object, X extends Throwable> R call(
            A argument, CallWith<S, A, R, X> call) throws X {
        return live().invoke(fallback(), call, argument, (provider, given, with) -> given.apply(provider, with));
    }

    @Override
    public <X extends Throwable> void run(Action<S, X> action) throws X {
        live().invoke(fallback(), action, NO_ARGUMENT, (provider, given, none) -> {
            given.accept(provider);
            return NO_ARGUMENT;
        });
    }

    @Override
    public <A extends @Nullable Object, X extends Throwable> void run(A argument, ActionWith<S, A, X> action) throws X {
        live().invoke(fallback(), action, argument, (provider, given, with) -> {
            given.accept(provider, with);
            return NO_ARGUMENT;
        });
    }

    @Override
    public Lease<S> lease() {
        return live().lease(fallback());
    }

    @Override
    public <X extends Throwable> int each(Action<S, X> action) throws X {
        return live().each(fallback(), action, NO_ARGUMENT, (provider, described, given, none) -> {
            given.accept(provider);
            return null;
        });
    }

    @Override
    public <A extends @Nullable Object, X extends Throwable> int each(A argument, ActionWith<S, A, X> action) throws X {
        return live().each(fallback(), action, argument, (provider, described, given, with) -> {
            given.accept(provider, with);
            return null;
        });
    }

    @Override
    public <X extends Throwable> int eachWithProvider(ActionWith<S, Provider, X> action) throws X {
        return live().each(fallback(), action, NO_ARGUMENT, (provider, described, given, none) -> {
            given.accept(provider, described);
            return null;
        });
    }

    @Override
    public <R, X extends Throwable> Optional<R> first(Call<S, Optional<R>, X> call) throws X {
        return first(call, (provider, given) -> given.apply(provider));
    }

    @Override
    @SuppressWarnings("unchecked") // It came out of an Optional<R>.
    public <A extends @Nullable Object, R, X extends Throwable> Optional<R> first(
            A argument, CallWith<S, A, Optional<R>, X> call) throws X {
        Round.Step<S, CallWith<S, A, Optional<R>, X>, A, X> step = (provider, described, given, with) -> requireNonNull(
                        given.apply(provider, with),
                        () -> described.name() + " gave null to first(). Return Optional.empty() to pass.")
                .orElse(null);
        Plans plans = live().plans;
        Plan plan = plans.forRound(Round.Mode.FIRST, Map.of());
        return Optional.ofNullable((R) new Round<>(plans, Round.Mode.FIRST, call, argument, step)
                .over(plan, fallback())
                .result());
    }

    @Override
    @SuppressWarnings("unchecked") // It implements the service interface.
    public S proxy() {
        return (S) Proxies.of(live().plans.type, this);
    }

    @Override
    public List<Provider> providers() {
        Choice choice = live().plans.planner(Map.of()).choose(live().plans.query);
        List<Provider> providers = new ArrayList<>();
        for (Candidate candidate : choice.ranked()) {
            providers.add(candidate.equals(choice.best()) ? 0 : providers.size(), candidate.description());
        }
        return Collections.unmodifiableList(providers);
    }

    @Override
    public Explanation explain() {
        Planner planner = live().plans.planner(Map.of());
        return planner.explain(planner.reviewed(live().plans.query)).explanation(fallback() != null);
    }

    @Override
    public String toString() {
        return live().plans.query.toString();
    }
}
