package dev.patchbay.validator.schema;

import static java.util.Objects.requireNonNullElse;

import com.networknt.schema.Schema;
import com.networknt.schema.path.NodePath;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.SchemaLanguage;
import dev.patchbay.validation.Violation;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.JsonNode;
import tools.jackson.databind.node.ArrayNode;
import tools.jackson.databind.node.JsonNodeFactory;
import tools.jackson.databind.node.ObjectNode;

/** A loaded schema, which checks records. */
record JsonSchema(Schema schema, FieldType type) implements SchemaLanguage.Schema {
    private static final JsonNodeFactory NODES = JsonNodeFactory.instance;

    @Override
    public List<Violation> validate(DataRecord record) {
        return check(schema, node(record.fields()));
    }

    static List<Violation> check(Schema schema, JsonNode value) {
        List<Violation> violations = new ArrayList<>(0);
        for (com.networknt.schema.Error error : schema.validate(value)) {
            NodePath at = error.getInstanceLocation();
            violations.add(
                    switch (requireNonNullElse(error.getKeyword(), "")) {
                        case "required" -> Violation.of(path(at.append(error.getProperty())), "is required");
                        case "additionalProperties" ->
                            Violation.of(
                                    path(at.append(error.getProperty())),
                                    "is not in the schema, which allows no other fields");
                        default -> Violation.of(path(at), error.getMessage());
                    });
        }
        return violations;
    }

    private static String path(NodePath at) {
        StringBuilder path = new StringBuilder();
        for (int i = 0; i < at.getNameCount(); i++) {
            Object step = at.getElement(i);
            path.append(step instanceof Integer ? "[" + step + "]" : (i == 0 ? "" : ".") + step);
        }
        return path.toString();
    }

    private static JsonNode node(@Nullable Object value) {
        if (value instanceof String text) {
            return NODES.stringNode(text);
        } else if (value instanceof Long number) {
            return NODES.numberNode(number);
        } else if (value instanceof BigDecimal number) {
            return NODES.numberNode(number);
        } else if (value instanceof BigInteger number) {
            return NODES.numberNode(number);
        } else if (value instanceof Boolean truth) {
            return NODES.booleanNode(truth);
        } else if (value instanceof Map<?, ?> fields) {
            ObjectNode object = NODES.objectNode();
            fields.forEach((name, field) -> object.set(name.toString(), node(field)));
            return object;
        } else if (value instanceof List<?> elements) {
            ArrayNode array = NODES.arrayNode();
            elements.forEach(element -> array.add(node(element)));
            return array;
        }
        return NODES.nullNode();
    }
}
