package dev.patchbay.validating;

import dev.patchbay.record.DataRecord;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A value at its place in a graph. Its path is put together only for a violation. */
final class Part {
    /** Holds only the class's own fields, so it pins no other class loader. */
    private static final ClassValue<List<Field>> FIELDS = new ClassValue<>() {
        @Override
        protected List<Field> computeValue(Class<?> type) {
            if (isJdk(type)) {
                return List.of();
            }
            List<Field> fields = new ArrayList<>(get(type.getSuperclass()));
            for (Field field : type.getDeclaredFields()) {
                if ((field.getModifiers() & (Modifier.STATIC | Modifier.TRANSIENT)) == 0 && !field.isSynthetic()) {
                    field.trySetAccessible();
                    fields.add(field);
                }
            }
            return List.copyOf(fields);
        }
    };

    private final @Nullable Part parent;
    /** A field's name, an index in brackets, or empty. */
    private final String step;

    private final Object value;

    Part(@Nullable Part parent, String step, Object value) {
        this.parent = parent;
        this.step = step;
        this.value = value;
    }

    private static boolean isJdk(Class<?> type) {
        return type.getClassLoader() == null || type.getClassLoader() == ClassLoader.getPlatformClassLoader();
    }

    Object value() {
        return value;
    }

    /** Such values are shared by chance, as equal strings are, so each place counts. */
    boolean isLeaf() {
        return value instanceof Enum<?>
                || value instanceof DataRecord
                || value instanceof Proxy
                || (isJdk(value.getClass())
                        && !(value instanceof Collection
                                || value instanceof Map
                                || value instanceof Optional
                                || value instanceof Object[]));
    }

    List<Part> parts() {
        List<Part> parts = new ArrayList<>();
        if (value instanceof Optional<?> optional) {
            add(parts, "", optional.orElse(null));
        } else if (value instanceof Map<?, ?> map) {
            map.forEach((key, element) -> add(parts, "[" + key + "]", element));
        } else if (value instanceof Collection || value instanceof Object[]) {
            int index = 0;
            for (Object element : value instanceof Object[] array ? Arrays.asList(array) : (Collection<?>) value) {
                add(parts, "[" + index++ + "]", element);
            }
        } else if (!isLeaf()) {
            FIELDS.get(value.getClass()).forEach(field -> add(parts, field.getName(), read(field)));
        }
        return parts;
    }

    private @Nullable Object read(Field field) {
        try {
            return field.get(value);
        } catch (IllegalAccessException e) {
            throw new IllegalStateException(
                    "Cannot validate the parts of " + value.getClass().getName() + ". Add \"opens "
                            + field.getDeclaringClass().getPackageName() + ";\" to its module.",
                    e);
        }
    }

    private void add(List<Part> parts, String name, @Nullable Object part) {
        if (part != null) {
            parts.add(new Part(this, name, part));
        }
    }

    String pathTo(String inner) {
        Deque<String> steps = new ArrayDeque<>(List.of(inner));
        for (Part part = this; part != null; part = part.parent) {
            steps.push(part.step);
        }
        StringBuilder path = new StringBuilder();
        for (String next : steps) {
            path.append(path.isEmpty() || next.isEmpty() || next.startsWith("[") ? "" : ".")
                    .append(next);
        }
        return path.toString();
    }
}
