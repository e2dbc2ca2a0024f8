package dev.patchbay.spring;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.spring.Apps.Archive;
import dev.patchbay.spring.Apps.Document;
import dev.patchbay.spring.Apps.Fast;
import dev.patchbay.spring.Apps.Invoice;
import dev.patchbay.spring.Apps.Job;
import dev.patchbay.spring.Apps.Sale;
import jakarta.annotation.Priority;
import java.io.IOException;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.reflect.Field;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.BeanDefinitionRegistryPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.LazyInitializationBeanFactoryPostProcessor;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.context.annotation.AnnotationConfigApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Fallback;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Primary;
import org.springframework.context.annotation.Scope;
import org.springframework.context.annotation.ScopedProxyMode;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.annotation.Order;
import org.springframework.core.env.MapPropertySource;

/** For each arrangement of beans, a Selection holds what Spring's list does, and a plugin's reference gets what a bean's field does. */
class ArrangementsTest {
    @Qualifier
    @Retention(RetentionPolicy.RUNTIME)
    @interface Region {
        String value();
    }

    /** Each Selection is followed by the list that it is held to. */
    @SuppressWarnings({"rawtypes", "unused"})
    static class Points<V> {
        @Autowired
        Selection<Archive<?>> any;

        @Autowired(required = false)
        List<Archive<?>> anyList;

        @Autowired
        Selection<Archive> raw;

        @Autowired(required = false)
        List<Archive> rawList;

        @Autowired
        Selection<Archive<Sale>> sales;

        @Autowired(required = false)
        List<Archive<Sale>> salesList;

        @Autowired
        Selection<Archive<V>> inherited;

        @Autowired(required = false)
        List<Archive<V>> inheritedList;

        @Autowired
        Selection<Archive<? extends Document>> documents;

        @Autowired(required = false)
        List<Archive<? extends Document>> documentsList;

        @Autowired
        Selection<Archive<? super Sale>> takers;

        @Autowired(required = false)
        List<Archive<? super Sale>> takersList;

        @Autowired
        Selection<Archive<List<Sale>>> batches;

        @Autowired(required = false)
        List<Archive<List<Sale>>> batchesList;

        @Autowired
        @Fast
        Selection<Archive<?>> fast;

        @Autowired(required = false)
        @Fast
        List<Archive<?>> fastList;

        @Autowired
        @Fast
        Selection<Archive<Sale>> fastSales;

        @Autowired(required = false)
        @Fast
        List<Archive<Sale>> fastSalesList;

        @Autowired
        @Region("eu")
        Selection<Archive<?>> european;

        @Autowired(required = false)
        @Region("eu")
        List<Archive<?>> europeanList;

        @Autowired
        @Qualifier("cold")
        Selection<Archive<?>> cold;

        @Autowired(required = false)
        @Qualifier("cold")
        List<Archive<?>> coldList;

        @Autowired
        @Qualifier("b")
        Selection<Archive<?>> byName;

        @Autowired(required = false)
        @Qualifier("b")
        List<Archive<?>> byNameList;
    }

    static class InvoicePoints extends Points<Invoice> {}

    static class Sales implements Archive<Sale> {}

    static class MoreSales extends Sales {}

    static class Invoices implements Archive<Invoice> {}

    static class Documents implements Archive<Document> {}

    static class Texts implements Archive<String> {}

    static class SaleBatches implements Archive<List<Sale>> {}

    static class InvoiceBatches implements Archive<List<Invoice>> {}

    static class Anything<T> implements Archive<T> {}

    static class Inheriting extends Anything<Sale> {}

    @SuppressWarnings("rawtypes")
    static class Raw implements Archive {}

    @Fast
    static class FastSales extends Sales {}

    @Fast
    static class FastInvoices extends Invoices {}

    @Region("eu")
    static class European extends Sales {}

    @Region("us")
    static class American extends Sales {}

    @Qualifier("cold")
    static class Cold extends Sales {}

    @Primary
    static class Main extends Sales {}

    @Primary
    @Order(7)
    static class OrderedMain extends Sales {}

    @Fallback
    @Order(1)
    static class EarlySpare extends Sales {}

    @Fallback
    static class Spare extends Sales {}

    @Order(1)
    static class First extends Sales {}

