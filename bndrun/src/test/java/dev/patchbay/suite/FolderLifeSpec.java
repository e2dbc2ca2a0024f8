package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.ChangeListener;
import dev.patchbay.Lease;
import dev.patchbay.Patchbay;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import dev.patchbay.validation.Validation;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What becomes of a version's objects, threads, drivers and files when it goes, and of what it refers to. */
class FolderLifeSpec extends Folders {
    private static final String LASTING = "dev.patchbay.fixture.lasting.Lasting$";

    private static Jar lasting(String provider, int number, String... parts) {
        List<String> all = new ArrayList<>(List.of("tag=v" + number, "patchbay.key=x"));
        all.addAll(List.of(parts));
        return new Jar()
                .fixture("lasting")
                .component("job", LASTING + provider, Work.class.getName(), all.toArray(String[]::new));
    }

    private static Jar invoicing(int number) {
        return lasting("Invoicing", number).entry("lib/guava.jar", bytes("guava"));
    }

    private static Jar storing(int number, String key) {
        return new Jar()
                .fixture("storing")
                .component(
                        "store",
                        "dev.patchbay.fixture.storing.Storing",
                        Supplier.class.getName(),
                        "patchbay.key=" + key,
                        "v=" + number)
                .entry("lib/h2.jar", bytes("h2"));
    }

    @SuppressWarnings("unchecked")
    private Callable<Connection> session(String key) {
        return (Callable<Connection>)
                bay.<Supplier<Object>>select(Supplier.class).key(key).call(Supplier::get);
    }

