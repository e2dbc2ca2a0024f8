package dev.patchbay.store.sql;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.Store;
import java.math.BigInteger;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.Statement;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;

/** One table, made or widened so that it takes a batch's records. */
final class Table {
    private final Connection connection;
    private final Dialect dialect;
    private final String sqlName;

    /** By field name. */
    private final Map<String, Column> columns = new LinkedHashMap<>();

    Table(Connection connection, Dialect dialect, String name, List<DataRecord> records, Store.Batch batch)
            throws SQLException {
        this.connection = connection;
        this.dialect = dialect;
        sqlName = dialect.qualified(Names.quoted(name));
        Map<String, Column> existing = existing(name);
        Names names = new Names(dialect, false, batch::note);
        existing.keySet().forEach(names::add);
        List<String> additions = new ArrayList<>();
        for (Map.Entry<String, FieldType> field :
                batch.columns(records.get(0).type()).entrySet()) {
            String columnName = names.of(field.getKey());
            Column column = existing.get(columnName);
            if (column == null) {
                names.add(columnName);
                String type = dialect.typeFor(
                        field.getValue().kind(),
                        records.stream()
                                .map(record -> record.fields().get(field.getKey()))
                                .filter(Objects::nonNull)
                                .toList());
                additions.add(Names.quoted(columnName) + " " + type);
                column = column(columnName, type, false);
            }
            columns.put(field.getKey(), column);
        }
        if (existing.isEmpty() && !additions.isEmpty()) {
            execute("CREATE TABLE " + sqlName + " (" + String.join(", ", additions) + ")");
        } else {
            for (String addition : additions) {
                execute("ALTER TABLE " + sqlName + " ADD COLUMN " + addition);
            }
        }
        widenFor(records);
    }

    private Column column(String name, String type, boolean hasDefault) {
        String lower = type.toLowerCase(Locale.ROOT);
        return new Column(name, lower, dialect.isNumeric(lower), hasDefault);
    }

    private Map<String, Column> existing(String name) throws SQLException {
        Map<String, Column> existing = new HashMap<>();
        try (PreparedStatement query = connection.prepareStatement(dialect.columnsQuery())) {
            query.setString(1, name);
            try (ResultSet rows = query.executeQuery()) {
                while (rows.next()) {
                    existing.put(rows.getString(1), column(rows.getString(1), rows.getString(2), rows.getBoolean(3)));
                }
            }
        }
        return existing;
    }

    private void widenFor(List<DataRecord> records) throws SQLException {
        for (Map.Entry<String, Column> field : columns.entrySet()) {
            Column column = field.getValue();
            for (int i = 0; dialect.canWiden(column.type()) && i < records.size(); i++) {
                if (records.get(i).fields().get(field.getKey()) instanceof BigInteger) {
                    execute("ALTER TABLE " + sqlName + " ALTER COLUMN " + Names.quoted(column.name())
                            + " TYPE numeric");
                    field.setValue(column(column.name(), "numeric", column.hasDefault()));
                    break;
                }
            }
        }
    }

    private void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    /** Inserts records in their order. A field that a record lacks gets its column's default. */
    void insert(List<DataRecord> records) throws SQLException {
        if (columns.isEmpty()) {
            throw new SQLDataException("it has no fields, and a row needs one");
        }
        List<String> defaulted = columns.keySet().stream()
                .filter(field -> requireNonNull(columns.get(field)).hasDefault())
                .toList();
        for (int from = 0, to; from < records.size(); from = to) {
            List<String> lacking = lacking(records.get(from), defaulted);
            to = from + 1;
            while (to < records.size() && lacking(records.get(to), defaulted).equals(lacking)) {
                to++;
            }
            Map<String, Column> given = new LinkedHashMap<>(columns);
            lacking.forEach(given::remove);
            insert(records.subList(from, to), given);
        }
    }

    private void insert(List<DataRecord> records, Map<String, Column> given) throws SQLException {
        String values = given.isEmpty()
                ? " DEFAULT VALUES"
                : given.values().stream()
                        .map(column -> Names.quoted(column.name()))
                        .collect(joining(", ", " (", ") VALUES (" + "?, ".repeat(given.size() - 1) + "?)"));
        try (PreparedStatement insert = connection.prepareStatement(dialect.insertInto() + sqlName + values)) {
            for (DataRecord record : records) {
                int index = 1;
                for (Map.Entry<String, Column> field : given.entrySet()) {
                    Object value = record.fields().get(field.getKey());
                    if (value == null) {
                        insert.setNull(index++, Types.OTHER);
                    } else {
                        dialect.bind(insert, index++, field.getValue(), Values.forColumn(field.getValue(), value));
                    }
                }
                insert.addBatch();
            }
            insert.executeBatch();
        }
    }

    private static List<String> lacking(DataRecord record, List<String> fields) {
        return fields.isEmpty()
                ? fields
                : fields.stream()
                        .filter(field -> !record.fields().containsKey(field))
                        .toList();
    }
}
