package dev.patchbay.format.json;

import dev.patchbay.Key;
import dev.patchbay.record.Format;
import java.io.BufferedReader;
import java.io.IOException;
import java.util.regex.Pattern;
import org.osgi.service.component.annotations.Component;
import tools.jackson.core.JacksonException;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonPointer;
import tools.jackson.core.JsonToken;
import tools.jackson.core.ObjectReadContext;
import tools.jackson.core.StreamReadConstraints;
import tools.jackson.core.TokenStreamFactory;
import tools.jackson.core.exc.StreamConstraintsException;
import tools.jackson.core.json.JsonFactory;

/** Reads an array of objects, a lone object, or an object on each line. */
@Component
@Key({"json", "jsonl", "ndjson"})
public final class JsonFormat implements Format {
    private static final Pattern ARRAY = Pattern.compile("(?s)\\s*\\[\\s*(\\{.*)?");
    private static final int LONGEST_PEEK = 1 << 16;
    private static final int CHUNK = 256;
    private static final int LONGEST_TOKEN = 4_000_000;

    /** Beyond a record's own limit, so that such a record is rejected alone; within what can be written back. */
    private static final int DEEPEST = 400;

    /** It takes any token that a record has room for, so that {@link Value} can reject that record alone. */
    private final JsonFactory json = JsonFactory.builder()
            .disable(TokenStreamFactory.Feature.CANONICALIZE_PROPERTY_NAMES)
            .streamReadConstraints(StreamReadConstraints.builder()
                    .maxNestingDepth(DEEPEST)
                    .maxStringLength(LONGEST_TOKEN)
                    .maxNameLength(LONGEST_TOKEN)
                    .maxNumberLength(LONGEST_TOKEN)
                    .build())
            .build();

    @Override
    public void read(Input input, Sink sink) throws IOException {
        String at = input.option("at").orElse("");
        if (!at.isEmpty() && !at.startsWith("/")) {
            throw new IOException("--at is \"" + at + "\". Give a JSON Pointer, such as /data/items.");
        }
        String first = at.isEmpty() ? peek(input.text()) : "";
        if (first.startsWith("{")
                && !first.endsWith("\n")
                && first.length() < LONGEST_PEEK
                && readAlone(first, input, sink)) {
            return;
        }
        if (at.isEmpty() && holdsLines(json, first, input)) {
            readLines(json, input, sink);
            return;
        }
        JsonParser parser = json.createParser(ObjectReadContext.empty(), input.text());
        try (parser) {
            readDocuments(parser, at, input, sink);
        } catch (JacksonException e) {
            if (e.getCause() instanceof IOException cause) {
                throw cause;
            }
            int line = (e.getLocation() != null ? e.getLocation() : parser.currentLocation()).getLineNr();
            throw new IOException(
                    "line " + line + ": " + complaint(e) + ". The rest cannot be read: "
                            + (e instanceof StreamConstraintsException
                                    ? "it is beyond that limit, so split or flatten the record."
                                    : "mend the JSON there."),
                    e);
        }
    }

    /** The first line with its break, or as much of it as may be looked at. */
    private static String peek(BufferedReader text) throws IOException {
        StringBuilder line = new StringBuilder(CHUNK);
        char[] chunk = new char[CHUNK];
        text.mark(LONGEST_PEEK + CHUNK);
        int end = -1;
        for (int count = 0; count >= 0 && end < 0 && line.length() < LONGEST_PEEK; ) {
            count = text.read(chunk);
            line.append(chunk, 0, Math.max(count, 0));
            end = line.indexOf("\n", line.length() - Math.max(count, 0));
        }
        text.reset();
        return end < 0 ? line.toString() : line.substring(0, end + 1);
    }

