package dev.patchbay.validator.schema;

import com.networknt.schema.Schema;
import com.networknt.schema.keyword.RefValidator;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import tools.jackson.databind.JsonNode;

/** Reads from a schema what kind of value each field wants, through references and combinations. */
final class Types {
    /** How many schemas are visited at most, since recursive ones can branch without end. */
    private static final int BUDGET = 100_000;

    /** How often a recursive schema is unrolled. */
    private static final int UNROLLED = 4;

    private final List<JsonNode> path = new ArrayList<>();
    private int visited;

    private Types() {}

    static FieldType of(Schema schema) {
        return new Types().read(schema);
    }

    @SuppressWarnings("ReferenceEquality") // The same node, not one that looks alike.
    private FieldType read(Schema schema) {
        JsonNode node = schema.getSchemaNode();
        if (!node.isObject()
                || ++visited > BUDGET
                || path.stream().filter(outer -> outer == node).count() >= UNROLLED) {
            return FieldType.of(Kind.ANY);
        }
        path.add(node);
        FieldType type = own(schema, node);
        for (Object validator : schema.getValidators()) {
            if (validator instanceof RefValidator reference) {
                type = merge(type, read(reference.getSchemaRef().getSchema()), true);
            }
        }
        for (int i = 0; i < node.path("allOf").size(); i++) {
            type = merge(type, read(child(schema, "allOf", i)), true);
        }
        type = merge(type, alternatives(schema, node), true);
        path.remove(path.size() - 1);
        return type;
    }

    private FieldType own(Schema schema, JsonNode node) {
        Map<String, FieldType> fields = new LinkedHashMap<>();
        for (String name : node.path("properties").propertyNames()) {
            fields.put(name, read(child(schema, "properties", name)));
        }
        return new FieldType(kind(node), fields, node.path("items").isObject() ? read(child(schema, "items")) : null);
    }

    private FieldType alternatives(Schema schema, JsonNode node) {
        List<Schema> choices = new ArrayList<>();
        for (String keyword : List.of("anyOf", "oneOf")) {
            for (int i = 0; i < node.path(keyword).size(); i++) {
                if (!node.path(keyword).path(i).path("type").asString("").equals("null")) {
                    choices.add(child(schema, keyword, i));
                }
            }
        }
        Stream.of("then", "else").filter(node::has).forEach(keyword -> choices.add(child(schema, keyword)));
        return choices.stream()
                .map(this::read)
                .reduce((a, b) -> merge(a, b, false))
                .orElse(FieldType.of(Kind.ANY));
    }

    private static Schema child(Schema parent, Object... steps) {
        com.networknt.schema.SchemaLocation location = parent.getSchemaLocation();
        JsonNode node = parent.getSchemaNode();
        for (Object step : steps) {
            location = step instanceof Integer index ? location.append(index) : location.append(step.toString());
            node = step instanceof Integer index ? node.path(index) : node.path(step.toString());
        }
        return parent.getSchemaContext().newSchema(location, node, parent);
    }

    private static Kind kind(JsonNode node) {
        JsonNode type = node.path("type");
        Stream<String> names = type.isArray()
                ? type.valueStream().map(JsonNode::asString)
                : type.isString()
                        ? Stream.of(type.asString())
                        : Stream.concat(node.path("enum").valueStream(), Stream.ofNullable(node.get("const")))
                                .map(value -> value.isIntegralNumber()
                                        ? "integer"
                                        : value.getNodeType().name().toLowerCase(Locale.ROOT));
        Kind text =
                switch (node.path("format").asString("")) {
                    case "date" -> Kind.DATE;
                    case "date-time" -> Kind.DATE_TIME;
                    default -> Kind.TEXT;
                };
        return names.filter(name -> !name.equals("null"))
                .map(name -> switch (name) {
                    case "string" -> text;
                    case "integer" -> Kind.INTEGER;
                    case "number" -> Kind.DECIMAL;
                    case "boolean" -> Kind.BOOLEAN;
                    case "array" -> Kind.LIST;
                    default -> Kind.OBJECT;
                })
                .reduce(Types::either)
                .orElse(text == Kind.TEXT ? Kind.ANY : text);
    }

    private static Kind either(Kind a, Kind b) {
        return a == b ? a : EnumSet.of(a, b).equals(EnumSet.of(Kind.INTEGER, Kind.DECIMAL)) ? Kind.DECIMAL : Kind.ANY;
    }

    /** The type of what fits both, or what fits either. */
    private static FieldType merge(FieldType a, FieldType b, boolean both) {
        Map<String, FieldType> fields = new LinkedHashMap<>(a.fields());
        b.fields().forEach((name, type) -> fields.merge(name, type, (x, y) -> merge(x, y, both)));
        Kind narrower = a.kind() == Kind.ANY || (a.kind() == Kind.TEXT && b.kind() != Kind.ANY) ? b.kind() : a.kind();
        return new FieldType(
                both ? narrower : either(a.kind(), b.kind()), fields, a.element() != null ? a.element() : b.element());
    }
}
