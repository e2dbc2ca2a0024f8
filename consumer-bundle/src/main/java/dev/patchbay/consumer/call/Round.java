package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.Provider;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.consumer.lifecycle.Guard;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One pass over a selection's providers, for {@code each} and {@code first}, that skips and repeats none in a swap. */
final class Round<S, F, A extends @Nullable Object, X extends Throwable> {
    /** Loaded now, since a class that is first loaded while a StackOverflowError unwinds can stay broken for good. */
    @SuppressWarnings("UnusedVariable")
    private static final List<Class<?>> FOR_FAILURES = List.of(Failures.class, ProviderFailureException.class);

    /** In a trial, those of the side that it has drawn. */
    private Plans plans;

    private final Mode mode;
    private final F function;
    private final A argument;
    private final Step<S, F, A, X> step;
    private int called;
    private @Nullable Object result;

    // These are made only once there is something to remember.
    private @Nullable Visited visited;
    private @Nullable Failures failures;
    private @Nullable Attempt attempt;

    /** Where the next visited plugin is held, while {@link #visitAllAnchored} runs. */
    private long @Nullable [] held;

    private int nextHeld;

    /** What a round does about providers that throw, or cannot be used. */
    enum Mode {
        /** Ends at the first result or exception, and passes over the unusable. */
        FIRST,
        /** Calls all that it can, and then reports those that threw, are broken or are missing. */
        EACH,
        /** Calls nobody if it knows of one that is broken, missing or unsatisfied. */
        ALL_OR_NONE;

        boolean isError(Obstacle obstacle) {
            return this != FIRST
                    && (obstacle.isFault() || (this == ALL_OR_NONE && obstacle.rule() == Rule.UNSATISFIED));
        }
    }

    /** Applies one shape of the caller's lambda. Anything but null is the result of {@code first}. */
    interface Step<S, F, A extends @Nullable Object, X extends Throwable> {
        @Nullable
        Object apply(S instance, Provider provider, F function, A argument) throws X;

        /** As {@link Use#applyWith}. */
        default void applyWith(@Nullable ClassLoader context, S instance, Provider provider, F function, A argument)
                throws X {
            if (context == null) {
                apply(instance, provider, function, argument);
                return;
            }
            Thread thread = Thread.currentThread();
            ClassLoader callers = thread.getContextClassLoader();
            thread.setContextClassLoader(context);
            try {
                apply(instance, provider, function, argument);
            } finally {
                thread.setContextClassLoader(callers);
            }
        }
    }

    Round(Plans plans, Mode mode, F function, A argument, Step<S, F, A, X> step) {
        this.plans = plans;
        this.mode = mode;
        this.function = function;
        this.argument = argument;
        this.step = step;
    }

    int called() {
        return called;
    }

    @Nullable
    Object result() {
        return result;
    }

    /** @param plan as {@link Plans#forRound} has just given it */
    Round<S, F, A, X> over(Plan plan, @Nullable S fallback) throws X {
        Sides sides = plan.sides;
        if (sides == null) {
            run(plan, fallback);
        } else {
            runInTrial(new Attempt(sides, sides.ofRounds, true), fallback);
        }
        return this;
    }

    private void runInTrial(Attempt drawn, @Nullable S fallback) throws X {
        attempt = drawn;
        plans = drawn.plans;
        try (Attempt.Visit visit = drawn.new Visit()) {
            run(plans.forRound(mode, Map.of()), fallback);
            boolean whole = result == null;
            result = visit.ends(result, failure -> drawn.countRound(failure, whole));
        } catch (Throwable e) {
            drawn.countRound(e, mode != Mode.FIRST);
            throw e;
        }
    }

    private void run(Plan first, @Nullable S fallback) throws X {
        Map<Long, Obstacle> givenUp = Map.of();
        Plan plan = first;
        while (mode != Mode.ALL_OR_NONE || !noteUnusable(plan)) {
            Chain.Refusal refusal = visitAll(plan, List.of());
            if (refusal == null) {
                break;
            }
            givenUp = plans.await(refusal, givenUp);
            plan = plans.forRound(mode, givenUp);
        }
        if (failures != null) {
            failures.<X>raise(plans.query);
        }
        if (called == 0) {
            plans.engine.ensureOpen();
        }
        if (fallback != null && (mode == Mode.FIRST ? result == null : called == 0)) {
            result = step.apply(fallback, Description.FALLBACK, function, argument);
            called++;
        }
    }

