package dev.patchbay.validator.schema;

import com.networknt.schema.Schema;
import com.networknt.schema.keyword.RefValidator;
import dev.patchbay.record.FieldType.Kind;
import dev.patchbay.record.SchemaLanguage.Cells;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;

/** Converts one record by those parts of a schema whose effect depends on the record: its other names, alternatives and conditions. */
final class Fitting {
    private static final int DEEPEST = 200;

    private final Map<JsonNode, Schema> children;
    private final Map<String, BoundedPattern> patterns;
    private final Cells cells;
    private int depth;

    /** The maps are caches, which outlast the record. */
    Fitting(Map<JsonNode, Schema> children, Map<String, BoundedPattern> patterns, Cells cells) {
        this.children = children;
        this.patterns = patterns;
        this.cells = cells;
    }

    /** Whether a schema's file has anything that needs this. */
    static boolean isNeededBy(JsonNode document) {
        return Pattern.compile(
                        "\"(patternProperties|anyOf|oneOf|if|dependentSchemas|prefixItems|null)\"|\"additionalProperties\":\\{|\"(type|items)\":\\[|\"enum\":\\[[^]]*null")
                .matcher(document.toString())
                .find();
    }

    private Schema child(Schema parent, Object... steps) {
        JsonNode node = parent.getSchemaNode();
        for (Object step : steps) {
            node = step instanceof Integer index ? node.path(index) : node.path(step.toString());
        }
        return children.computeIfAbsent(node, any -> Types.child(parent, steps));
    }

    Object fit(Schema schema, Object given, String path) {
        JsonNode node = schema.getSchemaNode();
        if (!node.isObject() || depth > DEEPEST) {
            return given;
        }
        depth++;
        Object value = own(schema, given, path);
        for (Object validator : schema.getValidators()) {
            if (validator instanceof RefValidator reference) {
                value = fit(reference.getSchemaRef().getSchema(), value, path);
            }
        }
        for (int i = 0; i < node.path("allOf").size(); i++) {
            value = fit(child(schema, "allOf", i), value, path);
        }
        value = alternatives(schema, "oneOf", alternatives(schema, "anyOf", value, path), path);
        if (node.has("if")) {
            Object tried = fit(child(schema, "if"), value, path);
            String branch = fits(child(schema, "if"), tried) ? "then" : "else";
            value = branch.equals("then") ? tried : value;
            value = node.has(branch) ? fit(child(schema, branch), value, path) : value;
        }
        for (String name : node.path("dependentSchemas").propertyNames()) {
            if (value instanceof Map<?, ?> fields && fields.containsKey(name)) {
                value = fit(child(schema, "dependentSchemas", name), value, path);
            }
        }
        depth--;
        return value;
    }

    private static boolean fits(Schema schema, @Nullable Object value) {
        return schema.validate(JsonSchema.node(value)).isEmpty();
    }

    /** Text that an alternative takes as it is stays text. Otherwise those decide that take the value once it is converted. */
    private Object alternatives(Schema schema, String keyword, Object given, String path) {
        int count = schema.getSchemaNode().path(keyword).size();
        if (given instanceof String
                && IntStream.range(0, count).anyMatch(i -> fits(child(schema, keyword, i), given))) {
            return given;
        }
        Object value = given;
        for (int i = 0; i < count; i++) {
            Object tried = fit(child(schema, keyword, i), value, path);
            if (fits(child(schema, keyword, i), tried)) {
                value = tried;
                if (keyword.equals("oneOf") || !(value instanceof Map)) {
                    break;
                }
            }
        }
        return value;
    }

    private Object own(Schema schema, Object given, String path) {
        Object value = given;
        List<Kind> kinds = Types.kinds(schema.getSchemaNode());
        boolean single = value instanceof String
                || value instanceof Number
                || (value instanceof Map<?, ?> map && map.containsKey("#text") && !kinds.contains(Kind.OBJECT));
        for (int i = 0;
                single && i < kinds.size() && value.equals(given) && !(kinds.contains(Kind.TEXT) && kinds.size() > 1);
                i++) {
            value = cells.convert(path, given, kinds.get(i));
        }
        if (value instanceof Map<?, ?> fields) {
            return object(schema, fields, path);
        }
        return value instanceof List<?> elements ? array(schema, elements, path) : value;
    }

    private Map<String, @Nullable Object> object(Schema schema, Map<?, ?> given, String path) {
        JsonNode node = schema.getSchemaNode();
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        given.forEach((name, value) -> fields.put(
                name.toString(), value == null ? null : field(schema, name.toString(), value, inside(path, name))));
        for (JsonNode required : node.path("required")) {
            String name = required.asString();
            if (!fields.containsKey(name)
                    && cells.isEmpty(inside(path, name))
                    && node.path("properties").has(name)) {
                // An empty cell is null where the schema says in so many words that it may be. It is missing elsewhere.
                Schema property = child(schema, "properties", name);
                if (fits(property, null) && !(fits(property, List.of()) && fits(property, true))) {
                    fields.put(name, null);
                }
            }
        }
        return fields;
    }

    private static String inside(String path, Object name) {
        return path.isEmpty() ? name.toString() : path + "." + name;
    }

    private Object field(Schema schema, String name, Object given, String path) {
        JsonNode node = schema.getSchemaNode();
        boolean known = node.path("properties").has(name);
        Object value = known ? fit(child(schema, "properties", name), given, path) : given;
        for (String pattern : node.path("patternProperties").propertyNames()) {
            if (patterns.computeIfAbsent(pattern, BoundedPattern::new).matches(name)) {
                known = true;
                value = fit(child(schema, "patternProperties", pattern), value, path);
            }
        }
        return known || !node.path("additionalProperties").isObject()
                ? value
                : fit(child(schema, "additionalProperties"), value, path);
    }

    private List<@Nullable Object> array(Schema schema, List<?> given, String path) {
        JsonNode node = schema.getSchemaNode();
        String tuple = node.path("items").isArray() ? "items" : "prefixItems";
        List<@Nullable Object> elements = new ArrayList<>();
        for (Object element : given) {
            int at = elements.size();
            Schema own = at < node.path(tuple).size()
                    ? child(schema, tuple, at)
                    : node.path("items").isObject() ? child(schema, "items") : null;
            elements.add(own == null || element == null ? element : fit(own, element, path + "[" + at + "]"));
        }
        return elements;
    }
}
