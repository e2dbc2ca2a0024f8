package dev.patchbay.store.sql;

import dev.patchbay.record.FieldType.Kind;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.List;

/** What differs between databases. One instance serves one batch, inside its transaction. */
public interface Dialect {
    /** Connects, and begins a transaction that keeps other runs from changing tables. */
    Connection begin() throws SQLException;

    /** A query for the names of tables and views. */
    String tablesQuery();

    /** A query, by table name, for each column's name, its type and whether it has a default. */
    String columnsQuery();

    /** How to refer to a table, given its quoted name. */
    default String qualified(String quoted) {
        return quoted;
    }

    default String insertInto() {
        return "INSERT INTO ";
    }

    /** Equal for two names that the database takes for one. */
    default String folded(String name) {
        return name;
    }

    /** Whether the database would refuse or shorten a name. */
    boolean isUnusable(String name, boolean table);

    /**
     * The type of a new column.
     *
     * @param declared what the schema says
     * @param values those of this batch, without nulls
     */
    String typeFor(Kind declared, List<Object> values);

    /** Whether a column of this type is changed to {@code numeric} when an integer beyond 64 bits arrives. */
    default boolean canWiden(String type) {
        return false;
    }

    /** Whether a column of this type turns text into numbers. */
    boolean isNumeric(String type);

    /**
     * Sets a parameter so that no digit is lost.
     *
     * @throws SQLDataException if the column cannot take the value
     */
    void bind(PreparedStatement insert, int index, Column column, Object value) throws SQLException;

    /** Whether an error is about one record, and not about the database. */
    boolean isRefusal(SQLException error);
}
