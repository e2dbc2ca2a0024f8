package dev.patchbay.pipeline.check;

import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.validation.Violation;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.format.DateTimeFormatter;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Works out a JSON Schema that every record so far fits. Text is taken for a number, a truth or a date only if nothing of it would be lost. */
public final class Inference {
    private static final Pattern INTEGER = Pattern.compile("0|-?[1-9]\\d{0,17}");
    private static final Pattern DECIMAL = Pattern.compile("-?(0|[1-9]\\d{0,17})\\.\\d{1,100}");
    private static final Pattern DATE = Pattern.compile("\\d{4}-\\d\\d-\\d\\d");
    private static final int MOST_SHAPES = 20_000;
    private static final Pattern TWO_READINGS = Pattern.compile("-?[1-9]\\d{0,2}\\.\\d{3}");
    private static final String AMBIGUOUS = "ambiguous";

    private final Shape root = new Shape();
    private final Options options;
    private int shapes;
    private final Set<Source> suspect = new HashSet<>();
    private boolean commasLikely;

    public Inference(Options options) {
        this.options = options;
    }

    /** All the values that were seen at one path. */
    private static final class Shape {
        final Set<String> kinds = new TreeSet<>();
        final Map<String, Shape> fields = new LinkedHashMap<>();

        @Nullable
        Shape element;

        long seen;
        long objects;

        /** The fewest decimals of its text; and the most of those that end in a 0 after another digit. */
        int fewestDecimals = Integer.MAX_VALUE;

        int mostPadded;
        boolean showsItsPoint;
        boolean ofText;
        boolean hasEmptyElement;

        /** Whether it has codes such as 4.1 and 4.10, or a 1.234 that a run would take for ambiguous. */
        boolean looksOnlyLikeNumbers() {
            return mostPadded > fewestDecimals || kinds.contains(AMBIGUOUS);
        }
    }

    /** Learns which inputs may have decimal commas. */
    public void suspect(Set<Source> sources) {
        suspect.addAll(sources);
    }

    /** Takes one item, and gives the reasons why it is no record. */
    public List<Violation> add(Item item) {
        if (item.fault() != null) {
            return List.of(Violation.of("", item.fault()));
        }
        commasLikely = suspect.contains(item.source());
        add(root, item.fields(), item.text());
        return List.of();
    }

    private void add(Shape shape, @Nullable Object value, boolean text) {
        if (text && value instanceof String cell && (cell.isEmpty() || cell.equals(options.nullMarker))) {
            return;
        }
        shape.seen++;
        shape.ofText |= text;
        if (value instanceof Map<?, ?> fields) {
            shape.kinds.add("object");
            shape.objects++;
            fields.forEach((name, field) ->
                    add(shape.fields.computeIfAbsent(name.toString(), any -> newShape()), field, text));
        } else if (value instanceof List<?> elements) {
            shape.kinds.add("array");
            Shape element = shape.element != null ? shape.element : newShape();
            shape.element = element;
            for (Object each : elements) {
                long before = element.seen;
                add(element, each, text);
                element.hasEmptyElement |= element.seen == before;
            }
        } else {
            String kind = kind(value, text);
            shape.kinds.add(kind.equals("text number") ? decimal(shape, String.valueOf(value)) : kind);
        }
    }

    private String decimal(Shape shape, String cell) {
        int decimals = cell.length() - cell.indexOf('.') - 1;
        shape.fewestDecimals = Math.min(shape.fewestDecimals, decimals);
        shape.mostPadded = cell.endsWith("0") ? Math.max(shape.mostPadded, decimals) : shape.mostPadded;
        boolean twoReadings = TWO_READINGS.matcher(cell).matches();
        shape.showsItsPoint |= !twoReadings;
        if (options.decimalMark == ',' || cell.matches("-0\\.0+")) {
            return "string";
        }
        return twoReadings && commasLikely && options.decimalMark == 0 && !shape.showsItsPoint
                ? AMBIGUOUS
                : "text number";
    }

    /** What the user may want to know of the schema. */
    public List<String> notes() {
        return root.fields.entrySet().stream()
                .filter(field -> field.getValue().kinds.contains(AMBIGUOUS))
                .map(field -> "\"" + field.getKey()
                        + "\" is left as text, since its points may mark thousands; --decimal point makes it a number")
                .toList();
    }