    private Patchbay ownFolder() {
        return Patchbays.builder(FolderLifeSpec.class)
                .plugins(folder)
                .settings(Map.of("grace.millis", 100))
                .open();
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "x"})
    void aResultOutlivesItsVersion(String exclusive) throws Exception {
        bay.configure(Map.of("exclusive", exclusive));
        drop("x.jar", invoicing(1));
        Callable<?> kept = (Callable<?>) work.key("x").call(Work::token);
        drop("x.jar", invoicing(2));
        awaitTheDrains();
        assertEquals("abab", kept.call());
    }

    @Test
    void aResultOutlivesItsPatchbay() throws Exception {
        Files.write(folder.resolve("x.jar"), invoicing(1).bytes());
        Callable<?> kept;
        InputStream stream;
        try (Patchbay own = ownFolder()) {
            kept = (Callable<?>) own.select(Work.class).key("x").call(Work::token);
            stream = kept.getClass().getResourceAsStream("/OSGI-INF/000.xml");
        }
        assertEquals("abab", kept.call());
        try (stream) {
            assertEquals('<', stream.read());
        }
    }

    @Test
    void eachVersionAndPluginFindsItsOwnDriverWhichOutlivesItAndDoesNotKeepIt() throws Exception {
        drop("x.jar", storing(1, "x"));
        WeakReference<ClassLoader> loader =
                new WeakReference<>(session("x").getClass().getClassLoader());
        swapUnder(session("x"));
        drop("y.jar", storing(1, "y"));
        for (String key : List.of("x", "y")) {
            try (Connection connection = session(key).call()) {
                assertSame(
                        session(key).getClass().getClassLoader(),
                        connection.getClass().getClassLoader());
            }
        }
        await(() -> usedMemory() > 0 && loader.refersTo(null));
    }

    private void swapUnder(Callable<Connection> session) throws Exception {
        try (Connection open = session.call()) {
            assertEquals("updated to x 0.0.0, from x.jar.", drop("x.jar", storing(2, "x")));
            awaitTheDrains();
            ResultSet answer = open.createStatement().executeQuery("select listagg(x, '+') from system_range(1, 3)");
            assertTrue(answer.next());
            assertEquals("1+2+3", answer.getString(1));
        }
        if (!inFramework()) {
            session.call().close();
        }
    }

    @Test
    void aVersionThatHasLostItsDriverIsRefused() {
        drop("x.jar", storing(1, "x"));
        assertEquals(
                "x.jar is not used: it connects to a database, and lacks the driver org.h2.Driver of the version before it: add the driver's jar."
                        + " To do without, remove the plugin first" + STAYS,
                drop("x.jar", storing(2, "x").without("lib/h2.jar")));
    }

    @Test
    void threadsThatAVersionLeavesAreNamedAndItIsRetainedUntilTheyEnd() throws Exception {
        bay.configure(Map.of("drain.millis", 100, "grace.millis", 100));
        List<String> changes = new CopyOnWriteArrayList<>();
        add(
                ChangeListener.class,
                "listener",
                change -> changes.add(
                        change.origin().startsWith("loop 2") ? change.kind().name() : ""));
        IntFunction<Jar> looping = number -> lasting("Looping", number, number == 2 ? "" : "tidy=yes")
                .entry("lib/netty.jar", bytes("netty-common-4.1.118.Final"));
        drop("loop-1.0.jar", looping.apply(1));
        inThread("caller", () -> call("x")).join();
        drop("loop-2.0.jar", looping.apply(2));
        WeakReference<Object> loop = new WeakReference<>(work.key("x").call(Work::token));
        assertEquals(
                "loop 2.0.0 has gone, but has left threads running that keep it in memory: \"loop-v2\". End them in a deactivate method."
                        + " If they are not the plugin's, have them started before a call needs them.",
                saidOf("has left threads", () -> drop("loop-3.0.jar", looping.apply(3))));
        await(() -> usedMemory() > 0 && changes.contains("RETAINED"));
        // Netty would leave a thread-local value in this thread.
        inThread("closer", () -> ((ExecutorService) loop.get()).shutdownNow()).join();
        await(() -> usedMemory() > 0 && changes.contains("FREED"));
        assertEquals(
                1,
                warnings.stream()
                        .filter(line -> line.matches("loop .* has left threads.*"))
                        .count(),
                warnings::toString);
    }

    private static Jar buffering(String way) {
        return new Jar()
                .fixture("lasting")
                .component(
                        "job",
                        LASTING + "Buffering",
                        Executor.class.getName(),
                        way.matches("selection|immediate") ? Jar.PATCHBAY : Jar.boundTo("sink"),
                        "immediate='" + way.equals("immediate") + "'",
                        "way=" + way);
    }

    private static Jar sink(int number) {
        return Jar.bundle("sink", number).puppet("sink", Work.class, "tag=sink", "patchbay.key=sink");
    }

    @ParameterizedTest
    @ValueSource(strings = {"reference", "selection", "thread", "immediate"})
    void whatAPluginCallsOutlivesItWhenBothGo(String way) throws IOException {
        drop("sink.jar", sink(1));
        drop("x.jar", buffering(way));
        CountDownLatch flushed = new CountDownLatch(1);
        bay.select(Executor.class).named("job").run(buffer -> buffer.execute(flushed::countDown));
        call("sink");
        saidOf("uninstalled x", () -> {
            Files.delete(PLUGINS.resolve("sink.jar"));
            Files.delete(PLUGINS.resolve("x.jar"));
        });
        assertEquals(List.of(0L, 0), List.of(flushed.getCount(), Life.CALLS_ON_THE_DEAD.get()), warnings::toString);
    }

    @ParameterizedTest
    @CsvSource({
        "reference, plugin",
        "selection, plugin",
        "reference, registered",
        "selection, registered",
        "thread, registered"
    })
    void whatAPluginCallsOutlivesItAtTheClose(String way, String sink) throws IOException {
        Files.write(folder.resolve("x.jar"), buffering(way).bytes());
        if (sink.equals("plugin")) {
            Files.write(folder.resolve("sink.jar"), sink(1).bytes());
        }
        CountDownLatch flushed = new CountDownLatch(1);
        try (Patchbay own = ownFolder()) {
            if (sink.equals("registered")) {
                own.register(Work.class, DrainSpec.called("sink"), Map.of("patchbay.key", "sink"));
            }
            own.select(Executor.class).named("job").run(buffer -> buffer.execute(flushed::countDown));
            if (sink.equals("plugin")) {
                // Its instance is now the newer.
                saidOf("updated to sink", () -> Files.write(folder.resolve("sink.jar"), sink(2).bytes()));
            }
        }
        assertEquals(List.of(0L, 0), List.of(flushed.getCount(), Life.CALLS_ON_THE_DEAD.get()), warnings::toString);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aDeactivationStillHasTheNewerProvidersOfItsOwnJar(boolean inPlace) {
        bay.configure(Map.of("exclusive", "x", "grace.millis", 200));
        Jar both = buffering("selection").fixture("puppet").puppet("sink", Work.class, "tag=sink", "patchbay.key=sink");
        drop("x.jar", both);
        CountDownLatch flushed = new CountDownLatch(1);
        bay.select(Executor.class).named("job").run(buffer -> buffer.execute(flushed::countDown));
        call("sink");
        if (inPlace) {
            drop("x.jar", both.entry("next", ""));
        } else {
            saidOf("uninstalled x", () -> Files.delete(PLUGINS.resolve("x.jar")));
        }
        assertEquals(List.of(0L, 0), List.of(flushed.getCount(), Life.CALLS_ON_THE_DEAD.get()), warnings::toString);
    }

    @Test
    void aDeactivationIsToldOfAProviderThatHasGoneBeforeIt() {
        drop(
                "x.jar",
                version(1, Jar.PATCHBAY).puppet("other", Work.class, "tag=other", "patchbay.key=other", Jar.PATCHBAY));
        Object older = work.key("x").call(Work::token);
        call("other");
        CompletableFuture<String> outcome = new CompletableFuture<>();
        Life.LAST_WISH.set(() -> Life.LAST_WISH.set(() ->
                outcome.complete(assertThrows(ProviderFailureException.class, () -> Patchbays.open(older.getClass())
                                .<Work>select(Work.class)
                                .key("other")
                                .each(one -> one.perform(PAUSE)))
                        .getMessage())));
        saidOf("uninstalled x", () -> Files.delete(PLUGINS.resolve("x.jar")));
        assertTrue(
                outcome.getNow("")
                        .contains(
                                "it was deactivated before the component that calls it: give that a @Reference to it"),
                warnings::toString);
    }

    @Test
    void aRoundDuringTheCloseFailsRatherThanLackARegisteredProvider() throws IOException {
        Files.write(folder.resolve("x.jar"), version(1).bytes());
        Patchbay own = ownFolder();
        own.register(Work.class, DrainSpec.called("registered"), Map.of("patchbay.key", "x"));
        Selection<Work> all = own.<Work>select(Work.class).key("x").requireAll();
        own.register(Runnable.class, Thread::yield, Map.of());
        own.<Runnable>select(Runnable.class).run(holding -> {
            inThread("closer", () -> {
                own.close();
                return null;
            });
            inThread(
                            "caller",
                            () -> assertThrows(IllegalStateException.class, () -> {
                                while (true) {
                                    assertEquals(2, all.each(one -> one.perform(PAUSE)));
                                }
                            }))
                    .join();
        });
    }

    @Test
    void aCleanerOfTemporaryFilesBreaksNothing() throws IOException {
        Jar reading = lasting("Reading", 1)
                .entry(
                        "lib/texts.jar",
                        new Jar().entry("month-end.txt", "found").bytes());
        Files.write(folder.resolve("x-1.0.jar"), reading.bytes());
        Files.write(folder.resolve("x-2.0.jar"), reading.bytes());
        try (Patchbay own = ownFolder()) {
            Selection<Work> reader = own.<Work>select(Work.class).key("x");
            ClassLoader loader = reader.call(Work::token).getClass().getClassLoader();
            Path copies = Path.of(URI.create(((URLClassLoader) loader).getURLs()[0].toString()))
                    .getParent();
            Files.move(copies, folder.resolve(".cleaned"));
            assertEquals("found", reader.call(one -> one.perform(PAUSE)));
            saidOf("updated to x 1", () -> Files.delete(folder.resolve("x-2.0.jar")));
            assertEquals("found", reader.call(one -> one.perform(PAUSE)));
        }
    }

    @Test
    void aLibraryInLibIsLentToNoNeighbour() {
        drop(
                "neighbour.jar",
                version(1).header("Bundle-SymbolicName", "neighbour").entry("lib/guava.jar", bytes("guava")));
        Jar needy = new Jar().fixture("needy").entry("META-INF/services/" + Work.class.getName(), NEEDY + "WithGuava");
        drop("x.jar", needy.entry("lib/guava.jar", bytes("guava")).entry("lib/access.jar", bytes("failureaccess")));
        assertTrue(drop("x.jar", needy.without("lib/guava.jar")).endsWith(STAYS));
        assertEquals("abab", call("guava"));
        drop("prober.jar", lasting("Probing", 1, "patchbay.key=prober"));
        assertEquals("absent", call("prober"));
        assertEquals(
                "updated to neighbour 2.0.0, from neighbour.jar.",
                drop("neighbour.jar", version(2).header("Bundle-SymbolicName", "neighbour")));
    }

    @Test
    void annotationsThatTheApplicationCannotSeeAreToldOfOnce() throws IOException {
        byte[] jackson = shipped("jackson-annotations");
        assertEquals(
                "annotated.jar has its own copy of com.fasterxml.jackson.annotation, so the application will not see those annotations on its"
                        + " classes. If it should, leave that library out of the plugin, or "
                        + (inFramework()
                                ? "import the package. On a plain JVM, share does that."
                                : "name the package in share."),
                saidOf("own copy", () -> drop("annotated.jar", invoicing(1).entry("lib/jackson.jar", jackson))));
        drop("annotated.jar", invoicing(2).entry("lib/jackson.jar", jackson));
        drop("annotated.jar", invoicing(3));
        assertEquals(
                1, warnings.stream().filter(line -> line.contains("own copy")).count());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void aCopyOfBeanValidationSkipsNoConstraint(boolean withHibernate) throws IOException {
        Jar jar = new Jar()
                .fixture("puppet")
                .component("bean", "dev.patchbay.fixture.puppet.Bean", Work.class.getName(), "patchbay.key=x")
                .entry("lib/api.jar", shipped("jakarta.validation-api"));
        drop("x.jar", withHibernate ? jar.entry("lib/hibernate.jar", shipped("hibernate-validator")) : jar);
        Object bean = work.key("x").call(Work::token);
        Validation validation = bay.select(Validation.class).proxy();
        if (withHibernate) {
            String message = brief(assertThrows(RuntimeException.class, () -> validation.validate(bean))
                    .getMessage());
            assertTrue(
                    message.contains("Bean takes its constraints from a second copy of jakarta.validation"), message);
        } else {
            assertEquals("[note: the note is set]", validation.validate(bean).toString());
        }
    }

    @Test
    void aCloseInMidDrainSaysHowLongItHasWaited() throws IOException {
        Path own = Files.createDirectory(folder.resolve("own"));
        Files.write(own.resolve("x-1.jar"), version(1).bytes());
        Lease<Work> held;
        try (Patchbay other = Patchbays.builder(FolderLifeSpec.class)
                .plugins(own)
                .settings(Map.of("drain.millis", 100))
                .open()) {
            held = other.<Work>select(Work.class).key("x").lease();
            other.plugins()
                    .deploy(Files.write(folder.resolve("x-2.jar"), version(2).bytes()));
        }
        held.close();
        assertTrue(
                warnings.stream()
                        .anyMatch(said -> said.matches("Released job .* after 100 ms, .* raise drain.millis.")),
                warnings::toString);
    }
}
