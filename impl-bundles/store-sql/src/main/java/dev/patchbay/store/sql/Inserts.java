package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.store.sql.Relation.Trait;
import java.sql.PreparedStatement;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Sends records to a table that is ready for them, and makes sure that each has arrived. */
final class Inserts {
    private final Session session;
    private final Dialect dialect;
    private final Table table;
    private final Relation relation;

    Inserts(Session session, Dialect dialect, Table table) {
        this.session = session;
        this.dialect = dialect;
        this.table = table;
        relation = Objects.requireNonNull(table.relation);
    }

    /** Inserts records in their order. A field that a record lacks gets its column's default. In an update it is left as it is, unless the schema or the header names it and it has no default. */
    void of(List<DataRecord> records) throws SQLException {
        List<Map.Entry<String, Column>> defaulted = table.columns.entrySet().stream()
                .filter(field -> !table.key.isEmpty()
                        || field.getValue().hasDefault()
                        || field.getValue().generated())
                .toList();
        for (int from = 0, to; from < records.size(); from = to) {
            List<String> lacking = lacking(records.get(from), defaulted);
            to = from + 1;
            while (to < records.size()
                    && !relation.is(Trait.REDIRECTING)
                    && lacking(records.get(to), defaulted).equals(lacking)) {
                to++;
            }
            Map<String, Column> given = new LinkedHashMap<>(table.columns);
            lacking.forEach(given::remove);
            send(given, encode(records.subList(from, to), given));
        }
    }

    private List<String> lacking(DataRecord record, List<Map.Entry<String, Column>> defaulted) {
        List<String> lacking = List.of();
        for (Map.Entry<String, Column> field : defaulted) {
            if (lacks(record, field.getKey(), field.getValue())) {
                lacking = lacking.isEmpty() ? new ArrayList<>() : lacking;
                lacking.add(field.getKey());
            }
        }
        return lacking;
    }

    private boolean lacks(DataRecord record, String field, Column column) {
        return column.generated()
                ? record.fields().get(field) == null
                : !record.fields().containsKey(field) && (column.hasDefault() || !table.isEmptyIn(record, field));
    }

    private Rows encode(List<DataRecord> records, Map<String, Column> given) throws SQLException {
        String[] fields = given.keySet().toArray(String[]::new);
        List<Dialect.Encoder> made = new ArrayList<>();
        for (Map.Entry<String, Column> field : given.entrySet()) {
            if (field.getValue().generated()) {
                throw field.getValue().refusal("is generated, so a record cannot set it");
            }
            made.add(dialect.encoder(field.getValue(), table.declared(field.getKey())));
        }
        return new Rows(records.toArray(new DataRecord[0]), fields, made.toArray(new Dialect.Encoder[0]));
    }

    private void send(Map<String, Column> given, Rows rows) throws SQLException {
        List<String> names = given.values().stream()
                .map(column -> Names.quoted(column.name()))
                .toList();
        String into = relation.sql() + " (" + String.join(", ", names) + ")";
        if (!names.isEmpty()
                && table.key.isEmpty()
                && !relation.is(Trait.GUARDED)
                && !relation.is(Trait.OWN_CONFLICTS)) {
            dialect.bulk(session, into, rows);
            return;
        }
        // OR ABORT also overrules the conflict clauses inside triggers, so it is used only where it must be.
        String sql = (relation.is(Trait.OWN_CONFLICTS) ? "INSERT OR ABORT INTO " : "INSERT INTO ")
                + (names.isEmpty()
                        ? relation.sql() + " DEFAULT VALUES"
                        : into + " VALUES (" + "?, ".repeat(names.size() - 1) + "?)");
        if (!table.key.isEmpty()) {
            sql += names.stream()
                    .map(name -> name + " = excluded." + name)
                    .collect(Collectors.joining(", ", " ON CONFLICT (" + table.keyColumns() + ") DO UPDATE SET ", ""));
        }
        long before = relation.is(Trait.REDIRECTING) ? dialect.writes(session, relation) : 0;
        try (PreparedStatement insert = session.connection().prepareStatement(sql)) {
            for (int row = 0; row < rows.size(); row++) {
                for (int i = 0; i < rows.width(); i++) {
                    dialect.bind(insert, i + 1, rows.value(row, i));
                }
                insert.addBatch();
            }
            // The driver cannot batch a statement that has no parameters.
            int[] counts = names.isEmpty() ? oneByOne(insert, rows.size()) : insert.executeBatch();
            if (IntStream.of(counts).anyMatch(count -> count == 0)
                    && !(relation.is(Trait.REDIRECTING) && dialect.writes(session, relation) > before)) {
                throw new SQLDataException("a trigger or a rule of \"" + relation.name() + "\" has dropped it");
            }
        }
    }

    private static int[] oneByOne(PreparedStatement insert, int times) throws SQLException {
        insert.clearBatch();
        int[] counts = new int[times];
        for (int i = 0; i < times; i++) {
            counts[i] = insert.executeUpdate();
        }
        return counts;
    }
}
