package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** No plugin's code holds up another's deployment, or its own successor. */
class FolderHangSpec extends Folders {
    private final CountDownLatch stuck = new CountDownLatch(1);
    private final Semaphore never = new Semaphore(0);
    private final AtomicInteger hangs = new AtomicInteger();

    private static Jar other(int number) {
        return Jar.bundle("y", number).puppet("other", Work.class, "tag=y" + number, "patchbay.key=y");
    }

    private void hang() {
        hangs.incrementAndGet();
        stuck.countDown();
        never.acquireUninterruptibly();
    }

    private void hangTheActivationOf(String tag) {
        Life.ON_ACTIVATION.set(properties -> {
            if (properties.get("tag").equals(tag)) {
                hang();
            }
        });
    }

    @AfterEach
    void letGo() {
        never.release(100);
    }

    @Test
    void aStartThatHangsHoldsUpNeitherAnotherPluginNorItsOwnSuccessor() {
        bay.configure(Map.of("swap.drain.millis", FOR_EVER, "drain.millis", 100));
        drop("x.jar", version(1));
        drop("y.jar", other(1));
        hangTheActivationOf("v2");
        saidOf("updated to y", () -> {
            put("x.jar", version(2).bytes());
            put("y.jar", other(2).bytes());
        });
        await(stuck);
        assertEquals("updated to x 3.0.0, from x.jar.", drop("x.jar", version(3)));
    }

    @Test
    void aStartThatRanOutOfTimeIsNotRepeated() {
        bay.configure(Map.of("swap.drain.millis", 1000));
        drop("x.jar", version(1));
        hangTheActivationOf("v2");
        assertTrue(drop("x.jar", version(2)).endsWith(STAYS));
        drop("y.jar", other(1));
        drop("y.jar", other(2));
        assertEquals(1, hangs.get());
    }

    @Test
    void aStopThatHangsIsToldOfAndHoldsUpNothing() {
        bay.configure(Map.of("swap.drain.millis", 1000));
        drop("x.jar", version(1));
        call("x");
        Life.LAST_WISH.set(this::hang);
        drop("x.jar", version(2));
        await(stuck);
        assertEquals("updated to x 3.0.0, from x.jar.", drop("x.jar", version(3)));
        await(() -> warnings.contains(
                "job [x 1.0.0] has not stopped after 1000 ms, and is left behind: shorten its deactivation,"
                        + " or raise swap.drain.millis."));
    }

    @Test
    void anExclusivePluginWhoseStopHangsIsLeftBehind() {
        bay.configure(Map.of("swap.drain.millis", 1000, "drain.millis", 100, "exclusive", "x"));
        drop("x.jar", version(1));
        call("x");
        Life.LAST_WISH.set(this::hang);
        assertEquals("updated to x 2.0.0, from x.jar.", drop("x.jar", version(2)));
        assertEquals("v2", call("x"));
    }

    @Test
    void anExclusivePluginIsPutBackThoughItsSuccessorsStartHangs() {
        bay.configure(Map.of("swap.drain.millis", 1000, "exclusive", "x"));
        drop("x.jar", version(1));
        hangTheActivationOf("v2");
        assertTrue(drop("x.jar", version(2, "immediate='true'")).endsWith(STAYS));
        assertEquals("v1", call("x"));
        assertEquals("updated to x 3.0.0, from x.jar.", drop("x.jar", version(3)));
        assertEquals(1, work.key("x").each(one -> one.perform(PAUSE)));
    }

    @Test
    void callersBehindACreationThatHangsCanBeInterruptedAndGoOnAfterASwap() {
        hangTheActivationOf("v1");
        drop("x.jar", version(1));
        inThread("first", () -> call("x"));
        await(stuck);
        List<Thread> threads = new CopyOnWriteArrayList<>();
        List<CompletableFuture<String>> calls = new ArrayList<>();
        for (int i = 1; i <= 2; i++) {
            int started = i;
            calls.add(inThread("waiting", () -> threads.add(Thread.currentThread()) ? call("x") : ""));
            await(() -> threads.size() == started && threads.get(started - 1).getState() == Thread.State.WAITING);
        }
        threads.get(0).interrupt();
        assertText(
                "This thread was interrupted while it waited for thread \"first\" to create job [x 1.0.0].",
                assertThrows(CompletionException.class, calls.get(0)::join)
                        .getCause()
                        .getMessage());
        drop("x.jar", version(2));
        assertEquals("v2", calls.get(1).join());
    }
}
