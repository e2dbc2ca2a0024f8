package dev.patchbay.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Column;
import dev.patchbay.store.sql.Dialect;
import dev.patchbay.store.sql.Names;
import dev.patchbay.store.sql.Relation;
import dev.patchbay.store.sql.Rows;
import dev.patchbay.store.sql.Session;
import dev.patchbay.store.sql.Transaction;
import dev.patchbay.store.sql.Values;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.copy.CopyIn;
import org.postgresql.util.PSQLException;
import org.postgresql.util.ServerErrorMessage;

/** PostgreSQL's dialect. Values travel as text of no stated type, which the server reads as its column's. */
final class Postgres implements Dialect {
    private static final int LONGEST_NAME_BYTES = 63;
    private static final int COMMIT_MILLIS = 60_000;
    private static final int STALE_MILLIS = 5000;
    private static final int COPY_CHUNK = 1 << 15;
    private static final Set<String> SYSTEM_COLUMNS = Set.of("tableoid", "xmin", "cmin", "xmax", "cmax", "ctid");

    /** The classes of error that are about the server, the session or the statement. Any other comes from a row. */
    private static final Pattern NOT_A_ROWS = Pattern.compile("(08|0A|25|26|28|3[BDF]|40|42|53|55|57|58|F0|XX|nu).*");

    private static final String RELATIONS = """
            SELECT nspname, relname,
              relkind <> 'r' OR relrowsecurity OR relhasrules OR EXISTS (SELECT FROM pg_trigger WHERE tgrelid = c.oid AND NOT tgisinternal),
              relhastriggers,
              EXISTS (SELECT FROM pg_trigger WHERE tginitdeferred AND (tgrelid = c.oid OR relkind <> 'r')),
              relkind = 'r' AND relhassubclass AND relhastriggers, false, false
            FROM pg_class c JOIN pg_namespace n ON n.oid = relnamespace
              JOIN unnest(CASE WHEN ?::text = '' THEN current_schemas(false)::text[] ELSE ARRAY[?::text] END) WITH ORDINALITY p(name, place) ON p.name = nspname
            WHERE relkind IN ('r', 'p', 'v', 'f') AND (lower(relname::text COLLATE "default") = lower(?::text) OR relname = ?::text) ORDER BY place""";

    private static final String COLUMNS = """
            WITH RECURSIVE c(name, type, modifier, brackets, has_default, generated) AS (
              SELECT attname, atttypid, atttypmod, '', atthasdef OR attidentity <> '' OR (SELECT relkind = 'v' FROM pg_class WHERE oid = attrelid), attgenerated <> '' OR attidentity = 'a'
              FROM pg_attribute WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped
              UNION ALL SELECT name, CASE WHEN typtype = 'd' THEN typbasetype ELSE typelem END,
                CASE WHEN typtype = 'd' THEN typtypmod ELSE modifier END, CASE WHEN typtype = 'd' THEN brackets ELSE '[]' END,
                has_default OR typdefault IS NOT NULL, generated
              FROM c JOIN pg_type t ON t.oid = type WHERE typtype = 'd' OR typinput = 'array_in'::regproc)
            SELECT name, format_type(type, modifier) || brackets, has_default, generated
            FROM c JOIN pg_type t ON t.oid = type WHERE typtype <> 'd' AND typinput <> 'array_in'::regproc""";

    private final Address address;
    private final Idle idle;
    private final Store.Batch batch;
    private final String named;
    private String home = "";
    private @Nullable Session current;

    Postgres(Address address, Idle idle, Store.Batch batch) {
        this.idle = idle;
        this.address = address;
        this.batch = batch;
        named = batch.option("db-schema").orElse("");
    }

