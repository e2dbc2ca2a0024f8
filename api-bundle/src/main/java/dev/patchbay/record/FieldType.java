package dev.patchbay.record;

import static java.util.Objects.requireNonNull;

import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a schema expects of a value, as far as converting text and choosing columns need to know.
 *
 * @param kind its kind
 * @param fields for an object, its known fields in the schema's order
 * @param element for a list, the type of its elements if that is known
 */
public record FieldType(
        Kind kind, Map<String, FieldType> fields, @Nullable FieldType element) {
    /** Copies the fields. */
    public FieldType {
        requireNonNull(kind, "kind");
        fields = Collections.unmodifiableMap(new LinkedHashMap<>(fields));
    }

    /** {@return a type without parts} */
    public static FieldType of(Kind kind) {
        return new FieldType(kind, Map.of(), null);
    }

    /** The kinds of value. Treat one that a later version adds as {@link #ANY}. */
    public enum Kind {
        /** Nothing is known, or several kinds are allowed. */
        ANY,
        /** A String. */
        TEXT,
        /** A Long or a BigInteger. */
        INTEGER,
        /** Any number. */
        DECIMAL,
        /** A Boolean. */
        BOOLEAN,
        /** A String such as {@code 2026-02-01}. */
        DATE,
        /** A String such as {@code 2026-02-01T09:30:00Z}. */
        DATE_TIME,
        /** A Map. */
        OBJECT,
        /** A List. */
        LIST
    }
}
