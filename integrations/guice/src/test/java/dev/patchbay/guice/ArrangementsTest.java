package dev.patchbay.guice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.inject.AbstractModule;
import com.google.inject.ConfigurationException;
import com.google.inject.Guice;
import com.google.inject.Inject;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.Module;
import com.google.inject.PrivateModule;
import com.google.inject.Provider;
import com.google.inject.Provides;
import com.google.inject.Scope;
import com.google.inject.Singleton;
import com.google.inject.TypeLiteral;
import com.google.inject.multibindings.MapBinder;
import com.google.inject.multibindings.Multibinder;
import com.google.inject.multibindings.OptionalBinder;
import com.google.inject.multibindings.ProvidesIntoSet;
import com.google.inject.name.Named;
import com.google.inject.name.Names;
import com.google.inject.util.Modules;
import com.google.inject.util.Types;
import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Type;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * For each arrangement of bindings, a Selection holds what Guice injects for that type and qualifier: alone, in a set and in a map. With no
 * qualifier, it keeps the named and the keyed. A plugin's reference gets what a field would.
 */
public class ArrangementsTest {
    public interface Archive<D> {
        default String name() {
            return getClass().getSimpleName();
        }
    }

    public interface Job {
        String run();
    }

    public interface Document {}

    public record Sale() implements Document {}

    public record Invoice() implements Document {}

    @jakarta.inject.Qualifier
    @Retention(RetentionPolicy.RUNTIME)
    public @interface Fast {}

    /** The plugin's components. */
    public static class Plain implements Job {
        Archive<Sale> archive;

        @Override
        public String run() {
            return archive.name();
        }
    }

    public static class Qualified implements Job {
        @Fast
        Archive<Sale> archive;

        @Override
        public String run() {
            return archive.name();
        }
    }

    @TempDir
    static Path plugins;

