package dev.patchbay.pipeline;

import dev.patchbay.pipeline.Processing.Outcome;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** The rejects file: one JSON object a line, appended. */
final class Rejects {
    private static final int FORMAT = 1;

    private final Path file;
    private @Nullable JsonMapper json;

    Rejects(Path file) {
        this.file = file;
        Path folder = file.toAbsolutePath().getParent();
        if (Files.isDirectory(file)
                || folder == null
                || !Files.isDirectory(folder)
                || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new Stop(
                    file + ": cannot write the rejects there. Name a file in a folder that exists and is writable.");
        }
    }

    /** Writes them all or none. */
    void append(List<Outcome> rejected) {
        try (FileOutputStream out = new FileOutputStream(file.toFile(), true)) {
            ByteArrayOutputStream lines = new ByteArrayOutputStream();
            for (Outcome outcome : rejected) {
                lines.write(line(outcome));
                lines.write('\n');
            }
            long before = file.toFile().length();
            try {
                lines.writeTo(out);
            } catch (IOException e) {
                if (Files.isRegularFile(file)) {
                    out.getChannel().truncate(before);
                }
                throw e;
            }
        } catch (IOException e) {
            throw new Stop(file.toString(), e);
        }
    }

    private byte[] line(Outcome outcome) {
        Item item = outcome.item();
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("format", FORMAT);
        line.put("source", item.source().name());
        line.put("line", item.line());
        line.put("type", outcome.type());
        line.put(
                "reasons",
                outcome.reasons().stream()
                        .map(reason -> new TreeMap<>(Map.of("field", reason.path(), "message", reason.message())))
                        .toList());
        line.put(item.raw() == null ? "record" : "raw", item.raw() == null ? item.fields() : item.raw());
        if (json == null) {
            // A damaged byte is half a surrogate pair, which only an escape can hold.
            json = JsonMapper.builder()
                    .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                    .build();
        }
        return json.writeValueAsBytes(line);
    }
}
