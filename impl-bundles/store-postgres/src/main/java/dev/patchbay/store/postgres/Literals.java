package dev.patchbay.store.postgres;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Column;
import dev.patchbay.store.sql.Dialect.Encoder;
import dev.patchbay.store.sql.Session;
import dev.patchbay.store.sql.Values;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.time.DateTimeException;
import java.time.OffsetDateTime;
import java.time.ZoneId;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Writes one column's values so that the server reads them as they were meant. What it would round, cut or shift is refused. */
final class Literals {
    private static final Pattern MODIFIER = Pattern.compile("\\((?:\\d+,)?(-?\\d+)\\)");
    private static final Pattern FRACTION = Pattern.compile(":\\d\\d[.,](\\d*[1-9])");
    private static final Pattern OFFSET = Pattern.compile(".*:\\d\\d\\S*? ?([-+]\\d[\\d:]*|Z|UTC|GMT)");
    private static final int FLOAT_DIGITS = 9;

    private final Column column;
    private final Store.Batch batch;
    private final Session session;

    Literals(Column column, Store.Batch batch, Session session) {
        this.session = session;
        this.column = column;
        this.batch = batch;
    }

    Encoder encoder(Kind declared) {
        if (column.type().endsWith("[]")) {
            Encoder element = scalar(column.type().substring(0, column.type().length() - 2), Kind.ANY);
            return (record, value) -> array(
                    record,
                    value instanceof String text && text.stripLeading().startsWith("[")
                            ? convert(record, text, Kind.LIST)
                            : value,
                    element);
        }
        return scalar(column.type(), declared);
    }

    private Encoder scalar(String type, Kind declared) {
        Matcher found = MODIFIER.matcher(type);
        Integer modifier = found.find() ? Integer.valueOf(found.group(1)) : null;
        int digits = modifier == null ? 6 : modifier;
        return switch (found.replaceFirst("")) {
            case "smallint", "integer", "bigint" -> number(number -> hasScale(number, 0), true);
            case "numeric" -> number(number -> modifier == null || hasScale(number, modifier), false);
            case "money" -> number(number -> hasScale(number, 2), false);
            case "real" -> number(Literals::fitsFloat, false);
            case "double precision" -> number(Values::fitsDouble, false);
            case "json", "jsonb" ->
                (record, value) -> Values.json(
                        declared == Kind.ANY && value instanceof String text ? parsed(record, text) : value);
            case "date" ->
                (record, value) -> declared == Kind.DATE || isEndless(value)
                        ? value
                        : convert(record, Values.text(value), Kind.DATE);
            case "timestamp with time zone" ->
                (record, value) ->
                        isEndless(value) ? value : exact(convert(record, Values.text(value), Kind.DATE_TIME), digits);
            case "timestamp without time zone" ->
                (record, value) -> isEndless(value) ? value : exact(local(record, Values.text(value)), digits);
            case "time without time zone" -> (record, value) -> exact(withoutOffset(Values.text(value)), digits);
            case "time with time zone" -> (record, value) -> exact(withoutDate(Values.text(value)), digits);
            case "\"char\"" -> (record, value) -> oneByte(Values.text(value));
            case "character varying", "name" ->
                (record, value) -> within(Values.text(value), type.equals("name") ? Integer.valueOf(63) : modifier);
            default ->
                type.startsWith("interval")
                        ? (record, value) -> interval(Values.text(value), type)
                        : (record, value) -> Values.text(value);
        };
    }

    private Object convert(DataRecord record, String text, Kind kind) throws SQLException {
        return Values.convert(batch, record, column, text, kind);
    }

    private Encoder number(Predicate<BigDecimal> fits, boolean whole) {
        return (record, given) -> {
            if (given instanceof Long && whole) {
                return given;
            }
            Object value = given instanceof String text ? Values.number(batch, record, column, text, true) : given;
            if (!(value instanceof Number own)) {
                if (column.type().startsWith("money")) {
                    // The server would read it by its own locale.
                    throw column.refusal("cannot tell what \"" + value
                            + "\" means. Give --decimal, or a schema that makes the field a number");
                }
                return Values.text(value);
            }
            BigDecimal number = Values.decimal(own);
            if (!fits.test(number)) {
                throw column.refusal("would round " + number.toPlainString());
            }
            return whole ? number.toBigInteger() : number.toPlainString();
        };
    }

