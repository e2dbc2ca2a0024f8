package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.lifecycle.Guard;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds out whether a call's result is still to come, as that of a future, a Mono or a Flux is. Its provider must then stay in flight. */
final class Futures {
    /** A Reactor, or whether it is a stage. Nothing of ours is kept in the JDK's classes. */
    private static final ClassValue<Object> KIND = new ClassValue<>() {
        @Override
        protected Object computeValue(Class<?> type) {
            return requireNonNullElse(Reactor.of(type), CompletionStage.class.isAssignableFrom(type));
        }
    };

    private Futures() {}

    /** Not by instanceof: on Java 17, a test for an interface that fails takes three times as long as a whole call. */
    static boolean isFuture(@Nullable Object result) {
        // The compiler mostly knows a result of these types, and then nothing of this is left.
        if (result == null
                || result instanceof String
                || result instanceof Integer
                || result instanceof Long
                || result instanceof Boolean) {
            return false;
        }
        return result instanceof CompletableFuture
                || (result.getClass().getClassLoader() != null && !Boolean.FALSE.equals(KIND.get(result.getClass())));
    }

    /**
     * Hands out the end of a result that {@link #isFuture}, and returns what the caller is to get in its place.
     *
     * @param again gets the end of each subscription after the first
     */
    static Object follow(Object result, Consumer<CompletionStage<?>> first, Consumer<CompletionStage<?>> again) {
        if (result instanceof CompletionStage<?> future) {
            first.accept(future);
            return result;
        }
        return ((Reactor) KIND.get(result.getClass())).follow(result, first, again);
    }

    /** For a publisher that {@link #follow} has returned. */
    static Object atEachSubscription(Object publisher, Consumer<CompletionStage<?>> ends) {
        return ((Reactor) KIND.get(publisher.getClass())).follow(publisher, null, ends);
    }

    /** Keeps a provider that this thread is inside in flight for as long as a future that it has returned. */
    static <R extends @Nullable Object> R holding(ManagedProvider provider, R result) {
        return isFuture(result) ? held(provider.id(), result) : result;
    }

    @SuppressWarnings("unchecked") // It is the same, or another of the only type that the caller can know.
    private static <R extends @Nullable Object> R held(long id, R result) {
        Consumer<CompletionStage<?>> hold = end -> Guard.holdUntil(end, id);
        return (R) follow(requireNonNull(result), hold, hold);
    }
}
