package dev.patchbay.pipeline;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Hands batches from the thread that reads to the thread that checks. One batch fills while the other is worked on, so
 * memory stays flat; and a slow stream's records are stored within a second.
 */
final class Intake {
    private static final long LINGER_NANOS = TimeUnit.SECONDS.toNanos(1);
    private static final long POLL_MILLIS = 50;

    private Batch filling = new Batch();
    private long weight;
    private long firstAt;
    private boolean closed;

    /** Items in their order, and what the reader had to say up to the last of them. */
    static final class Batch {
        final List<Item> items = new ArrayList<>();
        final List<String> notes = new ArrayList<>();
        final Set<Source> suspectOfCommas = new HashSet<>();
        boolean last;

        @Nullable
        String failure;
    }

    synchronized void add(Item item, long itsWeight) {
        try {
            while (isFull() && !closed) {
                wait();
            }
        } catch (InterruptedException e) {
            closed = true;
        }
        if (closed) {
            throw new CancellationException();
        }
        if (filling.items.isEmpty()) {
            firstAt = System.nanoTime();
        }
        filling.items.add(item);
        weight += itsWeight;
        if (isFull()) {
            notifyAll();
        }
    }

    synchronized void note(String message) {
        filling.notes.add(message);
    }

    synchronized void suspectCommas(Source source) {
        filling.suspectOfCommas.add(source);
    }

    synchronized void finish(@Nullable String failure) {
        filling.last = true;
        filling.failure = failure;
        notifyAll();
    }

    synchronized Batch take() throws InterruptedException {
        while (!isReady()) {
            wait(POLL_MILLIS);
        }
        Batch ready = filling;
        filling = new Batch();
        weight = 0;
        notifyAll();
        return ready;
    }

    synchronized void close() {
        closed = true;
        notifyAll();
    }

    private boolean isFull() {
        return filling.items.size() >= Limits.BATCH_RECORDS || weight >= Limits.BATCH_WEIGHT;
    }

    private boolean isReady() {
        return filling.last || isFull() || (!filling.items.isEmpty() && System.nanoTime() - firstAt > LINGER_NANOS);
    }
}
