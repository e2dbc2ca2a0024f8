package dev.patchbay.consumer.call;

import dev.patchbay.consumer.provider.TypeArguments;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Follows a Mono or a Flux to its end, by its own operators. Reactor is known by its names alone. */
final class Reactor {
    private static final String PACKAGE = "reactor.core.publisher.";

    private final Class<?> publisher;
    private final Method defer;
    private final Method doOnError;
    private final Method doOnTerminate;
    private final Method doFinally;

    private Reactor(Class<?> publisher) throws NoSuchMethodException {
        this.publisher = publisher;
        defer = publisher.getMethod("defer", Supplier.class);
        doOnError = publisher.getMethod("doOnError", Consumer.class);
        doOnTerminate = publisher.getMethod("doOnTerminate", Runnable.class);
        doFinally = publisher.getMethod("doFinally", Consumer.class);
    }

    /** Null unless a caller can know the type only as a Mono or a Flux, and so can be given another: no sink, and no public subclass. */
    static @Nullable Reactor of(Class<?> type) {
        Class<?> visible = type;
        while (visible != null && !Modifier.isPublic(visible.getModifiers())) {
            visible = visible.getSuperclass();
        }
        // The operators have public base classes, which no method returns.
        if (visible != null && visible.getName().matches("reactor\\.core\\.publisher\\.(Mono|Flux)Operator")) {
            visible = visible.getSuperclass();
        }
        try {
            return visible != null
                            && (visible.getName().equals(PACKAGE + "Mono")
                                    || visible.getName().equals(PACKAGE + "Flux"))
                            && TypeArguments.supertype(type, PACKAGE + "Sinks$Empty") == null
                            && TypeArguments.supertype(type, PACKAGE + "Sinks$Many") == null
                    ? new Reactor(visible)
                    : null;
        } catch (NoSuchMethodException another) {
            return null;
        }
    }

    /**
     * The same publisher, which completes one future for each subscription.
     *
     * @param first gets that of the first subscription, now; null to treat that as a later one
     * @param again gets that of each later one, such as a retry, as it begins
     */
    Object follow(Object source, @Nullable Consumer<CompletionStage<?>> first, Consumer<CompletionStage<?>> again) {
        CompletableFuture<@Nullable Object> firstEnd = new CompletableFuture<>();
        AtomicBoolean subscribed = new AtomicBoolean(first == null);
        if (first != null) {
            first.accept(firstEnd);
        }
        Supplier<Object> subscription = () -> {
            if (subscribed.compareAndSet(false, true)) {
                return ending(source, firstEnd);
            }
            CompletableFuture<@Nullable Object> end = new CompletableFuture<>();
            again.accept(end);
            return ending(source, end);
        };
        return apply(defer, publisher, subscription);
    }

    /** The end is known before the subscriber hears of it, and a cancellation once the source has. */
    private Object ending(Object source, CompletableFuture<@Nullable Object> end) {
        Consumer<Throwable> failed = end::completeExceptionally;
        Runnable done = () -> end.complete(null);
        Consumer<Object> over = signal -> end.complete(null);
        return apply(doFinally, apply(doOnTerminate, apply(doOnError, source, failed), done), over);
    }

    private static Object apply(Method operator, Object source, Object argument) {
        try {
            return operator.invoke(source, argument);
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException("Reactor's " + operator.getName() + " has failed.", e);
        }
    }
}
