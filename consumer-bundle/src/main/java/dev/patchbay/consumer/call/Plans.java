package dev.patchbay.consumer.call;

import dev.patchbay.Decorator;
import dev.patchbay.Explanation.Rule;
import dev.patchbay.Interceptor;
import dev.patchbay.NoProviderException;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Service;
import dev.patchbay.consumer.lifecycle.Trial;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Keeps one query's latest {@link Plan}, and does what is due before a plan is used: retries, polls and warnings. */
final class Plans {
    /** A plan that a change overtook is made again, but not for ever. */
    private static final int TRIES = 3;

    final Engine engine;
    final Service service;
    final Class<?> type;
    final Query query;

    /** The plugin whose code asks, or {@link Origin#NO_ID}. */
    final long viewer;

    /** The trials on whose new side it is. */
    private final List<Trial> onTrial;

    private volatile @Nullable Plan latest;

    Plans(Engine engine, long viewer, Service service, Class<?> type, Query query) {
        this(engine, viewer, service, type, query, List.of());
    }

    private Plans(Engine engine, long viewer, Service service, Class<?> type, Query query, List<Trial> onTrial) {
        this.onTrial = onTrial;
        this.viewer = viewer;
        this.engine = engine;
        this.service = service;
        this.type = type;
        this.query = query;
    }

    Plans onTrial(List<Trial> trials) {
        return new Plans(engine, viewer, service, type, query, trials);
    }

    /** @param givenUp as {@link #await} gave them. A plan that passes over some is this caller's alone. */
    Plan current(Map<Long, Obstacle> givenUp) {
        Plan plan = latest;
        if (plan == null || plan.version != service.version() || !givenUp.isEmpty()) {
            int tries = 0;
            do {
                service.awaitWrite();
                plan = new Plan(planner(givenUp), service, query);
                plan.sides = onTrial.isEmpty() && !engine.trials().isEmpty() ? Sides.of(this, plan) : null;
            } while (plan.version != service.version() && ++tries < TRIES);
            if (givenUp.isEmpty() && !plan.ofOneThread) {
                latest = plan;
            }
        }
        return plan;
    }

    Planner planner(Map<Long, Obstacle> givenUp) {
        return new Planner(engine, viewer, givenUp, onTrial);
    }

    Plan forCall(Map<Long, Obstacle> givenUp) {
        Plan plan = current(givenUp);
        if (!plan.plain) {
            // All that a call gains from this is a warning, which is not worth asking for each time.
            if ((plan.provisional && service.isPollDue()) || plan.lacksWrapper()) {
                review(plan);
            }
            plan.retryFailed(false);
            plan = current(givenUp);
            plan.warnOfPassingOver(Rule.UNSATISFIED);
        }
        return plan;
    }

    Plan forRound(Round.Mode mode, Map<Long, Obstacle> givenUp) {
        Plan plan = current(givenUp);
        if (plan.plain) {
            return plan;
        }
        // An error is never given on stale news.
        if (plan.provisional
                || service.isPollDue()
                || plan.lacksWrapper()
                || !errors(plan, mode).isEmpty()) {
            review(plan);
        }
        plan.retryFailed(true);
        plan = current(givenUp);
        for (int tries = 0; tries < TRIES; tries++) {
            List<ManagedProvider> errors = errors(plan, mode);
            if (errors.stream().noneMatch(ManagedProvider::isPlaceholder)) {
                break;
            }
            errors.forEach(engine::awaitSettled);
            review(plan);
            plan = current(givenUp);
            if (errors.equals(errors(plan, mode))) {
                break;
            }
        }
        plan.warnOfPassingOver(mode == Round.Mode.ALL_OR_NONE ? Rule.UNCONFIGURED : Rule.UNSATISFIED);
        return plan;
    }

    private static List<ManagedProvider> errors(Plan plan, Round.Mode mode) {
        List<ManagedProvider> errors = new ArrayList<>();
        plan.unusable.forEach((provider, obstacle) -> {
            if (mode.isError(obstacle)) {
                errors.add(provider);
            }
        });
        return errors;
    }

    private void review(Plan plan) {
        engine.review(service);
        if (plan.lacksWrapper()) {
            engine.review(engine.service(Decorator.class.getName()));
            engine.review(engine.service(Interceptor.class.getName()));
        }
    }

    /** Waits for the provider that turned a caller away. If that would be in vain, it joins those that are given up. */
    Map<Long, Obstacle> await(Chain.Refusal refusal, Map<Long, Obstacle> givenUp) {
        ManagedProvider away = refusal.by();
        if (engine.awaitSuccessor(away)) {
            return givenUp;
        }
        String reason = away.wentBeforeThisDeactivation()
                ? "it was deactivated before the component that calls it: give that a @Reference to it"
                : "it is away for an update, and this call cannot wait for it";
        if (away.isNews(reason)) {
            Warnings.warn(away.description() + " is passed over: " + reason + ".");
        }
        Map<Long, Obstacle> more = new HashMap<>(givenUp);
        more.put(away.id(), Obstacle.missing(reason));
        return more;
    }

    NoProviderException miss(Map<Long, Obstacle> givenUp) {
        Planner planner = planner(givenUp);
        return new NoProviderException(planner.explain(planner.reviewed(query)).miss());
    }
}
