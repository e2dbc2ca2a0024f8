package dev.patchbay.cookbook;

import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import org.osgi.service.component.annotations.Component;

/** The smallest whole use. */
public final class Hello {
    public interface Greeter {
        String greet(String name);
    }

    @Component
    @Key("fr")
    public static final class French implements Greeter {
        @Override
        public String greet(String name) {
            return "Bonjour, " + name;
        }
    }

    public static String run() {
        try (Patchbay bay = Patchbays.open(Hello.class)) {
            Selection<Greeter> greeters = bay.select(Greeter.class);
            return greeters.key("fr").call(greeter -> greeter.greet("world"));
        }
    }

    private Hello() {}
}