    @Order(9)
    static class Ninth extends Sales {}

    @Priority(3)
    static class Third extends Sales {}

    @Priority(4)
    static class Fourth extends Sales {}

    @Scope("prototype")
    static class Fresh extends Sales {}

    static class Second extends Sales implements Ordered {
        @Override
        public int getOrder() {
            return 2;
        }
    }

    @Lazy
    static class LazySecond extends Second {}

    @Scope("prototype")
    static class FreshSecond extends Second {}

    static class Urgent extends Sales implements PriorityOrdered {
        @Override
        public int getOrder() {
            return 50;
        }
    }

    static class Factory implements FactoryBean<Archive<Invoice>> {
        @Override
        public Archive<Invoice> getObject() {
            return new Invoices();
        }

        @Override
        public Class<?> getObjectType() {
            return Invoices.class;
        }
    }

    @Order(1)
    static class OrderedFactory extends Factory {}

    static class Odd {
        @Bean
        Archive<Sale> x() {
            return null;
        }
    }

    static class Methods {
        @Bean
        @Order(5)
        @Fast
        Archive<Invoice> x() {
            return new Anything<>();
        }

        @Bean
        @Order(0)
        Archive<Sale> y() {
            return new Ninth();
        }

        @Bean
        Archive<Sale> z() {
            return new Second();
        }
    }

    static class Withheld {
        @Bean(defaultCandidate = false)
        @Qualifier("cold")
        Archive<Sale> x() {
            return new MoreSales();
        }

        @Bean(autowireCandidate = false)
        @Fast
        Archive<Sale> y() {
            return new FastSales();
        }
    }

    static class Proxied {
        @Bean
        @SuppressWarnings("unchecked")
        Archive<Sale> x() {
            return (Archive<Sale>) new ProxyFactory(new First()).getProxy();
        }

        @Bean
        @Scope(value = "prototype", proxyMode = ScopedProxyMode.INTERFACES)
        Archive<Invoice> y() {
            return new Invoices();
        }
    }

    static class Defined {
        @Bean
        static BeanDefinitionRegistryPostProcessor definitions() {
            return registry -> {
                RootBeanDefinition definition = new RootBeanDefinition(Ninth.class);
                definition.setAttribute(AbstractBeanDefinition.ORDER_ATTRIBUTE, -3);
                registry.registerBeanDefinition("z", definition);
            };
        }
    }

    static class AllLazy {
        @Bean
        static LazyInitializationBeanFactoryPostProcessor lazily() {
            return new LazyInitializationBeanFactoryPostProcessor();
        }
    }

    static Stream<List<Class<?>>> arrangements() {
        return Stream.of(
                List.of(),
                List.of(Sales.class),
                List.of(Invoices.class, Sales.class),
                List.of(Sales.class, Invoices.class, Documents.class, Texts.class),
                List.of(Sales.class, MoreSales.class),
                List.of(SaleBatches.class, InvoiceBatches.class, Sales.class),
                List.of(Anything.class),
                List.of(Anything.class, Sales.class),
                List.of(Inheriting.class, Invoices.class),
                List.of(Raw.class),
                List.of(Raw.class, Invoices.class),
                List.of(Raw.class, Anything.class, Texts.class),
                List.of(Sales.class, FastSales.class),
                List.of(FastInvoices.class, FastSales.class, Sales.class),
                List.of(European.class, American.class, Sales.class),
                List.of(Sales.class, Invoices.class, Cold.class),
                List.of(Main.class, Sales.class, Invoices.class),
                List.of(Main.class, Ninth.class, First.class),
                List.of(Sales.class, OrderedMain.class, Ninth.class, First.class),
                List.of(Main.class, Invoices.class, OrderedMain.class),
                List.of(Sales.class, Spare.class),
                List.of(Ninth.class, EarlySpare.class, Sales.class),
                List.of(Sales.class, Ninth.class, First.class),
                List.of(Ninth.class, Second.class, First.class),
                List.of(Sales.class, Ninth.class, LazySecond.class),
                List.of(Ninth.class, FreshSecond.class, First.class),
                List.of(First.class, Second.class, Urgent.class),
                List.of(Sales.class, Invoices.class, Fourth.class, Third.class),
                List.of(Fresh.class, Invoices.class),
                List.of(Sales.class, Factory.class),
                List.of(Ninth.class, OrderedFactory.class),
                List.of(Main.class, Odd.class),
                List.of(First.class, Methods.class),
                List.of(Sales.class, Withheld.class),
                List.of(Withheld.class),
                List.of(Ninth.class, Proxied.class),
                List.of(First.class, Defined.class),
                List.of(Ninth.class, Second.class, First.class, AllLazy.class),
                List.of(Ninth.class, Methods.class, AllLazy.class));
    }

