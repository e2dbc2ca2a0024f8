package dev.patchbay.event;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Receives the events of a class and its subclasses. Must be thread-safe.
 *
 * @param <E> the events that it takes
 */
@ConsumerType
public interface EventHandler<E> {
    /**
     * Handles one event. It may publish others, which are delivered before it goes on.
     *
     * @throws Exception for an {@link ErrorHandler}, or else the publisher
     */
    void handle(E event) throws Exception;
}
