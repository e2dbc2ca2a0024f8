package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.ChangeListener;
import dev.patchbay.Lease;
import dev.patchbay.Selection;
import dev.patchbay.event.ErrorHandler;
import dev.patchbay.event.EventHandler;
import dev.patchbay.event.Events;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Parcel;
import dev.patchbay.fixture.api.Work;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A version that gets a share of the calls. Sides are drawn by lot, so nothing here depends on a single draw. */
class TrialSpec extends Judging {
    private final Selection<Work> x = work.key("x");
    private final List<String> changes = new CopyOnWriteArrayList<>();

    @BeforeEach
    void runTheFirstVersion() {
        deploy(1);
        add(ChangeListener.class, "listener", change -> {
            if (change.name().equals("x")) {
                changes.add(change.kind().name());
            }
        });
    }

    private void trials(int calls, Object... more) {
        Map<String, Object> settings = new HashMap<>(Map.of(
                "grace.millis",
                200,
                "swap.trial.percent",
                10,
                "swap.trial.calls",
                calls,
                "swap.trial.millis",
                FOR_EVER));
        for (int i = 0; i < more.length; i += 2) {
            settings.put((String) more[i], more[i + 1]);
        }
        bay.configure(settings);
    }

    /** Calls until no version is on trial, and gives the number of calls that threw. */
    private int failuresOf(Executable call) {
        AtomicInteger failures = new AtomicInteger();
        await(() -> {
            for (int i = 0; i < 20; i++) {
                try {
                    call.execute();
                } catch (AssertionError e) {
                    throw e;
                } catch (Throwable e) {
                    failures.incrementAndGet();
                }
            }
            return !states("x").contains("on_trial");
        });
        return failures.get();
    }

    private Map<String, Long> answersOf(int calls) {
        return Stream.generate(() -> call("x"))
                .limit(calls)
                .collect(Collectors.groupingBy(answer -> answer, Collectors.counting()));
    }

    private String reasonOf(String version) {
        return plugins.list().stream()
                .filter(plugin -> plugin.name().equals("x") && plugin.version().equals(version))
                .findFirst()
                .orElseThrow()
                .reason();
    }

    @Test
    void aSoundVersionGetsItsShareAndIsPromoted() {
        trials(1_000_000);
        assertText("x 2.0.0 is on trial, from x-2.jar: it gets 10% of the calls.", drop("x-2.jar", version(2)));
        awaitStates("1 running, 2 on_trial");
        long share = answersOf(10_000).get("v2");
        assertEquals(1000, share, 200);
        assertEquals(
                "it gets 10%% of the calls, and 0 of its %d calls failed (0.0%%), against 0 of %d (0.0%%) of the version before"
                        .formatted(share, 10_000 - share),
                reasonOf("2.0.0"));
        trials(1500);
        assertEquals(0, failuresOf(() -> call("x")));
        awaitStates("2 running, 1 superseded");
        assertEquals(Map.of("v2", 100L), answersOf(100));
        await(() -> changes.equals(List.of("ON_TRIAL", "PROMOTED")) && added().equals("x-1.jar x-2.jar"));
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }

    @ParameterizedTest
    @ValueSource(strings = {"call", "proxy", "lease", "each", "first"})
    void oneThatThrowsIsTakenBackAndNoCallRunsTwice(String way) {
        trials(200);
        deploy(2, "throws=yes");
        Work proxy = x.proxy();
        int failures = failuresOf(() -> {
            AtomicInteger runs = new AtomicInteger();
            Runnable body = runs::incrementAndGet;
            try {
                switch (way) {
                    case "call" -> x.run(one -> one.perform(body));
                    case "proxy" -> proxy.perform(body);
                    case "each" -> x.each(one -> one.perform(body));
                    case "first" -> x.first(one -> Optional.of(one.perform(body)));
                    default -> {
                        try (Lease<Work> lease = x.lease()) {
                            lease.get().perform(body);
                        }
                    }
                }
            } finally {
                assertEquals(1, runs.get());
            }
        });
        assertTrue(failures >= 3 && failures <= 5, failures + " calls failed");
        awaitStates("1 running, 2 turned_down");
        assertTrue(
                reasonOf("2.0.0")
                        .matches(
                                "it has lost its trial: (.) of its \\1 calls failed .*The last failure was: java.lang.IllegalStateException: v2 is out of order"),
                reasonOf("2.0.0"));
        assertEquals("x-1.jar x-2.jar x-2.jar.verdict", added());
        assertEquals(Map.of("v1", 200L), answersOf(200));
        await(() -> changes.equals(List.of("ON_TRIAL", "TAKEN_BACK")));
    }

