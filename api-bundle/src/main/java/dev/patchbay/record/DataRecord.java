package dev.patchbay.record;

import static java.util.Objects.requireNonNull;

import java.lang.reflect.Array;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * One immutable record. A field's value is null, a String, a Boolean, a Long, a BigInteger, a BigDecimal, or a List or
 * Map of these. Other numbers are converted to those, arrays and collections to lists, and anything else to its text.
 */
public final class DataRecord {
    private static final int DEEPEST = 100;
    private static final int LARGEST_SCALE = 1000;

    private final String type;
    private final Origin origin;
    private final Map<String, Object> fields;

    /**
     * Where a record came from.
     *
     * @param source the input, as the user named it
     * @param line where the record begins, from 1
     */
    public record Origin(String source, long line) {
        /** {@return {@code source:line}} */
        @Override
        public String toString() {
            return source + ":" + line;
        }
    }

    private DataRecord(String type, Origin origin, Map<String, Object> fields) {
        this.type = requireNonNull(type, "type");
        this.origin = requireNonNull(origin, "origin");
        this.fields = fields;
    }

    /**
     * {@return a record with a deep copy of the fields}
     *
     * @throws IllegalArgumentException if they nest more than 100 deep, or a number is not finite or has an exponent beyond 1000
     */
    public static DataRecord of(String type, Origin origin, Map<String, ?> fields) {
        return new DataRecord(type, origin, copy(fields, 1));
    }

    /** {@return its type, which chooses its schema, validators, enrichers and table} */
    public String type() {
        return type;
    }

    /** {@return where it came from} */
    public Origin origin() {
        return origin;
    }

    /** {@return its fields, unmodifiable and in their order} An empty cell gives no field. */
    public Map<String, Object> fields() {
        return fields;
    }

    /** {@return a copy in which one field is added or replaced} */
    public DataRecord with(String field, @Nullable Object value) {
        Map<String, Object> more = new LinkedHashMap<>(fields);
        more.put(requireNonNull(field, "field"), plain(value, 1));
        return new DataRecord(type, origin, Collections.unmodifiableMap(more));
    }

    /** {@return a copy that has another type} */
    public DataRecord withType(String other) {
        return new DataRecord(other, origin, fields);
    }

    private static Map<String, Object> copy(Map<?, ?> map, int depth) {
        Map<String, Object> few = depth == 1 ? Fields.copyOf(map, value -> plain(value, 1)) : null;
        if (few != null) {
            return few;
        }
        Map<String, Object> copy = new LinkedHashMap<>(map.size() * 4 / 3 + 1);
        for (Map.Entry<?, ?> entry : map.entrySet()) {
            copy.put(entry.getKey().toString(), plain(entry.getValue(), depth));
        }
        return Collections.unmodifiableMap(copy);
    }

    private static @Nullable Object plain(@Nullable Object value, int depth) {
        if (value == null || value instanceof String || value instanceof Long || value instanceof Boolean) {
            return value;
        }
        if (value instanceof Number number) {
            return number(number);
        }
        if (depth >= DEEPEST) {
            throw new IllegalArgumentException("it nests deeper than the limit of " + DEEPEST + " levels");
        }
        if (value instanceof Map<?, ?> map) {
            return copy(map, depth + 1);
        }
        List<@Nullable Object> list = new ArrayList<>();
        if (value instanceof Collection<?> elements) {
            elements.forEach(element -> list.add(plain(element, depth + 1)));
        } else if (value.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) {
                list.add(plain(Array.get(value, i), depth + 1));
            }
        } else {
            return value.toString();
        }
        return Collections.unmodifiableList(list);
    }

    private static Number number(Number number) {
        if (number instanceof BigInteger whole) {
            return whole.bitLength() < Long.SIZE ? (Number) whole.longValue() : whole;
        }
        if (number instanceof Integer || number instanceof Short || number instanceof Byte) {
            return number.longValue();
        }
        BigDecimal decimal = number instanceof BigDecimal given ? given : new BigDecimal(number.toString());
        if (decimal.scale() > LARGEST_SCALE || decimal.scale() < -LARGEST_SCALE) {
            throw new IllegalArgumentException(
                    "the exponent of " + number + " is beyond the limit of " + LARGEST_SCALE);
        }
        return decimal;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof DataRecord that
                && type.equals(that.type)
                && origin.equals(that.origin)
                && fields.equals(that.fields);
    }

    @Override
    public int hashCode() {
        return Objects.hash(type, origin, fields);
    }

    @Override
    public String toString() {
        return type + fields + " at " + origin;
    }
}
