package dev.patchbay.pipeline.check;

import static java.util.Objects.requireNonNull;

import dev.patchbay.pipeline.convert.Conversion;
import dev.patchbay.pipeline.read.Cells;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Limits;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The columns that the records so far have given each table. */
final class Columns {
    private static final Object NO_HEADER = new Object();

    private final Options options;
    private final Map<String, Map<String, FieldType>> byTable = new HashMap<>();

    /** For each table, by a name in lower case, how it was first spelt and by which input. */
    private final Map<String, Map<String, Spelling>> spellings = new HashMap<>();

    private String lastTable = "";
    private Object[] lastNames = {};

    private @Nullable Declared lastDeclared;

    private record Declared(
            Object header, FieldType schema, @Nullable Object columns, Set<String> names) {}

    private record Spelling(String name, Source source) {}

    Columns(Options options) {
        this.options = options;
    }

    /** Later records do not change this. */
    Map<String, Map<String, FieldType>> now() {
        return Map.copyOf(byTable);
    }

    private static boolean hasNames(DataRecord record, Object[] names) {
        int at = 0;
        for (Map.Entry<String, Object> field : record.fields().entrySet()) {
            if (at == names.length || !field.getKey().equals(names[at++])) {
                return false;
            }
        }
        return true;
    }

    /**
     * Adds to a table's columns those of the schema, the header and the record.
     *
     * @return the record, with names that an earlier input or update has in another letter case spelt as there; null if a table would get too many
     */
    @Nullable
    DataRecord widen(String table, FieldType schema, Item item, DataRecord given) {
        Map<String, FieldType> known = byTable.get(table);
        // Most records have the very names of the one before.
        if (known != null && table.equals(lastTable) && hasNames(given, lastNames)) {
            return given;
        }
        if (known != null && known.keySet().containsAll(given.fields().keySet())) {
            lastTable = table;
            lastNames = given.fields().keySet().toArray();
            return given;
        }
        DataRecord record = respelt(table, item, given);
        if (known != null && known.keySet().containsAll(record.fields().keySet())) {
            return record;
        }
        Map<String, FieldType> wider = new LinkedHashMap<>(known == null ? Map.of() : known);
        schema.fields().forEach(wider::putIfAbsent);
        // In a mixed file, the header also has the columns of the other types.
        if (options.typeField == null) {
            header(table, schema, item).forEach(name -> wider.putIfAbsent(name, Conversion.ANY));
        }
        record.fields().keySet().forEach(name -> wider.putIfAbsent(name, Conversion.ANY));
        if (wider.size() > Limits.COLUMNS) {
            return options.hasTables() ? null : record;
        }
        byTable.put(table, wider);
        Map<String, Spelling> own = spellings.computeIfAbsent(table, any -> new HashMap<>());
        wider.keySet()
                .forEach(name -> own.putIfAbsent(name.toLowerCase(Locale.ROOT), new Spelling(name, item.source())));
        return record;
    }

    /** The names that an item's schema and header give its record. Rows under one header share them, until their table changes. */
    @SuppressWarnings("ReferenceEquality") // Each of these is replaced when it changes.
    Set<String> declared(String table, FieldType schema, Item item) {
        Cells cells = item.cells();
        Object header = cells != null ? cells.header : item.text() ? item : NO_HEADER;
        Declared last = lastDeclared;
        if (last == null || last.header != header || last.schema != schema || last.columns != byTable.get(table)) {
            Set<String> names = new HashSet<>(header(table, schema, item));
            names.addAll(schema.fields().keySet());
            last = new Declared(header, schema, byTable.get(table), Collections.unmodifiableSet(names));
            lastDeclared = last;
        }
        return last.names;
    }

    /** The names that an item's header gives, whether or not their cells are filled. JSON has no header. */
    private List<String> header(String table, FieldType schema, Item item) {
        return !item.text()
                ? List.of()
                : item.fields().keySet().stream()
                        .map(name -> spelling(table, Conversion.nameIn(schema, name, item.fields()), item))
                        .toList();
    }

    private String spelling(String table, String name, Item item) {
        Spelling first = spellings.getOrDefault(table, Map.of()).get(name.toLowerCase(Locale.ROOT));
        boolean adopted = first != null
                && options.hasTables()
                && (!first.source.equals(item.source()) || options.all.containsKey("key"))
                && !item.fields().containsKey(first.name)
                && !byTable.getOrDefault(table, Map.of()).containsKey(name);
        return adopted ? requireNonNull(first).name : name;
    }

    private DataRecord respelt(String table, Item item, DataRecord record) {
        Map<String, Object> fields = new LinkedHashMap<>();
        record.fields().forEach((name, value) -> fields.put(spelling(table, name, item), value));
        return fields.size() < record.fields().size()
                        || fields.keySet().equals(record.fields().keySet())
                ? record
                : DataRecord.of(record.type(), record.origin(), fields);
    }
}
