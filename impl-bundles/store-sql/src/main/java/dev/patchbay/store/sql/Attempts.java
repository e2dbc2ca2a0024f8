package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Relation.Trait;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Puts a batch's records into their tables, and finds out which of them the database refuses. A refused one leaves no trace. */
final class Attempts {
    private static final int PARTS = 8;

    /** How many records that break deferred constraints are searched for the one that is to blame. */
    private static final int MOST_SUSPECTS = 100;

    final IdentityHashMap<DataRecord, String> refused = new IdentityHashMap<>();
    final List<String> notes = new ArrayList<>();

    private final Session session;
    private final Dialect dialect;

    /** Then a table that cannot be used is one message's fault, and must not stop a worker for good. */
    private final boolean namedByMessages;

    private final Map<String, Table> tables = new LinkedHashMap<>();

    /** An SQLite trigger has rolled the whole transaction back, for one of some records. */
    static final class Lost extends SQLException {
        private static final long serialVersionUID = 1;

        final transient List<DataRecord> suspects;

        Lost(List<DataRecord> suspects, SQLException cause) {
            super(Transaction.message(cause), cause);
            this.suspects = suspects;
        }
    }

    Attempts(Session session, Dialect dialect, Store.Batch batch) throws SQLException {
        this.session = session;
        this.dialect = dialect;
        namedByMessages =
                batch.option("group").isPresent() && batch.option("type-field").isPresent();
        for (List<DataRecord> records : byType(batch.records())) {
            if (records.get(0).type().equalsIgnoreCase(Positions.TABLE)) {
                records.forEach(record -> refused.put(
                        record, Positions.TABLE + " is where runs keep their positions, and takes no records"));
            } else {
                tables.put(records.get(0).type(), new Table(session, dialect, batch, records, notes));
            }
        }
    }

    private static Collection<List<DataRecord>> byType(List<DataRecord> records) {
        return records.stream()
                .collect(Collectors.groupingBy(DataRecord::type, LinkedHashMap::new, Collectors.toList()))
                .values();
    }

    private boolean any(Trait trait) {
        return tables.values().stream().anyMatch(table -> table.relation != null && table.relation.is(trait));
    }

    /** Stores what can be stored; singly, if a record is known to cost the whole transaction. */
    void store(List<DataRecord> all, boolean singly) throws SQLException {
        List<DataRecord> given = refused.isEmpty() ? all : accepted(all);
        // Where no table knows of another, the order between them cannot matter.
        List<DataRecord> records = tables.size() == 1 || any(Trait.LINKED) || any(Trait.GUARDED)
                ? given
                : byType(given).stream().flatMap(List::stream).toList();
        if (!any(Trait.DEFERRED)) {
            place(records, singly, false);
            return;
        }
        Savepoint start = session.connection().setSavepoint();
        int told = notes.size();
        place(records, singly, false);
        if (attempt(List.of(), true) != null) {
            undo(start, told);
            List<DataRecord> left = accepted(records);
            placeChecked(left);
            // That search has changed the order, which decides among updates of one row.
            undo(start, told);
            if (attempt(accepted(left), true) != null) {
                placeChecked(left);
            }
        }
    }

    private List<DataRecord> accepted(List<DataRecord> records) {
        return records.stream().filter(record -> !refused.containsKey(record)).toList();
    }

    private void place(List<DataRecord> records, boolean singly, boolean checked) throws SQLException {
        String refusal = singly && records.size() > 1 ? "" : attempt(records, checked);
        if (refusal != null && records.size() == 1) {
            refused.put(records.get(0), refusal);
        } else if (refusal != null) {
            int size = singly || records.size() <= PARTS * PARTS ? 1 : records.size() / PARTS + 1;
            for (int from = 0; from < records.size(); from += size) {
                place(records.subList(from, Math.min(from + size, records.size())), false, checked);
            }
        }
    }

    /** Some record breaks a deferred constraint. Others may only be waiting for one that comes after them, or for each other. */
    private void placeChecked(List<DataRecord> records) throws SQLException {
        List<DataRecord> left = new ArrayList<>(records);
        for (int before = Integer.MAX_VALUE; !left.isEmpty() && left.size() < before; ) {
            before = left.size();
            left.forEach(refused::remove);
            place(left, false, true);
            left.removeIf(record -> !refused.containsKey(record));
            Collections.reverse(left);
        }
        for (int i = 0; left.size() > 2 && left.size() <= MOST_SUSPECTS && i < left.size(); i++) {
            List<DataRecord> others = new ArrayList<>(left);
            others.remove(i);
            if (attempt(others, true) == null) {
                others.forEach(refused::remove);
                return;
            }
        }
    }

    /** Inserts all the records, or none and gives the reason. */
    private @Nullable String attempt(List<DataRecord> records, boolean checked) throws SQLException {
        Savepoint before = session.connection().setSavepoint();
        int told = notes.size();
        String refusal = null;
        try {
            insert(records);
            if (checked) {
                dialect.checkDeferred(session);
            }
        } catch (SQLException e) {
            Dialect.Fault fault = e instanceof Table.Fatal
                    ? Dialect.Fault.TABLE
                    : e instanceof SQLDataException ? Dialect.Fault.RECORD : dialect.judge(e);
            if (fault != Dialect.Fault.RECORD && !(fault == Dialect.Fault.TABLE && namedByMessages)) {
                throw e;
            }
            refusal = Transaction.message(e);
            try {
                undo(before, told);
            } catch (SQLException gone) {
                throw String.valueOf(gone.getMessage()).contains("no such savepoint") ? new Lost(records, e) : gone;
            }
        }
        session.connection().releaseSavepoint(before);
        return refusal;
    }

    private void undo(Savepoint savepoint, int told) throws SQLException {
        session.connection().rollback(savepoint);
        notes.subList(told, notes.size()).clear();
        for (Table table : tables.values()) {
            table.rolledBack();
        }
    }

    private void insert(List<DataRecord> records) throws SQLException {
        for (int from = 0, to; from < records.size(); from = to) {
            String type = records.get(from).type();
            to = from + 1;
            while (to < records.size() && records.get(to).type().equals(type)) {
                to++;
            }
            List<DataRecord> run = records.subList(from, to);
            Table table = Objects.requireNonNull(tables.get(type));
            for (String field : table.key) {
                if (run.stream().anyMatch(record -> record.fields().get(field) == null)) {
                    throw new SQLDataException("it lacks \"" + field + "\", which --key needs");
                }
            }
            table.prepareFor(run);
            new Inserts(session, dialect, table).of(run);
        }
    }
}
