package dev.patchbay.pipeline.convert;

import static java.util.Objects.requireNonNull;

import dev.patchbay.pipeline.read.Batch;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Limits;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What the cells of each input's columns have shown: which mark groups thousands, and whether the day comes first. A cell
 * with two readings is read by the others of its column, up to the end of its batch. That reading binds the column, so a later cell that shows the opposite is rejected.
 */
public final class Evidence {
    private final Set<Source> suspect = new HashSet<>();
    private final Map<Source, Map<String, Column>> columns = new HashMap<>();

    /** What one column has shown. */
    static final class Column {
        boolean dayFirst;
        boolean monthFirst;

        /** The marks that were seen before decimals, and between thousands. */
        final BitSet decimal = new BitSet();

        final BitSet grouping = new BitSet();

        /** What an earlier cell with two readings was taken for. */
        @Nullable
        Boolean takenDayFirst;

        char takenDecimal;

        /** Whether the input's other columns, or its kind, suggest decimal commas. */
        boolean commasLikely;

        private void see(String text, Kind kind) {
            if (kind == Kind.DATE || kind == Kind.DATE_TIME) {
                Dates.survey(text, this);
            } else {
                Numbers.survey(text, this);
            }
        }
    }

    /** Surveys one item of a batch, by position if there is a plan. */
    public void survey(Item item, FieldType type, @Nullable HeaderPlan plan) {
        if (plan == null) {
            survey(item.source(), item.fields(), type, "");
            return;
        }
        String[] texts = requireNonNull(item.cells()).texts;
        for (int i = 0; i < texts.length; i++) {
            if (mayShowSomething(texts[i], plan.kinds[i])) {
                Column column = plan.evidence[i];
                if (column == null) {
                    column = column(item.source(), plan.names[i]);
                    plan.evidence[i] = column;
                }
                column.see(texts[i].strip(), plan.kinds[i]);
            }
        }
    }

    private static boolean mayShowSomething(String text, Kind kind) {
        return switch (kind) {
            case DATE, DATE_TIME -> !Dates.isYearFirst(text);
            case DECIMAL, INTEGER -> text.indexOf('.') >= 0 || text.indexOf(',') >= 0;
            default -> false;
        };
    }

    /** Ends the survey of a batch. */
    public void conclude(Batch batch) {
        suspect.addAll(batch.suspectOfCommas);
        columns.forEach((source, own) -> {
            boolean commas =
                    own.values().stream().anyMatch(column -> column.decimal.get(',') || column.grouping.get('.'));
            boolean points = own.values().stream().anyMatch(column -> column.decimal.get('.'));
            own.values().forEach(column -> column.commasLikely = commas || (suspect.contains(source) && !points));
        });
    }

    private void survey(Source source, @Nullable Object value, FieldType type, String name) {
        if (value instanceof String text) {
            if (mayShowSomething(text, type.kind())) {
                column(source, name).see(text.strip(), type.kind());
            }
        } else if (value instanceof Map<?, ?> fields && !type.fields().isEmpty()) {
            for (Map.Entry<?, ?> field : fields.entrySet()) {
                if (field.getValue() instanceof Number || field.getValue() instanceof Boolean) {
                    continue;
                }
                String own = field.getKey().toString();
                FieldType expected = type.fields().get(own);
                own = expected != null ? own : Conversion.nameIn(type, own, fields);
                survey(
                        source,
                        field.getValue(),
                        expected != null ? expected : type.fields().getOrDefault(own, Conversion.ANY),
                        name.isEmpty() ? own : name + "." + own);
            }
        } else if (value instanceof List<?> elements && type.element() != null) {
            elements.forEach(element -> survey(source, element, type.element(), name));
        }
    }

    /** The column of a path, whatever the indexes in it. */
    Column column(Source source, String path) {
        Map<String, Column> own = columns.computeIfAbsent(source, any -> new HashMap<>());
        String name = path.indexOf('[') < 0 ? path : path.replaceAll("\\[\\d+]", "");
        Column column = own.get(name);
        if (column == null) {
            column = new Column();
            column.commasLikely =
                    suspect.contains(source) || own.values().stream().anyMatch(other -> other.commasLikely);
            if (own.size() < Limits.COLUMNS * 10) {
                own.put(name, column);
            }
        }
        return column;
    }
}