    private static boolean hasScale(BigDecimal number, int scale) {
        return number.signum() == 0 || number.stripTrailingZeros().scale() <= scale;
    }

    private static boolean fitsFloat(BigDecimal number) {
        return Values.isReadBack(number, number.floatValue(), FLOAT_DIGITS);
    }

    /** A cell that holds an object or an array is that. Any other text is a string. */
    private Object parsed(DataRecord record, String text) throws SQLException {
        String start = text.stripLeading();
        return start.startsWith("{") || start.startsWith("[")
                ? convert(record, text, start.startsWith("{") ? Kind.OBJECT : Kind.LIST)
                : text;
    }

    private static boolean isEndless(Object value) {
        return value.equals("infinity") || value.equals("-infinity");
    }

    /** A time for a column that has no zone: as written if it has none either, else as it is in --zone. */
    private String local(DataRecord record, String text) throws SQLException {
        if (!OFFSET.matcher(text).matches()) {
            return text.contains(":")
                    ? OffsetDateTime.parse(convert(record, text + " UTC", Kind.DATE_TIME)
                                    .toString())
                            .toLocalDateTime()
                            .toString()
                    : convert(record, text, Kind.DATE).toString();
        }
        OffsetDateTime time;
        try {
            time = OffsetDateTime.parse(convert(record, text, Kind.DATE_TIME).toString());
        } catch (DateTimeException e) {
            throw column.refusal("\"" + text + "\" is no time that it can hold");
        }
        if (batch.option("zone").isEmpty() && time.getOffset().getTotalSeconds() != 0) {
            throw column.refusal(
                    "would drop the offset of " + text + ". Give --zone with the zone that the column is kept in");
        }
        return time.atZoneSameInstant(ZoneId.of(batch.option("zone").orElse("UTC")))
                .toLocalDateTime()
                .toString();
    }

    private String withoutOffset(String time) throws SQLException {
        if (OFFSET.matcher(time).matches()) {
            throw column.refusal("would keep only the time of day of " + time);
        }
        return withoutDate(time);
    }

    private String withoutDate(String time) throws SQLException {
        if (time.matches("\\d{4}-\\d\\d-.*")) {
            throw column.refusal("would keep only the time of day of " + time);
        }
        return time;
    }

    private String oneByte(String text) throws SQLException {
        if (!text.matches("(?s)\\p{ASCII}?|\\\\[0-3][0-7]{2}")) {
            throw column.refusal("would keep only the first byte of \"" + text + "\"");
        }
        return text;
    }

    /** An interval has too many spellings to be read here, so the server says whether a narrower type keeps all of it. */
    private String interval(String text, String type) throws SQLException {
        // A bare number is in the type's last unit, and so cannot be compared.
        boolean bare = text.matches("\\s*[-+]?\\d+\\s*");
        if (text.matches("(?s).*\\.\\d{6}0*[1-9].*")
                || (!type.equals("interval")
                        && !bare
                        && session.value("SELECT ?::" + type + " = ?::interval", text, text)
                                .equals("f"))) {
            throw column.refusal("would round " + text);
        }
        return text;
    }

    private Object exact(Object time, int digits) throws SQLException {
        Matcher fraction = FRACTION.matcher(time.toString());
        if (fraction.find() && fraction.group(1).length() > digits) {
            throw column.refusal("would round " + time);
        }
        return time;
    }

    /** The server refuses longer text itself, but cuts trailing spaces without a word. */
    private String within(String text, @Nullable Integer longest) throws SQLException {
        if (longest != null && text.length() > longest && text.codePointCount(0, text.length()) > longest) {
            throw column.refusal("the value is too long for it");
        }
        return text;
    }

    /** Text is taken to be a literal already. */
    private String array(DataRecord record, Object value, Encoder element) throws SQLException {
        if (!(value instanceof List<?> elements)) {
            return Values.text(value);
        }
        StringJoiner literal = new StringJoiner(",", "{", "}");
        for (Object each : elements) {
            if (each == null || (each instanceof List && !column.type().startsWith("json"))) {
                literal.add(each == null ? "NULL" : array(record, each, element));
            } else {
                literal.add('"'
                        + element.encode(record, each)
                                .toString()
                                .replace("\\", "\\\\")
                                .replace("\"", "\\\"")
                        + '"');
            }
        }
        return literal.toString();
    }
}
