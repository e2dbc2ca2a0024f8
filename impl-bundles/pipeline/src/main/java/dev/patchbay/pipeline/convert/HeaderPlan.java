package dev.patchbay.pipeline.convert;

import dev.patchbay.pipeline.read.Cells;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What each column under one header needs from one schema, so that its rows go through by position. It only spares the look-ups: each
 * cell is read by the same code as in any other record.
 */
public final class HeaderPlan {
    private final String[] header;
    private final FieldType schema;

    /** As the schema spells them. */
    final String[] names;

    final Kind[] kinds;

    /** What each column has shown, once there has been something to note. */
    final Evidence.@Nullable Column[] evidence;

    /** False if a cell may hold JSON, or if it depends on the row which of two columns gets a name. */
    private final boolean byPosition;

    private HeaderPlan(String[] header, FieldType schema, Map<String, ?> fields) {
        this.header = header;
        this.schema = schema;
        names = new String[header.length];
        kinds = new Kind[header.length];
        evidence = new Evidence.Column[header.length];
        // A name is found quickest by the very string that the schema and the table have.
        Map<String, String> declared = new HashMap<>();
        schema.fields().keySet().forEach(name -> declared.put(name, name));
        boolean scalar = true;
        for (int i = 0; i < header.length; i++) {
            String name = Conversion.nameIn(schema, header[i], fields);
            names[i] = declared.getOrDefault(name, name);
            kinds[i] = schema.fields().getOrDefault(name, Conversion.ANY).kind();
            scalar &= kinds[i] != Kind.LIST && kinds[i] != Kind.OBJECT;
        }
        byPosition = scalar && Set.copyOf(Arrays.asList(names)).size() == names.length;
    }

    /** The plan that one type of record had last. */
    public static final class Latest {
        private @Nullable HeaderPlan plan;

        /** Null if the item must be read by its names. */
        @SuppressWarnings("ReferenceEquality") // A schema that is loaded again is another object.
        public @Nullable HeaderPlan of(Item item, FieldType schema) {
            Cells cells = item.cells();
            if (cells == null) {
                return null;
            }
            HeaderPlan known = plan;
            if (known == null || known.header != cells.header || known.schema != schema) {
                known = new HeaderPlan(cells.header, schema, item.fields());
                plan = known;
            }
            return known.byPosition ? known : null;
        }
    }
}
