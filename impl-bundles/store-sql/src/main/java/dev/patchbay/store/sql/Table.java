package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.record.Store;
import java.math.BigInteger;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The table of one type of record, as it is just now. It is made or altered for the very records that are about to go in. */
final class Table {
    private final Session session;
    private final Dialect dialect;
    private final Store.Batch batch;
    private final String type;
    private final List<DataRecord> all;
    private final List<String> notes;
    private final Map<String, FieldType> fields;

    /** The fields that tell rows apart, if the run updates them. */
    final List<String> key = new ArrayList<>();

    /** By field, for those that have one. */
    final Map<String, Column> columns = new LinkedHashMap<>();

    @Nullable
    Relation relation;

    private Map<String, String> names = Map.of();
    private boolean hasKey;
    private boolean altered;

    /** The notes are told only if what they speak of is committed. */
    Table(Session session, Dialect dialect, Store.Batch batch, List<DataRecord> all, List<String> notes)
            throws SQLException {
        this.session = session;
        this.dialect = dialect;
        this.batch = batch;
        this.all = all;
        this.notes = notes;
        type = all.get(0).type();
        fields = new LinkedHashMap<>(batch.columns(type));
        // A header may name a column that no record has filled yet.
        Set<String> last = Set.of();
        for (DataRecord record : batch.option("key").isPresent() ? all : List.<DataRecord>of()) {
            Set<String> declared = batch.declared(record);
            if (!declared.equals(last)) {
                declared.forEach(name -> fields.putIfAbsent(name, FieldType.of(Kind.ANY)));
                last = declared;
            }
        }
        for (String name : batch.option("key").map(list -> list.split(",", -1)).orElse(new String[0])) {
            key.add(keyField(name.strip()));
        }
        load();
        names.forEach((field, name) -> tellOfAlias(field, name, columns.containsKey(field), "column"));
        tellOfAlias(type, name(), relation != null, "table");
    }

    /** Among mixed records, or a feed's, those that lack it are rejected one by one. For a file it is a slip of the user's. */
    private String keyField(String name) throws Fatal {
        Optional<String> field = fields.containsKey(name)
                ? Optional.of(name)
                : fields.keySet().stream().filter(name::equalsIgnoreCase).findFirst();
        if (field.isEmpty()
                && batch.option("type-field").isEmpty()
                && batch.option("group").isEmpty()) {
            throw new Fatal("--key names \"" + name + "\", and the records of \"" + type
                    + "\" have no such field. Give fields out of " + String.join(", ", fields.keySet()) + ".");
        }
        return field.orElse(name);
    }

    /** A fault that is no single record's. */
    static final class Fatal extends SQLException {
        private static final long serialVersionUID = 1;

        Fatal(String message) {
            super(message);
        }
    }

    /** Whether a field that a record lacks is empty, and not merely left unsaid. */
    boolean isEmptyIn(DataRecord record, String field) {
        return key.isEmpty() || batch.declared(record).contains(field);
    }

    Kind declared(String field) {
        return Objects.requireNonNull(fields.get(field)).kind();
    }

    private String name() {
        return relation != null
                ? relation.name()
                : Names.isUsable(type, Names.Use.TABLE, dialect) ? type : Names.alias(type, Names.Use.TABLE, dialect);
    }

    private void tellOfAlias(String wanted, String name, boolean used, String what) {
        if (used && !wanted.equalsIgnoreCase(name)) {
            notes.add("\"" + wanted + "\" is stored in the " + what + " \"" + name
                    + "\", since the database cannot take that name as it is, or tell it from another");
        }
    }

    private void load() throws SQLException {
        Relation found = Names.table(type, session, dialect);
        relation = found;
        Map<String, Column> existing = new HashMap<>();
        for (Column column : found == null ? List.<Column>of() : dialect.columns(session, found)) {
            existing.put(column.name(), column);
        }
        names = Names.columns(fields.keySet(), existing.keySet(), dialect);
        columns.clear();
        names.forEach((field, name) -> columns.compute(field, (any, none) -> existing.get(name)));
        hasKey = key.isEmpty()
                || (found != null
                        && dialect.keys(session, found)
                                .contains(key.stream().map(names::get).collect(Collectors.toSet())));
    }

    /** Learns that what was done since a savepoint is undone. */
    void rolledBack() throws SQLException {
        // It stays marked, since an outer savepoint may yet undo what is still there.
        if (altered) {
            load();
        }
    }

