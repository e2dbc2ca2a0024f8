package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A plugin's code, on a thread of its own, so that it holds up nobody if it hangs. */
public final class Step {
    private static final long POLL_MILLIS = 5;
    private static final ThreadLocal<Boolean> INSIDE = new ThreadLocal<>();

    private final CountDownLatch done = new CountDownLatch(1);
    private final long deadline;
    private final Thread thread;
    private volatile @Nullable Throwable failure;

    interface Code {
        void run() throws Refusal;
    }

    /** Begins it. */
    Step(String threadName, long limitMillis, Code code) {
        deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limitMillis);
        thread = Waits.daemon(threadName, () -> {
            INSIDE.set(true);
            try {
                code.run();
            } catch (Throwable e) {
                failure = e;
            } finally {
                done.countDown();
            }
        });
        thread.start();
    }

    /** Whether a deployment may be waiting for this thread, which therefore must not wait for one. */
    public static boolean isThisThread() {
        return INSIDE.get() != null;
    }

    /**
     * False if the time ran out, and then the code is interrupted.
     *
     * @param check throws if the caller should wait no longer, and leave the code running
     */
    boolean await(Runnable check) throws Refusal {
        while (!Waits.await(done, POLL_MILLIS)) {
            check.run();
            if (System.nanoTime() - deadline >= 0) {
                interrupt();
                return false;
            }
        }
        Throwable thrown = failure;
        if (thrown != null) {
            throw Refusal.of(thrown);
        }
        return true;
    }

    void interrupt() {
        thread.interrupt();
    }
}
