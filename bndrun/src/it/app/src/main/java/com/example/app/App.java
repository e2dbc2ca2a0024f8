package com.example.app;

import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Ranking;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.util.List;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

public final class App {
    public interface Greeter {
        String greet(String name);
    }

    public interface Ending {
        String text();
    }

    @Component
    public static final class Bang implements Ending {
        @Override
        public String text() {
            return "!";
        }
    }

    @Component
    @Key("fr")
    @Ranking(1)
    public static final class French implements Greeter {
        @Reference
        private Ending ending;

        @Override
        public String greet(String name) {
            return "Bonjour, " + name + ending.text();
        }
    }

    /** No component: ServiceLoader alone knows it. */
    @Key("sea")
    public static final class Sailor implements Greeter {
        @Override
        public String greet(String name) {
            return "Ahoy, " + name;
        }
    }

    public static void main(String[] arguments) {
        try (Patchbay bay = Patchbays.open(App.class)) {
            Selection<Greeter> greeters = bay.select(Greeter.class);
            System.out.println(List.of(
                    greeters.key("fr").proxy().greet("world"),
                    greeters.key("sea").proxy().greet("world")));
        }
    }
}
