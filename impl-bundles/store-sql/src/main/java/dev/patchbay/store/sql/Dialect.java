package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType.Kind;
import java.sql.PreparedStatement;
import java.sql.SQLException;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What differs between databases. One instance serves one batch. */
public interface Dialect {
    /** Connects, and begins a transaction. */
    Session begin() throws SQLException;

    /** The tables and views that may have one of two names in some letter case, in the order in which schemas are searched. */
    List<Relation> relations(Session session, String name, String alias) throws SQLException;

    /** The schema of a new table, or empty. */
    default String home() {
        return "";
    }

    List<Column> columns(Session session, Relation table) throws SQLException;

    /** The columns of each of its unique keys. */
    Collection<Set<String>> keys(Session session, Relation table) throws SQLException;

    /** Keeps other runs from making or altering this one table, until the transaction ends. */
    default void lock(Session session, String table) throws SQLException {}

    /** Equal for two names that the database takes for one. */
    default String folded(String name) {
        return name;
    }

    /** Whether the database would refuse or shorten a name. */
    boolean isUnusable(String name, Names.Use use);

    /**
     * The type of a new column.
     *
     * @param declared what the schema says
     * @param values those of this batch, without nulls
     */
    String typeFor(Kind declared, List<Object> values, boolean strict);

    /** Whether a column of this type is changed to {@code numeric} when an integer beyond 64 bits arrives. */
    default boolean canWiden(String type) {
        return false;
    }

    /** Turns the values of one column into what is sent, so that each is stored as it was meant. */
    interface Encoder {
        /** Throws an SQLDataException if the column cannot take the value. */
        Object encode(DataRecord record, Object value) throws SQLException;
    }

    Encoder encoder(Column column, Kind declared);

    void bind(PreparedStatement insert, int index, @Nullable Object encoded) throws SQLException;

    /**
     * Stores rows in the fastest way, in a table that drops none.
     *
     * @param into the table and its columns, as after {@code INSERT INTO}
     */
    void bulk(Session session, String into, Rows rows) throws SQLException;

    /** Rises when a trigger of a {@link Relation.Trait#REDIRECTING} table stores a row. */
    long writes(Session session, Relation table) throws SQLException;

    /** Throws what a commit would now throw for a deferred constraint. */
    void checkDeferred(Session session) throws SQLException;

    default void commit(Session session) throws SQLException {
        session.connection().commit();
    }

    Fault judge(SQLException error);

    /** Whose fault an error is. */
    enum Fault {
        /** One record's. */
        RECORD,
        /** One table's, such as a lack of rights. It ends the run, unless a message has named that table. */
        TABLE,
        /** That of a clash with another transaction, so that trying again at once will do. */
        CLASH,
        /** The database is away, for now. */
        AWAY,
        /** Anything else, which ends the run. */
        OTHER
    }
}