    /**
     * Null if the round is over.
     *
     * @param begun the chains of plugins that an earlier plan of this round has begun, and that stay on that version
     */
    private Chain.@Nullable Refusal visitAll(Plan plan, List<Chain> begun) throws X {
        List<Chain> chains = begun.isEmpty() ? plan.ordered() : keepingVersions(plan.ordered(), begun);
        return plan.anchors.length + plan.ofPlugins == 0
                ? visitAll(plan, chains, begun)
                : visitAllAnchored(plan, chains, begun);
    }

    /** The new order, with the old version's chains in place of a newer one's. */
    private static List<Chain> keepingVersions(List<Chain> order, List<Chain> begun) {
        List<Chain> chains = new ArrayList<>();
        List<Chain> left = new ArrayList<>(begun);
        for (Chain chain : order) {
            List<Chain> old = left.stream()
                    .filter(other -> other.description.label().equals(chain.description.label())
                            && other.isOfSamePluginAs(chain))
                    .toList();
            chains.addAll(begun.stream().anyMatch(chain::isOfSamePluginAs) ? old : List.of(chain));
            left.removeAll(old);
        }
        chains.addAll(left);
        return chains;
    }

    /**
     * Stays inside each bundle that has several providers here, and inside each plugin from its first visit on. A swap then
     * leaves this round on the old version of that plugin, and of all that are replaced with it. An exclusive one among those cannot
     * stay, so an {@code each} announces itself to every plugin before its first call, for the swap to wait for it.
     */
    private Chain.@Nullable Refusal visitAllAnchored(Plan plan, List<Chain> chains, List<Chain> begun) throws X {
        int room = plan.anchors.length + (plan.ofPlugins == 0 ? 0 : 2 * chains.size());
        long[] slots = Guard.slotsWithRoom(room);
        int lowest = Guard.top(slots);
        try {
            for (ManagedProvider anchor : plan.anchors) {
                // If it is refused, so is the first visit to that bundle.
                anchor.admit(slots, Guard.top(slots));
            }
            held = plan.ofPlugins == 0 ? null : slots;
            nextHeld = Guard.top(slots);
            if (held != null && mode != Mode.FIRST && begun.isEmpty()) {
                for (Chain chain : chains) {
                    if (chain.provider.isOfPlugin()
                            && !hasHadItsTurn(chain)
                            && !chain.provider.announce(slots, nextHeld++)) {
                        return new Chain.Refusal(chain.provider);
                    }
                }
            }
            return visitAll(plan, chains, begun);
        } finally {
            held = null;
            try {
                Guard.exitFrom(slots, lowest);
            } catch (StackOverflowError e) {
                for (int slot = lowest + room - 1; slot >= lowest; slot--) {
                    slots[slot] = 0;
                }
            }
        }
    }

    private Chain.@Nullable Refusal visitAll(Plan plan, List<Chain> chains, List<Chain> begun) throws X {
        for (int i = 0; i < chains.size() && result == null; i++) {
            Chain chain = chains.get(i);
            if (hasHadItsTurn(chain)) {
                continue;
            }
            if (held != null && chain.provider.isOfPlugin() && chain.provider.admit(held, nextHeld)) {
                nextHeld++;
            }
            try {
                Object outcome = visit(plan, chain);
                if (outcome instanceof Chain.Refusal refusal) {
                    visited = visited != null ? visited : new Visited(chains, i);
                    return goOnIfSwapped(refusal, chain, chains, begun);
                }
                result = outcome;
                noteVisit(chain, null);
            } catch (Throwable e) {
                noteVisit(chain, e);
                if (mode == Mode.FIRST || e instanceof OutOfMemoryError) {
                    throw e;
                }
                failures().threw(chain.description, e);
            }
            called++;
            if (visited != null) {
                visited.add(chain);
            }
        }
        if (mode != Mode.ALL_OR_NONE) {
            noteUnusable(plan);
        }
        return null;
    }

    private boolean hasHadItsTurn(Chain chain) {
        return visited != null && visited.covers(chain.provider);
    }

    private void noteVisit(Chain chain, @Nullable Throwable failure) {
        if (attempt != null) {
            attempt.visited(chain, failure);
        }
    }

