package dev.patchbay.store.sql;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.SQLDataException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.StreamWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Fields' values as SQL takes them. */
public final class Values {
    private static final Pattern NUMBER = Pattern.compile("\\s*[-+]?(\\d+\\.?\\d*|\\.\\d+)([eE][-+]?\\d+)?\\s*");
    private static final Pattern PLAIN_NUMBER = Pattern.compile("-?(0|[1-9]\\d{0,999})(\\.\\d{1,999})?");

    private Values() {}

    public static boolean isNested(Object value) {
        return value instanceof Map || value instanceof List;
    }

    /** A scalar's text, or a nested value's JSON. */
    public static String text(Object value) {
        return value instanceof BigDecimal number
                ? number.toPlainString()
                : isNested(value) ? json(value) : value.toString();
    }

    /** Null if it is no number. */
    public static @Nullable BigDecimal decimal(Object value) {
        return value instanceof BigDecimal number
                ? number
                : value instanceof Long number
                        ? BigDecimal.valueOf(number)
                        : value instanceof BigInteger number ? new BigDecimal(number) : null;
    }

    public static String json(Object value) {
        return Json.MAPPER.writeValueAsString(value);
    }

    /** Text for a numeric column becomes a number, unless that would change it, as it would 007. */
    static Object forColumn(Column column, Object value) throws SQLDataException {
        if (!column.numeric()
                || !(value instanceof String text)
                || !NUMBER.matcher(text).matches()) {
            return value;
        }
        if (!PLAIN_NUMBER.matcher(text).matches()) {
            throw new SQLDataException(
                    "the column \"" + column.name() + "\" is " + column.type() + ", and would change the text \"" + text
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
