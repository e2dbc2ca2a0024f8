package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.patchbay.Lease;
import dev.patchbay.Selection;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Parcel;
import dev.patchbay.fixture.api.Work;
import dev.patchbay.validation.Validation;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Make before break, on every runtime. The system property {@code swaps} sets the length of the run under load. */
class FolderSwapSpec extends Folders {
    private static final int SWAPS = Integer.getInteger("swaps", 24);

    private static Jar withValidator(int number, String part) {
        return version(number, part).puppet("check", Validator.class, "tag=v" + number, part);
    }

    @Test
    void noCallIsLostDivertedOrDoubledAndNoBadVersionIsCalled() {
        add(Work.class, "default", DrainSpec.called("default"), "patchbay.key", "x", "service.ranking", -1);
        Life.ON_ACTIVATION.set(properties -> {
            Life.FAIL_IF_TOLD.accept(properties);
            LockSupport.parkNanos(properties.containsKey("slow") ? 100_000_000 : 0);
        });
        Validation validation = bay.select(Validation.class).proxy();
        Set<String> good = ConcurrentHashMap.newKeySet();
        good.add("v1");
        drop("x.jar", withValidator(1, ""));
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        AtomicInteger number = new AtomicInteger(1);
        Load.Tally tally = Load.during(
                SWAPS,
                () -> {
                    loaders.add(new WeakReference<>(
                            work.key("x").call(Work::token).getClass().getClassLoader()));
                    int next = number.incrementAndGet();
                    String part = List.of("", "slow=yes", "", "fails=yes", "", Jar.UNMET, "", Jar.UNCONFIGURED)
                            .get(next % 8);
                    boolean works = part.isEmpty() || part.startsWith("slow");
                    if (works) {
                        good.add("v" + next);
                    }
                    String said = drop("x.jar", withValidator(next, part));
                    assertTrue(works ? said.startsWith("updated to x " + next) : said.endsWith(STAYS), said);
                    assertTrue(!works || call("x").equals("v" + next));
                },
                List.of(
                        () -> {
                            String answer = call("x");
                            assertTrue(good.contains(answer), answer);
                        },
                        () -> assertEquals(2, work.key("x").each(one -> one.perform(PAUSE))),
                        () -> {
                            List<Violation> found = validation.validate(new Parcel(List.of()));
                            assertTrue(
                                    found.size() == 1
                                            && good.contains(found.get(0).message()),
                                    found::toString);
                        }));
        System.out.printf(
                "%s: %d swaps, %d calls, %d faults%n",
                System.getProperty("test.runtime"),
                SWAPS,
                tally.calls(),
                tally.faults().size());
        assertEquals(Map.of(), tally.faults());
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
        drop("x.jar", withValidator(number.incrementAndGet(), ""));
        await(() -> usedMemory() > 0 && loaders.stream().allMatch(loader -> loader.refersTo(null)));
    }

    @Test
    void aLongCallEndsOnItsOwnVersionThoughGoodAndBadOnesCome() {
        bay.configure(Map.of("drain.millis", 60));
        drop("x.jar", version(1));
        String answer = work.key("x")
                .call(one -> one.perform(() -> {
                    assertTrue(drop("x.jar", version(2, "fails=yes")).endsWith(STAYS));
                    drop("x.jar", version(3));
                    drop("x.jar", version(4));
                    assertEquals("v4", inThread("other", () -> call("x")).join());
                }));
        assertEquals("v1", answer);
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }

    /** The third of each takes a short cut. */
    @Test
    void leasesAndRoundsHaveTheirOwnVersionsLoaderAndDoNotKeepIt() {
        Selection<Work> held = work.key("x");
        ClassLoader callers = Thread.currentThread().getContextClassLoader();
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        for (int number = 1; number <= 2; number++) {
            String tag = "v" + number;
            drop("x.jar", version(number));
            WeakReference<ClassLoader> own =
                    new WeakReference<>(held.call(Work::token).getClass().getClassLoader());
            loaders.add(own);
            Runnable inside = () -> assertSame(own.get(), Thread.currentThread().getContextClassLoader());
            for (int time = 0; time < 3; time++) {
                try (Lease<Work> lease = held.lease()) {
                    assertEquals(tag, lease.get().perform(inside));
                    assertEquals(lease.get(), lease.get());
                }
                assertEquals(1, held.each(one -> assertEquals(tag, one.perform(inside))));
                assertSame(callers, Thread.currentThread().getContextClassLoader());
            }
        }
        drop("x.jar", version(3));
        await(() -> usedMemory() > 0 && loaders.stream().allMatch(loader -> loader.refersTo(null)));
        assertEquals("v3", held.call(one -> one.perform(PAUSE)));
    }