    @TempDir
    static Path plugins;

    /** Each has a reference, and shows its field. */
    private static final Map<String, String> FIELDS = Map.of(
            "Any",
            "Archive<?> one",
            "OfSales",
            "Archive<Sale> one",
            "ByName",
            "Archive<?> b",
            "Qualified",
            "@Fast Archive<?> one",
            "Cold",
            "@Qualifier(\"cold\") Archive<Sale> one");

    @BeforeAll
    static void writePlugin(@TempDir Path scratch) throws IOException {
        Jars jar = new Jars(
                scratch,
                "public class Ext {"
                        + FIELDS.entrySet().stream()
                                .map(field ->
                                        "public static class %s implements Job { public %s; public Object run(Object any) { return %s.name(); } }"
                                                .formatted(field.getKey(), field.getValue(), nameIn(field.getValue())))
                                .collect(Collectors.joining())
                        + "}");
        FIELDS.forEach((name, field) ->
                jar.component("Ext$" + name, Job.class, Jars.reference(nameIn(field), Archive.class, "")));
        jar.write(plugins.resolve("references-1.jar"));
    }

    private static String nameIn(String field) {
        return field.substring(field.lastIndexOf(' ') + 1);
    }

    @ParameterizedTest
    @MethodSource("arrangements")
    @SuppressWarnings("unchecked")
    void springIsTheOracle(List<Class<?>> beans) throws Exception {
        try (AnnotationConfigApplicationContext context = new AnnotationConfigApplicationContext()) {
            context.getEnvironment()
                    .getPropertySources()
                    .addFirst(new MapPropertySource("test", Map.of("patchbay.plugins", plugins.toString())));
            ConfigurationPropertySources.attach(context.getEnvironment());
            // Names in the order of declaration, by which Spring breaks a tie.
            for (int i = 0; i < beans.size(); i++) {
                context.registerBean(Character.toString('a' + i), beans.get(i));
            }
            context.register(PatchbayAutoConfiguration.class, InvoicePoints.class);
            context.refresh();
            Points<?> points = context.getBean(InvoicePoints.class);
            for (Field field : Points.class.getDeclaredFields()) {
                if (field.get(points) instanceof Selection<?> selection) {
                    List<Archive<?>> list = (List<Archive<?>>) Points.class
                            .getDeclaredField(field.getName() + "List")
                            .get(points);
                    List<String> held = new ArrayList<>();
                    ((Selection<Archive<?>>) selection).each(archive -> held.add(archive.name()));
                    assertEquals(
                            list == null
                                    ? List.of()
                                    : list.stream().map(Archive::name).toList(),
                            held,
                            field.getName());
                }
            }
            try (URLClassLoader copy = new URLClassLoader(
                    new URL[] {plugins.resolve("references-1.jar").toUri().toURL()})) {
                for (String name : FIELDS.keySet()) {
                    assertEquals(
                            injected(context, copy.loadClass("ext.Ext$" + name).getFields()[0]),
                            referenced(context, name),
                            name);
                }
            }
        }
    }

    private static String injected(AnnotationConfigApplicationContext context, Field field) {
        try {
            return ((Archive<?>)
                            context.getBeanFactory().resolveDependency(new DependencyDescriptor(field, true), null))
                    .name();
        } catch (NoSuchBeanDefinitionException noneOrSeveral) {
            return "refused";
        }
    }

    private static Object referenced(AnnotationConfigApplicationContext context, String name) throws Exception {
        try {
            return context.getBean(Patchbay.class)
                    .<Job>select(Job.class)
                    .named("Ext$" + name)
                    .call(job -> job.run(name));
        } catch (NoProviderException unsatisfied) {
            return "refused";
        }
    }
}
