package dev.patchbay.consumer.call;

import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import dev.patchbay.consumer.choice.Explainer;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.choice.Snapshot;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.lifecycle.Trial;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Feeds the engine's present state to {@link Choice}, and warns of what that remarks on. */
public final class Planner {
    final Engine engine;
    final long viewer;
    private final Map<Long, Obstacle> givenUp;
    private final List<Trial> onTrial;

    public Planner(Engine engine) {
        this(engine, Origin.NO_ID, Map.of(), List.of());
    }

    /** For the code of one plugin, which sees its own version. */
    public Planner(Engine engine, long viewer) {
        this(engine, viewer, Map.of(), List.of());
    }

    /**
     * @param viewer the plugin whose code asks, which sees its own version
     * @param givenUp the providers that are away, and that this caller cannot wait for, by id
     * @param onTrial the trials on whose new side the caller is
     */
    Planner(Engine engine, long viewer, Map<Long, Obstacle> givenUp, List<Trial> onTrial) {
        this.onTrial = onTrial;
        this.viewer = viewer;
        this.engine = engine;
        this.givenUp = givenUp;
    }

    public Choice choose(Query query) {
        Choice choice = new Choice(snapshot(query.serviceName()), query, engine.settings(), givenUp);
        remark(choice);
        return choice;
    }

    Snapshot snapshot(String service) {
        Snapshot snapshot = engine.snapshot(service, viewer);
        for (Trial trial : onTrial) {
            snapshot = trial.view(service, snapshot);
        }
        for (Candidate hidden : viewer == Origin.NO_ID
                ? List.<Candidate>of()
                : engine.source().hiddenFrom(viewer, service, snapshot.all())) {
            snapshot = snapshot.minus(hidden);
        }
        return snapshot;
    }

    void remark(Choice choice) {
        for (Map.Entry<String, String> remark : choice.remarks().entrySet()) {
            engine.warnings().once(remark.getKey(), remark.getValue());
        }
    }

    /** The choice as it stands, once the source has been asked about what it does not announce. */
    public Choice reviewed(Query query) {
        engine.review(engine.service(query.serviceName()));
        return choose(query);
    }

    /** What wraps the winner, outermost first. */
    public List<Explainer.Wrapper> wrappers(Choice choice) {
        List<Explainer.Wrapper> around = new ArrayList<>();
        Candidate best = choice.best();
        if (best != null) {
            Wrappers wrappers = new Wrappers(this, choice);
            Chain chain = wrappers.chain(best);
            for (ManagedProvider wrapper : chain.wrappers) {
                around.add(new Explainer.Wrapper(
                        wrapper.description(),
                        around.size() < chain.interceptors ? "interceptor" : "decorator",
                        wrappers.obstacles().get(wrapper)));
            }
        }
        return around;
    }

    /** A choice in words. */
    public Explainer explain(Choice choice) {
        // A jar that cannot be read may hold a provider of anything.
        Map<Description, String> refused = new HashMap<>();
        for (Refusals.Refused refusal : engine.refusals().all()) {
            if (refusal.mayProvide(choice.query().serviceName())) {
                refused.put(refusal.jar(), refusal.reason());
            }
        }
        return new Explainer(choice, wrappers(choice), refused);
    }
}
