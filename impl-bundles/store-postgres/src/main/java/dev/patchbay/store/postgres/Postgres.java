package dev.patchbay.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.store.sql.Column;
import dev.patchbay.store.sql.Dialect;
import dev.patchbay.store.sql.Names;
import dev.patchbay.store.sql.Values;
import java.math.BigDecimal;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.List;
import java.util.Properties;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** PostgreSQL's dialect. Values travel as text of no stated type, which the server reads as its column's. */
final class Postgres implements Dialect {
    private static final int LONGEST_NAME_BYTES = 63;
    private static final Set<String> SYSTEM_COLUMNS = Set.of("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid");
    private static final Pattern FIXED_SCALE = Pattern.compile("numeric\\(\\d+,(-?\\d+)\\)");

    /** Bad data, a constraint, a check option, a size limit, and an exception that a trigger raised. */
    private static final Pattern REFUSALS = Pattern.compile("(22|23|44|54|P0)...");

    private final String url;
    private final Properties properties;
    private String schema = "";

    Postgres(String url, Properties properties) {
        this.url = url;
        this.properties = properties;
    }

    @Override
    public Connection begin() throws SQLException {
        Connection connection = new org.postgresql.Driver().connect(url, properties);
        if (connection == null) {
            throw new SQLException("the driver does not take the URL.");
        }
        try (Statement statement = connection.createStatement()) {
            connection.setAutoCommit(false);
            // A deferred constraint would fail the whole batch, at its commit.
            statement.execute("SET CONSTRAINTS ALL IMMEDIATE; SELECT pg_advisory_xact_lock(hashtext('dev.patchbay'))");
            schema = requireNonNullElse(connection.getSchema(), "public");
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
        return connection;
    }

    @Override
    public String tablesQuery() {
        return "SELECT table_name FROM information_schema.tables WHERE table_schema = current_schema()";
    }

    @Override
    public String columnsQuery() {
        return """
                SELECT attname, format_type(atttypid, atttypmod), atthasdef OR attidentity <> ''
                FROM pg_attribute
                WHERE attrelid = to_regclass(quote_ident(current_schema()) || '.' || quote_ident(?))
                  AND attnum > 0 AND NOT attisdropped""";
    }

    /** Unqualified, a type called pg_class would mean the catalogue's table. */
    @Override
    public String qualified(String quoted) {
        return Names.quoted(schema) + "." + quoted;
    }

    @Override
    public boolean isUnusable(String name, boolean table) {
        return name.getBytes(UTF_8).length > LONGEST_NAME_BYTES || (!table && SYSTEM_COLUMNS.contains(name));
    }

    @Override
    public String typeFor(Kind declared, List<Object> values) {
        return switch (declared) {
            case INTEGER -> "bigint";
            case DECIMAL -> "numeric";
            case BOOLEAN -> "boolean";
            case DATE -> "date";
            case DATE_TIME -> "timestamptz";
            case OBJECT, LIST -> "jsonb";
            case TEXT -> "text";
            default ->
                values.stream()
                        .map(value -> value instanceof Number
                                ? "numeric"
                                : value instanceof Boolean ? "boolean" : Values.isNested(value) ? "jsonb" : "text")
                        .reduce((a, b) -> a.equals(b) ? a : "text")
                        .orElse("text");
        };
    }

    @Override
    public boolean canWiden(String type) {
        return type.equals("bigint");
    }

    @Override
    public boolean isNumeric(String type) {
        return type.matches("smallint|integer|bigint|real|double precision|numeric.*");
    }

    @Override
    public void bind(PreparedStatement insert, int index, Column column, Object value) throws SQLException {
        if (value instanceof BigDecimal number && column.type().endsWith(")")) {
            Matcher fixed = FIXED_SCALE.matcher(column.type());
            if (fixed.matches() && number.stripTrailingZeros().scale() > Integer.parseInt(fixed.group(1))) {
                throw new SQLDataException("the column \"" + column.name() + "\" is " + column.type()
                        + ", and would round " + number.toPlainString());
            }
        }
        insert.setObject(
                index, column.type().startsWith("json") ? Values.json(value) : Values.text(value), Types.OTHER);
    }

    @Override
    public boolean isRefusal(SQLException error) {
        return REFUSALS.matcher(String.valueOf(error.getSQLState())).matches();
    }
}
