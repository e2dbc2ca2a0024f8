package dev.patchbay.pipeline;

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
final class Options {
    final Map<String, String> all;
    final String target;
    final boolean dryRun;
    final @Nullable String typeField;
    final @Nullable Charset encoding;
    final @Nullable ZoneId zone;

    /** The decimal mark, or 0 if the user has not said. */
    final char decimalMark;

    /** Null if the user has not said. */
    final @Nullable Boolean dayFirst;

    Options(Map<String, String> given) {
        all = Map.copyOf(given);
        target = all.getOrDefault("to", "-");
        dryRun = "true".equals(oneOf("dry-run", "true", "false"));
        typeField = all.get("type-field");
        encoding = parsed("encoding", Charset::forName, "a character set, such as UTF-8 or windows-1252");
        zone = parsed("zone", ZoneId::of, "a time zone, such as UTC, +01:00 or Europe/Zurich");
        String decimal = oneOf("decimal", "point", "comma");
        decimalMark = decimal == null ? '\0' : decimal.equals("point") ? '.' : ',';
        String dates = oneOf("dates", "dmy", "mdy");
        dayFirst = dates == null ? null : dates.equals("dmy");
        if (typeField != null && all.containsKey("type")) {
            throw new Stop("--type and --type-field both set the records' type. Give one of them.");
        }
    }

    @Nullable
    Path path(String name) {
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