    @Test
    void anErrorThatAHandlerDealsWithIsAFailure() {
        IntFunction<Path> handler = number -> upload(
                "x-" + number + ".jar",
                Jar.bundle("x", number)
                        .puppet("job", Work.class, "tag=v" + number)
                        .puppet("handler", EventHandler.class, number == 3 ? "throws=yes" : ""));
        plugins.deploy(handler.apply(2));
        trials(200);
        add(
                ErrorHandler.class,
                "lenient",
                (error, step, subject) -> true,
                "patchbay.handles",
                IllegalStateException.class);
        plugins.deploy(handler.apply(3));
        assertEquals(0, failuresOf(() -> bay.select(Events.class)
                .run(events -> events.publish(new Parcel(new ArrayList<>())))));
        awaitStates("2 running, 3 turned_down, 1 superseded");
    }

    @Test
    void aFutureThatFailsIsAFailure() {
        trials(200);
        deploy(2);
        failuresOf(() -> {
            CompletableFuture<String> later = new CompletableFuture<>();
            x.call(one -> {
                        String tag = one.perform(PAUSE);
                        return later.thenApply(any -> tag.equals("v2") ? tag.substring(5) : tag);
                    })
                    .whenComplete((answer, failure) -> {})
                    .isDone();
            later.complete("");
        });
        awaitStates("1 running, 2 turned_down");
        assertTrue(reasonOf("2.0.0").contains("The last failure was: java.lang.StringIndexOutOfBoundsException"));
    }

    @Test
    void aCallThatStaysInsideIsAFailure() {
        trials(200, "swap.drain.millis", 1000);
        deploy(2);
        List<CompletableFuture<String>> stuck = new ArrayList<>();
        while (stuck.size() < 5) {
            CompletableFuture<String> answer = x.call(one -> one.perform(PAUSE).equals("v2")
                    ? new CompletableFuture<>()
                    : CompletableFuture.completedFuture(""));
            if (!answer.isDone()) {
                stuck.add(answer);
            }
        }
        await(() -> warnings.stream()
                .anyMatch(said -> said.contains("The last failure was: it was still inside after 1000 ms")));
        stuck.forEach(answer -> answer.complete(""));
        awaitStates("1 running, 2 turned_down");
    }

    @Test
    void anOutageThatFailsBothIsNotItsFault() {
        trials(50);
        deploy(2);
        failuresOf(() -> x.run(one -> {
            throw new IOException("the database is down");
        }));
        awaitStates("2 running, 1 superseded");
    }

    @Test
    void timeAlonePromotesNothing() {
        trials(200, "swap.trial.millis", 1);
        deploy(2);
        int calls = 0;
        while (calls < 19) {
            calls += call("x").equals("v2") ? 1 : 0;
        }
        // It takes a few looks at the folder, and the trial is judged far more often.
        drop("other.jar", new Jar().entry("other", ""));
        assertEquals("1 running, 2 on_trial", states("x"));
        failuresOf(() -> call("x"));
        awaitStates("2 running, 1 superseded");
    }

