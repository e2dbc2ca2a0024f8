package dev.patchbay.store.sqlite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.store.sql.Column;
import dev.patchbay.store.sql.Dialect;
import dev.patchbay.store.sql.Values;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;

/**
 * SQLite's dialect. Its numbers have 64 bits, and a numeric column rounds longer ones even when they come as text. So
 * those are kept as text in a column without a type, and as a BLOB of their digits in a numeric one.
 */
record Sqlite(String url) implements Dialect {
    private static final int BUSY_MILLIS = 60_000;
    private static final int EXACT_DIGITS = 15;
    private static final int SAFE_SCALE = 290;

    /** TOOBIG, CONSTRAINT and MISMATCH. */
    private static final Set<Integer> REFUSALS = Set.of(18, 19, 20);

    @Override
    public Connection begin() throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout(BUSY_MILLIS);
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        config.setGetGeneratedKeys(false);
        Connection connection = config.createConnection(url);
        try {
            connection.setAutoCommit(false);
        } catch (SQLException e) {
            connection.close();
            throw e;
        }
        // The driver begins anew after a commit. That must not wait for a lock, or fail for want of one.
        connection
                .unwrap(org.sqlite.SQLiteConnection.class)
                .getConnectionConfig()
                .setTransactionMode(SQLiteConfig.TransactionMode.DEFERRED);
        return connection;
    }

    @Override
    public String tablesQuery() {
        return "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') AND name NOT LIKE 'sqlite!_%' ESCAPE '!'";
    }

    @Override
    public String columnsQuery() {
        return "SELECT name, type, dflt_value IS NOT NULL FROM pragma_table_info(?)";
    }

    /** Overrules a table's own ON CONFLICT, which could drop or replace rows unseen. */
    @Override
    public String insertInto() {
        return "INSERT OR ABORT INTO ";
    }

    @Override
    public String folded(String name) {
        char[] letters = name.toCharArray();
        for (int i = 0; i < letters.length; i++) {
            letters[i] = letters[i] < 0x80 ? Character.toLowerCase(letters[i]) : letters[i];
        }
        return new String(letters);
    }

    @Override
    public boolean isUnusable(String name, boolean table) {
        return table && folded(name).startsWith("sqlite_");
    }

    @Override
    public String typeFor(Kind declared, List<Object> values) {
        return switch (declared) {
            case INTEGER -> values.stream().anyMatch(BigInteger.class::isInstance) ? "" : "INTEGER";
            case DECIMAL -> values.stream().allMatch(value -> fitsDouble(Values.decimal(value))) ? "REAL" : "";
            case BOOLEAN -> "BOOLEAN";
            case ANY ->
                !values.isEmpty()
                                && values.stream().allMatch(value -> value instanceof String || Values.isNested(value))
                        ? "TEXT"
                        : "";
            default -> "TEXT";
        };
    }

    @Override
    public boolean isNumeric(String type) {
        return type.contains("int") || !(type.isEmpty() || type.equals("any") || isText(type) || type.contains("blob"));
    }

    private static boolean isText(String type) {
        return type.contains("char") || type.contains("clob") || type.contains("text");
    }

    @Override
    public void bind(PreparedStatement insert, int index, Column column, Object value) throws SQLException {
        if (value instanceof String || Values.isNested(value) || (!column.numeric() && isText(column.type()))) {
            insert.setString(index, Values.text(value));
        } else if (value instanceof Boolean truth) {
            insert.setBoolean(index, truth);
        } else {
            bindNumber(insert, index, column, requireNonNull(Values.decimal(value)));
        }
    }

    private static void bindNumber(PreparedStatement insert, int index, Column column, BigDecimal number)
            throws SQLException {
        if (number.scale() == 0
                && (number.precision() <= EXACT_DIGITS
                        || (number.unscaledValue().bitLength() < Long.SIZE
                                && !column.type().matches(".*(real|floa|doub).*")))) {
            insert.setLong(index, number.longValue());
        } else if (fitsDouble(number) && number.scale() != 0) {
            insert.setDouble(index, number.doubleValue());
        } else if (column.numeric()) {
            insert.setBytes(index, number.toPlainString().getBytes(UTF_8));
        } else {
            insert.setString(index, number.toPlainString());
        }
    }

    /** Whether the nearest double is read back as this very number. */
    private static boolean fitsDouble(@Nullable BigDecimal number) {
        return number == null
                || (Math.abs(number.scale()) < SAFE_SCALE
                        && (number.precision() <= EXACT_DIGITS
                                || (number.scale() > 0
                                        && number.precision() < SAFE_SCALE
                                        && BigDecimal.valueOf(number.doubleValue())
                                                        .compareTo(number)
                                                == 0)));
    }

    @Override
    public boolean isRefusal(SQLException error) {
        return REFUSALS.contains(error.getErrorCode());
    }
}