    /** A message is usually one object and no more, and then is parsed once. False if it is anything else. */
    private boolean readAlone(String whole, Input input, Sink sink) throws IOException {
        try (JsonParser parser = json.createParser(ObjectReadContext.empty(), whole)) {
            parser.nextToken();
            Value value = new Value(parser, Integer.MAX_VALUE, input.maxRecordValues());
            if (parser.nextToken() != null) {
                return false;
            }
            value.deliver(1, whole, sink);
            return true;
        } catch (JacksonException faulty) {
            return false;
        }
    }

    /** The first line overrules the extension, if it plainly belongs to the other form. */
    private static boolean holdsLines(JsonFactory json, String line, Input input) {
        if (!input.key().equals("json")) {
            return !ARRAY.matcher(line).matches();
        }
        try (JsonParser parser = json.createParser(ObjectReadContext.empty(), line)) {
            return parser.nextToken() == JsonToken.START_OBJECT
                    && parser.skipChildren().nextToken() == null;
        } catch (JacksonException incomplete) {
            return false;
        }
    }

    private static void readLines(JsonFactory json, Input input, Sink sink) throws IOException {
        long number = 1;
        for (String line = input.readLine(); line != null; line = input.readLine(), number++) {
            if (line.isBlank()) {
                continue;
            }
            try (JsonParser parser = json.createParser(ObjectReadContext.empty(), line)) {
                parser.nextToken();
                Value value = new Value(parser, Integer.MAX_VALUE, input.maxRecordValues());
                if (parser.nextToken() == null) {
                    value.deliver(number, line, sink);
                } else {
                    sink.malformed(
                            number,
                            line.stripTrailing(),
                            "it holds more than one JSON value. Put each on its own line");
                }
            } catch (JacksonException e) {
                sink.malformed(
                        number,
                        line.stripTrailing(),
                        (e instanceof StreamConstraintsException ? "it is beyond a limit: " : "it is not JSON: ")
                                + complaint(e));
            }
        }
    }

    private static void readDocuments(JsonParser parser, String at, Input input, Sink sink) throws IOException {
        while (parser.nextToken() != null) {
            descend(parser, JsonPointer.compile(at), at);
            boolean array = parser.currentToken() == JsonToken.START_ARRAY;
            if (!array && !at.isEmpty() && parser.currentToken() != JsonToken.START_OBJECT) {
                throw new IOException("line " + parser.currentTokenLocation().getLineNr() + ": " + at
                        + " is not an array. Point --at to the records.");
            }
            for (boolean more = !array || parser.nextToken() != JsonToken.END_ARRAY;
                    more;
                    more = array && parser.nextToken() != JsonToken.END_ARRAY) {
                int line = parser.currentTokenLocation().getLineNr();
                new Value(parser, input.maxRecordLength(), input.maxRecordValues()).deliver(line, null, sink);
            }
            while (!parser.streamReadContext().inRoot()) {
                parser.nextToken();
            }
        }
    }

    /** Moves to the value that a pointer names, and keeps nothing of what it passes. */
    private static void descend(JsonParser parser, JsonPointer pointer, String whole) throws IOException {
        for (JsonPointer rest = pointer; !rest.matches(); rest = rest.tail()) {
            boolean found = false;
            boolean object = parser.currentToken() == JsonToken.START_OBJECT;
            if (parser.currentToken().isStructStart()) {
                for (int index = 0; !found && !parser.nextToken().isStructEnd(); index++) {
                    found = object ? rest.matchesProperty(parser.currentName()) : rest.matchesElement(index);
                    if (object) {
                        parser.nextToken();
                    }
                    if (!found) {
                        parser.skipChildren();
                    }
                }
            }
            if (!found) {
                throw new IOException(
                        "there is no \"" + rest.getMatchingProperty() + "\" on the way to " + whole + ". Check --at.");
            }
        }
    }

    /** Jackson's message, without its advice to programmers. */
    private static String complaint(JacksonException e) {
        return e.getOriginalMessage()
                .replaceAll("(?s) \\((start marker|for \\w+ starting) at .*|, from `[^`]*`|: enable `.*", "");
    }
}
