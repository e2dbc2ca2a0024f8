package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.cookbook.Hello.Greeter;
import java.util.Map;

/** Add a strategy at run time. */
public final class AtRunTime {
    public static String run(Patchbay bay) {
        Selection<Greeter> greeters = bay.select(Greeter.class);
        try (Registration german =
                bay.register(Greeter.class, name -> "Hallo, " + name, Map.of("patchbay.key", "de"))) {
            return greeters.key("de").call(greeter -> greeter.greet("Welt"));
        }
    }

    private AtRunTime() {}
}
