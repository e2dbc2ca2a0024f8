package dev.patchbay.event;

import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Publishes to every {@link EventHandler} of an event's class and supertypes, in the order of {@link
 * dev.patchbay.Selection#each}: the more specific first. Thread-safe.
 */
@ProviderType
public interface Events {
    /**
     * Delivers an event on this thread.
     *
     * @return how many handlers received it; 0 if nobody took it
     * @throws dev.patchbay.ProviderFailureException once all have had their turn, if any is broken, or threw what no
     *     {@link ErrorHandler} dealt with
     */
    int publish(Object event);

    /**
     * Delivers an event in one task, to the handlers that exist when that runs.
     *
     * @return what {@link #publish(Object)} would return or throw, or the executor's refusal
     */
    CompletableFuture<Integer> publish(Object event, Executor executor);
}
