package dev.patchbay.pipeline.setup;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The options of a run, checked. */
public final class Options {
    public final Map<String, String> all;
    public final String target;
    public final boolean dryRun;
    public final boolean resume;

    /** The text that stands for an empty value, beside the empty text itself. */
    public final String nullMarker;

    public final @Nullable String typeField;
    public final @Nullable Charset encoding;
    public final @Nullable ZoneId zone;

    /** The decimal mark, or 0 if the user has not said. */
    public final char decimalMark;

    /** Null if the user has not said. */
    public final @Nullable Boolean dayFirst;

    public Options(Map<String, String> given) {
        all = Map.copyOf(given);
        target = all.getOrDefault("to", "-");
        dryRun = "true".equals(oneOf("dry-run", "true", "false"));
        typeField = all.get("type-field");
        resume = "true".equals(oneOf("resume", "true", "false"));
        nullMarker = all.getOrDefault("null", "");
        encoding = parsed("encoding", Charset::forName, "a character set, such as UTF-8 or windows-1252");
        zone = parsed("zone", ZoneId::of, "a time zone, such as UTC, +01:00 or Europe/Zurich");
        String decimal = oneOf("decimal", "point", "comma");
        decimalMark = decimal == null ? '\0' : decimal.equals("point") ? '.' : ',';
        String dates = oneOf("dates", "dmy", "mdy");
        dayFirst = dates == null ? null : dates.equals("dmy");
        if (hasTables() && all.getOrDefault("type", "").equalsIgnoreCase("patchbay_positions")) {
            throw new Stop("--type names the table in which runs keep their positions. Give another.");
        }
        if (typeField != null && all.containsKey("type")) {
            throw new Stop("--type and --type-field both set the records' type. Give one of them.");
        }
    }

    /** Whether the target is more than a stream of JSON objects, which may have any names. */
    public boolean hasTables() {
        return !target.matches("(?is)-|.*\\.(jsonl|ndjson)|kafka://.*");
    }

    @Nullable
    public Path path(String name) {
        return parsed(name, Path::of, "a file name");
    }

    private @Nullable String oneOf(String name, String first, String second) {
        return parsed(
                name,
                value -> Stream.of(first, second)
                        .filter(value::equalsIgnoreCase)
                        .findFirst()
                        .orElseThrow(),
                first + " or " + second);
    }

    private <T> @Nullable T parsed(String name, Function<String, T> parser, String expected) {
        String value = all.get(name);
        try {
            return value == null ? null : parser.apply(value);
        } catch (IllegalArgumentException | DateTimeException | NoSuchElementException e) {
            throw new Stop("--" + name + " is \"" + value + "\". Give " + expected + ".");
        }
    }
}
