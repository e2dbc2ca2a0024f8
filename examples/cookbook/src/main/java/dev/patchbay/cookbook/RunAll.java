package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Ranking;
import dev.patchbay.Registration;
import dev.patchbay.RunsBefore;
import dev.patchbay.Selection;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;

/** Run every implementation. */
public final class RunAll {
    public interface Step {
        void perform(List<String> log);
    }

    @Component
    @Ranking(10)
    public static final class Charge implements Step {
        @Override
        public void perform(List<String> log) {
            log.add("charge");
        }
    }

    @Component
    @RunsBefore("Charge")
    public static final class Reserve implements Step {
        @Override
        public void perform(List<String> log) {
            log.add("reserve");
        }
    }

    public static List<String> run(Patchbay bay) {
        Selection<Step> steps = bay.select(Step.class);
        List<String> log = new ArrayList<>();
        steps.each(log, Step::perform);
        try (Registration late = bay.register(Step.class, to -> to.add("ship"), Map.of("service.ranking", -1))) {
            steps.each(log, Step::perform);
        }
        return log;
    }

    private RunAll() {}
}