    @Override
    public Session begin() throws SQLException {
        Connection kept = idle.take(address);
        try {
            if (kept != null) {
                // The first statements are its test, so that costs no trip of its own.
                int usual = kept.getNetworkTimeout();
                kept.setNetworkTimeout(Runnable::run, STALE_MILLIS);
                Session session = begin(kept);
                kept.setNetworkTimeout(Runnable::run, usual);
                return session;
            }
        } catch (SQLException stale) {
            // Nothing has been written. If the fault is not this connection's, a new one meets it too.
        }
        return begin(Idle.connect(address));
    }

    private Session begin(Connection connection) throws SQLException {
        Session session = new Session(connection);
        current = session;
        if (batch.option("group").isPresent()) {
            session.onClose(idle.watch(address, connection, batch::note));
        }
        try {
            connection.setAutoCommit(false);
            // After a wait for another run's lock, we must see the table that it has made.
            // And a worker that freezes in mid-batch must not keep its successor waiting for ever.
            session.execute("SET TRANSACTION ISOLATION LEVEL READ COMMITTED"
                    + (batch.option("group").isEmpty() ? "" : limits(connection)));
            home = named.isEmpty()
                    ? session.value("SELECT coalesce(current_schema(), 'public')")
                    : session.value(
                            "SELECT (SELECT nspname FROM pg_namespace WHERE lower(nspname) = lower(?) ORDER BY nspname <> ? LIMIT 1)",
                            named,
                            named);
            if (home.isEmpty()) {
                throw new SQLException("there is no schema \"" + named + "\". Make it, or give --db-schema another.");
            }
        } catch (SQLException e) {
            session.close();
            throw e;
        }
        return session;
    }

    /** Before version 17, nothing ends a transaction that has frozen inside a COPY. Whoever waits for it can only say so. */
    private static String limits(Connection connection) throws SQLException {
        return "; SET LOCAL idle_in_transaction_session_timeout = '60s'; SET LOCAL lock_timeout = '30s'"
                + (connection.getMetaData().getDatabaseMajorVersion() < 17
                        ? ""
                        : "; SET LOCAL transaction_timeout = '5min'");
    }

    @Override
    public List<Relation> relations(Session session, String name, String alias) throws SQLException {
        return session.query(RELATIONS, Relation::of, named, home, name, alias);
    }

    @Override
    public String home() {
        return home;
    }

    @Override
    public List<Column> columns(Session session, Relation table) throws SQLException {
        return session.query(
                COLUMNS,
                row -> new Column(row.getString(1), row.getString(2), row.getBoolean(3), row.getBoolean(4)),
                table.sql());
    }

    @Override
    public Collection<Set<String>> keys(Session session, Relation table) throws SQLException {
        Map<String, Set<String>> keys = new HashMap<>();
        session.query(
                """
                SELECT indexrelid, attname FROM pg_index JOIN pg_attribute ON attrelid = indrelid AND attnum = ANY (indkey[0:indnkeyatts - 1])
                WHERE indrelid = to_regclass(?) AND indisunique AND indimmediate AND indisvalid AND indpred IS NULL AND indexprs IS NULL""",
                row -> keys.computeIfAbsent(row.getString(1), any -> new HashSet<>())
                        .add(row.getString(2)),
                table.sql());
        return keys.values();
    }

    @Override
    public void lock(Session session, String table) throws SQLException {
        session.value("SELECT pg_advisory_xact_lock(hashtext('dev.patchbay'), hashtext(lower(?)))", home + "." + table);
    }

    @Override
    public boolean isUnusable(String name, Names.Use use) {
        return name.getBytes(UTF_8).length > LONGEST_NAME_BYTES
                || (use != Names.Use.TABLE && SYSTEM_COLUMNS.contains(name));
    }

