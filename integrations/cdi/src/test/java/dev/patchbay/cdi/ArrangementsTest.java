package dev.patchbay.cdi;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Key;
import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Alternative;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.Instance;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.Specializes;
import jakarta.enterprise.inject.Stereotype;
import jakarta.enterprise.inject.Typed;
import jakarta.enterprise.inject.se.SeContainer;
import jakarta.enterprise.inject.se.SeContainerInitializer;
import jakarta.enterprise.util.Nonbinding;
import jakarta.inject.Inject;
import jakarta.inject.Named;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Field;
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
 * For each arrangement of beans, a Selection holds what Weld's Instance does. With no qualifier, it keeps the named and the keyed. A
 * plugin's reference gets what a field would.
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

    @jakarta.inject.Qualifier
    @Retention(RetentionPolicy.RUNTIME)
    @interface Region {
        String value();

        @Nonbinding
        String note() default "";
    }

    @Stereotype
    @Alternative
    @Priority(30)
    @Retention(RetentionPolicy.RUNTIME)
    @interface Mock {}

    /** Each Selection is followed by the Instance that it is held to. */
    static class Points<V> {
        @Inject
        Selection<Archive<Sale>> sales;

        @Inject
        Instance<Archive<Sale>> salesAll;

        @Inject
        Selection<Archive<V>> inherited;

        @Inject
        Instance<Archive<V>> inheritedAll;

        @Inject
        Selection<Archive<? extends Document>> documents;

        @Inject
        Instance<Archive<? extends Document>> documentsAll;

        @Inject
        Selection<Archive<? super Sale>> takers;

        @Inject
        Instance<Archive<? super Sale>> takersAll;

        @Inject
        Selection<Archive<List<Sale>>> batches;

        @Inject
        Instance<Archive<List<Sale>>> batchesAll;

        @Inject
        @Default
        Selection<Archive<Sale>> plain;

        @Inject
        @Default
        Instance<Archive<Sale>> plainAll;

        @Inject
        @Any
        Selection<Archive<Sale>> any;

        @Inject
        @Any
        Instance<Archive<Sale>> anyAll;

        @Inject
        @Fast
        Selection<Archive<Sale>> fast;

        @Inject
        @Fast
        Instance<Archive<Sale>> fastAll;

        @Inject
        @Fast
        @Region("eu")
        Selection<Archive<Sale>> both;

        @Inject
        @Fast
        @Region("eu")
        Instance<Archive<Sale>> bothAll;

        @Inject
        @Region(value = "eu", note = "near")
        Selection<Archive<Sale>> european;

        @Inject
        @Region(value = "eu", note = "near")
        Instance<Archive<Sale>> europeanAll;

        @Inject
        @Region("us")
        Selection<Archive<Sale>> american;

        @Inject
        @Region("us")
        Instance<Archive<Sale>> americanAll;

        @Inject
        @Named("cold")
        Selection<Archive<Sale>> cold;

        @Inject
        @Named("cold")
        Instance<Archive<Sale>> coldAll;
    }

    static class InvoicePoints extends Points<Invoice> {}

    static class Folder {
        void folder(@Observes Patchbays.Builder builder) {
            builder.plugins(plugins);
        }
    }

    static class Sales implements Archive<Sale> {}

    static class MoreSales extends Sales {}

    static class Invoices implements Archive<Invoice> {}

    static class Documents implements Archive<Document> {}

    static class Texts implements Archive<String> {}

    static class Batches implements Archive<List<Sale>> {}

    static class OtherBatches implements Archive<List<Invoice>> {}

    static class Anything<T> implements Archive<T> {}

    static class AnyNumber<T extends Number> implements Archive<T> {}

    static class Inheriting extends Anything<Sale> {}

    @SuppressWarnings("rawtypes")
    static class Raw implements Archive {}

    @Fast
    static class FastSales extends Sales {}

    @Fast
    @Default
    static class FastByDefault extends Sales {}

    @Fast
    static class FastInvoices extends Invoices {}

    @Fast
    @Key("k")
    static class KeptByKey extends Sales {}

    @Fast
    @Named("kept")
    static class KeptByName extends Sales {}

    @Named("cold")
    static class KeptCold extends Sales {}

    @Region("eu")
    static class European extends Sales {}

    @Region("eu")
    @Fast
    static class FastEuropean extends Sales {}

    @Region("us")
    static class American extends Sales {}

    @Priority(50)
    static class Preferred extends Sales {}

    @Typed(Hidden.class)
    static class Hidden extends Sales {}

    @Alternative
    static class Off extends Sales {}

    @Alternative
    static class Selected extends Sales {}

    @Alternative
    @Priority(10)
    static class Tenth extends Sales {}

    @Alternative
    @Priority(10)
    static class TenthToo extends Sales {}

    @Alternative
    @Priority(20)
    static class Twentieth extends Sales {}

    @Alternative
    @Priority(10)
    @Fast
    static class FastTenth extends Sales {}

    @Alternative
    @Priority(10)
    static class OtherInvoices extends Invoices {}

    @Mock
    static class Stereotyped extends Sales {}

    @Specializes
    static class Special extends MoreSales {}

    static class Makers {
        @Produces
        @Fast
        Archive<Sale> field = new MoreSales();

        @Produces
        Archive<Invoice> method() {
            return new Invoices();
        }
    }

    @Alternative
    @Priority(15)
    static class OtherMakers {
        @Produces
        Archive<Sale> method() {
            return new Hidden();
        }
    }

    static Stream<List<Class<?>>> arrangements() {
        return Stream.of(
                List.of(),
                List.of(Sales.class),
                List.of(Invoices.class, Sales.class),
                List.of(Sales.class, Invoices.class, Documents.class, Texts.class),
                List.of(Sales.class, MoreSales.class),
                List.of(Batches.class, OtherBatches.class, Sales.class),
                List.of(Anything.class),
                List.of(Anything.class, Sales.class),
                List.of(AnyNumber.class, Sales.class),
                List.of(Inheriting.class, Invoices.class),
                List.of(Raw.class, Sales.class),
                List.of(FastSales.class),
                List.of(Sales.class, FastSales.class),
                List.of(FastByDefault.class, Invoices.class),
                List.of(FastInvoices.class, FastSales.class),
                List.of(KeptByKey.class, Sales.class),
                List.of(KeptByName.class),
                List.of(KeptCold.class, FastSales.class),
                List.of(European.class, American.class, Sales.class),
                List.of(European.class, FastEuropean.class, FastSales.class),
                List.of(Preferred.class, Sales.class),
                List.of(Hidden.class, Sales.class),
                List.of(Off.class, Sales.class),
                List.of(Selected.class, Sales.class),
                List.of(Tenth.class, Sales.class),
                List.of(Tenth.class, Twentieth.class, Sales.class),
                List.of(Tenth.class, TenthToo.class, Sales.class),
                List.of(FastTenth.class, FastSales.class, Sales.class),
                List.of(OtherInvoices.class, Invoices.class, Sales.class),
                List.of(Tenth.class, KeptCold.class, KeptByKey.class),
                List.of(Stereotyped.class, Twentieth.class),
                List.of(Special.class, MoreSales.class),
                List.of(Makers.class, Sales.class),
                List.of(OtherMakers.class, Tenth.class, Sales.class),
                List.of(Tenth.class, Preferred.class),
                List.of(Selected.class, Tenth.class, Sales.class));
    }

    private static SeContainer start(List<Class<?>> beans) {
        SeContainerInitializer weld = SeContainerInitializer.newInstance()
                .disableDiscovery()
                .addExtensions(new PatchbayExtension())
                .addBeanClasses(InvoicePoints.class, Folder.class)
                .addBeanClasses(beans.toArray(new Class<?>[0]));
        return (beans.contains(Selected.class) ? weld.selectAlternatives(Selected.class) : weld).initialize();
    }

    @ParameterizedTest
    @MethodSource("arrangements")
    @SuppressWarnings("unchecked")
    void weldIsTheOracle(List<Class<?>> beans) throws Exception {
        try (SeContainer container = start(beans)) {
            Points<?> points = container.select(InvoicePoints.class).get();
            for (Field field : Points.class.getDeclaredFields()) {
                if (field.get(points) instanceof Selection<?> selection) {
                    Set<String> expected = new TreeSet<>();
                    ((Instance<Archive<?>>) Points.class
                                    .getDeclaredField(field.getName() + "All")
                                    .get(points))
                            .forEach(archive -> expected.add(archive.name()));
                    if (List.of("sales", "documents", "takers").contains(field.getName())) {
                        beans.stream()
                                .map(Class::getSimpleName)
                                .filter(name -> name.startsWith("Kept"))
                                .forEach(expected::add);
                    }
                    assertEquals(
                            List.copyOf(expected),
                            held((Selection<Archive<?>>) selection).stream()
                                    .sorted()
                                    .toList(),
                            field.getName());
                }
            }
            Patchbay bay = container.select(Patchbay.class).get();
            Map.of("Plain", points.salesAll, "Qualified", points.fastAll)
                    .forEach((component, instance) -> assertEquals(
                            instance.isResolvable() ? instance.get().name() : "refused",
                            referenced(bay, component),
                            component));
        }
    }

    @Alternative
    @Priority(1)
    @Key("k")
    static class SameKey extends Sales {}

    static class Own {
        @Produces
        @Fast
        Selection<Archive<Sale>> own(Selection<Archive<Sale>> all) {
            return all.key("none").orElse(new Hidden());
        }
    }

    @Test
    void anAlternativeReplacesTheBeanOfItsKeyAndASelectionOfOnesOwnIsLeftAlone() {
        try (SeContainer container = start(List.of(KeptByKey.class, SameKey.class))) {
            assertEquals(
                    List.of("SameKey"),
                    held(container.select(InvoicePoints.class).get().sales));
        }
        try (SeContainer container = SeContainerInitializer.newInstance()
                .disableDiscovery()
                .addExtensions(new PatchbayExtension())
                .addBeanClasses(Own.class, User.class)
                .initialize()) {
            assertEquals(List.of("Hidden"), held(container.select(User.class).get().fast));
        }
    }

    static class User {
        @Inject
        @Fast
        Selection<Archive<Sale>> fast;
    }
}
