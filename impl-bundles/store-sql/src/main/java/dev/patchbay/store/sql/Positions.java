package dev.patchbay.store.sql;

import dev.patchbay.record.Store;
import java.sql.SQLException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The table of how far each reader has come. It is made by the first batch that has a position. */
final class Positions {
    static final String TABLE = "patchbay_positions";
    private static final int FORMAT = 1;

    private Positions() {}

    static Map<String, String> read(Session session, Dialect dialect, String reader) throws SQLException {
        Relation table = Names.table(TABLE, session, dialect);
        Map<String, String> positions = new HashMap<>();
        if (table != null) {
            session.query(
                    "SELECT part, position, format FROM " + table.sql() + " WHERE reader = ?",
                    row -> {
                        if (row.getInt(3) != FORMAT) {
                            throw new Table.Fatal(TABLE + " has positions of the format " + row.getInt(3)
                                    + ", and this version knows " + FORMAT + ". Use a newer Patchbay.");
                        }
                        positions.put(row.getString(1), row.getString(2));
                        return true;
                    },
                    reader);
        }
        return positions;
    }

    private static void create(Session session, Dialect dialect) throws SQLException {
        String sql = "CREATE TABLE IF NOT EXISTS " + new Relation(dialect.home(), TABLE, Set.of()).sql()
                + " (reader text NOT NULL, part text NOT NULL, position text NOT NULL, format integer NOT NULL, PRIMARY KEY (reader, part))";
        dialect.lock(session, TABLE);
        try {
            session.execute(sql);
        } catch (SQLException e) {
            throw dialect.judge(e) != Dialect.Fault.TABLE
                    ? e
                    : new Table.Fatal(TABLE + ", which keeps how far a run has come, cannot be made: "
                            + Transaction.message(e) + ". Have an administrator run " + sql
                            + ", and grant this user SELECT, INSERT and UPDATE on it.");
        }
    }

    /** Finds out before anything is read whether positions could be written. The caller must not commit. */
    static void test(Session session, Dialect dialect) throws SQLException {
        if (Names.table(TABLE, session, dialect) == null) {
            create(session, dialect);
        }
    }

    /** Moves each position, on the condition that it is still where the batch began. */
    static void move(Session session, Dialect dialect, List<Store.Move> moves)
            throws SQLException, Store.OvertakenException {
        if (moves.isEmpty()) {
            return;
        }
        Relation found = Names.table(TABLE, session, dialect);
        String table = (found != null ? found : new Relation(dialect.home(), TABLE, Set.of())).sql();
        if (found == null) {
            create(session, dialect);
        }
        // In one order, so that two runs cannot wait for each other.
        for (Store.Move move :
                moves.stream().sorted(Comparator.comparing(Store.Move::part)).toList()) {
            String from = move.from();
            int moved = from == null
                    ? session.update(
                            "INSERT INTO " + table + " (reader, part, position, format) VALUES (?, ?, ?, " + FORMAT
                                    + ") ON CONFLICT DO NOTHING",
                            move.reader(),
                            move.part(),
                            move.to())
                    : session.update(
                            "UPDATE " + table + " SET position = ? WHERE reader = ? AND part = ? AND position = ?",
                            move.to(),
                            move.reader(),
                            move.part(),
                            from);
            if (moved != 1) {
                throw new Store.OvertakenException(move);
            }
        }
    }
}
