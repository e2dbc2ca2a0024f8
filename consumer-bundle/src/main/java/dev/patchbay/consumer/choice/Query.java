package dev.patchbay.consumer.choice;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.TypeArguments;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What a selection asks for. Every list is a set of conditions that must all hold.
 *
 * @param service the caller's copy of the interface; null when a tool asks by name, and so sees every copy
 */
public record Query(
        String serviceName,
        @Nullable Class<?> service,
        List<String> keys,
        List<AskedType> types,
        List<Condition> filters,
        List<List<String>> names,
        boolean exact,
        @Nullable Narrowing point) {

    /** Held weakly, so that a selection in a field does not pin a plugin whose class it was asked about. */
    public record AskedType(String name, WeakReference<Class<?>> type) {}

    public record Condition(String text, Predicate<Map<String, Object>> test) {}

    /** What an injection point lets through. */
    public interface Narrowing {
        boolean admits(Candidate candidate, int typesAsked);

        /** What counts here in place of {@link Description#place}. */
        int placeOf(Description provider);
    }

    public static Query all(String serviceName, @Nullable Class<?> service) {
        return new Query(serviceName, service, List.of(), List.of(), List.of(), List.of(), false, null);
    }

    public Query at(Narrowing injected) {
        return new Query(serviceName, service, keys, types, filters, names, exact, injected);
    }

    public Query withKey(String key) {
        return new Query(serviceName, service, plus(keys, key), types, filters, names, exact, point);
    }

    public Query withTypes(Class<?>... classes) {
        List<AskedType> asked = new ArrayList<>();
        for (Class<?> type : classes) {
            Class<?> boxed = TypeArguments.boxed(requireNonNull(type, "type"));
            asked.add(new AskedType(boxed.getTypeName(), new WeakReference<>(boxed)));
        }
        return new Query(serviceName, service, keys, asked, filters, names, false, point);
    }

    public Query withExactType(Class<?> type) {
        return new Query(serviceName, service, keys, withTypes(type).types, filters, names, true, point);
    }

    public Query withFilter(Condition filter) {
        return new Query(serviceName, service, keys, types, plus(filters, filter), names, exact, point);
    }

    public Query withNames(List<String> anyOf) {
        return new Query(serviceName, service, keys, types, filters, plus(names, anyOf), exact, point);
    }

    /** With one more name in the last set of them. */
    public Query orName(String name) {
        List<List<String>> wider = plus(names.subList(0, names.size() - 1), plus(names.get(names.size() - 1), name));
        return new Query(serviceName, service, keys, types, filters, wider, exact, point);
    }

    private static <T> List<T> plus(List<T> list, T element) {
        List<T> longer = new ArrayList<>(list);
        longer.add(element);
        return longer;
    }

    /** The types that are asked for, with Void for any that has been unloaded since. */
    List<Class<?>> askedClasses() {
        List<Class<?>> classes = new ArrayList<>();
        for (AskedType asked : types) {
            classes.add(requireNonNullElse(asked.type().get(), Void.class));
        }
        return classes;
    }

    /** Whether a provider that declares these types takes the ones asked for. */
    boolean isTakenBy(List<Class<?>> declared) {
        if (declared.size() < types.size()) {
            return false;
        }
        for (int i = 0; i < types.size(); i++) {
            Class<?> asked = types.get(i).type().get();
            if (asked == null
                    || !(exact ? declared.get(i) == asked : declared.get(i).isAssignableFrom(asked))) {
                return false;
            }
        }
        return true;
    }

    @Override
    public String toString() {
        List<String> parts = new ArrayList<>();
        if (point != null && !point.toString().isEmpty()) {
            parts.add("the injection point " + Text.printable(point.toString()));
        }
        keys.forEach(key -> parts.add("key " + Text.quote(key)));
        if (!types.isEmpty()) {
            parts.add((exact ? "exactly the type " : "type ")
                    + Text.join(" and ", types.stream().map(AskedType::name).toList()));
        }
        names.forEach(anyOf -> parts.add("name " + (anyOf.isEmpty() ? "(none)" : Text.quoted(" or ", anyOf))));
        filters.forEach(filter -> parts.add("filter " + Text.printable(filter.text())));
        return parts.isEmpty() ? serviceName : serviceName + " for " + String.join(", ", parts);
    }
}
