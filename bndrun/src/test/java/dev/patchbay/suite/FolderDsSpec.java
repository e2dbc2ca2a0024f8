package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.patchbay.Registration;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Dynamic references and immediate components in a folder's plugins. */
class FolderDsSpec extends Judging {
    private final List<Object> activated = new CopyOnWriteArrayList<>();

    @BeforeEach
    void noteActivations() {
        Life.ON_ACTIVATION.set(Life.FAIL_IF_TOLD.andThen(properties -> activated.add(properties.get("tag"))));
    }

    private static Jar starting(int number, String... parts) {
        return Jar.bundle("x", number)
                .component(
                        "start",
                        Jar.PUPPET,
                        "",
                        Stream.concat(Stream.of("tag=s" + number), Stream.of(parts))
                                .toArray(String[]::new));
    }

    @ParameterizedTest
    @ValueSource(strings = {"none", "x"})
    void aDynamicReferenceFollowsPluginsAsTheyComeChangeAndGo(String exclusive) {
        bay.configure(Map.of("exclusive", exclusive));
        drop(
                "roll.jar",
                Jar.bundle("roll", 1)
                        .fixture("listing")
                        .component(
                                "roll",
                                "dev.patchbay.fixture.listing.Roll",
                                Work.class.getName(),
                                "patchbay.key=roll",
                                "<reference name='m' interface='dev.patchbay.fixture.api.Work' cardinality='0..n' policy='dynamic' bind='add' unbind='remove' target='(patchbay.key=x)'/>"));
        assertEquals("[] []", call("roll"));
        deploy(1);
        assertEquals("[v1] [v1]", call("roll"));
        deploy(2);
        awaitTheDrains();
        assertEquals("[v2] [v2]", call("roll"));
        plugins.remove("x");
        awaitTheDrains();
        assertEquals("[] []", call("roll"));
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }

    @Test
    void aComponentWithNoServiceRunsWithItsPluginAndIsProved() {
        drop("x-1.jar", starting(1));
        assertEquals(List.of("s1"), activated);
        String said = drop("x-2.jar", starting(2, "fails=yes"));
        assertTrue(
                said.startsWith(
                        "x-2.jar is not used: start failed to activate: java.lang.IllegalStateException: the database is down"),
                said);
        CountDownLatch stopped = new CountDownLatch(1);
        Life.LAST_WISH.set(stopped::countDown);
        plugins.remove("x");
        await(stopped);
    }

    @Test
    void anImmediateComponentRunsForAsLongAsItIsSatisfied() {
        drop("x-1.jar", version(1, "immediate='true'", Jar.boundTo("base")));
        for (int round = 0; round < 2; round++) {
            assertEquals(round, activated.size());
            Registration base = add(Work.class, "base", body -> "base", "patchbay.key", "base");
            assertEquals(round + 1, activated.size());
            AtomicBoolean stopped = new AtomicBoolean();
            Life.LAST_WISH.set(() -> stopped.set(true));
            base.close();
            assertTrue(stopped.get());
        }
    }

    @Test
    void aJobThatRunsIsNotReplacedByOneThatCannot() {
        drop("x-1.jar", starting(1));
        assertText(
                "x-2.jar is not used: start would not run: its reference \"db\" needs a provider of java.lang.Readable"
                        + STAYS,
                drop("x-2.jar", starting(2, Jar.UNMET)));
    }

    @Test
    void aJobThatHasFailedStartsWithAnotherProviderAndCanUseItOnItsWayDown() {
        drop("x-1.jar", starting(1, Jar.boundTo("base"), "flushes=yes"));
        Life.ON_ACTIVATION.set(properties -> {
            throw new IllegalStateException("not with that one");
        });
        add(Work.class, "bad", body -> "bad", "patchbay.key", "base").close();
        noteActivations();
        AtomicInteger calls = new AtomicInteger();
        add(Work.class, "good", body -> "call " + calls.incrementAndGet(), "patchbay.key", "base")
                .close();
        assertEquals("[s1] 1", activated + " " + calls);
    }

    @Test
    void aTrialSaysThatAJobRunsTwice() {
        deploy(1, "immediate='true'");
        bay.configure(Map.of("swap.trial.percent", 10));
        assertTrue(saidOf("Both versions", () -> deploy(2, "immediate='true'"))
                .startsWith("Both versions of x run their immediate components during the trial."));
    }

    @Test
    void onAPlainJvmADisabledJobStops() {
        assumeFalse(inFramework());
        drop("x-1.jar", starting(1));
        AtomicBoolean stopped = new AtomicBoolean();
        Life.LAST_WISH.set(() -> stopped.set(true));
        bay.configure(Map.of("disabled", "x"));
        assertTrue(stopped.get());
        bay.configure(Map.of());
        assertEquals(List.of("s1", "s1"), activated);
    }
}
