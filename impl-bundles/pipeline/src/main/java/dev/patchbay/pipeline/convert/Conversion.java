package dev.patchbay.pipeline.convert;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Limits;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.record.SchemaLanguage;
import dev.patchbay.validation.Violation;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns one record's text into what its schema wants. Text that the schema says nothing about stays as it is. */
public final class Conversion implements SchemaLanguage.Cells {
    public static final FieldType ANY = FieldType.of(Kind.ANY);
    private static final Set<String> YES = Set.of("true", "t", "yes", "y", "1", "on", "wahr", "ja", "vrai", "oui");
    private static final Set<String> NO = Set.of("false", "f", "no", "n", "0", "off", "falsch", "nein", "faux", "non");

    private final Options options;
    private final Item item;
    private final Evidence evidence;
    private final Consumer<String> notes;
    private final List<Violation> faults;
    private @Nullable Set<String> empty;

    /** Why a conversion failed that the schema was only trying out, by path. */
    private @Nullable Map<String, Violation> doubts;

    public Conversion(Options options, Item item, Evidence evidence, Consumer<String> notes, List<Violation> faults) {
        this.options = options;
        this.item = item;
        this.evidence = evidence;
        this.notes = notes;
        this.faults = faults;
    }

    @Override
    public Object convert(String path, Object value, Kind kind) {
        int before = faults.size();
        Object converted =
                item.text() ? value(value, FieldType.of(kind), path) : withDates(value, FieldType.of(kind), path);
        while (faults.size() > before) {
            doubts = doubts != null ? doubts : new HashMap<>();
            Violation fault = faults.remove(faults.size() - 1);
            doubts.putIfAbsent(fault.path(), fault);
        }
        return converted == null ? value : converted;
    }

    @Override
    public boolean isEmpty(String path) {
        return empty != null && empty.contains(path);
    }

    /** One value that no schema speaks of. */
    public Object alone(String text, Kind kind) {
        return requireNonNullElse(
                item.text() ? value(text, FieldType.of(kind), "") : withDates(text, FieldType.of(kind), ""), text);
    }

    /** A schema's complaint about text, or the better reason why that text could not be converted. */
    public Violation explain(Violation violation) {
        return doubts == null ? violation : doubts.getOrDefault(violation.path(), violation);
    }

    /** The converted fields, without the empty ones. What cannot be converted stays text, and is added to the faults. */
    public Map<String, Object> fields(Map<?, ?> given, FieldType type, String path) {
        Map<String, Object> converted = new LinkedHashMap<>(given.size() * 4 / 3 + 1);
        for (Map.Entry<?, ?> field : given.entrySet()) {
            String name = field.getKey().toString();
            FieldType expected = type.fields().get(name);
            if (expected == null) {
                String declared = nameIn(type, name, given);
                name = converted.containsKey(declared) ? name : declared;
                expected = type.fields().getOrDefault(name, ANY);
            }
            String own = path.isEmpty() ? name : path + "." + name;
            Object value = value(field.getValue(), expected, own);
            if (value != null) {
                converted.put(name, value);
            } else {
                noteEmpty(own);
            }
        }
        return converted;
    }

    /** The same for a row, by position. */
    public Map<String, Object> row(HeaderPlan plan) {
        String[] texts = requireNonNull(item.cells()).texts;
        @Nullable Object[] values = new Object[texts.length];
        int filled = 0;
        for (int i = 0; i < texts.length; i++) {
            values[i] = isEmptyValue(texts[i]) ? null : cell(texts[i], plan.kinds[i], plan.names[i]);
            if (values[i] != null) {
                filled++;
            } else {
                noteEmpty(plan.names[i]);
            }
        }
        return new Converted(plan.names, values, filled);
    }

    private void noteEmpty(String path) {
        empty = empty != null ? empty : new HashSet<>();
        empty.add(path);
    }

    private boolean isEmptyValue(Object given) {
        return "".equals(given) || options.nullMarker.equals(given);
    }

    /** The schema's spelling of a name, unless another of the fields has that. */
    public static String nameIn(FieldType type, String name, Map<?, ?> fields) {
        if (!type.fields().containsKey(name)) {
            for (String declared : type.fields().keySet()) {
                if (declared.equalsIgnoreCase(name) && !fields.containsKey(declared)) {
                    return declared;
                }
            }
        }
        return name;
    }

