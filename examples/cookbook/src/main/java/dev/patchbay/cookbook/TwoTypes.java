package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import org.osgi.service.component.annotations.Component;

/** Pick by two classes. */
public final class TwoTypes {
    public interface Hand {}

    public record Rock() implements Hand {}

    public record Paper() implements Hand {}

    public record Scissors() implements Hand {}

    /** How the first hand beats the second. */
    public interface Beats<A extends Hand, B extends Hand> {
        String verb(A winner, B loser);
    }

    @Component
    public static final class Covers implements Beats<Paper, Rock> {
        @Override
        public String verb(Paper paper, Rock rock) {
            return "covers";
        }
    }

    @Component
    public static final class Blunts implements Beats<Rock, Scissors> {
        @Override
        public String verb(Rock rock, Scissors scissors) {
            return "blunts";
        }
    }

    @Component
    public static final class Cuts implements Beats<Scissors, Paper> {
        @Override
        public String verb(Scissors scissors, Paper paper) {
            return "cuts";
        }
    }

    public static String play(Patchbay bay, Hand mine, Hand yours) {
        Selection<Beats<Hand, Hand>> rules = bay.select(Beats.class);
        return rules.orElse((a, b) -> "does not beat").forValues(mine, yours).call(rule -> rule.verb(mine, yours));
    }

    private TwoTypes() {}
}
