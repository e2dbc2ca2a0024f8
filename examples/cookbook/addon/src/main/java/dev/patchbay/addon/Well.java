package dev.patchbay.addon;

import dev.patchbay.cookbook.TwoTypes.Beats;
import dev.patchbay.cookbook.TwoTypes.Hand;
import dev.patchbay.cookbook.TwoTypes.Paper;
import dev.patchbay.cookbook.TwoTypes.Rock;
import dev.patchbay.cookbook.TwoTypes.Scissors;
import org.osgi.service.component.annotations.Component;

/** A fourth hand, with its rules. */
public record Well() implements Hand {
    @Component
    public static final class SwallowsRock implements Beats<Well, Rock> {
        @Override
        public String verb(Well well, Rock rock) {
            return "swallows";
        }
    }

    @Component
    public static final class RustsScissors implements Beats<Well, Scissors> {
        @Override
        public String verb(Well well, Scissors scissors) {
            return "rusts";
        }
    }

    @Component
    public static final class PaperCovers implements Beats<Paper, Well> {
        @Override
        public String verb(Paper paper, Well well) {
            return "covers";
        }
    }
}
