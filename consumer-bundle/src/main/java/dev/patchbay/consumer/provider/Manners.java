package dev.patchbay.consumer.provider;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** What a provider's class shows of how it behaves. */
public final class Manners {
    private Manners() {}

    /** Whether it declares or inherits a method of some name. True if that cannot be told. */
    public static boolean hasMethod(Class<?> type, String name) {
        try {
            for (Class<?> each = type; each != null; each = each.getSuperclass()) {
                if (Stream.of(each.getDeclaredMethods())
                        .anyMatch(method -> method.getName().equals(name))) {
                    return true;
                }
            }
            return false;
        } catch (LinkageError e) {
            return true;
        }
    }

    /** Whether it keeps a Patchbay or a Selection, or is constructed with one. */
    public static boolean selects(Class<?> type) {
        List<Class<?>> held = new ArrayList<>();
        try {
            for (Class<?> each = type; each != null; each = each.getSuperclass()) {
                Stream.of(each.getDeclaredFields()).forEach(field -> held.add(field.getType()));
                Stream.of(each.getDeclaredConstructors())
                        .forEach(constructor -> Collections.addAll(held, constructor.getParameterTypes()));
            }
        } catch (LinkageError e) {
            // What has been read may still tell.
        }
        return held.contains(Patchbay.class) || held.contains(Selection.class);
    }
}