    @Test
    void aRoundALeaseAndANestedCallStayOnOneVersion() {
        IntFunction<Jar> two = number -> version(number, "selects=y", Jar.PATCHBAY)
                .puppet("second", Work.class, "tag=v" + number, "patchbay.key=y");
        plugins.deploy(upload("x-2.jar", two.apply(2)));
        trials(1_000_000, "swap.trial.percent", 50);
        plugins.deploy(upload("x-3.jar", two.apply(3)));
        Set<String> seen = new TreeSet<>();
        for (int i = 0; i < 200; i++) {
            StringBuilder round = new StringBuilder("round");
            work.each(one -> round.append(' ').append(one.perform(PAUSE)));
            seen.add(round.toString());
            seen.add(work.key("y").call(one -> "nested " + one.perform(PAUSE) + " " + call("y")));
            try (Lease<Work> lease = work.key("y").lease()) {
                seen.add("lease " + lease.get().perform(PAUSE) + " "
                        + lease.get().perform(PAUSE));
            }
        }
        assertEquals(
                "[lease v2 v2, lease v3 v3, nested v2 v2, nested v3 v3, round v2>v2 v2, round v3>v3 v3]",
                seen.toString());
    }

    @Test
    void aNestedCallThatFailsIsNotExcusedByTheRoundAboutIt() {
        IntFunction<Path> two = number -> upload(
                "x-" + number + ".jar",
                version(number, number == 3 ? "throws=yes" : "")
                        .puppet("sound", Work.class, "tag=sound", "patchbay.key=y"));
        plugins.deploy(two.apply(2));
        add(Work.class, "own", body -> call("x"), "patchbay.key", "y");
        trials(200);
        plugins.deploy(two.apply(3));
        failuresOf(() -> work.key("y").each(one -> one.perform(PAUSE)));
        awaitStates("2 running, 3 turned_down, 1 superseded");
    }

    @Test
    void aFirstVersionThatComesLaterTakesNoPartInIt() {
        trials(1_000_000);
        deploy(2);
        plugins.deploy(upload(
                "y.jar", Jar.bundle("y", 1).puppet("other", Work.class, "tag=y", "patchbay.key=y", Jar.boundTo("x"))));
        assertEquals("1 running", states("y"));
        awaitStates("1 running, 2 on_trial");
    }

    @Test
    void aLibraryIsTriedThroughItsUsersAndCanBeRolledBack() {
        IntFunction<Path> library = number -> upload(
                "lib-" + number + ".jar",
                new Jar()
                        .header("Bundle-ManifestVersion", "2")
                        .header("Bundle-SymbolicName", "lib")
                        .header("Bundle-Version", "" + number)
                        .header("Export-Package", "dev.patchbay.fixture.shared;version=" + number)
                        .fixture("shared"));
        plugins.deploy(
                library.apply(1),
                upload(
                        "x-2.jar",
                        version(2)
                                .fixture("sharing")
                                .imports("dev.patchbay.fixture.shared")
                                .component(
                                        "user",
                                        "dev.patchbay.fixture.sharing.Sharing",
                                        Work.class.getName(),
                                        "patchbay.key=user")));
        Supplier<ClassLoader> loader = () ->
                work.key("user").call(one -> one.getClass().getInterfaces()[0].getClassLoader());
        ClassLoader first = loader.get();
        trials(50);
        plugins.deploy(library.apply(2));
        assertTrue(states("lib").contains("2 on_trial"), states("lib"));
        await(() -> call("x").equals("v2") && states("lib").contains("2 running"));
        ClassLoader second = loader.get();
        assertNotSame(first, second);
        plugins.rollBack("lib");
        assertNotSame(second, loader.get());
        assertEquals("1 running, 2 turned_down", states("lib"));
    }

    /** Leaves the trial of x 2 waiting for that of y 2, which throws. */
    private void putOffATrial() {
        IntFunction<Path> user = number -> upload(
                "y-" + number + ".jar",
                Jar.bundle("y", number)
                        .puppet(
                                "other",
                                Work.class,
                                "tag=y",
                                "patchbay.key=y",
                                Jar.boundTo("x"),
                                number == 2 ? "throws=yes" : ""));
        plugins.deploy(user.apply(1));
        trials(1_000_000);
        deploy(2);
        plugins.deploy(user.apply(2));
        awaitStates("1 running, 2 pending");
    }

