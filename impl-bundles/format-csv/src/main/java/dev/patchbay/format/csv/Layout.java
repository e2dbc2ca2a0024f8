package dev.patchbay.format.csv;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.record.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A file's delimiter, and where its header is. Of the {@link Reading}s that the options and Excel's {@code sep=} line allow, it takes the least odd, with credit for the names of the schema, if that wins by a margin; and else it asks.
 *
 * @param doubtfulLine that of a first row which may be the true header; or 0
 */
record Layout(char delimiter, boolean spaced, int headerLine, boolean hasTitle, int width, int doubtfulLine) {
    private static final Pattern SEP = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\t|]*\\s*");

    private static final double A_NAME = 4;
    private static final double ONLY_NAMES = 3;

    static Layout of(List<String> sample, Quoting quoting, Format.Input input) throws IOException {
        Matcher sep = SEP.matcher(sample.isEmpty() ? "" : sample.get(0));
        int given = givenHeaderLine(input);
        int skipped = Math.min(sample.size(), given > 0 ? given - 1 : sep.matches() ? 1 : 0);
        String text = String.join("", sample.subList(skipped, sample.size()));
        String usual = input.key().matches("tsv|tab") ? "\t,;|" : input.key().equals("psv") ? "|,;\t" : ",;\t|";
        String delimiters = requireNonNullElse(namedDelimiter(sep, quoting, input), usual);
        boolean open = given == 0 && hasHeader(input);
        List<Reading> readings = new ArrayList<>();
        for (int i = 0; i < delimiters.length(); i++) {
            char delimiter = delimiters.charAt(i);
            boolean first = i == 0;
            if (first || (text.indexOf(delimiter) >= 0 && quoting.isAbsentFrom(String.valueOf(delimiter)))) {
                readings.addAll(
                        readings(delimiter, Split.all(sample, skipped, delimiter, quoting), first, open, input));
            }
        }
        if (readings.isEmpty()) {
            return new Layout(delimiters.charAt(0), false, Math.max(given, skipped + 1), false, 0, 0);
        }
        Reading best = choose(readings, open, input);
        boolean titled = !best.above.isEmpty();
        return new Layout(
                best.delimiter,
                isSpaced(best, String.join("", sample.subList(best.header.line() - 1, sample.size())), quoting),
                titled ? best.header.line() : skipped + 1,
                titled,
                best.header.cells().size(),
                open
                                && best.names(input) == 0
                                && best.beginsWithNames(input.option("null").orElse(""))
                        ? best.body.get(0).line()
                        : 0);
    }

    /** A table of one column is the same with any delimiter, and so is read only with the usual one. */
    private static List<Reading> readings(
            char delimiter, List<Split> rows, boolean usual, boolean open, Format.Input input) {
        List<Reading> readings = new ArrayList<>();
        for (int i = 0; i < (open ? rows.size() : Math.min(1, rows.size())); i++) {
            Split row = rows.get(i);
            boolean split = row.width() > 1
                    || (i == 0 && row.cells().size() > 1 && row.shape(0).isData());
            if (split || (usual && (i == 0 || mayHeadOneColumn(rows, i, input)))) {
                readings.add(new Reading(delimiter, rows, i, usual));
            }
        }
        return readings;
    }

    private static boolean mayHeadOneColumn(List<Split> rows, int at, Format.Input input) {
        return input.expects(Header.trim(rows.get(at).cells().get(0)))
                || (!rows.get(at).isComment()
                        && rows.subList(0, at).stream()
                                .allMatch(row -> row.cells().get(0).startsWith("# ")));
    }

    private static Reading choose(List<Reading> all, boolean open, Format.Input input) throws IOException {
        Map<Reading, Double> oddness = new HashMap<>();
        all.forEach(reading -> oddness.put(reading, reading.oddness() - fit(reading, input)));
        List<Reading> readings = all.stream()
                .filter(reading -> reading.above.isEmpty() || !reading.body.isEmpty() || reading.names(input) > 0)
                .sorted(Comparator.comparing(oddness::get))
                .toList();
        Reading best = readings.get(0);
        double least = requireNonNull(oddness.get(best));
        // The same names further down are a header that is repeated.
        for (Reading other : readings) {
            best = other.header.cells().equals(best.header.cells()) && other.above.size() < best.above.size()
                    ? other
                    : best;
        }
        if (open && best.names(input) == 0 && best.mayBeARow()) {
            throw new IOException("line " + best.header.line()
                    + ": it looks like a row, and no header. With --header-line " + best.header.line()
                    + ", the first row is " + best.firstRow() + ". If there is no header, give --no-header.");
        }
        for (Reading other : readings.stream()
                .sorted(Comparator.comparingInt(one -> one.above.size()))
                .toList()) {
            if (!other.header.cells().equals(best.header.cells())
                    && requireNonNull(oddness.get(other)) < least + Reading.MARGIN - 1e-9) {
                throw new IOException("it can be read in two ways. With " + flags(best, other) + ", the first row is "
                        + best.firstRow() + ". With "
                        + flags(other, best) + ", it is " + other.firstRow() + ". Give the flags of the right one."
                        + (other.header.cells().size() == 1
                                ? " If the file has one column, give a --delimiter that is in none of its cells."
                                : ""));
            }
        }
        return best;
    }

    /** What a schema says for a reading: each of its names in the header, and more if there is nothing else. With no header, its width. */
    private static double fit(Reading reading, Format.Input input) {
        if (!hasHeader(input)) {
            return reading.header.cells().size() == input.schemaFields().size() ? A_NAME + ONLY_NAMES : 0;
        }
        long names = reading.names(input);
        return A_NAME * names + (names > 0 && names == reading.header.width() ? ONLY_NAMES : 0);
    }

    private static String flags(Reading reading, Reading rival) {
        String delimiter = "--delimiter " + (reading.delimiter == '\t' ? "tab" : "'" + reading.delimiter + "'");
        String line = "--header-line " + reading.header.line();
        return reading.delimiter == rival.delimiter
                ? line
                : reading.header.line() == rival.header.line() ? delimiter : delimiter + " " + line;
    }

    /** Whether a space follows every delimiter, as in a file that was typed, and so belongs to no cell. A quoted cell needs none. */
    private static boolean isSpaced(Reading reading, String text, Quoting quoting) {
        String mark = Pattern.quote(String.valueOf(quoting.quote()));
        String bare = text.replaceAll(mark + "(?s:.*?)" + mark, "\0");
        return !reading.body.isEmpty()
                && reading.header.cells().size() > 1
                && !Pattern.compile(Pattern.quote(String.valueOf(reading.delimiter)) + "[^\\s\\x00]")
                        .matcher(bare)
                        .find()
                && bare.lines()
                                .filter(line -> line.contains(reading.delimiter + " "))
                                .count()
                        > 1;
    }

    /** Null if neither an option nor the file names one. */
    private static @Nullable String namedDelimiter(Matcher sep, Quoting quoting, Format.Input input)
            throws IOException {
        String named = input.option("delimiter")
                .map(option -> option.matches("(?i)tab|\\\\t") ? "\t" : option)
                .orElse(sep.matches() ? sep.group(1) : null);
        if (named != null && (named.length() != 1 || !quoting.isAbsentFrom(named) || named.matches("[\r\n]"))) {
            throw new IOException("--delimiter is \"" + named + "\". Give one character, or tab.");
        }
        return named;
    }

    static boolean hasHeader(Format.Input input) {
        return !input.option("no-header").equals(Optional.of("true"));
    }

    /** 0 if none is given. */
    static int givenHeaderLine(Format.Input input) throws IOException {
        Optional<String> option = input.option("header-line");
        if (option.isPresent() && !option.get().matches("[1-9]\\d{0,3}")) {
            throw new IOException("--header-line is \"" + option.get() + "\". Give a line number from 1 to 9999.");
        }
        if (option.isPresent() && !hasHeader(input)) {
            throw new IOException("--header-line and --no-header contradict each other. Give one of them.");
        }
        return option.map(Integer::parseInt).orElse(0);
    }
}
