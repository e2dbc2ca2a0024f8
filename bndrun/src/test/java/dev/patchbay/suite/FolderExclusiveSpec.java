package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plugins that cannot run twice, and the running versions that must not be stopped for a doubtful one. */
class FolderExclusiveSpec extends Folders {
    private static int freePort() throws IOException {
        try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            return free.getLocalPort();
        }
    }

    private static Jar server(int number, int port, String part) {
        return Jar.bundle("x", number)
                .fixture("needy")
                .component(
                        "server",
                        NEEDY + "Listening",
                        Work.class.getName(),
                        "tag=v" + number,
                        "patchbay.key=x",
                        "port=" + port,
                        part);
    }

    @Test
    void aPluginThatBindsAPortIsUpdatedInPlace() throws IOException {
        int port = freePort();
        drop("x.jar", server(1, port, ""));
        Load.Tally tally = Load.during(
                1,
                () -> assertEquals("updated to x 2.0.0, from x.jar.", drop("x.jar", server(2, port, ""))),
                List.of(() -> assertTrue(call("x").matches("v1|v2"))));
        assertEquals(Map.of(), tally.faults());
        assertEquals("v2", call("x"));
    }

    @Test
    void aProviderThatBindsAPortCanMoveToAnotherPlugin() throws IOException {
        int port = freePort();
        drop("x.jar", server(1, port, "").puppet("rest", Work.class, "tag=rest"));
        byte[] giver = Jar.bundle("x", 2).puppet("rest", Work.class, "tag=rest").bytes();
        byte[] taker = server(2, port, "").header("Bundle-SymbolicName", "y").bytes();
        Load.Tally tally = Load.during(
                1,
                () -> assertEquals("installed y 2.0.0, from y.jar.", saidOf("y.jar", () -> {
                    put("x.jar", giver);
                    put("y.jar", taker);
                })),
                List.of(() -> assertTrue(call("x").matches("v1|v2"))));
        assertEquals(Map.of(), tally.faults());
        assertEquals("v2", call("x"));
    }

    @Test
    void aVersionThatCouldNotGiveItsPortUpIsNotStopped() {
        drop(
                "x.jar",
                new Jar().fixture("needy").component("job", NEEDY + "Helped", Work.class.getName(), "patchbay.key=x"));
        Object instance = work.key("x").call(Work::token);
        Life.ON_ACTIVATION.set(properties -> {
            throw new UncheckedIOException(new java.net.BindException("taken"));
        });
        String said = drop("x.jar", new Jar().fixture("puppet").puppet("job", Work.class, "patchbay.key=x"));
        assertTrue(
                said.endsWith(
                        "No deactivate method of the running version could free that: if that version holds it, restart the application"
                                + STAYS),
                said);
        assertSame(instance, work.key("x").call(Work::token));
    }

    @Test
    void aConflictCutsNoLongCallShort() throws IOException {
        bay.configure(Map.of("drain.millis", 100));
        int port = freePort();
        drop("x.jar", server(1, port, ""));
        work.key("x").run(inside -> {
            assertEquals(
                    "x.jar is not used: it needs a port or a lock of the running version, which still had calls inside after 100 ms:"
                            + " touch the jar to try again, or name it in the setting exclusive to cut such calls short"
                            + STAYS,
                    drop("x.jar", server(2, port, "")));
            assertEquals("v1", inside.perform(PAUSE));
        });
    }

    @Test
    void aRoundThatIsStillInAnUnrelatedPluginHoldsNoUpdateUp() throws IOException {
        int port = freePort();
        drop("x.jar", server(1, port, ""));
        drop("y.jar", Jar.bundle("y", 1).puppet("other", Work.class, "tag=y", "patchbay.key=x", "service.ranking=1"));
        List<String> seen = new CopyOnWriteArrayList<>();
        Runnable change = () -> {
            if (seen.isEmpty()) {
                seen.add(drop("x.jar", server(2, port, "")));
            }
        };
        work.key("x").each(one -> seen.add(one.perform(change)));
        assertEquals(List.of("updated to x 2.0.0, from x.jar.", "y", "v2"), seen);
    }

    @Test
    void anyOtherFailureLeavesTheRunningVersionAlone() {
        drop("x.jar", version(1));
        Object instance = work.key("x").call(Work::token);
        Life.ON_ACTIVATION.set(properties -> {
            throw new IllegalStateException("the lock is already in use");
        });
        assertEquals(
                "x.jar is not used: job failed to activate: java.lang.IllegalStateException: the lock is already in use."
                        + " If it cannot run beside its old version, name x in the setting exclusive" + STAYS,
                drop("x.jar", version(2)));
        assertSame(instance, work.key("x").call(Work::token));
    }

    @ParameterizedTest
    @ValueSource(strings = {"singleton", "header", "setting"})
    void anExclusivePluginNeverRunsTwice(String by) {
        bay.configure(Map.of("exclusive", by.equals("setting") ? "x" : ""));
        IntFunction<Jar> exclusive = number -> version(number)
                .header("Bundle-SymbolicName", "x;singleton:=" + by.equals("singleton"))
                .header("Patchbay-Exclusive", "" + by.equals("header"));
        drop("x.jar", exclusive.apply(1));
        call("x");
        List<String> events = new CopyOnWriteArrayList<>();
        Life.LAST_WISH.set(() -> events.add("old down"));
        Life.ON_ACTIVATION.set(properties -> events.add("new up"));
        drop("x.jar", exclusive.apply(2));
        assertEquals(List.of("old down", "new up"), events);
        assertEquals("v2", call("x"));
    }

    @Test
    void anExclusivePluginIsNotStoppedForAVersionThatDoesNotLink() {
        drop("x.jar", version(1).header("Bundle-SymbolicName", "x;singleton:=true"));
        Object instance = work.key("x").call(Work::token);
        assertTrue(drop(
                        "x.jar",
                        version(2)
                                .header("Bundle-SymbolicName", "x;singleton:=true")
                                .without(Jar.PUPPET.replace('.', '/') + ".class"))
                .endsWith(STAYS));
        assertSame(instance, work.key("x").call(Work::token));
    }

    @Test
    void anExclusivePluginIsNotStoppedAgainForAnotherJarsSake() {
        bay.configure(Map.of("exclusive", "x", "grace.millis", 200));
        drop("x.jar", version(1));
        assertTrue(drop("x.jar", version(2, Jar.UNMET)).endsWith(STAYS));
        Object instance = work.key("x").call(Work::token);
        drop("one.jar", new Jar().entry("a", ""));
        drop("two.jar", new Jar().entry("b", ""));
        assertSame(instance, work.key("x").call(Work::token));
    }

    @Test
    void aLazyBundleIsStartedOnlyOnceItsOldVersionHasStopped() {
        bay.configure(Map.of("exclusive", "x"));
        IntFunction<Jar> lazy = number -> version(number, "immediate='true'").header("Bundle-ActivationPolicy", "lazy");
        drop("x.jar", lazy.apply(1));
        List<Object> events = new CopyOnWriteArrayList<>();
        Life.ON_ACTIVATION.set(properties -> events.add(properties.get("tag")));
        Life.LAST_WISH.set(() -> events.add("stop"));
        drop("x.jar", lazy.apply(2));
        assertEquals(List.of("stop", "v2"), events);
    }

    /** Puts in a version of x, which renames its provider, and of y, which is exclusive and refers to it. */
    private void putAPair(int number) {
        byte[] x = Jar.bundle("x", number)
                .puppet(
                        "name" + number,
                        Work.class,
                        "tag=v" + number,
                        "patchbay.key=x",
                        "pair=yes",
                        "service.ranking=1")
                .bytes();
        byte[] y = Jar.bundle("y", number)
                .header("Patchbay-Exclusive", "true")
                .puppet("later", Work.class, "tag=y" + number, "pair=yes", Jar.boundTo("x"))
                .bytes();
        put("x.jar", x);
        put("y.jar", y);
    }

    @Test
    void aRoundThatHasBegunEndsOnTheOldVersionsOfPluginsThatChangeWithAnExclusiveOne() {
        bay.configure(Map.of("drain.millis", 30_000));
        saidOf("installed y", () -> putAPair(1));
        List<String> seen = new CopyOnWriteArrayList<>();
        Runnable change = () -> {
            if (seen.isEmpty()) {
                putAPair(2);
                await(() -> waitsIn("patchbay-stop")
                        || warnings.stream().anyMatch(said -> said.startsWith("updated to y")));
            }
        };
        saidOf("updated to y", () -> work.where("(pair=yes)").each(one -> seen.add(one.perform(change))));
        assertEquals(List.of("v1", "y1"), seen);
    }

    @Test
    void aRoundThatBeginsWhileAnExclusivePluginIsAwayCallsOnlyTheNewVersions() throws InterruptedException {
        saidOf("installed y", () -> putAPair(1));
        List<String> seen = new CopyOnWriteArrayList<>();
        Thread caller = new Thread(() -> work.where("(pair=yes)").each(one -> seen.add(one.perform(PAUSE))));
        Life.ON_ACTIVATION.set(properties -> {
            if ("y2".equals(properties.get("tag")) && caller.getState() == Thread.State.NEW) {
                caller.start();
                await(() -> caller.getState() == Thread.State.TIMED_WAITING);
            }
        });
        saidOf("updated to y", () -> putAPair(2));
        caller.join();
        assertEquals(List.of("v2", "y2"), seen);
    }

    @Test
    void noRoundLacksAProviderThatARefusedVersionHasRenamed() {
        bay.configure(Map.of("exclusive", "x"));
        drop("x.jar", version(1));
        AtomicInteger number = new AtomicInteger(1);
        Load.Tally tally = Load.during(
                5,
                () -> assertTrue(drop(
                                "x.jar",
                                Jar.bundle("x", number.incrementAndGet())
                                        .puppet("renamed", Work.class, "tag=bad", "fails=yes"))
                        .endsWith(STAYS)),
                Collections.nCopies(
                        2, () -> assertEquals(1, work.key("x").requireAll().each(one -> one.perform(PAUSE)))));
        assertEquals(Map.of(), tally.faults());
    }

    @Test
    void whatIsPutBackIsTheOriginalAndIfThatFailsTheMessageSaysSo() {
        bay.configure(Map.of("exclusive", "x", "grace.millis", 200));
        drop("x.jar", version(1));
        Class<?> original = work.key("x").call(Work::token).getClass();
        String failure = "job failed to activate: java.lang.IllegalStateException: the database is down";
        assertEquals("x.jar is not used: " + failure + STAYS, drop("x.jar", version(2, "fails=yes")));
        assertEquals(!inFramework(), original == work.key("x").call(Work::token).getClass());
        Life.ON_ACTIVATION.set(properties -> Life.FAIL_IF_TOLD.accept(Map.of("fails", "")));
        assertEquals(
                "x.jar is not used: " + failure + ". The version that ran before did not start again either: " + failure
                        + ".",
                drop("x.jar", version(3)));
        Life.ON_ACTIVATION.set(Life.FAIL_IF_TOLD);
        await(() -> work.key("x")
                .orElse(body -> "none")
                .call(one -> one.perform(PAUSE))
                .equals("v1"));
    }

    @Test
    void aVersionThatIsPutBackHasEachProviderOnce() {
        BiFunction<Integer, String, Jar> listing = (number, part) -> version(number, part)
                .header("Bundle-SymbolicName", "x;singleton:=true")
                .fixture("needy")
                .entry("META-INF/services/" + Work.class.getName(), NEEDY + "Loading");
        drop("x.jar", listing.apply(1, ""));
        call("x");
        for (int bad = 2; bad <= 3; bad++) {
            assertTrue(drop("x.jar", listing.apply(bad, "fails=yes")).endsWith(STAYS));
            assertEquals(1, work.key("codecs").each(one -> one.perform(PAUSE)));
        }
    }
}
