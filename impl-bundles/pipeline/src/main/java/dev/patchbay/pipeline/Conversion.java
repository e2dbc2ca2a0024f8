package dev.patchbay.pipeline;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.validation.Violation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Turns one record's text into what its schema wants. Text that the schema says nothing about stays as it is. */
final class Conversion {
    static final FieldType ANY = FieldType.of(Kind.ANY);
    private static final Set<String> YES = Set.of("true", "t", "yes", "y", "1", "on", "wahr", "ja", "vrai", "oui");
    private static final Set<String> NO = Set.of("false", "f", "no", "n", "0", "off", "falsch", "nein", "faux", "non");

    private final Options options;
    private final BooleanSupplier commasLikely;
    private final List<Violation> faults;

    Conversion(Options options, BooleanSupplier commasLikely, List<Violation> faults) {
        this.options = options;
        this.commasLikely = commasLikely;
        this.faults = faults;
    }

    /** The converted fields, without the empty ones. What cannot be converted stays text, and is added to the faults. */
    Map<String, Object> fields(Map<?, ?> given, FieldType type, String path) {
        Map<String, Object> converted = new LinkedHashMap<>(given.size() * 4 / 3 + 1);
        for (Map.Entry<?, ?> field : given.entrySet()) {
            String name = field.getKey().toString();
            FieldType expected = type.fields().get(name);
            if (expected == null) {
                String declared = nameIn(type, name, given);
                name = converted.containsKey(declared) ? name : declared;
                expected = type.fields().getOrDefault(name, ANY);
            }
            Object value = value(field.getValue(), expected, path.isEmpty() ? name : path + "." + name);
            if (value != null) {
                converted.put(name, value);
            }
        }
        return converted;
    }

    /** The schema's spelling of a name, unless another of the fields has that. */
    static String nameIn(FieldType type, String name, Map<?, ?> fields) {
        if (!type.fields().containsKey(name)) {
            for (String declared : type.fields().keySet()) {
                if (declared.equalsIgnoreCase(name) && !fields.containsKey(declared)) {
                    return declared;
                }
            }
        }
        return name;
    }

    /** JSON has types of its own, but none for dates. So those alone are read as text is. */
    @Nullable
    Object withDates(@Nullable Object given, FieldType type, String path) {
        if (given instanceof Map<?, ?> map && !type.fields().isEmpty()) {
            Map<Object, @Nullable Object> fields = new LinkedHashMap<>(map);
            type.fields().forEach((name, field) -> {
                if (fields.get(name) != null) {
                    fields.put(name, withDates(fields.get(name), field, path.isEmpty() ? name : path + "." + name));
                }
            });
            return fields;
        }
        if (given instanceof List<?> elements && type.element() != null) {
            List<@Nullable Object> list = new ArrayList<>();
            for (Object element : elements) {
                list.add(withDates(element, type.element(), path + "[" + list.size() + "]"));
            }
            return list;
        }
        return (type.kind() == Kind.DATE || type.kind() == Kind.DATE_TIME)
                        && given instanceof String text
                        && !text.isBlank()
                ? value(text, type, path)
                : given;
    }

    private @Nullable Object value(@Nullable Object given, FieldType type, String path) {
        if (given == null || "".equals(given)) {
            return null;
        }
        if (given instanceof List<?> || type.kind() == Kind.LIST) {
            FieldType element = requireNonNullElse(type.element(), ANY);
            List<@Nullable Object> list = new ArrayList<>();
            for (Object each : elements(given, element)) {
                list.add(value(each, element, path + "[" + list.size() + "]"));
            }
            return list;
        }
        if (given instanceof Map<?, ?> map) {
            return fields(map, type, path);
        }
        try {
            return given instanceof String text ? scalar(text, type.kind()) : given;
        } catch (Unreadable e) {
            faults.add(Violation.of(path, String.valueOf(e.getMessage())));
            return given;
        }
    }

    /** XML has no lists. One element stands for a list of one, and a wrapper round elements of one name for those. */
    private static List<?> elements(Object given, FieldType element) {
        Object inner = given;
        if (given instanceof Map<?, ?> wrapper && wrapper.size() == 1) {
            Map.Entry<?, ?> only = wrapper.entrySet().iterator().next();
            if (!element.fields().containsKey(nameIn(element, only.getKey().toString(), wrapper))) {
                inner = only.getValue();
            }
        }
        return inner instanceof List<?> list ? list : Collections.singletonList(inner);
    }

    private @Nullable Object scalar(String given, Kind kind) throws Unreadable {
        if (kind == Kind.ANY || kind == Kind.TEXT) {
            return given;
        }
        String text = given.strip();
        return text.isEmpty()
                ? null
                : switch (kind) {
                    case INTEGER, DECIMAL ->
                        Numbers.read(text, kind == Kind.INTEGER, options.decimalMark, commasLikely);
                    case BOOLEAN -> truth(text);
                    case DATE -> new Dates(options.dayFirst, options.zone).date(text);
                    case DATE_TIME -> new Dates(options.dayFirst, options.zone).dateTime(text);
                    default -> given;
                };
    }

    private static boolean truth(String text) throws Unreadable {
        String word = text.toLowerCase(Locale.ROOT);
        if (!YES.contains(word) && !NO.contains(word)) {
            throw new Unreadable(text, "is not true or false");
        }
        return YES.contains(word);
    }
}
