package dev.patchbay.consumer.history;

import dev.patchbay.Change;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** Hands changes to listeners. Each has a queue, and a thread while that is not empty. */
public final class Listeners {
    private static final int MOST_BEHIND = 10_000;

    private final Audience audience;
    private final Executor threads;

    private Map<Long, Mailbox> mailboxes = Map.of();

    /** Who listens. Each has a place, which its successor keeps, and so goes on where it stopped. */
    public interface Audience {
        /** The places, each with whether it was there all along. Runs no foreign code. */
        Map<Long, Boolean> present();

        /**
         * Calls the listener in a place, if there is one. Throws nothing.
         *
         * @param lost how many changes it has just lost by being too slow
         */
        void deliver(long place, Change change, int lost);
    }

    public Listeners(Audience audience, Executor threads) {
        this.audience = audience;
        this.threads = threads;
    }

    /** Called under the history's lock. A listener that was there all along gets the earlier changes too. */
    void post(Change change, Collection<Change> earlier) {
        Map<Long, Mailbox> present = new HashMap<>();
        for (Map.Entry<Long, Boolean> listener : audience.present().entrySet()) {
            Mailbox mailbox = mailboxes.get(listener.getKey());
            if (mailbox == null) {
                mailbox = new Mailbox(listener.getKey());
                if (listener.getValue()) {
                    earlier.forEach(mailbox::add);
                }
            }
            mailbox.add(change);
            present.put(listener.getKey(), mailbox);
        }
        mailboxes = present;
    }

    private final class Mailbox {
        private final long place;
        private final Deque<Change> queue = new ArrayDeque<>();
        private boolean running;
        private int lost;

        Mailbox(long place) {
            this.place = place;
        }

        synchronized void add(Change change) {
            if (queue.size() == MOST_BEHIND) {
                queue.removeFirst();
                lost++;
            }
            queue.addLast(change);
            if (!running) {
                threads.execute(this::run);
                running = true;
            }
        }

        private synchronized @Nullable Change next() {
            running = !queue.isEmpty();
            return queue.poll();
        }

        private synchronized int takeLost() {
            int count = lost;
            lost = 0;
            return count;
        }

        private void run() {
            for (Change change = next(); change != null; change = next()) {
                audience.deliver(place, change, takeLost());
                Thread.interrupted();
            }
        }
    }
}
