package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Statement;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Stores one batch, whole or not at all. */
public final class Transaction {
    private final Connection connection;
    private final Dialect dialect;
    private final Store.Batch batch;

    private Transaction(Connection connection, Dialect dialect, Store.Batch batch) {
        this.connection = connection;
        this.dialect = dialect;
        this.batch = batch;
    }

    /** Keeps no connection afterwards, so the store can be replaced between any two batches. */
    public static void append(Dialect dialect, Store.Batch batch) throws IOException {
        boolean committing = false;
        boolean committed = false;
        try (Connection connection = dialect.begin()) {
            new Transaction(connection, dialect, batch).write();
            committing = true;
            connection.commit();
            committed = true;
        } catch (SQLException e) {
            if (!committed) {
                boolean unsure = committing && String.valueOf(e.getSQLState()).startsWith("08");
                throw new IOException(
                        message(e)
                                + (unsure
                                        ? " The connection broke during a commit, so "
                                                + batch.records().size() + " more records than counted may be stored."
                                        : ""),
                        e);
            }
        }
    }

    private void write() throws SQLException {
        Names tables = new Names(dialect, true, batch::note);
        try (Statement query = connection.createStatement();
                ResultSet rows = query.executeQuery(dialect.tablesQuery())) {
            while (rows.next()) {
                tables.add(rows.getString(1));
            }
        }
        Map<String, List<DataRecord>> byType = batch.records().stream()
                .collect(Collectors.groupingBy(DataRecord::type, LinkedHashMap::new, Collectors.toList()));
        for (Map.Entry<String, List<DataRecord>> type : byType.entrySet()) {
            String name = tables.of(type.getKey());
            tables.add(name);
            Table table = new Table(connection, dialect, name, type.getValue(), batch);
            if (attempt(table, type.getValue()) != null) {
                for (DataRecord record : type.getValue()) {
                    SQLException refusal = attempt(table, List.of(record));
                    if (refusal != null) {
                        batch.refuse(record, "the database refused it: " + message(refusal));
                    }
                }
            }
        }
    }

    /** Inserts all the records, or none and gives the refusal. */
    private @Nullable SQLException attempt(Table table, List<DataRecord> records) throws SQLException {
        Savepoint before = connection.setSavepoint();
        SQLException refusal = null;
        try {
            table.insert(records);
        } catch (SQLException e) {
            if (!(e instanceof SQLDataException) && !dialect.isRefusal(e)) {
                throw e;
            }
            refusal = e;
            connection.rollback(before);
        }
        connection.releaseSavepoint(before);
        return refusal;
    }

    private static String message(SQLException e) {
        // A batch's own message repeats the whole statement.
        SQLException plain =
                e instanceof BatchUpdateException && e.getNextException() != null ? e.getNextException() : e;
        return String.valueOf(plain.getMessage()).replaceFirst("^ERROR: ", "").replaceAll("\\s*\n\\s*", " ");
    }
}
