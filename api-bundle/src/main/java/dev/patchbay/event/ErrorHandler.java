package dev.patchbay.event;

import static java.util.stream.Collectors.joining;

import dev.patchbay.Selection;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.stream.Stream;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * Deals with an exception from a step: an event handler, or a validator or an enricher in the pipeline. With a {@link
 * dev.patchbay.Key} it is for the step whose provider has that full or simple name, and comes before any handler
 * without one. Then the most specific exception type wins. Only the winner is asked. Must be thread-safe.
 *
 * @param <X> the exceptions that it takes
 */
@ConsumerType
public interface ErrorHandler<X extends Throwable> {
    /**
     * Deals with an error. If this throws, a run of the pipeline ends, and a publisher gets both exceptions.
     *
     * @param error what the step threw
     * @param step the name of the step's provider
     * @param subject the event or the record
     * @return true to go on as if the step had done nothing; false to let the failure stand
     */
    boolean handle(X error, String step, Object subject);

    /**
     * Offers an error to the best handler, for code that runs steps of its own. If the step is on trial, the error counts
     * against it, whatever the handler makes of it.
     *
     * @param handlers {@code bay.select(ErrorHandler.class)}
     * @return whether there was a handler, and it dealt with the error
     */
    @SuppressWarnings("unchecked") // The engine's selections take a step's name and its error.
    static boolean offer(Selection<ErrorHandler<Throwable>> handlers, Throwable error, String step, Object subject) {
        if (handlers instanceof BiConsumer<?, ?> engine) {
            ((BiConsumer<String, Throwable>) engine).accept(step, error);
        }
        Selection<ErrorHandler<Throwable>> fitting = handlers.type(error.getClass());
        String simple = step.substring(Math.max(step.lastIndexOf('.'), step.lastIndexOf('$')) + 1);
        String either = Stream.of(step, simple)
                .map(name -> "(patchbay.key=" + name.replaceAll("[\\\\*()]", "\\\\$0") + ")")
                .collect(joining("", "(|", ")"));
        Selection.Call<ErrorHandler<Throwable>, Optional<Boolean>, RuntimeException> ask =
                handler -> Optional.of(handler.handle(error, step, subject));
        return fitting.where(either)
                .first(ask)
                .or(() -> fitting.where("(!(patchbay.key=*))").first(ask))
                .orElse(false);
    }
}
