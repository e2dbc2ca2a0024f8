package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.ProviderFailureException;
import dev.patchbay.event.ErrorHandler;
import dev.patchbay.event.EventHandler;
import dev.patchbay.event.Events;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.RejectedExecutionException;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Events and their error handlers. */
class EventSpec extends Spec {
    interface Change {}

    record Created() implements Change {}

    record Indexed() {}

    private final Events events = bay.select(Events.class).proxy();
    private final List<String> log = new CopyOnWriteArrayList<>();

    private <E> void on(Class<E> type, String name, EventHandler<E> handler) {
        add(EventHandler.class, name, handler, "patchbay.handles", type);
    }

    private void onError(Class<?> type, String name, Object... more) {
        ErrorHandler<Throwable> handler = (error, step, event) -> log.add(name + " for " + step);
        add(
                ErrorHandler.class,
                name,
                handler,
                Stream.concat(Stream.of("patchbay.handles", type), Stream.of(more))
                        .toArray());
    }

    private void failing(String name, Exception failure) {
        on(Created.class, name, event -> {
            throw failure;
        });
    }

    @Test
    void handlersOfSupertypesFollowAndMayPublish() {
        on(Change.class, "audit", event -> log.add("audit"));
        on(Created.class, "index", event -> events.publish(new Indexed()));
        on(Indexed.class, "notify", event -> log.add("notify"));
        assertEquals(2, events.publish(new Created()));
        assertEquals(List.of("notify", "audit"), log);
        assertEquals(0, events.publish("nobody takes this"));
    }

    @Test
    void failuresStopNobodyAndAllReachThePublisher() {
        IOException checked = new IOException("a");
        failing("a", checked);
        failing("b", new IllegalStateException("b"));
        on(Change.class, "last", event -> log.add("last"));
        ProviderFailureException failure =
                assertFails(ProviderFailureException.class, """
                2 providers of dev.patchbay.event.EventHandler for type Created failed:
                  a [registered] threw java.io.IOException: a
                  b [registered] threw java.lang.IllegalStateException: b
                """, () -> events.publish(new Created()));
        assertSame(checked, failure.getCause());
        assertEquals(List.of("last"), log);
    }

    @Test
    void aFutureCarriesTheCountTheFailureOrTheRefusal() {
        Queue<Runnable> queued = new ArrayDeque<>();
        CompletableFuture<Integer> later = events.publish(new Created(), queued::add);
        on(Created.class, "late", event -> {});
        assertFalse(later.isDone());
        queued.remove().run();
        assertEquals(1, later.join());
        failing("a", new IOException());
        assertInstanceOf(
                ProviderFailureException.class,
                assertThrows(CompletionException.class, events.publish(new Created(), Runnable::run)::join)
                        .getCause());
        assertTrue(events.publish(new Indexed(), task -> {
                    throw new RejectedExecutionException();
                })
                .isCompletedExceptionally());
    }

    @Test
    void aStepsOwnErrorHandlerComesFirstAndThenTheMostSpecific() {
        failing("a", new FileNotFoundException());
        failing("b", new FileNotFoundException());
        onError(Exception.class, "any");
        onError(IOException.class, "io");
        onError(Exception.class, "own", "patchbay.key", "b");
        assertEquals(2, events.publish(new Created()));
        assertEquals(List.of("io for a", "own for b"), log);
    }

    @Test
    void aCheckedExceptionThatTakesNoSuppressedOnesStillReachesThePublisher() {
        @SuppressWarnings("serial")
        Exception bare = new Exception("bare", null, false, false) {};
        EventHandler<Object> failing = event -> {
            throw bare;
        };
        add(EventHandler.class, "failing", failing, "patchbay.handles", StringBuffer.class);
        Events bus = bay.select(Events.class).proxy();
        assertEquals(
                bare,
                assertThrows(ProviderFailureException.class, () -> bus.publish(new StringBuffer()))
                        .getCause());
    }
}
