package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.Store;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.MathContext;
import java.math.RoundingMode;
import java.sql.SQLDataException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Fields' values as SQL takes them. */
public final class Values {
    private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?(\\d++\\.?\\d*+|\\.\\d+)([eE][-+]?\\d+)?\\s*");
    private static final Pattern PLAIN_NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,999})(\\.\\d{1,999})?");

    private static final int EXACT_DIGITS = 15;
    private static final int DOUBLE_DIGITS = 17;
    private static final int SAFE_SCALE = 290;

    private Values() {}

    public static boolean isNested(Object value) {
        // Java 17 takes many times longer to find that an object lacks an interface than that it has a class.
        return !(value instanceof String || value instanceof Number || value instanceof Boolean)
                && (value instanceof Map || value instanceof List);
    }

    /** A scalar's text, or a nested value's JSON. */
    public static String text(Object value) {
        return value instanceof BigDecimal number
                ? number.toPlainString()
                : isNested(value) ? json(value) : value.toString();
    }

    public static BigDecimal decimal(Number value) {
        return value instanceof BigDecimal number
                ? number
                : value instanceof BigInteger number ? new BigDecimal(number) : BigDecimal.valueOf(value.longValue());
    }

    public static boolean fitsDouble(BigDecimal number) {
        return (number.precision() <= EXACT_DIGITS && Math.abs(number.scale()) < SAFE_SCALE)
                || isReadBack(number, number.doubleValue(), DOUBLE_DIGITS);
    }

    /** Whether the nearest binary number, written with as many digits, is this very number. */
    public static boolean isReadBack(BigDecimal number, double nearest, int mostDigits) {
        int digits = number.stripTrailingZeros().precision();
        return digits <= mostDigits
                && Double.isFinite(nearest)
                && new BigDecimal(nearest)
                                .round(new MathContext(digits, RoundingMode.HALF_EVEN))
                                .compareTo(number)
                        == 0;
    }

    /** Text as the run reads it for a kind. */
    public static Object convert(Store.Batch batch, DataRecord record, Column column, String text, FieldType.Kind kind)
            throws SQLDataException {
        try {
            return batch.convert(record, text, kind);
        } catch (IllegalArgumentException e) {
            throw column.refusal(String.valueOf(e.getMessage()));
        }
    }

    public static String json(Object value) {
        return Json.MAPPER.writeValueAsString(value);
    }

    /** Text for a numeric column becomes a number, unless that would change it, as it would 007. */
    public static Object number(Store.Batch batch, DataRecord record, Column column, String text, boolean byTheFlag)
            throws SQLDataException {
        if (byTheFlag
                && batch.option("decimal").isPresent()
                && text.matches(".*\\d[.,' ]\\d.*")
                && convert(batch, record, column, text, FieldType.Kind.DECIMAL) instanceof Number number) {
            return decimal(number);
        }
        if (!NUMBER.matcher(text).matches()) {
            return text;
        }
        if (!PLAIN_NUMBER.matcher(text).matches()) {
            throw column.refusal("would change the text \"" + text
                    + "\". Make it a text column, or give a schema that makes the field a number");
        }
        return new BigDecimal(text);
    }

    /** Loaded only if there is a nested value. */
    private static final class Json {
        static final JsonMapper MAPPER = JsonMapper.builder()
                .enable(StreamWriteFeature.WRITE_BIGDECIMAL_AS_PLAIN)
                .build();
    }
}
