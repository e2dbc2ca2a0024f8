package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.patchbay.Change;
import dev.patchbay.ChangeListener;
import dev.patchbay.Lease;
import dev.patchbay.NoProviderException;
import dev.patchbay.Registration;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.io.File;
import java.nio.file.Files;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Collectors;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordingFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;

/** What listeners hear, which is what the history keeps. */
class HistorySpec extends Folders {
    private final List<Change> heard = new CopyOnWriteArrayList<>();

    private void hear() {
        work.providers();
        add(ChangeListener.class, "listener", heard::add);
    }

    private String told() {
        add(Work.class, "end", DrainSpec.called("end")).close();
        await(() -> heard.stream().anyMatch(change -> change.name().equals("end")));
        return heard.stream()
                .filter(change -> !change.name().matches("listener|end"))
                .map(change -> change.kind() + " " + change.name().replace(PLUGINS + File.separator, "") + " ["
                        + change.origin() + "]: " + change.cause())
                .collect(Collectors.joining("\n"));
    }

    @Test
    void aSeriesOfChangesGivesExactlyThisHistory() throws Exception {
        hear();
        Instant began = Instant.now();
        drop("x.jar", version(1));
        call("x");
        drop("x.jar", version(2).puppet("extra", Work.class, "tag=e", "patchbay.key=e"));
        drop("x.jar", version(3, Jar.UNMET));
        drop("x.jar", version(4, "fails=yes"));
        drop("x.jar", version(5));
        drop("y.jar", Jar.bundle("y", 1).puppet("flaky", Work.class, "tag=y", "patchbay.key=y", "fails=yes"));
        assertThrows(NoProviderException.class, () -> call("y"));
        Life.ON_ACTIVATION.set(properties -> {});
        await(() -> work.key("y")
                .orElse(DrainSpec.called("none"))
                .call(one -> one.perform(PAUSE))
                .equals("y"));
        saidOf("uninstalled y", () -> Files.delete(PLUGINS.resolve("y.jar")));
        bay.configure(Map.of("drain.millis", 20, "grace.millis", 200));
        Registration held = add(Work.class, "held", DrainSpec.called("held"), "patchbay.key", "h");
        try (Lease<Work> lease = inThread("holder", () -> work.key("h").lease()).join()) {
            held.close();
        }
        assertText(
                """
                ADDED job [x 1.0.0]: its plugin provides it
                SWAPPED job [x 2.0.0]: it replaces x 1.0.0
                ADDED extra [x 2.0.0]: its plugin provides it
                REFUSED x.jar [x 3.0.0]: job would not run: its reference "db" needs a provider of java.lang.Readable
                REFUSED x.jar [x 4.0.0]: job failed to activate: java.lang.IllegalStateException: the database is down. If it cannot run beside its old version, name x in the setting exclusive
                SWAPPED job [x 5.0.0]: it replaces x 2.0.0
                REMOVED extra [x 2.0.0]: the new version does not have it
                ADDED flaky [y 1.0.0]: its plugin provides it
                FAILED flaky [y 1.0.0]: java.lang.IllegalStateException: the database is down
                RECOVERED flaky [y 1.0.0]: a retry has worked
                REMOVED flaky [y 1.0.0]: its plugin has stopped, or has withdrawn it
                ADDED held [registered]: it was registered
                REMOVED held [registered]: its registration was closed
                WAIT_EXPIRED held [registered]: it was released while in use by a lease taken by thread "holder": shorten the call, or raise drain.millis
                """.replace("thread \"holder\"", "HOLDER"),
                told().replaceAll("thread \"holder\"|a thread that has ended", "HOLDER"));
        for (Change change : heard) {
            assertEquals(
                    change.kind().name().matches("ADDED|REMOVED|FAILED"),
                    change.duration().isZero(),
                    change::toString);
            assertTrue(change.name().equals("listener") || !change.time().isBefore(began), change::toString);
        }
    }

    @Test
    void aListenerThatHangsOrThrowsHarmsNeitherASwapNorAnotherListener() {
        CountDownLatch free = new CountDownLatch(1);
        List<Change> late = new CopyOnWriteArrayList<>();
        add(ChangeListener.class, "hangs", change -> {
            await(free);
            late.add(change);
        });
        add(ChangeListener.class, "throws", change -> {
            throw new AssertionError("no");
        });
        hear();
        drop("x.jar", version(1));
        drop("x.jar", version(2));
        assertEquals("v2", call("x"));
        assertTrue(told().endsWith("it replaces x 1.0.0"));
        free.countDown();
        await(() -> late.size() == heard.size() + 2 && late.get(late.size() - 1).kind() == Change.Kind.REMOVED);
        assertEquals(heard, late.subList(2, late.size()));
        await(() -> warnings.contains(
                "throws [registered] threw while it heard of a change: java.lang.AssertionError: no"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"db.password", ".secret", "apiKey"})
    void aReasonKeepsASecretToItself(String property) {
        hear();
        Life.ON_ACTIVATION.set(properties -> {
            throw new IllegalStateException(
                    "cannot sign in with " + properties.get(property) + " at x://me:other@host");
        });
        drop("x.jar", version(1, property + "=hunter2"));
        assertThrows(NoProviderException.class, () -> call("x"));
        assertTrue(told().endsWith("cannot sign in with *** at x://me:***@host"), this::told);
        assertFalse((work.explain() + " " + warnings).contains("hunter2"));
    }

    @Test
    void aProviderThatIsNotBackIsMissingUntilItIs() throws Exception {
        assumeTrue(inFramework());
        hear();
        Bundle bundle =
                FrameworkUtil.getBundle(Spec.class).getBundleContext().installBundle("history", version(1).stream());
        try {
            bundle.start();
            call("x");
            bundle.update(version(2, Jar.UNMET).stream());
            await(() -> heard.size() == 3);
            add(Readable.class, "db", buffer -> 0);
            assertEquals("v2", call("x"));
            assertLinesMatch(
                    List.of(
                            "ADDED job .*",
                            "MISSING job .*: its reference \"db\" needs .*",
                            "RECOVERED job \\[x 2.0.0]: it is back"),
                    told().lines().filter(line -> line.contains(" job ")).toList());
        } finally {
            bundle.uninstall();
        }
    }

    @Test
    void changesAreFlightRecorderEvents() throws Exception {
        try (Recording recording = new Recording()) {
            recording.start();
            add(Work.class, "recorded", DrainSpec.called("r")).close();
            recording.dump(folder.resolve("r.jfr"));
        }
        assertEquals(
                List.of("ADDED recorded", "REMOVED recorded"),
                RecordingFile.readAllEvents(folder.resolve("r.jfr")).stream()
                        .filter(event -> event.getEventType().getName().equals("dev.patchbay.Change"))
                        .map(event -> event.getString("kind") + " " + event.getString("name"))
                        .toList());
    }
}
