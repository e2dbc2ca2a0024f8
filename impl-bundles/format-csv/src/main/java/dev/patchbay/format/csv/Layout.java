package dev.patchbay.format.csv;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecord;
import dev.patchbay.record.Format;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file's delimiter, and where its header is: from the options, Excel's {@code sep=} line, or else its first lines. */
record Layout(char delimiter, boolean spaced, int headerLine, boolean hasTitle) {
    private static final Pattern SEP = Pattern.compile("(?i)\"?sep=([^\"\r\n])\"?[,;\t|]*\\s*");
    private static final Pattern DATA = Pattern.compile("[-+]?\\d[-\\d.,:/ T]*");

    static Layout of(List<String> sample, Format.Input input) throws IOException {
        Matcher sep = SEP.matcher(sample.isEmpty() ? "" : sample.get(0));
        int given = givenHeaderLine(input);
        int skipped = given > 0 ? given - 1 : sep.matches() ? 1 : 0;
        String text = String.join("", sample.subList(Math.min(skipped, sample.size()), sample.size()));
        String delimiters = input.option("delimiter")
                .map(option -> option.matches("(?i)tab|\\\\t") ? "\t" : option)
                .orElse(sep.matches() ? sep.group(1) : null);
        if (delimiters != null && !delimiters.matches("[^\"\r\n]")) {
            throw new IOException("--delimiter is \"" + delimiters + "\". Give one character, or tab.");
        }
        Trial best = null;
        for (char delimiter : requireNonNullElse(delimiters, input.key().matches("tsv|tab") ? "\t,;|" : ",;\t|")
                .toCharArray()) {
            Trial trial = new Trial(delimiter, text, input);
            best = best == null || Arrays.compare(trial.score(), best.score()) > 0 ? trial : best;
        }
        int title = given > 0 ? 0 : requireNonNull(best).linesAboveHeader();
        return new Layout(requireNonNull(best).delimiter, best.isSpaced(text), skipped + title + 1, title > 0);
    }

    /** 0 if none is given. */
    static int givenHeaderLine(Format.Input input) throws IOException {
        Optional<String> option = input.option("header-line");
        if (option.isPresent() && !option.get().matches("[1-9]\\d{0,3}")) {
            throw new IOException("--header-line is \"" + option.get() + "\". Give a line number from 1 to 9999.");
        }
        return option.map(Integer::parseInt).orElse(0);
    }

    /** The sample, as one delimiter splits it. */
    private static final class Trial {
        private final char delimiter;
        private final Format.Input input;
        private final List<CsvRecord> rows = new ArrayList<>();

        Trial(char delimiter, String text, Format.Input input) {
            this.delimiter = delimiter;
            this.input = input;
            try {
                for (CsvRecord row : Rows.anyWidth(delimiter)
                        .trimWhitespacesAroundQuotes(true)
                        .allowUnclosedQuote(true)
                        .ofCsvRecord(text)) {
                    if (filled(row) > 0) {
                        rows.add(row);
                    }
                }
            } catch (CsvParseException beyondLimits) {
                // The rows before it must do. Reading reports it, with its place.
            }
        }

        /** Names that the schema knows; then rows that are split; then rows of the usual width; then that width. */
        long[] score() {
            long split = rows.stream().filter(row -> row.getFieldCount() > 1).count();
            if (split == 0 || (split * 2 <= rows.size() && rows.get(0).getFieldCount() == 1 && split < 2)) {
                return new long[] {mostExpected()};
            }
            int width = usualWidth();
            return new long[] {mostExpected(), split, count(width), width};
        }

        /** Whether a space follows every delimiter, as in a file that was typed, and so belongs to no cell. */
        boolean isSpaced(String text) {
            String bare = text.replaceAll("\"[^\"]*\"", "x");
            return rows.size() > 1
                    && bare.contains(delimiter + " ")
                    && !Pattern.compile(Pattern.quote(String.valueOf(delimiter)) + "\\S")
                            .matcher(bare)
                            .find()
                    && bare.lines()
                                    .filter(line -> line.contains(delimiter + " "))
                                    .count()
                            > 1;
        }

        int linesAboveHeader() {
            long most = mostExpected();
            for (int i = 0; i < rows.size(); i++) {
                CsvRecord row = rows.get(i);
                // A row that begins with a schema's name may still be a title; only the fullest match is the header.
                if (most > 0 ? expected(row) == most : !isTitle(row)) {
                    return i > 0 && (most > 0 || (looksLikeNames(row) && i + 1 < rows.size()))
                            ? (int) row.getStartingLineNumber() - 1
                            : 0;
                }
            }
            return 0;
        }

        private boolean isTitle(CsvRecord row) {
            int width = usualWidth();
            return width > 1
                    && (row.getFieldCount() < width
                            || (filled(row) == 1 && !row.getField(0).isBlank()));
        }

        private static boolean looksLikeNames(CsvRecord row) {
            return filled(row) > 1
                    && row.getFields().stream()
                            .noneMatch(cell -> DATA.matcher(cell.strip()).matches());
        }

        /** The commonest number of cells among the rows that are split; of two, the greater. */
        private int usualWidth() {
            return rows.stream()
                    .map(CsvRecord::getFieldCount)
                    .filter(width -> width > 1)
                    .max(Comparator.comparingLong(this::count).thenComparingInt(width -> width))
                    .orElse(1);
        }

        private long count(int width) {
            return rows.stream().filter(row -> row.getFieldCount() == width).count();
        }

        private long mostExpected() {
            return rows.stream().mapToLong(this::expected).max().orElse(0);
        }

        private long expected(CsvRecord row) {
            return row.getFields().stream()
                    .map(Header::trim)
                    .distinct()
                    .filter(input::expects)
                    .count();
        }

        private static long filled(CsvRecord row) {
            return row.getFields().stream().filter(cell -> !cell.isBlank()).count();
        }
    }
}
