package dev.patchbay.guice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.example.GuiceRecipe;
import com.example.GuiceRecipe.French;
import com.example.GuiceRecipe.Greeter;
import com.google.inject.AbstractModule;
import com.google.inject.CreationException;
import com.google.inject.Guice;
import com.google.inject.Injector;
import com.google.inject.Module;
import com.google.inject.Provides;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.MapBinder;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.multibindings.OptionalBinder;
import com.google.inject.multibindings.ProvidesIntoSet;
import com.google.inject.name.Names;
import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Ranking;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class GuiceTest {
    private Injector injector;

    private Patchbay open(Module module) {
        injector = Guice.createInjector(new PatchbayModule(module));
        return injector.getInstance(Patchbay.class);
    }

    @AfterEach
    void close() {
        if (injector != null) {
            injector.getInstance(Patchbay.class).close();
        }
    }

    @Test
    void theRecipeGreets() {
        assertEquals("Bonjour, Guice", GuiceRecipe.greet());
    }

    @Test
    void pluginsCanBeInjected() {
        Patchbay bay = open(binder -> {});
        Plugins plugins = injector.getInstance(Plugins.class);
        assertEquals(List.of(), plugins.list());
        bay.close();
        assertThrows(IllegalStateException.class, plugins::list);
    }

    @Test
    void everyKindOfBindingIsOneProvider() {
        Selection<Greeter> greeters = open(new AbstractModule() {
                    @Override
                    protected void configure() {
                        bind(Greeter.class).to(French.class);
                        Multibinder.newSetBinder(binder(), Greeter.class)
                                .addBinding()
                                .to(French.class);
                        bind(Greeter.class).annotatedWith(Names.named("curt")).toInstance(name -> name);
                        MapBinder.newMapBinder(binder(), String.class, Greeter.class)
                                .addBinding("de")
                                .toInstance(name -> "Hallo");
                    }

                    @ProvidesIntoSet
                    @Key("it")
                    @Ranking(3)
                    Greeter italian() {
                        return name -> "Ciao";
                    }
                })
                .select(Greeter.class);
        assertEquals(4, greeters.providers().size());
        assertEquals("italian", greeters.providers().get(0).name());
        assertEquals("Ciao", greeters.key("it").proxy().greet("x"));
        assertEquals("Hallo", greeters.key("de").proxy().greet("x"));
        assertEquals("Bonjour, x", greeters.key("fr").proxy().greet("x"));
        assertEquals("x", greeters.named("curt").proxy().greet("x"));
    }

    @Test
    void anOptionalBindingCountsOnce() {
        Selection<Greeter> greeters = open(binder -> {
                    OptionalBinder<Greeter> optional = OptionalBinder.newOptionalBinder(binder, Greeter.class);
                    optional.setDefault().toInstance(name -> "default");
                    optional.setBinding().toInstance(name -> "actual");
                })
                .select(Greeter.class);
        assertEquals(1, greeters.providers().size());
        assertEquals("actual", greeters.proxy().greet("x"));
    }

    public interface Printer<T> {
        String print(T value);
    }

    @Test
    void scopesAndTypeArgumentsAreGuices() {
        AtomicInteger made = new AtomicInteger();
        Patchbay bay = open(new AbstractModule() {
            @Provides
            Printer<Integer> numbers() {
                int nth = made.incrementAndGet();
                return value -> "number " + nth;
            }

            @Provides
            @Singleton
            Printer<String> texts() {
                return value -> "text";
            }
        });
        Selection<Printer<Object>> printers = bay.select(Printer.class);
        assertEquals(2, printers.providers().size());
        assertEquals(0, made.get());
        assertEquals("number 1", printers.forValues(1).call(printer -> printer.print(1)));
        assertEquals("number 2", printers.forValues(1).call(printer -> printer.print(1)));
        assertSame(
                printers.type(String.class).call(it -> it),
                printers.type(String.class).call(it -> it));
    }

    static class Inner {
        @Inject
        jakarta.inject.Provider<Selection<Printer<?>>> printers;
    }

    static class Outer {
        @Inject
        Inner inner;
    }

    @Test
    void selectionsAreFoundThroughUnboundClassesAndMethods() {
        open(new AbstractModule() {
            @Provides
            Integer count(Outer outer, Selection<Greeter> greeters) {
                return outer.inner.printers.get().providers().size()
                        + greeters.providers().size();
            }

            @Override
            protected void configure() {
                bind(new TypeLiteral<Printer<String>>() {}).toInstance(value -> value);
            }
        });
        assertEquals(1, injector.getInstance(Integer.class));
    }

    static class Raw {
        @Inject
        @SuppressWarnings("rawtypes")
        Selection any;
    }

    static class Impatient implements Greeter {
        @Inject
        Impatient(Selection<Greeter> greeters) {
            greeters.run(greeter -> greeter.greet("early"));
        }

        @Override
        public String greet(String name) {
            return name;
        }
    }

    @Test
    void faultsFailTheStart() {
        failsWith(
                "The Selection at GuiceTest$Raw.any names no service.",
                new PatchbayModule(binder -> binder.bind(Raw.class)));
        failsWith(
                "no-such-folder",
                new PatchbayModule(Patchbays.builder(getClass()).plugins(Path.of("no-such-folder"))));
        failsWith("graze", new PatchbayModule(Patchbays.builder(getClass()).settings(Map.of("graze", "1"))));
        failsWith("There is a cycle: while GuiceTest$Impatient is being created", new PatchbayModule(binder -> {
            binder.bind(Greeter.class).to(Impatient.class).asEagerSingleton();
            binder.bind(Greeter.class).annotatedWith(Names.named("spare")).toInstance(name -> name);
        }));
    }

    private static void failsWith(String expected, Module module) {
        String message = assertThrows(CreationException.class, () -> Guice.createInjector(module))
                .getMessage();
        assertTrue(message.contains(expected), message);
    }
}
