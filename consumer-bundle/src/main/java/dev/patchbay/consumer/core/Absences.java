package dev.patchbay.consumer.core;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The providers that keep their places while they are away, and the clock on that. Guarded by the engine's lock. */
final class Absences {
    private final Engine engine;
    private final List<Cell> absent = new ArrayList<>();
    private @Nullable ScheduledThreadPoolExecutor clock;

    Absences(Engine engine) {
        this.engine = engine;
    }

    void expect(Departure departure) {
        for (Cell cell : departure.cells) {
            if (!cell.candidates.isEmpty()) {
                absent.add(cell);
            }
        }
    }

    /** The absent provider that an arrival takes over from, if there is one. */
    Set<Cell> claim(Description arrival) {
        for (Iterator<Cell> cells = absent.iterator(); cells.hasNext(); ) {
            Cell cell = cells.next();
            if (cell.description.source.bundleId() == arrival.source.bundleId()
                    && cell.description.identity.equals(arrival.identity)) {
                cells.remove();
                return Set.of(cell);
            }
        }
        return Set.of();
    }

    /** Starts once the drain is over, since the update itself cannot go on before then. */
    @SuppressWarnings("FutureReturnValueIgnored") // The task runs only our own code.
    void startGrace(Departure departure, long millis) {
        synchronized (engine) {
            if (!engine.closed && !departure.cells.isEmpty()) {
                clock().schedule(() -> endWhere(departure::equals), millis, TimeUnit.MILLISECONDS);
            }
        }
    }

    void end(Predicate<Long> causes) {
        endWhere(departure -> causes.test(departure.cause));
    }

    private void endWhere(Predicate<Departure> which) {
        synchronized (engine) {
            List<Cell> over = absent.stream()
                    .filter(cell -> which.test(requireNonNull(cell.departure)))
                    .toList();
            absent.removeAll(over);
            engine.unlist(over);
        }
    }

    private ScheduledThreadPoolExecutor clock() {
        if (clock == null) {
            clock = new ScheduledThreadPoolExecutor(1, task -> {
                Thread thread = new Thread(null, task, "patchbay-grace", 0, false);
                thread.setDaemon(true);
                thread.setContextClassLoader(null);
                return thread;
            });
            // A thread pins the class loaders on the stack that started it, so it must not linger.
            clock.setKeepAliveTime(100, TimeUnit.MILLISECONDS);
            clock.allowCoreThreadTimeOut(true);
        }
        return clock;
    }

    void close() {
        synchronized (engine) {
            if (clock != null) {
                clock.shutdownNow();
            }
        }
    }
}
