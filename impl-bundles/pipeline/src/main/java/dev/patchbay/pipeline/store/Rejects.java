package dev.patchbay.pipeline.store;

import dev.patchbay.pipeline.check.Processing.Outcome;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Stop;
import java.io.ByteArrayOutputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Where rejects go: a file of one JSON object a line, appended; or any store's URL, which gets those objects as records. */
final class Rejects {
    private static final int FORMAT = 1;

    final @Nullable Path file;
    private final @Nullable Target target;
    private final String name;
    private final Plugins plugins;
    private @Nullable JsonMapper json;

    Rejects(String name, Options options, Plugins plugins) {
        this.name = name;
        this.plugins = plugins;
        if (Target.isUrl(name)) {
            Map<String, String> flags = new HashMap<>(options.all);
            flags.keySet().removeAll(List.of("key", "db-schema", "type-field"));
            file = null;
            target = new Target(name, options, flags, plugins, OutputStream.nullOutputStream());
            target.test();
            return;
        }
        target = null;
        file = Objects.requireNonNull(options.path("rejects"));
        Path folder = file.toAbsolutePath().getParent();
        if (Files.isDirectory(file)
                || folder == null
                || !Files.isDirectory(folder)
                || !Files.isWritable(Files.exists(file) ? file : folder)) {
            throw new Stop(
                    file + ": cannot write the rejects there. Name a file in a folder that exists and is writable.");
        }
    }

    /**
     * Writes them all or none.
     *
     * @param durably whether they must survive a power cut, since their position is about to be committed
     */
    void append(List<Outcome> rejected, boolean durably) {
        if (target != null) {
            new SentRejects(target, json(), plugins).send(rejected);
        } else {
            write(Objects.requireNonNull(file), rejected, durably);
        }
    }

    /** The file that it writes, if any. SQLite takes one writer at a time, so its file cannot be the target's too. */
    @Nullable
    Path claims() {
        return target != null && name.toLowerCase(Locale.ROOT).startsWith("jdbc:sqlite:") ? target.file() : file;
    }

    private void write(Path file, List<Outcome> rejected, boolean durably) {
        try (FileOutputStream out = new FileOutputStream(file.toFile(), true)) {
            ByteArrayOutputStream lines = new ByteArrayOutputStream();
            for (Outcome outcome : rejected) {
                lines.write(json().writeValueAsBytes(line(outcome)));
                lines.write('\n');
            }
            long before = file.toFile().length();
            try {
                if (before > 0 && lines.size() > 0 && isCutShort(file, before)) {
                    out.write('\n');
                }
                lines.writeTo(out);
                if (durably && Files.isRegularFile(file)) {
                    out.getFD().sync();
                }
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

    /** Whether a run that was killed has left half a line. */
    private static boolean isCutShort(Path file, long length) throws IOException {
        try (RandomAccessFile in = new RandomAccessFile(file.toFile(), "r")) {
            in.seek(length - 1);
            return in.read() != '\n';
        }
    }

    static Map<String, Object> line(Outcome outcome) {
        Item item = outcome.item();
        Map<String, Object> line = new LinkedHashMap<>();
        line.put("format", FORMAT);
        line.put("source", item.origin().source());
        line.put("line", item.origin().line());
        line.put("type", outcome.type());
        line.put(
                "reasons",
                outcome.reasons().stream()
                        .map(reason -> new TreeMap<>(Map.of("field", reason.path(), "message", reason.message())))
                        .toList());
        line.put(item.raw() == null ? "record" : "raw", item.raw() == null ? item.fields() : item.raw());
        Item.Original original = item.original();
        if (original != null && !original.base64().isEmpty()) {
            line.put("base64", original.base64());
        }
        if (original != null && original.cut()) {
            line.put("cut", true);
        }
        return line;
    }

    private JsonMapper json() {
        if (json == null) {
            // A damaged byte is half a surrogate pair, which only an escape can hold.
            json = JsonMapper.builder()
                    .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
                    .build();
        }
        return json;
    }
}