    private Shape newShape() {
        if (++shapes > MOST_SHAPES) {
            throw new Stop("The records have more than " + MOST_SHAPES
                    + " different fields, which is the limit for a schema.");
        }
        return new Shape();
    }

    private static String kind(@Nullable Object value, boolean text) {
        if (!(value instanceof String cell)) {
            return value == null
                    ? "null"
                    : value instanceof Boolean ? "boolean" : value instanceof BigDecimal ? "number" : "integer";
        }
        if (text && INTEGER.matcher(cell).matches()) {
            return "text integer";
        } else if (text && DECIMAL.matcher(cell).matches()) {
            return "text number";
        } else if (text && (cell.equalsIgnoreCase("true") || cell.equalsIgnoreCase("false"))) {
            return "text boolean";
        }
        try {
            if (DATE.matcher(cell).matches()) {
                DateTimeFormatter.ISO_LOCAL_DATE.parse(cell);
                return "date";
            } else if (DATE.matcher(cell).lookingAt()
                    && cell.lastIndexOf(':', "2026-02-01T09:30:".length()) == "2026-02-01T09:30".length()) {
                DateTimeFormatter.ISO_OFFSET_DATE_TIME.parse(cell);
                return "date-time";
            }
        } catch (DateTimeException notADate) {
            // Then it is text.
        }
        return "string";
    }

    private static Set<String> kindsOf(Shape shape) {
        Set<String> kinds = new TreeSet<>(shape.kinds);
        kinds.remove("null");
        if (shape.looksOnlyLikeNumbers()
                && kinds.removeIf(kind -> kind.startsWith("text ") || kind.equals(AMBIGUOUS))) {
            kinds.add("string");
        }
        for (String prefix : List.of("", "text ")) {
            if (kinds.contains(prefix + "number")) {
                kinds.remove(prefix + "integer");
            }
        }
        return kinds;
    }

    private static Map<String, Object> schema(Shape shape) {
        Map<String, Object> schema = new LinkedHashMap<>();
        Set<String> kinds = kindsOf(shape);
        if (shape.ofText && kinds.size() > 1 && (kinds.contains("array") || kinds.contains("object"))) {
            // An element that comes once here and twice there. Any type would have a run reshape one of them.
            return schema;
        }
        boolean nullable = shape.kinds.contains("null") || shape.hasEmptyElement;
        Set<String> types = new LinkedHashSet<>();
        for (String kind : kinds) {
            // Cells of several kinds are all text.
            types.add(
                    kind.startsWith("date") || (kind.startsWith("text ") && kinds.size() > 1)
                            ? "string"
                            : kind.replace("text ", ""));
        }
        if (nullable && !types.isEmpty()) {
            types.add("null");
        }
        if (!types.isEmpty()) {
            schema.put("type", types.size() == 1 ? types.iterator().next() : types);
        }
        if (kinds.equals(Set.of("date")) || kinds.equals(Set.of("date-time"))) {
            schema.put("format", kinds.iterator().next());
        }
        addParts(shape, schema);
        return schema;
    }

    private static void addParts(Shape shape, Map<String, Object> schema) {
        Map<String, Object> properties = new LinkedHashMap<>();
        shape.fields.forEach((name, field) -> properties.put(name, schema(field)));
        List<String> required = shape.fields.entrySet().stream()
                .filter(field -> field.getValue().seen == shape.objects)
                .map(Map.Entry::getKey)
                .toList();
        if (!properties.isEmpty()) {
            schema.put("properties", properties);
        }
        if (!required.isEmpty()) {
            schema.put("required", required);
        }
        if (shape.element != null) {
            schema.put("items", schema(shape.element));
        }
    }

    /** The schema, in ASCII, so that no control character of the data reaches a terminal. */
    public String json() {
        Map<String, Object> schema =
                new LinkedHashMap<>(Map.of("$schema", "https://json-schema.org/draft/2020-12/schema"));
        schema.putAll(schema(root));
        return JsonMapper.builder()
                        .enable(JsonWriteFeature.ESCAPE_NON_ASCII)
                        .build()
                        .writerWithDefaultPrettyPrinter()
                        .writeValueAsString(schema)
                + "\n";
    }
}