    /** Makes the table take these records. */
    void prepareFor(List<DataRecord> records) throws SQLException {
        if (relation != null
                && hasKey
                && lacking(records).isEmpty()
                && tooNarrow(records).isEmpty()) {
            return;
        }
        // Another run may have done it meanwhile.
        dialect.lock(session, name());
        altered = true;
        load();
        if (relation == null) {
            create(records);
        }
        for (String field : lacking(records)) {
            alter("ADD COLUMN " + definition(field), "gains the column \"" + names.get(field) + "\"");
            tellOfAlias(field, Objects.requireNonNull(names.get(field)), true, "column");
        }
        load();
        for (Column column : tooNarrow(records)) {
            alter(
                    "ALTER COLUMN " + Names.quoted(column.name()) + " TYPE numeric",
                    "has its column \"" + column.name() + "\" widened to numeric");
        }
        if (!hasKey) {
            addKey();
        }
        load();
    }

    private List<String> lacking(List<DataRecord> records) {
        return fields.keySet().stream()
                .filter(field -> !columns.containsKey(field)
                        && records.stream().anyMatch(record -> record.fields().get(field) != null))
                .toList();
    }

    private List<Column> tooNarrow(List<DataRecord> records) {
        List<Column> narrow = new ArrayList<>();
        columns.forEach((field, column) -> {
            if (dialect.canWiden(column.type())
                    && records.stream().anyMatch(record -> record.fields().get(field) instanceof BigInteger)) {
                narrow.add(column);
            }
        });
        return narrow;
    }

    private String column(String field) {
        return Names.quoted(Objects.requireNonNull(names.get(field)));
    }

    private String definition(String field) {
        List<Object> values = all.stream()
                .map(record -> record.fields().get(field))
                .filter(Objects::nonNull)
                .toList();
        return column(field) + " "
                + dialect.typeFor(declared(field), values, relation != null && relation.is(Relation.Trait.STRICT));
    }

    /** It has the columns of the schema and the header, and of these records; not those of others, which may yet be refused. */
    private void create(List<DataRecord> records) throws SQLException {
        List<String> parts = new ArrayList<>();
        for (String field : batch.columns(type).keySet()) {
            Predicate<DataRecord> has = record -> record.fields().containsKey(field);
            if (declared(field) != Kind.ANY
                    || records.stream().anyMatch(has)
                    || all.stream().noneMatch(has)) {
                parts.add(definition(field));
                tellOfAlias(field, Objects.requireNonNull(names.get(field)), true, "column");
            }
        }
        if (parts.isEmpty()) {
            throw new SQLDataException("it has no fields, and a row needs one");
        }
        if (!key.isEmpty()) {
            parts.add("UNIQUE (" + keyColumns() + ")");
        }
        tellOfAlias(type, name(), true, "table");
        try {
            session.execute("CREATE TABLE " + new Relation(dialect.home(), name(), Set.of()).sql() + " ("
                    + String.join(", ", parts) + ")");
        } catch (SQLException e) {
            throw dialect.judge(e) == Dialect.Fault.RECORD || dialect.judge(e) == Dialect.Fault.TABLE
                    ? new Fatal("the table \"" + name() + "\" cannot be made: " + Transaction.message(e)
                            + ". Make it yourself, or check its name.")
                    : e;
        }
        load();
    }

    String keyColumns() {
        return key.stream().map(this::column).collect(Collectors.joining(", "));
    }

    private boolean mayAlter() {
        return !batch.option("no-alter").equals(Optional.of("true"));
    }

    /** Whatever keeps it from working, such as a view or a lack of rights, costs only the records that need it. */
    private void alter(String change, String words) throws SQLException {
        String need = "it needs that the table \"" + name() + "\" " + words;
        if (!mayAlter()) {
            throw new SQLDataException(need + ", which --no-alter forbids");
        }
        try {
            session.execute("ALTER TABLE " + Objects.requireNonNull(relation).sql() + " " + change);
        } catch (SQLException e) {
            boolean lasting = dialect.judge(e) == Dialect.Fault.RECORD
                    || String.valueOf(e.getSQLState()).matches("(42|0A|54)...");
            throw !lasting ? e : new SQLDataException(need + ": " + Transaction.message(e));
        }
        notes.add("altered: the table \"" + name() + "\" " + words + "; --no-alter forbids that");
    }

    private void addKey() throws SQLException {
        String need = "--key needs a unique index on " + keyColumns() + " of \"" + name() + "\"";
        if (!mayAlter()) {
            throw new Fatal(need + ", and --no-alter forbids making one. Make it yourself.");
        }
        try {
            String index = Names.alias(name() + "_key_" + String.join("_", key), Names.Use.TABLE, dialect);
            session.execute("CREATE UNIQUE INDEX " + Names.quoted(index) + " ON "
                    + Objects.requireNonNull(relation).sql() + " (" + keyColumns() + ")");
        } catch (SQLException e) {
            throw dialect.judge(e) != Dialect.Fault.RECORD
                    ? e
                    : new Fatal(need + ", which cannot be made: " + Transaction.message(e)
                            + " Remove the rows that repeat a key.");
        }
        notes.add("altered: the table \"" + name() + "\" gains a unique index on " + keyColumns()
                + ", for --key; --no-alter forbids that");
    }
}
