package dev.patchbay.pipeline.check;

import static java.util.Objects.requireNonNull;

import dev.patchbay.pipeline.convert.Conversion;
import dev.patchbay.pipeline.convert.Evidence;
import dev.patchbay.pipeline.convert.HeaderPlan;
import dev.patchbay.pipeline.read.Batch;
import dev.patchbay.pipeline.read.Expected;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Limits;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.DataRecord;
import dev.patchbay.validation.Violation;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Takes each item to its type, and so to a record for a table or to the reasons for its rejection. */
public final class Processing {
    private final Evidence evidence = new Evidence();
    private final Options options;
    private final Plugins plugins;
    private final Rules rules;
    private final @Nullable SchemaFile commonSchema;
    private final Map<Path, SchemaFile> schemas = new HashMap<>();
    private final Map<String, Expected> expected = new HashMap<>();
    private volatile boolean abandoned;

    private final Map<String, RecordType> types = new HashMap<>();
    private final Columns columns;
    private final boolean updates;

    /**
     * An item's fate so far: it has a record or reasons. The store may yet add a reason.
     *
     * @param declared the names of its schema and its header, in a run that updates rows
     */
    public record Outcome(
            Item item, String type, @Nullable DataRecord record, List<Violation> reasons, Set<String> declared) {
        public Outcome(Item item, String type, @Nullable DataRecord record, List<Violation> reasons) {
            this(item, type, record, reasons, Set.of());
        }
    }

    public Processing(Options options, Plugins plugins) {
        this.options = options;
        this.plugins = plugins;
        columns = new Columns(options);
        updates = options.all.containsKey("key");
        rules = new Rules(options.path("rules"));
        commonSchema = schema(options.path("schema"));
        rules.types().forEach(this::type);
        for (String flag : schemas.isEmpty() ? List.of("dates", "zone", "decimal") : List.<String>of()) {
            if (options.all.containsKey(flag)) {
                plugins.note("with no schema, --" + flag
                        + " applies only to the typed columns of a table that is already there; other text stays text");
            }
        }
    }

    private @Nullable SchemaFile schema(@Nullable Path file) {
        return file == null ? null : schemas.computeIfAbsent(file, any -> new SchemaFile(file, plugins));
    }

    /** The schemas and the rules. */
    public List<Path> files() {
        List<Path> files = new ArrayList<>(schemas.keySet());
        Optional.ofNullable(options.path("rules")).ifPresent(files::add);
        return files;
    }

    /** The names that a format may look for in an input. */
    public Expected expected(Source source) {
        return expected.computeIfAbsent(source.type(), name -> {
            SchemaFile own = schema(rules.schema(name));
            SchemaFile schema = own != null ? own : commonSchema;
            return new Expected(
                    schemas.values().stream()
                            .flatMap(one -> one.type().fields().keySet().stream())
                            .map(field -> field.toLowerCase(Locale.ROOT))
                            .collect(Collectors.toUnmodifiableSet()),
                    schema == null
                            ? List.of()
                            : List.copyOf(schema.type().fields().keySet()));
        });
    }

    /** Takes a batch through its checks. The items to pass over still count as evidence, as they did when they were settled. */
    public Checking.Checked check(Batch batch, Predicate<Item> passedOver) {
        batch.notes.forEach(plugins::note);
        for (Item item : batch.items) {
            String name = typeOf(item);
            if (item.fault() == null && !name.isEmpty() && !isOneTypeTooMany(name)) {
                RecordType type = type(name);
                evidence.survey(item, type.fields(), type.planFor(item));
            }
        }
        evidence.conclude(batch);
        List<Outcome> outcomes = new ArrayList<>(batch.items.size());
        for (Item item : batch.items) {
            if (abandoned) {
                break;
            }
            if (!passedOver.test(item)) {
                outcomes.add(process(item));
            }
        }
        return new Checking.Checked(outcomes, columns.now(), batch.last, batch.failure);
    }

    /** Makes a check that is under way on another thread end. */
    void abandon() {
        abandoned = true;
    }

