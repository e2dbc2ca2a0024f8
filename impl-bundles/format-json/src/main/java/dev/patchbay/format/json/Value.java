package dev.patchbay.format.json;

import dev.patchbay.record.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.json.JsonMapper;

/** One JSON value that should be a record, with every digit of its numbers. */
final class Value {
    private final JsonParser parser;
    private final int longest;
    private final int line;
    private final @Nullable Object content;
    private long length;
    private @Nullable String repeated;

    /** Reads the value at which the parser stands. */
    Value(JsonParser parser, int longest) throws IOException {
        this.parser = parser;
        this.longest = longest;
        line = parser.currentTokenLocation().getLineNr();
        content = read();
    }

    private @Nullable Object read() throws IOException {
        length += parser.getStringLength() + 1L;
        if (length > longest) {
            throw new IOException("line " + line + ": the record is longer than the limit of " + longest
                    + " characters. If the records are an array inside it, give --at, such as --at /items.");
        }
        return switch (parser.currentToken()) {
            case START_OBJECT -> object();
            case START_ARRAY -> array();
            case VALUE_STRING -> parser.getString();
            case VALUE_NUMBER_INT -> parser.getNumberValue();
            case VALUE_NUMBER_FLOAT -> parser.getDecimalValue();
            case VALUE_TRUE, VALUE_FALSE -> parser.getBooleanValue();
            default -> null;
        };
    }

    private Map<String, @Nullable Object> object() throws IOException {
        Map<String, @Nullable Object> fields = new LinkedHashMap<>();
        for (String name = parser.nextName(); name != null; name = parser.nextName()) {
            length += name.length();
            parser.nextToken();
            repeated = fields.containsKey(name) ? name : repeated;
            // A repeated key rejects the record, but its value is kept for the rejects file.
            fields.put(fields.containsKey(name) ? name + "#" + (fields.size() + 1) : name, read());
        }
        return fields;
    }

    private List<@Nullable Object> array() throws IOException {
        List<@Nullable Object> elements = new ArrayList<>();
        while (parser.nextToken() != JsonToken.END_ARRAY) {
            elements.add(read());
        }
        return elements;
    }

    @SuppressWarnings("unchecked") // object() made it.
    void deliver(long at, @Nullable String raw, Format.Sink sink) {
        if (content instanceof Map<?, ?> fields && repeated == null) {
            sink.record(at, (Map<String, ?>) fields);
        } else {
            sink.malformed(
                    at,
                    raw != null ? raw.stripTrailing() : JsonMapper.shared().writeValueAsString(content),
                    content instanceof Map
                            ? "it has the key \"" + repeated + "\" twice. Keep one"
                            : "it is not a JSON object");
        }
    }
}
