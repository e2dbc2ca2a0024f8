package dev.patchbay.events;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import dev.patchbay.Provider;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Selection;
import dev.patchbay.event.ErrorHandler;
import dev.patchbay.event.EventHandler;
import dev.patchbay.event.Events;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.concurrent.RejectedExecutionException;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Publishing is {@code each} on the handlers of the event's class. */
@Component
public final class EventBus implements Events {
    @Reference
    private Patchbay bay;

    /** Selections are immutable, so threads that race here merely make one each. */
    private @Nullable Selections selections;

    private record Selections(
            Selection<EventHandler<Object>> handlers, Selection<ErrorHandler<Throwable>> errorHandlers) {}

    private Selections selections() {
        Selections known = selections;
        if (known == null) {
            requireNonNull(bay, "Events need the engine: get them from a Patchbay, not from a bare ServiceLoader.");
            known = new Selections(bay.select(EventHandler.class), bay.select(ErrorHandler.class));
            selections = known;
        }
        return known;
    }

    @Override
    public int publish(Object event) {
        Selection<EventHandler<Object>> all = selections().handlers();
        try {
            Object real = all.realValue(event);
            return all.forValues(event).eachWithProvider((handler, provider) -> deliver(real, handler, provider));
        } catch (RuntimeException e) {
            throw e;
        } catch (Exception checked) {
            // Publishers declare nothing, so they get the summary that each() has attached.
            Throwable[] attached = checked.getSuppressed();
            if (attached.length == 0) {
                // It was made to take none.
                throw new ProviderFailureException("A handler threw " + checked, List.of(checked));
            }
            Throwable summary = attached[attached.length - 1];
            List<Throwable> failures = new ArrayList<>(List.of(checked));
            Optional.ofNullable(summary.getCause()).ifPresent(failures::add);
            Collections.addAll(failures, summary.getSuppressed());
            throw new ProviderFailureException(String.valueOf(summary.getMessage()), failures);
        }
    }

    private void deliver(Object event, EventHandler<Object> handler, Provider provider) throws Exception {
        try {
            handler.handle(event);
        } catch (Exception | LinkageError | AssertionError failure) {
            if (failure instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            if (!isDealtWith(failure, provider, event)) {
                throw failure;
            }
        }
    }

    private boolean isDealtWith(Throwable failure, Provider provider, Object event) {
        try {
            return ErrorHandler.offer(selections().errorHandlers(), failure, provider.name(), event);
        } catch (RuntimeException | LinkageError | AssertionError second) {
            if (second != failure) {
                failure.addSuppressed(second);
            }
            return false;
        }
    }

    @Override
    public CompletableFuture<Integer> publish(Object event, Executor executor) {
        requireNonNull(event, "event");
        // The future keeps this bus in flight. If it is released all the same, the selections are all that the task
        // needs.
        selections();
        try {
            return CompletableFuture.supplyAsync(() -> publish(event), executor);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(e);
        }
    }
}
