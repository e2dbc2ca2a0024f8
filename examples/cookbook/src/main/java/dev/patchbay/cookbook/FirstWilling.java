package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Ranking;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Let the first willing handler take it. */
public final class FirstWilling {
    public interface Approver {
        Optional<String> approve(int amount);
    }

    @Component
    @Ranking(2)
    public static final class Clerk implements Approver {
        @Override
        public Optional<String> approve(int amount) {
            return amount <= 100 ? Optional.of("clerk") : Optional.empty();
        }
    }

    @Component
    @Ranking(1)
    public static final class Manager implements Approver {
        @Override
        public Optional<String> approve(int amount) {
            return amount <= 5000 ? Optional.of("manager") : Optional.empty();
        }
    }

    public static String approve(Patchbay bay, int amount) {
        return bay.select(Approver.class)
                .first(approver -> approver.approve(amount))
                .orElse("the board");
    }

    private FirstWilling() {}
}