    @Override
    public String typeFor(Kind declared, List<Object> values, boolean strict) {
        return switch (declared) {
            case INTEGER -> values.stream().anyMatch(BigInteger.class::isInstance) ? "numeric" : "bigint";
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
    public Encoder encoder(Column column, Kind declared) {
        return new Literals(column, batch, requireNonNull(current)).encoder(declared);
    }

    @Override
    public void bind(PreparedStatement insert, int index, @Nullable Object encoded) throws SQLException {
        insert.setObject(index, encoded, java.sql.Types.OTHER);
    }

    @Override
    public void bulk(Session session, String into, Rows rows) throws SQLException {
        // An encoder may ask the server, which answers nothing during a COPY.
        List<byte[]> chunks = chunks(rows);
        CopyIn copy =
                session.connection().unwrap(PGConnection.class).getCopyAPI().copyIn("COPY " + into + " FROM STDIN");
        for (byte[] chunk : chunks) {
            copy.writeToCopy(chunk, 0, chunk.length);
        }
        if (copy.endCopy() != rows.size()) {
            throw new SQLDataException("the table has dropped it");
        }
    }

    private static List<byte[]> chunks(Rows rows) throws SQLException {
        List<byte[]> chunks = new ArrayList<>();
        StringBuilder text = new StringBuilder();
        for (int row = 0; row < rows.size(); row++) {
            for (int column = 0; column < rows.width(); column++) {
                append(text, rows.value(row, column));
                text.append(column < rows.width() - 1 ? '\t' : '\n');
            }
            if (text.length() > COPY_CHUNK || row == rows.size() - 1) {
                chunks.add(text.toString().getBytes(UTF_8));
                text.setLength(0);
            }
        }
        return chunks;
    }

    private static void append(StringBuilder line, @Nullable Object value) {
        if (value instanceof Long whole) {
            line.append((long) whole);
            return;
        }
        String text = value == null ? "\\N" : value.toString();
        for (int i = 0; value != null && i < text.length(); i++) {
            if (text.charAt(i) <= '\r' || text.charAt(i) == '\\') {
                text = text.replace("\\", "\\\\")
                        .replace("\n", "\\n")
                        .replace("\r", "\\r")
                        .replace("\t", "\\t");
                break;
            }
        }
        line.append(text);
    }

    @Override
    public long writes(Session session, Relation table) throws SQLException {
        return Long.parseLong(session.value(
                "SELECT coalesce(sum(pg_stat_get_xact_tuples_inserted(inhrelid)), 0) FROM pg_inherits WHERE inhparent = to_regclass(?)",
                table.sql()));
    }

    @Override
    public void checkDeferred(Session session) throws SQLException {
        session.execute("SET CONSTRAINTS ALL IMMEDIATE; SET CONSTRAINTS ALL DEFERRED");
    }

    @Override
    public void commit(Session session) throws SQLException {
        int usual = session.connection().getNetworkTimeout();
        session.connection().setNetworkTimeout(Runnable::run, COMMIT_MILLIS);
        session.connection().commit();
        session.connection().setNetworkTimeout(Runnable::run, usual);
        idle.keep(address, session.release());
    }

    @Override
    public Fault judge(SQLException error) {
        String state = String.valueOf(Transaction.plain(error).getSQLState());
        ServerErrorMessage detail =
                Transaction.plain(error) instanceof PSQLException own ? own.getServerErrorMessage() : null;
        // A trigger may raise any code, and a policy raises that of a lack of rights.
        if (detail != null && String.valueOf(detail.getRoutine()).matches("exec_stmt_raise|ExecWithCheckOptions")) {
            return Fault.RECORD;
        }
        if (state.matches("08...|57P0[1235]|57014|53300|25006|25P0[34]|55P03")) {
            return Fault.AWAY;
        }
        if (state.matches("40001|40P01")) {
            return Fault.CLASH;
        }
        boolean inFunction = detail != null
                && String.valueOf(detail.getWhere()).contains("function")
                && state.matches("(42|55|0A)...");
        return inFunction || !NOT_A_ROWS.matcher(state).matches()
                ? Fault.RECORD
                : state.matches("(42|0A)...|55000") ? Fault.TABLE : Fault.OTHER;
    }
}