    /** JSON has types of its own, but none for dates. So those alone are read as text is; and 3.0 is the integer 3. */
    @Nullable
    public Object withDates(@Nullable Object given, FieldType type, String path) {
        if (given instanceof Map<?, ?> map && !type.fields().isEmpty()) {
            return fieldsWithDates(map, type, path);
        }
        if (given instanceof BigDecimal number
                && type.kind() == Kind.INTEGER
                && Math.abs((long) number.scale()) <= Limits.DIGITS) {
            return number.stripTrailingZeros().scale() <= 0 ? number.toBigInteger() : number;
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

    /** It is copied only if something changes. */
    private Map<?, ?> fieldsWithDates(Map<?, ?> given, FieldType type, String path) {
        Map<Object, @Nullable Object> changed = null;
        for (Map.Entry<?, ?> field : given.entrySet()) {
            Object value = field.getValue();
            FieldType expected = value == null || value instanceof Long || value instanceof Boolean
                    ? null
                    : type.fields().get(field.getKey().toString());
            if (expected != null && expected.kind() != Kind.TEXT) {
                Object converted = withDates(
                        value, expected, path.isEmpty() ? field.getKey().toString() : path + "." + field.getKey());
                if (!Objects.equals(converted, value)) {
                    changed = changed != null ? changed : new LinkedHashMap<>(given);
                    changed.put(field.getKey(), converted);
                }
            }
        }
        return changed != null ? changed : given;
    }

    private @Nullable Object value(@Nullable Object given, FieldType type, String path) {
        if (given == null || isEmptyValue(given)) {
            return null;
        }
        if (given instanceof String text
                && (type.kind() == Kind.LIST || type.kind() == Kind.OBJECT)
                && JsonCell.begins(text, type.kind())) {
            try {
                return withDates(JsonCell.parse(text), type, path);
            } catch (Unreadable e) {
                faults.add(Violation.of(path, String.valueOf(e.getMessage())));
                return given;
            }
        }
        return fromText(given, type, path);
    }

    private @Nullable Object fromText(Object given, FieldType type, String path) {
        if (given instanceof List<?> || type.kind() == Kind.LIST) {
            FieldType element = requireNonNullElse(type.element(), ANY);
            List<@Nullable Object> list = new ArrayList<>();
            for (Object each : elements(given, element)) {
                list.add(value(each, element, path + "[" + list.size() + "]"));
            }
            return list;
        }
        if (given instanceof Map<?, ?> map) {
            if (type.kind() == Kind.ANY || type.kind() == Kind.OBJECT || !map.containsKey("#text")) {
                return fields(map, type, path);
            }
            notes.accept(item.source().name() + ": the schema wants one value for \"" + path.replaceAll("\\[\\d+]", "")
                    + "\", so it is that element's text, without its attributes or tags");
            return value(map.get("#text"), type, path);
        }
        return given instanceof String text ? cell(text, type.kind(), path) : given;
    }

    private @Nullable Object cell(String text, Kind kind, String path) {
        try {
            return scalar(text, kind, path);
        } catch (Unreadable e) {
            faults.add(Violation.of(path, String.valueOf(e.getMessage())));
            return text;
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

    private @Nullable Object scalar(String given, Kind kind, String path) throws Unreadable {
        if (kind == Kind.ANY || kind == Kind.TEXT) {
            return given;
        }
        String text = given.strip();
        return text.isEmpty()
                ? null
                : switch (kind) {
                    case INTEGER, DECIMAL ->
                        Numbers.read(
                                text,
                                kind == Kind.INTEGER,
                                options.decimalMark,
                                () -> evidence.column(item.source(), path));
                    case BOOLEAN -> truth(text);
                    case DATE -> dates(path).date(text);
                    case DATE_TIME -> dates(path).dateTime(text);
                    default -> given;
                };
    }

    private Dates dates(String path) {
        return new Dates(options.dayFirst, options.zone, () -> evidence.column(item.source(), path));
    }

    private static boolean truth(String text) throws Unreadable {
        if (text.equals("true") || text.equals("false")) {
            return text.length() == "true".length();
        }
        String word = text.toLowerCase(Locale.ROOT);
        if (!YES.contains(word) && !NO.contains(word)) {
            throw new Unreadable(text, "is not true or false");
        }
        return YES.contains(word);
    }
}
