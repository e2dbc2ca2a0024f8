package dev.patchbay.pipeline.check;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import dev.patchbay.pipeline.convert.Conversion;
import dev.patchbay.pipeline.convert.HeaderPlan;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import dev.patchbay.record.FieldType;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What happens to the records of one type between the format and the store. */
final class RecordType {
    final String name;
    final String table;
    private final @Nullable SchemaFile schema;
    private final Steps<Validator<DataRecord>> validators;
    private final Steps<Enricher> enrichers;
    private final HeaderPlan.Latest plans = new HeaderPlan.Latest();

    RecordType(String name, @Nullable SchemaFile schema, Rules rules, Plugins plugins) {
        this.name = name;
        this.schema = schema;
        table = rules.table(name);
        Selection<Validator<DataRecord>> all = plugins.all(Validator.class);
        validators = new Steps<>(all.type(DataRecord.class), "validator", name, rules, plugins);
        enrichers = new Steps<>(plugins.all(Enricher.class), "enricher", name, rules, plugins);
    }

    FieldType fields() {
        return schema == null ? Conversion.ANY : schema.type();
    }

    /** Null if the item must be read by its names. */
    @Nullable
    HeaderPlan planFor(Item item) {
        return plans.of(item, fields());
    }

    Map<String, ?> convert(Map<String, ?> fields, Conversion conversion) {
        return schema == null ? fields : schema.convert(fields, conversion);
    }

    /** Checks and enriches a record. The result counts only if there are no faults afterwards. */
    DataRecord process(DataRecord record, List<Violation> faults, Conversion conversion) {
        if (schema != null) {
            // A cell that could not be converted has its reason already.
            List<String> explained = faults.isEmpty()
                    ? List.of()
                    : faults.stream().map(Violation::path).toList();
            for (Violation violation : schema.validate(record)) {
                if (!explained.contains(violation.path())) {
                    faults.add(conversion.explain(violation));
                }
            }
        }
        // Plugins may count on the schema: they see no record that failed it.
        if (faults.isEmpty()) {
            validators.run(record, faults, validator -> faults.addAll(List.copyOf(validator.validate(record))));
        }
        DataRecord[] enriched = {record};
        if (faults.isEmpty()) {
            enrichers.run(record, faults, enricher -> {
                if (faults.isEmpty()) {
                    enriched[0] = requireNonNull(enricher.enrich(enriched[0]), "an enricher must return a record");
                }
            });
        }
        return enriched[0];
    }
}
