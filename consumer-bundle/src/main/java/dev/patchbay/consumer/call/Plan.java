package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.SelectionException;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import dev.patchbay.consumer.choice.Explainer;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.lifecycle.Service;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The outcome of a {@link Choice}, ready for calling. It refers to no class or instance, so a stale plan pins nothing. */
final class Plan {
    final long version;
    final @Nullable Chain best;
    final boolean pinned;

    /** The providers that match and cannot be used, in order. */
    final Map<ManagedProvider, Obstacle> unusable = new LinkedHashMap<>();

    /** One provider of each bundle or plugin that has several here. A round holds it, and so stays on one version. */
    final ManagedProvider[] anchors;

    /** How many providers come from a folder's plugins, if several plugins have some. Those may be replaced together. */
    final int ofPlugins;

    /** The jars that should have providers here, and cannot be used. */
    final List<Refusals.Refused> refusedJars;

    /** Whether it is for a replaced plugin's code, which sees its own version only from inside a call. */
    final boolean ofOneThread;

    /** Whether a bundle was starting when it was made, so that held-back components may be absent, or about to arrive. */
    final boolean provisional;

    /** Whether there is nothing to retry, poll, warn of or report, so that a round may simply call. */
    final boolean plain;

    /** The trials that its calls take part in. It is set before the plan is shared. */
    @Nullable
    Sides sides;

    private final Map<ManagedProvider, Obstacle> unusableWrappers;
    private final List<ManagedProvider> failed = new ArrayList<>();
    private final List<ManagedProvider> failedContenders = new ArrayList<>();
    private final List<Chain> ordered = new ArrayList<>();
    private final @Nullable String cycle;

    /** The tie that a call on the best one must warn of or refuse, and the providers in it. */
    private final @Nullable String tie;

    private final String tied;
    private final boolean strict;

    Plan(Planner planner, Service service, Query query) {
        version = service.stableVersion();
        boolean draining = planner.engine.isDraining(planner.viewer);
        provisional = !planner.engine.source().isSettled();
        strict = planner.engine.settings().strict();
        Choice choice = planner.choose(query);
        Wrappers wrappers = new Wrappers(planner, choice);
        Candidate winner = choice.best();
        best = winner == null ? null : wrappers.chain(winner);
        pinned = choice.isPinned();
        Candidate rival = choice.tiedWith();
        tie = rival == null ? null : Explainer.tie(choice, rival);
        tied = rival == null
                ? ""
                : requireNonNull(best).description.label() + " "
                        + rival.description().label();
        List<Candidate> order = choice.ranked();
        String unordered = null;
        try {
            order = choice.runOrder();
            planner.remark(choice);
        } catch (SelectionException e) {
            unordered = e.getMessage();
        }
        cycle = unordered;
        for (Candidate candidate : order) {
            ordered.add(best != null && candidate.equals(winner) ? best : wrappers.chain(candidate));
        }
        anchors = anchors(ordered);
        ofPlugins = countOfPlugins(ordered);
        refusedJars = planner.engine.refusals().neededFor(query.serviceName());
        ofOneThread = draining || planner.engine.isDraining(planner.viewer);
        unusableWrappers = wrappers.obstacles();
        noteUnusable(choice, wrappers);
        plain = !provisional
                && unusable.isEmpty()
                && unusableWrappers.isEmpty()
                && failed.isEmpty()
                && refusedJars.isEmpty()
                && !service.hasPolledProviders();
    }

    private void noteUnusable(Choice choice, Wrappers wrappers) {
        for (Candidate candidate : choice.unusable()) {
            unusable.put(Listing.of(candidate).provider(), requireNonNull(choice.obstacle(candidate)));
        }
        for (List<Candidate> candidates : List.of(choice.unusable(), choice.stoodInFor())) {
            for (Candidate candidate : candidates) {
                noteIfFailed(Listing.of(candidate).provider(), choice.couldWin(candidate));
            }
        }
        for (Collection<ManagedProvider> around : List.of(unusableWrappers.keySet(), wrappers.stoodInFor())) {
            for (ManagedProvider wrapper : around) {
                noteIfFailed(wrapper, true);
            }
        }
    }

    private void noteIfFailed(ManagedProvider provider, boolean contender) {
        if (provider.failure() != null) {
            failed.add(provider);
            if (contender) {
                failedContenders.add(provider);
            }
        }
    }

