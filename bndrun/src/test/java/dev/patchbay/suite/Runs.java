package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertFalse;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Pipeline;
import dev.patchbay.validation.Violation;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/** What the specs of the pipeline share: files, runs, and what a run said. */
abstract class Runs extends Spec implements Pipeline.Operator {
    static final String SCHEMA = """
            {"properties": {"id": {"type": "integer"}, "code": {"type": "string"}, "price": {"type": "number"},
             "paid": {"type": "boolean"}, "day": {"type": "string", "format": "date"},
             "at": {"type": "string", "format": "date-time"}}}""";

    final List<String> notes = new ArrayList<>();
    final List<String> rejects = new ArrayList<>();
    InputStream in = InputStream.nullInputStream();
    private final ByteArrayOutputStream out = new ByteArrayOutputStream();

    String file(String name, String text) {
        return file(name, text.getBytes(UTF_8));
    }

    String file(String name, byte[] bytes) {
        return assertDoesNotThrow(() -> Files.write(folder.resolve(name), bytes))
                .toString();
    }

    String path(String name) {
        return folder.resolve(name).toString();
    }

    /** Runs with options as pairs, and gives the counts and any failure. */
    String run(String input, String... options) {
        return run(List.of(input), options);
    }

    String run(List<String> inputs, String... options) {
        Map<String, String> map = new HashMap<>();
        for (int i = 0; i < options.length; i += 2) {
            map.put(options[i], options[i + 1]);
        }
        out.reset();
        rejects.clear();
        Pipeline.Summary summary = bay.select(Pipeline.class).call(pipeline -> pipeline.run(inputs, map, this));
        return local(summary + (summary.failure() == null ? "" : "; " + summary.failure()));
    }

    /** What a run with {@link #SCHEMA} stores, and then why it rejects the rest. */
    String convert(String input, String... options) {
        String summary = run(
                input,
                Stream.concat(Stream.of("schema", file("schema.json", SCHEMA)), Stream.of(options))
                        .toArray(String[]::new));
        assertFalse(summary.contains(";"), summary);
        return output() + String.join("\n", rejects);
    }

    /** Standard output, with single quotes for double ones. */
    String output() {
        return out.toString(UTF_8).replace('"', '\'').strip();
    }

    private String local(String text) {
        return brief(text.replace(folder + File.separator, ""));
    }

    @Override
    public void note(String message) {
        notes.add(local(message));
    }

    @Override
    public void rejected(DataRecord.Origin origin, List<Violation> reasons) {
        reasons.forEach(reason -> rejects.add(local(origin + ": " + reason)));
    }

    @Override
    public InputStream standardInput() {
        return in;
    }

    @Override
    public OutputStream standardOutput() {
        return out;
    }

    static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream zip = new GZIPOutputStream(bytes)) {
            zip.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
