package dev.patchbay.consumer.lifecycle;

import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;

/** One provider's time away, from when it is closed until it is replaced, given up or resumed. Callers wait on this. */
final class Absence {
    private final Drain drain;
    private final boolean paused;
    private final long began;
    private final CountDownLatch over;
    private final CountDownLatch released = new CountDownLatch(1);
    private volatile boolean overdue;

    /**
     * @param paused whether it is only closed for the sake of others that leave, and keeps its instance
     * @param pause the pause that has turned into this departure, whose waiters go on waiting
     */
    Absence(Drain drain, boolean paused, @Nullable Absence pause) {
        this.drain = drain;
        this.paused = paused;
        began = System.nanoTime();
        over = pause == null ? new CountDownLatch(1) : pause.over;
    }

    Drain drain() {
        return drain;
    }

    boolean isPaused() {
        return paused;
    }

    long began() {
        return began;
    }

    boolean readmit(long[] slots, int slot, long id, Instances instances) {
        // The thread that has paused a provider may still use it: it is alive, and would wait for that very thread.
        if (paused && drain.isOnThisThread()) {
            Guard.enter(slots, slot, id);
            return true;
        }
        if (drain.isReleasingOnThisThread()) {
            Guard.enter(slots, slot, id);
            if (drain.isReleasingOnThisThread() && instances.factory() != null) {
                return true;
            }
            Guard.exit(slots, slot);
        }
        return drain.readmit(slots, slot, id);
    }

    boolean isOverdue() {
        return overdue;
    }

    void markOverdue() {
        overdue = true;
    }

    void end() {
        over.countDown();
        Creation.wake();
    }

    boolean isOver() {
        return over.getCount() == 0;
    }

    boolean awaitEnd(long millis) {
        return Waits.await(over, millis);
    }

    void markReleased() {
        released.countDown();
    }

    /** For a second thread that wants the same provider gone. False if the time ran out. */
    boolean awaitRelease(long millis) {
        return drain.isOnThisThread() || drain.isHeldByThisThread() || Waits.await(released, millis);
    }
}
