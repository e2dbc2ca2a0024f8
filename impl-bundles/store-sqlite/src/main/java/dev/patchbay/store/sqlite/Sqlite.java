package dev.patchbay.store.sqlite;

import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Column;
import dev.patchbay.store.sql.Dialect;
import dev.patchbay.store.sql.Names;
import dev.patchbay.store.sql.Relation;
import dev.patchbay.store.sql.Rows;
import dev.patchbay.store.sql.Session;
import dev.patchbay.store.sql.Values;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.sqlite.SQLiteConfig;
import org.sqlite.SQLiteConnection;

/** SQLite's dialect. */
final class Sqlite implements Dialect {
    private static final int BUSY_MILLIS = 60_000;
    private static final int BUSY = 5;
    private static final int PARAMETERS = 700;

    /** TOOBIG, CONSTRAINT and MISMATCH. */
    private static final Set<Integer> REFUSALS = Set.of(18, 19, 20);

    private static final String RELATIONS = """
            SELECT '', name,
              type = 'view' OR EXISTS (SELECT 1 FROM sqlite_master g WHERE g.type = 'trigger' AND g.tbl_name = t.name COLLATE NOCASE),
              EXISTS (SELECT 1 FROM pragma_foreign_key_list(t.name)),
              sql LIKE '%deferred%' AND (SELECT * FROM pragma_foreign_keys),
              type = 'view',
              sql LIKE '%on%conflict%',
              (SELECT strict FROM pragma_table_list(t.name))
            FROM sqlite_master t WHERE type IN ('table', 'view') AND name COLLATE NOCASE IN (?, ?)""";

    private final String url;
    private final Store.Batch batch;

    /** For each table with deferred keys, the rows that broke them before this batch. */
    private final Map<String, Long> orphans = new HashMap<>();

    Sqlite(String url, Store.Batch batch) {
        this.url = url;
        this.batch = batch;
    }

    @Override
    public Session begin() throws SQLException {
        SQLiteConfig config = new SQLiteConfig();
        config.setBusyTimeout(BUSY_MILLIS);
        config.setTransactionMode(SQLiteConfig.TransactionMode.IMMEDIATE);
        config.setGetGeneratedKeys(false);
        Session session = new Session(connect(config));
        try {
            if (session.value("SELECT file FROM pragma_database_list WHERE name = 'main'")
                    .isEmpty()) {
                throw new SQLException(SqliteStore.IN_MEMORY);
            }
            if (session.value("PRAGMA journal_mode").equals("off")) {
                throw new SQLException(
                        "journal_mode=OFF cannot undo a refused record, so the counts would be wrong. Use journal_mode=MEMORY or WAL.");
            }
            session.connection().setAutoCommit(false);
        } catch (SQLException e) {
            session.close();
            throw e;
        }
        // The driver begins anew after a commit. That must not wait for a lock, or fail for want of one.
        session.connection()
                .unwrap(SQLiteConnection.class)
                .getConnectionConfig()
                .setTransactionMode(SQLiteConfig.TransactionMode.DEFERRED);
        return session;
    }

    private Connection connect(SQLiteConfig config) throws SQLException {
        try {
            return config.createConnection(url);
        } catch (SQLException | UnsatisfiedLinkError e) {
            if (e instanceof SQLException plain && !String.valueOf(e.getCause()).contains("NativeLibrary")) {
                throw plain;
            }
            throw new SQLException(
                    "SQLite's native library does not load from "
                            + System.getProperty("org.sqlite.tmpdir", System.getProperty("java.io.tmpdir"))
                            + ", which may be mounted noexec. Name another folder with JAVA_OPTS=-Dorg.sqlite.tmpdir=DIR.",
                    e);
        }
    }

    @Override
    public List<Relation> relations(Session session, String name, String alias) throws SQLException {
        List<Relation> relations = session.query(RELATIONS, Relation::of, name, alias);
        for (Relation table : relations) {
            if (table.is(Relation.Trait.DEFERRED) && !orphans.containsKey(table.name())) {
                orphans.put(table.name(), orphans(session, table.name()));
            }
            if (table.is(Relation.Trait.LINKED)
                    && session.value("PRAGMA foreign_keys").equals("0")) {
                batch.note("SQLite does not enforce the foreign keys of \"" + table.name()
                        + "\"; --to 'jdbc:sqlite:FILE?foreign_keys=on' makes it");
            }
        }
        return relations;
    }

    private static long orphans(Session session, String table) throws SQLException {
        return Long.parseLong(session.value("SELECT count(*) FROM pragma_foreign_key_check(?)", table));
    }

