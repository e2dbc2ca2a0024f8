package dev.patchbay.consumer.call;

import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Trial;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The trials that one query's calls take part in, and the plans for their new sides. It lasts as long as the control's plan. */
final class Sides {
    /** Those that may change the best provider, or its wrappers. */
    final List<Trial> ofCalls = new ArrayList<>();

    /** Those that may change any. */
    final List<Trial> ofRounds = new ArrayList<>();

    /** The service that is called, and the plugin that has its best provider. */
    final String part;

    private final Plans control;
    private final Map<List<Trial>, Plans> others = new ConcurrentHashMap<>();

    private Sides(Plans control, @Nullable Chain best) {
        part = control.query.serviceName() + " "
                + (best == null ? "" : best.description.source().name());
        this.control = control;
    }

    /** Null if there are none. A version's own code takes no part, and neither does one that is staged: each sees its own. */
    static @Nullable Sides of(Plans plans, Plan control) {
        if (plans.engine.isStaged(plans.viewer)) {
            return null;
        }
        Sides sides = new Sides(plans, control.best);
        for (Trial trial : plans.engine.trials()) {
            if (!trial.concerns(plans.viewer) && trial.lack() == null) {
                Plan other = sides.plans(List.of(trial)).current(Map.of());
                if (isIn(trial, control.best) || isIn(trial, other.best)) {
                    sides.ofCalls.add(trial);
                }
                if (control.anyChain(chain -> isIn(trial, chain)) || other.anyChain(chain -> isIn(trial, chain))) {
                    sides.ofRounds.add(trial);
                }
            }
        }
        return sides.ofRounds.isEmpty() ? null : sides;
    }

    static boolean isIn(Trial trial, @Nullable Chain chain) {
        if (chain == null) {
            return false;
        }
        for (ManagedProvider wrapper : chain.wrappers) {
            if (trial.concerns(wrapper.description().source().id())) {
                return true;
            }
        }
        return trial.concerns(chain.description.source().id());
    }

    /** The plans of a call that is on the new side of these trials, and on the control's side of any other. */
    Plans plans(List<Trial> onTrial) {
        return onTrial.isEmpty() ? control : others.computeIfAbsent(onTrial, control::onTrial);
    }
}