    private static ManagedProvider[] anchors(List<Chain> chains) {
        Map<Long, ManagedProvider> firsts = new HashMap<>();
        Set<ManagedProvider> anchors = new HashSet<>();
        for (Chain chain : chains) {
            if (chain.description.isDeclared() && chain.description.source().id() != Origin.NO_ID) {
                ManagedProvider first =
                        firsts.putIfAbsent(chain.description.source().id(), chain.provider);
                if (first != null) {
                    anchors.add(first);
                }
            }
        }
        return anchors.toArray(new ManagedProvider[0]);
    }

    private static int countOfPlugins(List<Chain> chains) {
        Set<Long> plugins = new HashSet<>();
        int count = 0;
        for (Chain chain : chains) {
            if (chain.provider.isOfPlugin()) {
                plugins.add(chain.description.source().id());
                count++;
            }
        }
        return plugins.size() > 1 ? count : 0;
    }

    /** The chains for {@code each} and {@code first}. */
    List<Chain> ordered() {
        if (cycle != null) {
            throw new SelectionException(cycle);
        }
        return ordered;
    }

    boolean anyChain(Predicate<Chain> test) {
        return ordered.stream().anyMatch(test);
    }

    /** Whether a single call takes part in a trial. */
    boolean isTried() {
        return sides != null && !sides.ofCalls.isEmpty();
    }

    boolean isEmpty() {
        return ordered.isEmpty() && unusable.isEmpty();
    }

    /** Whether calls may go straight to the best provider for as long as the version stands. */
    boolean allowsShortCut() {
        return best != null && !ofOneThread && !isTried() && best.isDirect() && failedContenders.isEmpty();
    }

    /** The one provider of a round, if it may be called as it is for as long as the version stands. */
    @Nullable
    Chain only() {
        return plain
                        && sides == null
                        && !ofOneThread
                        && ordered.size() == 1
                        && ordered.get(0).isDirect()
                ? ordered.get(0)
                : null;
    }

    /** @param all false for only those that could be, or wrap, the best one */
    void retryFailed(boolean all) {
        for (ManagedProvider provider : all ? failed : failedContenders) {
            provider.instances().retryIfDue();
        }
    }

    /** Warns of a tie, or refuses it in strict mode. */
    void checkTie(Warnings warnings) {
        if (tie != null) {
            if (strict) {
                throw new SelectionException(tie);
            }
            warnings.once("tie " + tied, tie);
        }
    }

    /** Says once of each provider and wrapper that this rule holds back that it is passed over. */
    void warnOfPassingOver(Rule rule) {
        if (!provisional) {
            warnOfPassingOver(unusable, rule);
            warnOfPassingOver(unusableWrappers, Rule.UNSATISFIED);
        }
    }

    private static void warnOfPassingOver(Map<ManagedProvider, Obstacle> providers, Rule rule) {
        if (providers.isEmpty()) {
            return;
        }
        for (Map.Entry<ManagedProvider, Obstacle> entry : providers.entrySet()) {
            if (entry.getValue().rule() == rule
                    && entry.getKey().isNews(entry.getValue().reason())) {
                Warnings.warn(entry.getKey().description() + " is passed over: "
                        + entry.getValue().reason() + ".");
            }
        }
    }

    /** Whether one of a chain's wrappers is missing. */
    boolean lacksWrapper() {
        return unusableWrappers.values().stream().anyMatch(obstacle -> obstacle.rule() == Rule.MISSING);
    }

    /** Fails a call whose wrapper is broken or missing. */
    void demandWrappers(Chain chain) {
        for (int i = 0; !unusableWrappers.isEmpty() && i < chain.wrappers.size(); i++) {
            ManagedProvider wrapper = chain.wrappers.get(i);
            Obstacle obstacle = unusableWrappers.get(wrapper);
            if (obstacle != null) {
                Failure failure = wrapper.failure();
                throw new ProviderFailureException(
                        wrapper.description() + ", which wraps " + chain.description.label() + ", "
                                + obstacle.complaint()
                                + (obstacle.rule() == Rule.BROKEN
                                        ? ". Mend it, or name it in the setting disabled."
                                        : ""),
                        failure == null ? List.of() : List.of(failure.cause()));
            }
        }
    }
}