    @Test
    void aSlowActivationHoldsUpNoCaller() {
        drop("x.jar", version(1));
        assertEquals("v1", call("x"));
        List<String> meanwhile = new CopyOnWriteArrayList<>();
        Life.ON_ACTIVATION.set(
                properties -> meanwhile.add(inThread("caller", () -> call("x")).join()));
        drop("x.jar", version(2));
        assertEquals(List.of("v1"), meanwhile);
        assertEquals("v2", call("x"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"x", "x;singleton:=true"})
    void aVersionThatHangsIsRefused(String name) {
        bay.configure(Map.of("swap.drain.millis", 1000));
        drop("x.jar", version(1).header("Bundle-SymbolicName", name));
        call("x");
        Life.ON_ACTIVATION.set(properties -> await(() ->
                properties.get("tag").equals("v1") || Thread.currentThread().isInterrupted()));
        assertEquals(
                "x.jar is not used: it has not started after 1000 ms: shorten its activation, or raise swap.drain.millis"
                        + STAYS,
                drop("x.jar", version(2).header("Bundle-SymbolicName", name)));
        assertEquals("v1", call("x"));
    }

    @Test
    void aRoundStaysOnOneVersionOfEachPlugin() {
        IntFunction<Jar> pair =
                number -> version(number).puppet("last", Work.class, "tag=v" + number, "patchbay.key=x");
        IntFunction<Jar> between =
                number -> Jar.bundle("y", number).puppet("k", Work.class, "tag=y" + number, "patchbay.key=x");
        drop("x.jar", pair.apply(1));
        drop("y.jar", between.apply(1));
        List<String> seen = new ArrayList<>();
        work.key("x")
                .each(one -> seen.add(one.perform(() -> {
                    if (seen.isEmpty()) {
                        drop("x.jar", pair.apply(2));
                        drop("y.jar", between.apply(2));
                    }
                })));
        assertEquals(List.of("v1", "y2", "v1"), seen);
    }

    @Test
    void whatAPluginRegistersIsSwappedWithIt() {
        IntFunction<Jar> registering = number -> version(number, "registers=extra", Jar.PATCHBAY);
        drop("x.jar", registering.apply(1));
        List<String> seen = new ArrayList<>();
        work.key("x").run(one -> {
            drop("x.jar", registering.apply(2));
            work.key("extra").each(extra -> seen.add(extra.perform(PAUSE)));
        });
        assertEquals(List.of("v2"), seen);
    }

    @Test
    void aDescriptorThatScrRefusesReplacesNothing() {
        assumeTrue(inFramework());
        drop("x.jar", version(1));
        assertEquals(
                "x.jar is not used: job would not run: SCR has refused its descriptor: see SCR's log" + STAYS,
                drop("x.jar", version(2, "<reference name='a' interface='java.lang.Readable' cardinality='many'/>")));
    }

    @Test
    void aNewVersionBindsItsOwnProvidersAndIsNotRestarted() {
        IntFunction<Jar> pair = number ->
                version(number, Jar.boundTo("inner")).puppet("inner", Work.class, "tag=inner", "patchbay.key=inner");
        drop("x.jar", pair.apply(1));
        WeakReference<Object> old = new WeakReference<>(work.key("x").call(Work::token));
        AtomicInteger activations = new AtomicInteger();
        Life.ON_ACTIVATION.set(properties -> activations.incrementAndGet());
        drop("x.jar", pair.apply(2));
        await(() -> usedMemory() > 0 && old.refersTo(null));
        assertEquals("v2", call("x"));
        assertEquals(List.of(2, 0), List.of(activations.get(), Life.CALLS_ON_THE_DEAD.get()));
    }

    @Test
    void aReferenceToAnotherPluginSurvivesItsSwaps() {
        drop("x.jar", version(1));
        drop(
                "user.jar",
                Jar.bundle("user", 1).puppet("user", Work.class, "tag=user", "patchbay.key=user", Jar.boundTo("x")));
        AtomicInteger number = new AtomicInteger(1);
        Load.Tally tally = Load.during(
                5,
                () -> drop("x.jar", version(number.incrementAndGet())),
                Collections.nCopies(2, () -> assertEquals("user", call("user"))));
        assertEquals(Map.of(), tally.faults());
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }
}
