package dev.patchbay.spring;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Provider;
import dev.patchbay.Selection;
import dev.patchbay.spring.Apps.Archive;
import dev.patchbay.spring.Apps.Clock;
import dev.patchbay.spring.Apps.Fast;
import dev.patchbay.spring.Apps.Job;
import dev.patchbay.spring.Apps.Sale;
import io.micrometer.core.instrument.MeterRegistry;
import java.io.File;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.CustomScopeConfigurer;
import org.springframework.boot.SpringBootVersion;
import org.springframework.context.ApplicationEventPublisher;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Scope;
import org.springframework.context.event.EventListener;
import org.springframework.context.support.SimpleThreadScope;
import org.springframework.dao.EmptyResultDataAccessException;
import org.springframework.jdbc.core.JdbcTemplate;
import org.springframework.jdbc.datasource.DataSourceTransactionManager;
import org.springframework.jdbc.datasource.DriverManagerDataSource;
import org.springframework.transaction.annotation.EnableTransactionManagement;
import org.springframework.transaction.annotation.RollbackOn;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;

/** What a Spring programmer writes in a plugin works, or is named. */
@Timeout(120)
public class PluginBeansTest {
    @TempDir
    Path folder;

    @TempDir
    Path scratch;

    private final List<String> log = new CopyOnWriteArrayList<>();
    private final Logger logger = Logger.getLogger("dev.patchbay");
    private final Handler handler = new Handler() {
        @Override
        public void publish(LogRecord entry) {
            log.add(entry.getMessage().replace(folder + File.separator, ""));
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };
    private ConfigurableApplicationContext context;

    @EnableTransactionManagement(rollbackOn = RollbackOn.ALL_EXCEPTIONS)
    public static class Shop {
        public final List<String> heard = new CopyOnWriteArrayList<>();

        @Bean
        DataSource database() {
            return new DriverManagerDataSource("jdbc:h2:mem:" + UUID.randomUUID() + ";DB_CLOSE_DELAY=-1");
        }

        @Bean
        DataSourceTransactionManager transactionManager(DataSource database) {
            return new DataSourceTransactionManager(database);
        }

        @Bean
        JdbcTemplate jdbc(DataSource database) {
            JdbcTemplate jdbc = new JdbcTemplate(database);
            jdbc.execute("create table moves(n int)");
            return jdbc;
        }

        @Bean
        Clock clock() {
            return () -> String.valueOf(Thread.currentThread().getContextClassLoader() == Shop.class.getClassLoader());
        }

        @Bean
        Map<String, Clock> shared() {
            return new ConcurrentHashMap<>();
        }

        @Bean
        Post post() {
            return new Post();
        }

        @EventListener
        void hear(String event) {
            heard.add(event);
        }
    }

    /** A subclass would show others a stale count. */
    public static class Tally {
        int count;
    }

    /** Its one thread is born in the first call. */
    public static class Post implements AutoCloseable {
        private final ExecutorService pool = Executors.newCachedThreadPool();

        public boolean send() throws Exception {
            return pool.submit(() -> Thread.currentThread().getContextClassLoader() == Post.class.getClassLoader())
                    .get();
        }

        @Override
        public void close() {
            pool.shutdown();
        }
    }

    /** Boot resets the handlers as it starts, so ours is added by a listener that runs after its. */
    private Selection<Job> start(Class<?> configuration, String... properties) {
        context = Apps.builder(configuration, properties)
                .properties(
                        "patchbay.plugins=" + folder.toString().replace('\\', '/'),
                        "patchbay.grace.millis=0",
                        "logging.level.dev.patchbay=info")
                .initializers(any -> {
                    logger.setUseParentHandlers(false);
                    logger.addHandler(handler);
                })
                .run();
        return context.getBean(Patchbay.class).select(Job.class);
    }

    @AfterEach
    void close() {
        logger.removeHandler(handler);
        context.close();
    }

    private Jars job(String members, String elements) throws IOException {
        return new Jars(
                        scratch,
                        members.contains("class Ext")
                                ? members
                                : "public final class Ext implements Job {" + members + "}")
                .component("Ext", Job.class, elements);
    }

    private void deploy(Jars jar, int version) throws IOException {
        context.getBean(Plugins.class).deploy(jar.write(scratch.resolve("ext-" + version + ".0.jar")));
    }

    private static Object run(Selection<Job> jobs, Object argument) throws Exception {
        return jobs.call(job -> job.run(argument));
    }

    private List<String> heard() {
        return context.getBean(Shop.class).heard;
    }

    @Test
    void aProviderIsInjectedConfiguredStartedAndDestroyedOnce() throws Exception {
        job("""
                @ConfigurationProperties("ext") public final class Ext implements Job {
                    @ConfigurationProperties("ext.limits") record Limits(int most, java.time.Duration pause) {}
                    @Value("${ext.fee:3}") int fee;
                    @Autowired ApplicationEventPublisher events;
                    @Resource org.springframework.core.env.Environment environment;
                    @Autowired List<Clock> clocks;
                    final Limits limits;
                    String colour;
                    Ext(Limits limits) { this.limits = limits; }
                    public void setColour(String colour) { this.colour = colour; }
                    @PostConstruct void activate() { events.publishEvent("started " + colour); }
                    @PreDestroy void deactivate() { events.publishEvent("stopped"); }
                    public Object run(Object any) { return limits + " " + fee + " " + environment.getProperty("ext.colour") + " " + clocks.get(0).time(); }
                }""", "").write(folder.resolve("ext-1.0.jar"));
        Selection<Job> jobs = start(Shop.class, "ext.colour=red", "ext.limits.most=5", "ext.limits.pause=2s");
        assertEquals("Limits[most=5, pause=PT2S] 3 red true", run(jobs, 0));
        assertEquals(List.of("The plugin ext 1.0.0 runs, with Ext."), log);
        context.getBean(Plugins.class).remove("ext");
        while (heard().size() < 2) {
            Thread.onSpinWait();
        }
        assertEquals(List.of("started red", "stopped"), heard());
    }

    @Test
    void aListedClassIsABeanTooAndAReferenceGetsWhatNoBeanIs() throws Exception {
        new Jars(scratch, """
                public record Ext(@Value("${ext.word}") String word, Selection<Greeter> own) implements Job {
                    public Object run(Object any) { return word + own.call(Greeter::greet); }
                    public static class Hello implements Greeter {
                        ApplicationEventPublisher events;
                        public String greet() { events.publishEvent("greeted"); return "!"; }
                    }
                }""")
                .with("META-INF/services/" + Job.class.getName(), "ext.Ext")
                .component(
                        "Ext$Hello", Apps.Greeter.class, Jars.reference("events", ApplicationEventPublisher.class, ""))
                .write(folder.resolve("ext-1.0.jar"));
        assertEquals("hi!", run(start(Shop.class, "ext.word=hi"), 0));
        assertEquals(List.of("greeted"), heard());
    }

    @Test
    void aTransactionRollsBackByTheApplicationsRulesThroughALentDataSource() throws Exception {
        job("""
                javax.sql.DataSource source;
                @Autowired JdbcTemplate jdbc;
                @Transactional public Object run(Object failure) throws Exception {
                    jdbc.update("insert into moves values (1)");
                    new JdbcTemplate(source).update("insert into moves values (2)");
                    if (failure instanceof Exception e) { throw e; }
                    return 0;
                }""", Jars.reference("source", DataSource.class, "")).write(folder.resolve("ext-1.0.jar"));
        Selection<Job> jobs = start(Shop.class);
        assertThrows(IOException.class, () -> run(jobs, new IOException()));
        assertThrows(IllegalStateException.class, () -> run(jobs, new IllegalStateException()));
        run(jobs, 0);
        assertEquals(
                List.of(1, 2), context.getBean(JdbcTemplate.class).queryForList("select n from moves", Integer.class));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            @Autowired Sale absent;                                         | Spring cannot inject its field 'absent'
            @Value("${ext.absent}") int fee;                                | ext.absent
            @Value("many") int fee;                                         | "many"
            @PostConstruct void start() { throw new Error("no licence"); }  | no licence
            @ConfigurationProperties("ext") record P(int colour) {} @Autowired P p; | "red"
            """)
    void aVersionThatSpringCannotMakeReplacesNothing(String member, String cause) throws Exception {
        job("public Object run(Object any) { return 1; }", "").write(folder.resolve("ext-1.0.jar"));
        Selection<Job> jobs = start(Shop.class, "ext.colour=red");
        String message = assertThrows(
                        RuntimeException.class,
                        () -> deploy(job(member + "public Object run(Object any) { return 2; }", ""), 2))
                .getMessage();
        assertTrue(message.contains(cause), message);
        assertEquals(1, run(jobs, 0));
    }

    @Test
    void aBeanStaysEqualToItselfKeepsItsMonitorAndIsNotCopied() throws Exception {
        new Jars(scratch, """
                public record Ext(Clock clock, dev.patchbay.spring.PluginBeansTest.Post post) implements Job {
                    public Object run(Object any) { synchronized (post) { return List.of(clock, post); } }
                    public static class Other implements Greeter, org.springframework.beans.factory.BeanFactoryAware {
                        @Autowired @Qualifier("shared") Map<String, Clock> shared;
                        @Autowired JdbcTemplate jdbc;
                        @Autowired javax.sql.DataSource source;
                        org.springframework.beans.factory.ListableBeanFactory beans;
                        public void setBeanFactory(org.springframework.beans.factory.BeanFactory own) { beans = (org.springframework.beans.factory.ListableBeanFactory) own; }
                        public String greet() {
                            shared.put("noon", () -> "noon");
                            return source.equals(jdbc.getDataSource()) + " " + beans.getBeansOfType(JdbcTemplate.class).size();
                        }
                    }
                }""")
                .with("META-INF/services/" + Job.class.getName(), "ext.Ext")
                .component("Ext$Other", Apps.Greeter.class, "")
                .write(folder.resolve("ext-1.0.jar"));
        List<?> lent = (List<?>) run(start(Shop.class), 0);
        assertTrue(new HashSet<>(Set.of(context.getBean(Clock.class))).contains(lent.get(0)));
        assertSame(context.getBean(Post.class), lent.get(1));
        assertEquals("true 1", Apps.greeters(context).call(Apps.Greeter::greet));
        assertEquals(
                List.of(true, false),
                Stream.of(new Post(), new Tally())
                        .map(bean ->
                                Lending.lend(bean, bean.getClass(), getClass().getClassLoader()) != bean)
                        .toList());
        assertEquals(Set.of("noon"), context.getBean("shared", Map.class).keySet());
    }

    static class Plain {
        @Autowired(required = false)
        List<Job> jobs;

        @Autowired(required = false)
        Job job;
    }

    @Test
    void whatWouldDoNothingIsNamedOnce() throws Exception {
        job("""
                public final class Ext implements Job, org.springframework.core.Ordered { public int getOrder() { return 1; }
                @org.springframework.scheduling.annotation.Async @java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) @interface Later {}
                @org.springframework.context.event.EventListener void hear(String event) {}
                @Later public Object run(Object any) { return 1; } }""", "").write(folder.resolve("ext-1.0.jar"));
        new Jars(
                        scratch,
                        "@org.springframework.stereotype.Service public class Ext implements Clock { public String time() { return null; } }")
                .write(folder.resolve("vat-1.0.jar"));
        run(start(Plain.class), 0);
        assertEquals(
                List.of(
                        "A plugin provides " + Job.class.getName() + ", but " + Plain.class.getName()
                                + " injects that itself, and so sees only beans. Inject a Selection<Apps.Job> to reach plugins too.",
                        "ext-1.0.jar: Spring does nothing for @EventListener, @Async, Ordered on ext.Ext or its supertypes, since that is a provider and no bean. Move that part into a bean of the application, and call it from here. Use dev.patchbay.Ranking.",
                        "vat-1.0.jar: Spring does nothing for @Service on ext.Ext, since no plugin is scanned for beans. To make a class a provider, give it"
                                + " org.osgi.service.component.annotations.Component and build it with bnd, or list it in META-INF/services/INTERFACE."),
                log.stream()
                        .filter(line -> line.matches(".*(Spring|Selection).*"))
                        .sorted()
                        .toList());
    }

    static class Scoped {
        @Bean
        static CustomScopeConfigurer scopes() {
            CustomScopeConfigurer scopes = new CustomScopeConfigurer();
            scopes.addScope("thread", new SimpleThreadScope());
            return scopes;
        }

        @Bean
        @Scope("thread")
        Clock tenant() {
            String thread = Thread.currentThread().getName();
            return () -> thread;
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void noProviderKeepsABeanOfAShortScope(boolean reference) throws Exception {
        job(
                        (reference ? "" : "@Autowired")
                                + " Clock clock; public Object run(Object any) { return clock.time(); }",
                        reference ? Jars.reference("clock", Clock.class, "") : "")
                .write(folder.resolve("ext-1.0.jar"));
        Selection<Job> jobs = start(Scoped.class);
        String message =
                assertThrows(NoProviderException.class, () -> run(jobs, 0)).getMessage();
        assertTrue(
                message.matches(
                        "(?s).*would keep one instance of the bean .tenant., whose scope is thread: give the bean a scoped proxy.*"),
                message);
    }

    static class Narrow {
        @Autowired
        Selection<Archive<Sale>> sales;

        @Autowired
        @Fast
        Selection<Archive<?>> fast;

        @Autowired
        Selection<Archive<Apps.Document>> documents;
    }

    @Test
    void aPluginsProviderIsNarrowedAsABeanOfItsClassIs() throws Exception {
        new Jars(scratch, """
                public class Ext {
                    public static class Sales implements Archive<Sale> {}
                    @Fast public static class Invoices implements Archive<Invoice> {}
                }""")
                .component("Ext$Sales", Archive.class, "")
                .component("Ext$Invoices", Archive.class, "")
                .write(folder.resolve("ext-1.0.jar"));
        start(Narrow.class);
        Narrow points = context.getBean(Narrow.class);
        assertEquals(
                "[Ext$Sales] [Ext$Invoices] []",
                Stream.of(points.sales, points.fast, points.documents)
                        .map(selection -> selection.providers().stream()
                                .map(Provider::name)
                                .toList()
                                .toString())
                        .collect(Collectors.joining(" ")));
        assertEquals("Sales", points.documents.forValues(new Sale()).call(Archive::name));
    }

    private String json(Object value) throws Exception {
        String mapper = SpringBootVersion.getVersion().startsWith("3")
                ? "com.fasterxml.jackson.databind.ObjectMapper"
                : "tools.jackson.databind.ObjectMapper";
        Class<?> type = Class.forName(mapper);
        return (String) type.getMethod("writeValueAsString", Object.class).invoke(context.getBean(type), value);
    }

    @Test
    void embeddedCopiesAreSharedAndNothingKeepsAnOldVersion() throws Exception {
        Jars jar = job("""
                @ConfigurationProperties("ext") record Rates(int fee) {}
                public record Offer(int price, @com.fasterxml.jackson.annotation.JsonIgnore int cost, boolean home) {}
                record Row(int n) {}
                @Autowired Rates rates;
                @Autowired ApplicationEventPublisher events;
                @Value("#{1 + 2}") int three;
                @Autowired JdbcTemplate jdbc;
                @Autowired dev.patchbay.spring.PluginBeansTest.Post post;
                Clock clock;
                @Transactional public Object run(Object any) throws Exception {
                    events.publishEvent(new Row(0));
                    int n = jdbc.queryForObject("select 4 as n", new DataClassRowMapper<>(Row.class)).n();
                    try {
                        return jdbc.queryForObject("select n from moves", Integer.class);
                    } catch (org.springframework.dao.EmptyResultDataAccessException none) {
                        return new Offer(rates.fee() + three + n, 1, post.send() && clock.time().equals("true"));
                    }
                }""", Jars.reference("clock", Clock.class, ""))
                .embedding(JsonIgnore.class)
                .embedding(EmptyResultDataAccessException.class);
        jar.write(folder.resolve("ext-1.0.jar"));
        Selection<Job> jobs = start(Shop.class, "ext.fee=2");
        assertEquals("{\"price\":9,\"home\":true}", json(run(jobs, 0)));
        WeakReference<ClassLoader> old =
                new WeakReference<>(run(jobs, 0).getClass().getClassLoader());
        deploy(jar, 2);
        while (old.get() != null) {
            System.gc();
            assertFalse(log.toString().contains("is retained"), log::toString);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"Mono", "Flux"})
    void aPublisherHoldsItsProviderAndIsCountedAtItsEnd(String kind) throws Exception {
        Jars jar = job("""
                volatile boolean open = true;
                void deactivate() { open = false; }
                public Object run(Object reply) {
                    return reactor.core.publisher.%s.from(reactor.core.publisher.Mono.fromFuture((java.util.concurrent.CompletableFuture<?>) reply)).map(any -> open);
                }""".formatted(kind), "");
        jar.write(folder.resolve("ext-1.0.jar"));
        Selection<Job> jobs = start(Shop.class);
        CompletableFuture<String> reply = new CompletableFuture<>();
        Flux<?> late = Flux.from((org.reactivestreams.Publisher<?>) run(jobs, reply));
        deploy(jar, 2);

        MeterRegistry meters = context.getBean(MeterRegistry.class);
        assertEquals(0, meters.get("patchbay.inflight").gauge().value());
        reply.complete("now");
        assertEquals(true, late.blockLast());
        Mono<?> failing = Mono.from((org.reactivestreams.Publisher<?>)
                run(jobs, CompletableFuture.failedFuture(new IllegalStateException())));
        assertThrows(IllegalStateException.class, failing.retry(1)::block);
        Flux.from((org.reactivestreams.Publisher<?>) run(jobs, new CompletableFuture<>()))
                .subscribe()
                .dispose();
        assertEquals(
                List.of(2L, 2L, 0.0),
                List.of(
                        meters.get("patchbay.calls")
                                .tag("outcome", "success")
                                .timer()
                                .count(),
                        meters.get("patchbay.calls")
                                .tag("outcome", "failure")
                                .timer()
                                .count(),
                        meters.get("patchbay.inflight").gauge().value()));
    }
}