    @Test
    void aRollbackTurnsDownAVersionWhoseTrialIsPutOff() {
        putOffATrial();
        plugins.rollBack("x");
        assertEquals("1 running, 2 turned_down", states("x"));
    }

    @Test
    void aRollbackKeepsTheRunningVersionWhileANewerOneIsProvedInMidTrial() {
        trials(1_000_000);
        deploy(2);
        CountDownLatch over = new CountDownLatch(1);
        Life.ON_ACTIVATION.set(properties -> {
            if ("v3".equals(properties.get("tag"))) {
                await(over);
            }
        });
        try {
            put("x-3.jar", version(3).bytes());
            awaitStates("1 running, 3 pending, 2 superseded");
            plugins.rollBack("x");
        } finally {
            over.countDown();
        }
        assertEquals("1 running, 3 turned_down, 2 turned_down", states("x"));
    }

    @Test
    void aJarThatIsRefusedInMidTrialIsToldOf() {
        trials(1_000_000);
        deploy(2);
        String said = drop("x-3.jar", version(3, "fails=yes"));
        assertTrue(said.startsWith("x-3.jar is not used: job failed to activate"), said);
        awaitStates("1 running, 3 refused, 2 on_trial");
    }

    @Test
    void aLinkedUpgradeThatComesLaterHasATrialOfItsOwn() {
        putOffATrial();
        await(() -> inThread("caller", () -> call("y"))
                .handle((answer, failure) -> states("y").contains("turned_down"))
                .join());
        awaitStates("1 running, 2 on_trial");
    }

    @Test
    void deployKeepsTheControlsFile() {
        trials(1_000_000);
        plugins.deploy(upload("x-1.jar", version(2)));
        assertEquals(".x-2.jar.trial x-1.jar x-2.jar", added());
    }

    @Test
    void aSecondDeploymentEndsItWithNoVerdict() {
        trials(1_000_000);
        deploy(2);
        deploy(3);
        assertEquals(Set.of("v1", "v3"), answersOf(500).keySet());
        assertEquals("1 running, 3 on_trial, 2 superseded", states("x"));
        await(() -> changes.equals(List.of("ON_TRIAL", "TAKEN_BACK", "ON_TRIAL")));
        assertFalse(added().contains("verdict"), added());
    }

    @Test
    void aRefusedDeploymentLeavesItAlone() {
        trials(1_000_000);
        deploy(2);
        answersOf(100);
        String before = reasonOf("2.0.0");
        assertThrows(IllegalArgumentException.class, () -> deploy(3, "fails=yes"));
        awaitStates("1 running, 2 on_trial");
        assertEquals(Set.of("v1", "v2"), answersOf(500).keySet(), before);
    }

    @Test
    void aRollbackOrTheRemovalOfItsJarEndsIt() throws IOException {
        trials(1_000_000);
        deploy(2);
        plugins.rollBack("x");
        assertEquals("1 running, 2 turned_down", states("x"));
        assertEquals(Map.of("v1", 200L), answersOf(200));
        deploy(3);
        Files.delete(PLUGINS.resolve("x-3.jar"));
        awaitStates("1 running, 2 turned_down");
        await(() -> added().equals("x-1.jar x-2.jar x-2.jar.verdict"));
        deploy(4);
        plugins.remove("x");
        assertEquals("", states("x") + added() + names(x));
    }

    @Test
    void anExclusivePluginHasNone() {
        trials(200, "exclusive", "x");
        assertText(
                "x 2.0.0 can have no trial, since it is exclusive and replaces the running version in place: it gets all the calls at once.",
                saidOf("trial", () -> deploy(2)));
        awaitStates("2 running, 1 superseded");
    }
}