    @BeforeAll
    static void writePlugin() throws IOException {
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(plugins.resolve("references-1.jar")))) {
            for (Class<?> type : List.of(Plain.class, Qualified.class)) {
                jar.putNextEntry(new JarEntry("OSGI-INF/" + type.getSimpleName() + ".xml"));
                jar.write("""
                        <d:component xmlns:d='http://www.osgi.org/xmlns/scr/v1.5.0' name='%s'>
                        <reference name='archive' field='archive' interface='%s'/>
                        <service><provide interface='%s'/></service><implementation class='%s'/></d:component>
                        """.formatted(
                                type.getSimpleName(), Archive.class.getName(), Job.class.getName(), type.getName())
                        .getBytes(StandardCharsets.UTF_8));
            }
        }
    }

    private static String referenced(Patchbay bay, String component) {
        try {
            return bay.<Job>select(Job.class).named(component).call(Job::run);
        } catch (NoProviderException unsatisfied) {
            return "refused";
        }
    }

    private static List<String> held(Selection<? extends Archive<?>> selection) {
        List<String> names = new ArrayList<>();
        selection.each(archive -> names.add(archive.name()));
        return names;
    }

    public static class Sales implements Archive<Sale> {}

    public static class Zebra extends Sales {}

    public static class Mule extends Sales {}

    public static class Ant extends Sales {}

    @dev.patchbay.Key("k")
    public static class Keyed extends Sales {}

    public static class Invoices implements Archive<Invoice> {}

    public static class Batches implements Archive<List<Sale>> {}

    public static class OtherBatches implements Archive<List<Invoice>> {}

    private static final Key<Archive<Sale>> SALES = new Key<>() {};
    private static final Key<Archive<Invoice>> INVOICES = new Key<>() {};
    private static final Key<Archive<List<Sale>>> BATCHES = new Key<>() {};
    private static final Key<Archive<Sale>> FAST = SALES.withAnnotation(Fast.class);
    private static final Key<Archive<Sale>> COLD = SALES.withAnnotation(Names.named("cold"));

    static class Points {
        @Inject
        Selection<Archive<Sale>> sales;

        @Inject
        Selection<Archive<Invoice>> invoices;

        @Inject
        Selection<Archive<List<Sale>>> batches;

        @Inject
        Selection<Archive<? extends Document>> documents;

        @Inject
        @Fast
        Selection<Archive<Sale>> fast;

        @Inject
        @Named("cold")
        Selection<Archive<Sale>> cold;

        @Inject
        @jakarta.inject.Named("cold")
        Selection<Archive<Sale>> coldToo;
    }

    private static <T> Module bind(Key<T> key, Class<? extends T> type) {
        return binder -> binder.bind(key).to(type);
    }

    @SafeVarargs
    private static <T> Module set(Key<T> key, Class<? extends T>... types) {
        return binder -> {
            Multibinder<T> set = Multibinder.newSetBinder(binder, key);
            for (Class<? extends T> type : types) {
                set.addBinding().to(type);
            }
        };
    }

    private static Module map(Class<? extends Sales> first, Class<? extends Sales> second) {
        return binder -> {
            MapBinder<String, Archive<Sale>> map =
                    MapBinder.newMapBinder(binder, TypeLiteral.get(String.class), SALES.getTypeLiteral());
            map.addBinding("z").to(first);
            map.addBinding("a").to(second);
        };
    }

    private static Module exposed(Key<Archive<Sale>> key, Class<? extends Sales> type) {
        return new PrivateModule() {
            @Override
            protected void configure() {
                bind(key).to(type);
                bind(INVOICES).to(Invoices.class);
                expose(key);
            }
        };
    }

    private static Module optional(Class<? extends Sales> actual) {
        return binder -> {
            OptionalBinder<Archive<Sale>> optional = OptionalBinder.newOptionalBinder(binder, SALES);
            optional.setDefault().to(Ant.class);
            if (actual != null) {
                optional.setBinding().to(actual);
            }
        };
    }

    static class Methods extends AbstractModule {
        @Provides
        @Fast
        Archive<Sale> fast() {
            return new Mule();
        }

        @ProvidesIntoSet
        Archive<Sale> member() {
            return new Ant();
        }
    }

    static Stream<List<Module>> arrangements() {
        Module plain = bind(SALES, Sales.class);
        Module invoices = bind(INVOICES, Invoices.class);
        return Stream.of(
                List.of(),
                List.of(plain),
                List.of(invoices),
                List.of(invoices, plain),
                List.of(
                        plain,
                        bind(BATCHES, Batches.class),
                        bind(new Key<Archive<List<Invoice>>>() {}, OtherBatches.class)),
                List.of(bind(FAST, Ant.class)),
                List.of(bind(FAST, Ant.class), plain),
                List.of(bind(FAST, Keyed.class), plain),
                List.of(bind(FAST, Sales.class), plain),
                List.of(bind(COLD, Ant.class)),
                List.of(bind(COLD, Ant.class), plain),
                List.of(bind(COLD, Ant.class), bind(FAST, Mule.class), plain, invoices),
                List.of(bind(SALES.withAnnotation(jakarta.inject.Named.class), Ant.class), plain),
                List.of(bind(INVOICES.withAnnotation(Fast.class), Invoices.class), plain),
                List.of(set(SALES, Zebra.class, Mule.class, Ant.class)),
                List.of(set(SALES, Mule.class), set(SALES, Zebra.class, Ant.class)),
                List.of(set(SALES, Zebra.class, Ant.class), plain),
                List.of(bind(SALES, Ant.class), set(SALES, Zebra.class, Ant.class)),
                List.of(set(SALES, Zebra.class, Ant.class), set(INVOICES, Invoices.class)),
                List.of(set(FAST, Zebra.class, Ant.class), plain),
                List.of(set(FAST, Zebra.class, Ant.class), set(SALES, Ant.class, Mule.class, Zebra.class)),
                List.of(set(COLD, Zebra.class, Mule.class), set(FAST, Mule.class, Zebra.class)),
                List.of(map(Zebra.class, Ant.class)),
                List.of(map(Zebra.class, Ant.class), invoices, bind(FAST, Mule.class)),
                List.of(exposed(SALES, Keyed.class)),
                List.of(exposed(FAST, Keyed.class), exposed(COLD, Ant.class)),
                List.of(exposed(FAST, Ant.class), exposed(SALES, Mule.class)),
                List.of(optional(null)),
                List.of(optional(Zebra.class), invoices),
                List.of(set(SALES, Zebra.class), new Methods()),
                List.of(Modules.override(plain).with(bind(SALES, Zebra.class))),
                List.of(binder -> binder.bind(FAST).to(SALES), plain),
                List.of(binder -> binder.bind(SALES).toInstance(new Zebra()), binder -> binder.bind(FAST)
                        .toProvider(Ant::new)),
                List.of(binder -> binder.bind(SALES).to(Zebra.class).in(Singleton.class), set(SALES, Zebra.class)));
    }

    private static Injector start(List<Module> modules) {
        return Guice.createInjector(new PatchbayModule(
                Patchbays.builder(ArrangementsTest.class).plugins(plugins),
                Modules.combine(modules),
                binder -> binder.bind(Points.class)));
    }

    /** Null if Guice has nothing to inject. */
    private static Object injected(Injector injector, Key<?> key) {
        try {
            return injector.getInstance(key);
        } catch (ConfigurationException unbound) {
            return null;
        }
    }

    private static List<String> inOrder(Injector injector, Key<?> key) {
        Type type = key.getTypeLiteral().getType();
        List<Object> all = new ArrayList<>();
        all.addAll(injected(injector, key.ofType(Types.setOf(type))) instanceof Set<?> set ? set : List.of());
        all.addAll(
                injected(injector, key.ofType(Types.mapOf(String.class, type))) instanceof Map<?, ?> map
                        ? map.values()
                        : List.of());
        return all.stream().map(one -> ((Archive<?>) one).name()).toList();
    }

    private static Set<String> all(Injector injector, Key<?>... keys) {
        Set<String> names = new TreeSet<>();
        for (Key<?> key : keys) {
            names.addAll(inOrder(injector, key));
            names.addAll(injected(injector, key) instanceof Archive<?> one ? List.of(one.name()) : List.of());
        }
        return names;
    }

    private static void assertHolds(
            Set<String> members, List<String> order, Selection<? extends Archive<?>> selection) {
        List<String> held = held(selection);
        assertEquals(List.copyOf(members), held.stream().sorted().toList(), selection::toString);
        assertEquals(order, held.stream().filter(order::contains).toList(), selection::toString);
    }

    @ParameterizedTest
    @MethodSource("arrangements")
    void guiceIsTheOracle(List<Module> modules) {
        Injector injector = start(modules);
        try (Patchbay bay = injector.getInstance(Patchbay.class)) {
            Points points = injector.getInstance(Points.class);
            Set<String> sales = all(injector, SALES);
            sales.addAll(
                    injector.getExistingBinding(SALES.withAnnotation(Named.class)) == null
                            ? all(injector, COLD)
                            : Set.of());
            all(injector, FAST).stream().filter("Keyed"::equals).forEach(sales::add);
            assertHolds(sales, inOrder(injector, SALES), points.sales);
            assertHolds(all(injector, INVOICES), List.of(), points.invoices);
            assertHolds(all(injector, BATCHES), List.of(), points.batches);
            assertHolds(all(injector, FAST), inOrder(injector, FAST), points.fast);
            assertHolds(all(injector, COLD), inOrder(injector, COLD), points.cold);
            assertHolds(all(injector, COLD), inOrder(injector, COLD), points.coldToo);
            assertEquals(sales.contains("Keyed") ? List.of("Keyed") : List.of(), held(points.sales.key("k")));
            sales.addAll(all(injector, INVOICES));
            assertHolds(sales, List.of(), points.documents);
            Map.of("Plain", SALES, "Qualified", FAST)
                    .forEach((component, key) -> assertEquals(
                            injected(injector, key) instanceof Archive<?> one ? one.name() : "refused",
                            referenced(bay, component),
                            component));
        }
    }

    @Test
    void twoQualifiedSingletonsOfOneClassStayTwo() {
        Injector injector = start(List.of(binder -> {
            binder.bind(FAST).to(Sales.class).in(Singleton.class);
            binder.bind(COLD).to(Sales.class).in(Singleton.class);
            binder.bind(SALES.withAnnotation(Names.named("scratch"))).to(Sales.class);
            binder.bind(SALES).to(Sales.class).in(Singleton.class);
        }));
        try (Patchbay bay = injector.getInstance(Patchbay.class)) {
            Points points = injector.getInstance(Points.class);
            assertSame(injector.getInstance(FAST), points.fast.call(archive -> archive));
            assertSame(injector.getInstance(COLD), points.cold.call(archive -> archive));
            List<Object> all = new ArrayList<>();
            points.sales.each(all::add);
            assertTrue(all.contains(injector.getInstance(SALES)));
        }
    }

    @Test
    void aBeanRunsWithTheApplicationsLoaderAndOneOfAShortScopeIsNotKept() {
        Scope request = new Scope() {
            @Override
            public <T> Provider<T> scope(Key<T> key, Provider<T> unscoped) {
                return unscoped;
            }
        };
        Archive<Sale> asking = new Archive<>() {
            @Override
            public String name() {
                return "at home: " + (Thread.currentThread().getContextClassLoader() == Job.class.getClassLoader());
            }
        };
        try (Patchbay bay = start(List.of(binder -> {
                    binder.bind(SALES).toInstance(asking);
                    binder.bind(FAST).to(Sales.class).in(request);
                }))
                .getInstance(Patchbay.class)) {
            assertEquals(
                    List.of("at home: true", "refused"),
                    List.of(referenced(bay, "Plain"), referenced(bay, "Qualified")));
        }
    }
}
