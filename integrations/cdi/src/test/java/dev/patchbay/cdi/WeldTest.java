package dev.patchbay.cdi;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.example.CdiRecipe.Desk;
import com.example.CdiRecipe.French;
import com.example.CdiRecipe.Greeter;
import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import jakarta.annotation.PostConstruct;
import jakarta.annotation.PreDestroy;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.event.Startup;
import jakarta.enterprise.inject.Alternative;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class WeldTest {
    static final List<String> EVENTS = new ArrayList<>();

    private static SeContainer start(Class<?>... beans) {
        EVENTS.clear();
        return SeContainerInitializer.newInstance()
                .disableDiscovery()
                .addExtensions(new PatchbayExtension())
                .addBeanClasses(beans)
                .initialize();
    }

    @Test
    void theRecipeNeedsNoSetUp() {
        try (SeContainer container = SeContainerInitializer.newInstance().initialize()) {
            assertEquals("Bonjour, CDI", container.select(Desk.class).get().welcome("fr"));
        }
    }

    @Test
    void pluginsCanBeInjected() {
        Plugins plugins;
        try (SeContainer container = start()) {
            plugins = container.select(Plugins.class).get();
            assertEquals(List.of(), plugins.list());
        }
        assertThrows(IllegalStateException.class, plugins::list);
    }

    @Named("fleeting")
    static class Fleeting implements Greeter {
        @PostConstruct
        void made() {
            EVENTS.add("made");
        }

        @PreDestroy
        void destroyed() {
            EVENTS.add("destroyed");
        }

        @Override
        public String greet(String name) {
            return "fleeting";
        }
    }

    @Alternative
    @Priority(10)
    @ApplicationScoped
    static class Preferred implements Greeter {
        @Override
        public String greet(String name) {
            return "preferred";
        }
    }

    @Alternative
    static class Off extends Fleeting {}

    public interface Printer<T> {
        String print(T value);
    }

    static class Makers {
        @Inject
        Selection<Printer<Object>> printers;

        @Produces
        @Key("de")
        static Greeter german() {
            return name -> "Hallo";
        }

        @Produces
        static Printer<Integer> numbers() {
            return value -> "number";
        }

        @Produces
        static Printer<String> texts() {
            return value -> "text";
        }
    }

    @Test
    void enabledBeansAndProducersAreProvidersInTheirScopes() {
        Selection<Greeter> greeters;
        try (SeContainer container = start(French.class, Fleeting.class, Preferred.class, Off.class, Makers.class)) {
            greeters = container.select(Patchbay.class).get().select(Greeter.class);
            assertEquals(4, greeters.providers().size());
            assertEquals("preferred", greeters.proxy().greet("x"));
            assertEquals("Hallo", greeters.key("de").proxy().greet("x"));
            assertEquals(List.of(), EVENTS);
            assertEquals("fleeting", greeters.named("fleeting").proxy().greet("x"));
            assertEquals(List.of("made", "destroyed"), EVENTS);
            assertEquals(
                    "text",
                    container.select(Makers.class).get().printers.forValues("a").call(printer -> printer.print("a")));
        }
        assertThrows(IllegalStateException.class, () -> greeters.run(greeter -> {}));
    }

    static class Raw {
        @Inject
        @SuppressWarnings("rawtypes")
        Selection any;
    }

    static class NoFolder {
        void plugins(@Observes Patchbays.Builder builder) {
            builder.plugins(Path.of("no-such-folder"));
        }
    }

    static class Typo {
        void settings(@Observes Patchbays.Builder builder) {
            builder.settings(Map.of("graze", 1));
        }
    }

    @Singleton
    static class Impatient implements Greeter {
        @Inject
        Impatient(Selection<Greeter> greeters) {
            greeters.run(greeter -> greeter.greet("early"));
        }

        void eager(@Observes Startup startup) {}

        @Override
        public String greet(String name) {
            return name;
        }
    }

    @Test
    void faultsFailTheStart() {
        Map.of(
                        Raw.class,
                        "WeldTest$Raw.any names no service.",
                        NoFolder.class,
                        "no-such-folder",
                        Typo.class,
                        "graze",
                        Impatient.class,
                        "cycle")
                .forEach((bean, expected) -> {
                    String message = assertThrows(RuntimeException.class, () -> start(bean))
                            .getMessage();
                    assertTrue(message.contains(expected), message);
                });
    }
}