    /**
     * If the provider that refused has been swapped, there is nothing to wait for. The round then goes on at once, still inside
     * the plugins that it has begun, since those may have been swapped too.
     */
    private Chain.@Nullable Refusal goOnIfSwapped(
            Chain.Refusal refusal, Chain refused, List<Chain> chains, List<Chain> begun) throws X {
        if (!refusal.by().isSucceeded() || begun.contains(refused)) {
            return refusal;
        }
        List<Chain> inside = chains.stream()
                .filter(chain -> chain.description.isDeclared()
                        && (requireNonNull(visited).hasBegun(chain.description.source())
                                || chain.provider.readmitsThisThread())
                        && !chain.isOfSamePluginAs(refused))
                .toList();
        // A plugin stays with all its providers, though only one of them may be leaving, as in a reconfiguration.
        List<Chain> staying = chains.stream()
                .filter(chain -> inside.stream().anyMatch(chain::isOfSamePluginAs))
                .toList();
        if (staying.isEmpty()) {
            return refusal;
        }
        held = null;
        Plan plan = plans.forRound(mode, Map.of());
        return mode == Mode.ALL_OR_NONE && noteUnusable(plan) ? null : visitAll(plan, staying);
    }

    // The instance's class has been checked. NullAway does not follow a nullable type argument.
    @SuppressWarnings({"unchecked", "NullAway"})
    private @Nullable Object visit(Plan plan, Chain chain) throws X {
        ManagedProvider provider = chain.provider;
        if (chain.isBare() && provider.contextLoader() == null) {
            long[] slots = Guard.slots();
            int slot = Guard.enter(slots, provider.id());
            if (slot != Guard.FULL) {
                try {
                    Object instance = provider.live();
                    if (instance != null) {
                        return Futures.holding(
                                provider, step.apply((S) instance, chain.description, function, argument));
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
        plan.demandWrappers(chain);
        Use<S, F, A, @Nullable Object, X> use =
                (instance, given, with) -> step.apply(instance, chain.description, given, with);
        return chain.call(plans.type, function, argument, use);
    }

    /** Whether the plan has a provider that this round must report. One that it has called before does not count. */
    private boolean noteUnusable(Plan plan) {
        boolean found = false;
        if (!plan.plain) {
            for (Refusals.Refused jar : mode == Mode.ALL_OR_NONE ? plan.refusedJars : List.<Refusals.Refused>of()) {
                failures().refused(jar);
                found = true;
            }
            for (Map.Entry<ManagedProvider, Obstacle> unusable : plan.unusable.entrySet()) {
                if (mode.isError(unusable.getValue()) && (visited == null || !visited.covers(unusable.getKey()))) {
                    failures().unusable(unusable.getKey(), unusable.getValue());
                    found = true;
                }
            }
        }
        return found;
    }

    private Failures failures() {
        if (failures == null) {
            failures = new Failures();
        }
        return failures;
    }

    /** The providers that have had their turn. */
    private static final class Visited {
        private final Set<Long> places = new HashSet<>();
        private final Map<String, List<Description>> declared = new HashMap<>();

        /** Those of the round's first plan, which takes them for different providers, though two may have one class. */
        private final List<Chain> planned;

        Visited(List<Chain> chains, int visited) {
            chains.subList(0, visited).forEach(this::add);
            planned = chains;
        }

        void add(Chain chain) {
            places.add(chain.provider.place());
            if (chain.description.isDeclared()) {
                declared.computeIfAbsent(chain.description.label(), any -> new ArrayList<>())
                        .add(chain.description);
            }
        }

        boolean hasBegun(Origin plugin) {
            return plugin.id() != Origin.NO_ID
                    && declared.values().stream().flatMap(List::stream).anyMatch(one -> one.source()
                            .equals(plugin));
        }

        /** Whether calling a provider would call one of these a second time, as its successor, restarted, or in another version. */
        boolean covers(ManagedProvider provider) {
            Description description = provider.description();
            return places.contains(provider.place())
                    || declared.getOrDefault(description.label(), List.of()).stream()
                            .anyMatch(earlier -> earlier.source()
                                            .name()
                                            .equals(description.source().name())
                                    || (earlier.isVersionOf(description)
                                            && !(isPlanned(earlier) && isPlanned(description))));
        }

        private boolean isPlanned(Description provider) {
            return planned.stream()
                    .map(chain -> chain.description)
                    .anyMatch(other -> other.label().equals(provider.label())
                            && other.source().name().equals(provider.source().name()));
        }
    }
}
