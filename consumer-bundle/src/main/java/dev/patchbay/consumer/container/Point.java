package dev.patchbay.consumer.container;

import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.List;

/**
 * A place where a container injects something.
 *
 * @param type what is asked for there: the {@code T} of a {@code Selection<T>} or a {@code List<T>}
 * @param name that of the field or parameter, which may settle a tie
 */
public record Point(Type type, List<Annotation> annotations, String name) {
    public Class<?> service() {
        return Generics.erasure(type);
    }
}