    private String typeOf(Item item) {
        return options.typeField == null ? item.source().type() : typeIn(item, options.typeField);
    }

    /** That ends the run of a file, but no message may end a worker's. */
    private boolean isOneTypeTooMany(String name) {
        return types.size() >= Limits.TYPES && options.all.containsKey("group") && !types.containsKey(name);
    }

    /** The steps of a type, all of them ready. */
    public RecordType type(String name) {
        RecordType type = types.get(name);
        if (type == null) {
            if (types.size() == Limits.TYPES) {
                throw new Stop("There are more types than the limit of " + Limits.TYPES
                        + ". Check that --type-field names the right field.");
            }
            SchemaFile own = schema(rules.schema(name));
            type = new RecordType(name, own != null ? own : commonSchema, rules, plugins);
            if (!rules.types().isEmpty() && !rules.types().contains(name)) {
                plugins.note(rules + " has no rule for the type \"" + name + "\"");
            }
            types.put(name, type);
        }
        return type;
    }

    private Outcome process(Item item) {
        List<Violation> faults = new ArrayList<>(0);
        String name = typeOf(item);
        if (item.fault() != null || name.isEmpty()) {
            faults.add(
                    item.fault() != null
                            ? Violation.of("", item.fault())
                            : Violation.of(String.valueOf(options.typeField), "is missing, so the record has no type"));
            return new Outcome(item, name, null, faults);
        }
        if (isOneTypeTooMany(name)) {
            faults.add(Violation.of(
                    String.valueOf(options.typeField),
                    "would be one more than the limit of " + Limits.TYPES + " types in a run"));
            return new Outcome(item, name, null, faults);
        }
        RecordType type = type(name);
        Conversion conversion = new Conversion(options, item, evidence, plugins::note, faults);
        Map<String, ?> fields = converted(item, type, conversion);
        if (item.text() && isAboutTheRecord(options.typeField)) {
            fields.remove(options.typeField);
        }
        DataRecord record;
        try {
            record = DataRecord.of(name, item.origin(), type.convert(fields, conversion));
        } catch (IllegalArgumentException beyondLimits) {
            return new Outcome(item, name, null, List.of(Violation.of("", String.valueOf(beyondLimits.getMessage()))));
        }
        record = type.process(record, faults, conversion);
        if (!faults.isEmpty()) {
            return new Outcome(item, name, null, faults);
        }
        String table = record.type().equals(name) ? type.table : type(record.type()).table;
        record = columns.widen(table, type.fields(), item, record);
        if (record == null) {
            faults.add(Violation.of(
                    "", "it would give \"" + table + "\" more than the limit of " + Limits.COLUMNS + " columns"));
            return new Outcome(item, name, null, faults);
        }
        Set<String> declared = updates ? columns.declared(table, type.fields(), item) : Set.of();
        // Always a new object, since a store tells records apart by identity.
        return new Outcome(item, name, record.withType(table), faults, declared);
    }

    @SuppressWarnings("unchecked") // A map stays a map.
    private static Map<String, ?> converted(Item item, RecordType type, Conversion conversion) {
        if (!item.text()) {
            return (Map<String, ?>) requireNonNull(conversion.withDates(item.fields(), type.fields(), ""));
        }
        HeaderPlan plan = type.planFor(item);
        return plan == null ? conversion.fields(item.fields(), type.fields(), "") : conversion.row(plan);
    }

    /** Such as XML's {@code #name}, which a format adds on request and which is no data. */
    private static boolean isAboutTheRecord(@Nullable String field) {
        return "#name".equals(field);
    }

    private static String typeIn(Item item, String field) {
        Object value = item.fields().get(field);
        if (value == null && item.text()) {
            for (Map.Entry<String, ?> entry : item.fields().entrySet()) {
                value = value == null && entry.getKey().equalsIgnoreCase(field) ? entry.getValue() : value;
            }
        }
        return value == null || value instanceof Map || value instanceof List
                ? ""
                : value.toString().strip();
    }
}
