package dev.patchbay.consumer.history;

import dev.patchbay.Change;
import dev.patchbay.Change.Kind;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Locale;

/** The latest changes. Recording one runs no foreign code and waits for none, so it may be done under any lock. */
public final class History {
    private static final int KEPT = 500;
    private static final int LONGEST_CAUSE = 2000;

    private final Listeners listeners;
    private final Deque<Change> kept = new ArrayDeque<>();
    private final List<String> retained = new ArrayList<>();
    private volatile boolean ended;

    private record Entry(
            Instant time, Kind kind, String name, String origin, List<String> services, String cause, Duration duration)
            implements Change {
        @Override
        public String toString() {
            return Text.printable(String.format(
                    Locale.ROOT,
                    "%tFT%<tT.%<tLZ  %-12s  %s [%s]: %s%s",
                    time.atOffset(ZoneOffset.UTC),
                    kind.name().toLowerCase(Locale.ROOT).replace('_', ' '),
                    name,
                    origin,
                    cause,
                    duration.isZero() ? "" : " (" + duration.toMillis() + " ms)"));
        }
    }

    public History(Listeners listeners) {
        this.listeners = listeners;
    }

    /** Oldest first. */
    public synchronized List<Change> all() {
        return List.copyOf(kept);
    }

    /** The versions that have gone and are still in memory, oldest first, however long ago that was recorded. */
    public synchronized List<String> retained() {
        return List.copyOf(retained);
    }

    /** The engine is closing, which is no change to tell of. */
    public void end() {
        ended = true;
    }

    /** Records a refusal, given the {@link System#nanoTime} at which the attempt began. */
    public void refused(String file, Description jar, String reason, long began) {
        record(Kind.REFUSED, file, jar, reason, System.nanoTime() - began);
    }

    public synchronized void record(Kind kind, String name, Description subject, String cause, long nanos) {
        if (ended) {
            return;
        }
        if (kind == Kind.RETAINED) {
            retained.add(subject.origin());
        } else if (kind == Kind.FREED) {
            retained.remove(subject.origin());
        }
        String told = subject.hideSecrets(cause);
        Change change = new Entry(
                Instant.now(),
                kind,
                name,
                subject.origin(),
                subject.services(),
                told.length() > LONGEST_CAUSE ? told.substring(0, LONGEST_CAUSE) + "..." : told,
                Duration.ofNanos(nanos));
        listeners.post(change, kept);
        if (kept.size() == KEPT) {
            kept.removeFirst();
        }
        kept.addLast(change);
        FlightEvents.emit(change);
    }
}