    @Override
    public void checkDeferred(Session session) throws SQLException {
        for (Map.Entry<String, Long> table : orphans.entrySet()) {
            if (orphans(session, table.getKey()) > table.getValue()) {
                throw new SQLDataException("a deferred FOREIGN KEY constraint of \"" + table.getKey() + "\" failed");
            }
        }
    }

    @Override
    public List<Column> columns(Session session, Relation table) throws SQLException {
        return session.query(
                "SELECT name, lower(type), dflt_value IS NOT NULL, hidden > 1 FROM pragma_table_xinfo(?) WHERE hidden <> 1",
                // ANY keeps a value as it is only in a strict table.
                row -> new Column(
                        row.getString(1),
                        table.is(Relation.Trait.STRICT) && row.getString(2).equals("any") ? "" : row.getString(2),
                        row.getBoolean(3),
                        row.getBoolean(4)),
                table.name());
    }

    @Override
    public Collection<Set<String>> keys(Session session, Relation table) throws SQLException {
        Map<String, Set<String>> keys = new HashMap<>();
        session.query(
                """
                SELECT i.name, c.name FROM pragma_index_list(?) i, pragma_index_info(i.name) c WHERE i."unique" AND NOT i.partial
                UNION ALL SELECT '', name FROM pragma_table_info(?) WHERE pk""",
                row -> keys.computeIfAbsent(row.getString(1), any -> new HashSet<>())
                        .add(row.getString(2)),
                table.name(),
                table.name());
        return keys.values();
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
    public boolean isUnusable(String name, Names.Use use) {
        return use == Names.Use.TABLE
                ? folded(name).startsWith("sqlite_")
                : use == Names.Use.ADDED_COLUMN && folded(name).matches("oid|rowid|_rowid_");
    }

    @Override
    public String typeFor(Kind declared, List<Object> values, boolean strict) {
        String open = strict ? "ANY" : "";
        return switch (declared) {
            case INTEGER -> values.stream().anyMatch(BigInteger.class::isInstance) ? open : "INTEGER";
            case DECIMAL ->
                values.stream()
                                .allMatch(value ->
                                        !(value instanceof Number number) || Values.fitsDouble(Values.decimal(number)))
                        ? "REAL"
                        : open;
            case BOOLEAN -> strict ? "INTEGER" : "BOOLEAN";
            case ANY ->
                !values.isEmpty()
                                && values.stream().allMatch(value -> value instanceof String || Values.isNested(value))
                        ? "TEXT"
                        : open;
            default -> "TEXT";
        };
    }

    @Override
    public Encoder encoder(Column column, Kind declared) {
        return new Affinity(column, batch);
    }

    @Override
    public void bind(PreparedStatement insert, int index, @Nullable Object encoded) throws SQLException {
        if (encoded instanceof String text) {
            insert.setString(index, text);
        } else if (encoded instanceof Long whole) {
            insert.setLong(index, whole);
        } else {
            insert.setObject(index, encoded);
        }
    }

    /** Many rows to a statement, since each execution costs several native calls. */
    @Override
    public void bulk(Session session, String into, Rows rows) throws SQLException {
        int each = Math.max(1, PARAMETERS / rows.width());
        int whole = rows.size() / each * each;
        insert(session, into, rows, 0, whole, each);
        insert(session, into, rows, whole, rows.size(), rows.size() - whole);
    }

    private void insert(Session session, String into, Rows rows, int from, int to, int each) throws SQLException {
        if (from == to) {
            return;
        }
        String values = String.join(",", Collections.nCopies(each, "(" + "?,".repeat(rows.width() - 1) + "?)"));
        try (PreparedStatement insert =
                session.connection().prepareStatement("INSERT INTO " + into + " VALUES " + values)) {
            for (int first = from; first < to; first += each) {
                bindAll(insert, rows, first, first + each);
                insert.executeUpdate();
            }
        }
    }

    private void bindAll(PreparedStatement insert, Rows rows, int from, int to) throws SQLException {
        int index = 0;
        for (int row = from; row < to; row++) {
            for (int column = 0; column < rows.width(); column++) {
                bind(insert, ++index, rows.value(row, column));
            }
        }
    }

    @Override
    public long writes(Session session, Relation table) throws SQLException {
        return Long.parseLong(session.value("SELECT total_changes()"));
    }

    @Override
    public Fault judge(SQLException error) {
        // The generic error is what a function raises in a trigger, a check or an index.
        boolean raised = error.getErrorCode() == 1
                && !String.valueOf(error.getMessage())
                        .matches("(?s).*(no such|syntax error|cannot modify|mismatch -|ON CONFLICT clause|UPSERT).*");
        return raised || REFUSALS.contains(error.getErrorCode())
                ? Fault.RECORD
                : error.getErrorCode() == BUSY ? Fault.AWAY : error.getErrorCode() == 1 ? Fault.TABLE : Fault.OTHER;
    }
}
