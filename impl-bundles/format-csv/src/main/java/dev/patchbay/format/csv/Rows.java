package dev.patchbay.format.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.StringArrayHandler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The rows that are not blank. One whose quotes are at fault costs its lines up to the quote that ends it, or else its first line. */
final class Rows {
    private static final int MOST_CELLS = 16_384;

    /** How many records' worth of text may be read again after open quotes, beyond what was read once. */
    private static final int MOST_AGAIN = 10;

    /** How far beyond a fault the end of its cell is looked for: in lines, and for a cell past the limit in records' worth. */
    private static final int MOST_LINES_AHEAD = 200;

    private static final int MOST_AHEAD = 3;

    private final Lines lines;
    private final Consumer<String> notes;
    private int joins;
    private final Layout layout;
    private final Quoting quoting;
    private final int longest;
    private @Nullable Iterator<String[]> parser;
    private int width;
    private long credit;

    /** The lines up to this one followed an open quote, and so may be the rest of its cell. */
    private long lastInDoubt;

    /** Takes a row that cannot be parsed, when the next can be. */
    interface Faults {
        void accept(long line, String raw, String reason) throws IOException;
    }

    Rows(Lines lines, Layout layout, Quoting quoting, int longest, Consumer<String> notes) {
        this.notes = notes;
        this.lines = lines;
        this.layout = layout;
        this.quoting = quoting;
        this.longest = longest;
        credit = (long) longest * MOST_AGAIN;
        lines.view = line -> quoting.hide(line, layout.delimiter());
    }

    /** Learns the header's width. */
    void expect(int cells) {
        width = cells;
    }

    String @Nullable [] next(Faults faults) throws IOException {
        for (String line = lines.beginRow(); line != null; line = lines.beginRow()) {
            credit += line.length();
            String[] cells = quoting.isAbsentFrom(line) ? split(line) : parse();
            String fault = cells == null ? giveUp(line) : doubt(cells, line);
            if (fault != null) {
                faults.accept(lines.firstOfRow(), lines.row(), fault);
            } else if (cells != null && !isBlank(cells, 0)) {
                for (int i = 1; layout.spaced() && i < cells.length; i++) {
                    cells[i] = cells[i].startsWith(" ") ? cells[i].substring(1) : cells[i];
                }
                return cells;
            }
        }
        return null;
    }

    /** Null if it has too many cells. */
    private String @Nullable [] split(String line) {
        List<String> cells = new ArrayList<>(width);
        int start = 0;
        for (int at = line.indexOf(layout.delimiter());
                at >= 0 && cells.size() < MOST_CELLS;
                at = line.indexOf(layout.delimiter(), start)) {
            cells.add(line.substring(start, at));
            start = at + 1;
        }
        cells.add(line.substring(start, Lines.endOf(line)));
        return cells.size() > MOST_CELLS ? null : cells.toArray(new String[0]);
    }

    /** Null if it cannot be parsed, even with spaces allowed round its quotes. */
    private String @Nullable [] parse() throws IOException {
        Iterator<String[]> usual = parser != null ? parser : newParser(layout.spaced());
        String[] cells = parse(usual);
        // A parser keeps the largest buffer that it has needed.
        parser = cells == null
                        || lines.ofRow().size() > 1
                        || lines.ofRow().get(0).length() > longest / 10
                ? null
                : usual;
        if (cells == null && !lines.hasEnded()) {
            cells = parse(newParser(true));
        } else if (cells != null && !layout.spaced() && lines.ofRow().size() == 1 && anyOpensAfterASpace(cells)) {
            String[] whole = parse(newParser(true));
            cells = whole != null ? whole : cells;
            lines.cut(whole != null ? Integer.MAX_VALUE : 1);
        }
        for (int i = 0; cells != null && i < cells.length; i++) {
            cells[i] = quoting.reveal(cells[i], layout.delimiter());
        }
        return cells;
    }

    /** Whether one is the first part of a quoted cell that has been split, since a space came before its quote. */
    private boolean anyOpensAfterASpace(String[] cells) {
        for (String cell : cells) {
            int quote = cell.indexOf(quoting.quote());
            if (quote > 0 && cell.substring(0, quote).isBlank() && quotesIn(cell) % 2 != 0) {
                return true;
            }
        }
        return false;
    }

    private long quotesIn(String text) {
        return text.chars().filter(c -> c == quoting.quote()).count();
    }

    private String @Nullable [] parse(Iterator<String[]> with) throws IOException {
        lines.feed();
        try {
            return with.hasNext() ? with.next() : null;
        } catch (UncheckedIOException e) {
            throw e.getCause();
        } catch (CsvParseException e) {
            if (e.getCause() instanceof OutOfMemoryError error) {
                throw error;
            }
            return null;
        }
    }

    private Iterator<String[]> newParser(boolean trimming) {
        return quoting.parser(layout.delimiter())
                .allowUnclosedQuote(false)
                .trimWhitespacesAroundQuotes(trimming)
                .maxBufferSize(longest + MOST_CELLS)
                .build(
                        StringArrayHandler.of(limits -> limits.maxFields(MOST_CELLS)
                                .maxFieldSize(longest)
                                .maxRecordSize(longest)),
                        lines)
                .iterator();
    }

    /** The reason why a row cannot be parsed. */
    private String giveUp(String first) throws IOException {
        if (first.chars().filter(c -> c == layout.delimiter()).count() >= MOST_CELLS) {
            lines.cut(1);
            return "it has more cells than the limit of " + MOST_CELLS;
        }
        int parsed = lines.ofRow().size();
        boolean ended = lines.hasEnded();
        boolean huge = lengthOfRow() > longest;
        if (!ended && reachesTheEndOfItsCell(huge)) {
            return huge
                    ? "it is longer than the limit of " + longest + " characters. Split the record"
                    : "a quote inside its cell of " + lines.ofRow().size()
                            + " lines is not doubled. Double any quote inside a cell";
        }
        lines.cut(parsed);
        if (parsed == 1 && !ended) {
            return "text follows a closing quote. Double any quote inside a cell"
                    + (layout.delimiter() == '\t'
                            ? ", or give --quote none"
                            : first.contains("\\" + quoting.quote()) ? ", or give --escape '\\'" : "");
        }
        credit -= lengthOfRow();
        if (credit < 0) {
            throw new IOException("line " + lines.firstOfRow()
                    + ": quotes are left open again and again. Close them, or give --quote none.");
        }
        lastInDoubt = Math.max(lastInDoubt, lines.firstOfRow() + lines.ofRow().size() - 1);
        lines.cut(1);
        return "a quote in it is never closed properly. Close it and double any quote inside a cell, or give --quote none";
    }

    private long lengthOfRow() {
        return lines.ofRow().stream().mapToLong(String::length).sum();
    }

    /**
     * Makes the row end with the first later line that closes a cell. False if one that opens a cell comes before that, or none does: then the
     * lines after the first are rows of their own.
     */
    private boolean reachesTheEndOfItsCell(boolean huge) throws IOException {
        String quote = Pattern.quote(String.valueOf(quoting.quote()));
        String delimiter = Pattern.quote(String.valueOf(layout.delimiter()));
        Pattern closes = Pattern.compile(
                "(?<!" + quote + ")(" + quote + quote + ")*+" + quote + " *(" + delimiter + "|[\\r\\n]*$)");
        Pattern opens = Pattern.compile("(^|" + delimiter + ") *" + quote + "(?:[^" + quote + "]++|" + quote + quote
                + ")*+" + quote + " *(" + delimiter + "|[\\r\\n]*$)");
        int parsed = lines.ofRow().size();
        String faulty = quoting.hide(lines.ofRow().get(parsed - 1), layout.delimiter());
        boolean closed = closes.matcher(faulty)
                .region(parsed == 1 ? faulty.lastIndexOf(quoting.quote()) : 0, faulty.length())
                .find();
        // What looks like a closing quote may be one more inside the cell, if the row would then be of another width.
        long outside = (faulty.substring(0, Math.max(0, faulty.indexOf(quoting.quote())))
                        + faulty.substring(faulty.lastIndexOf(quoting.quote()) + 1))
                .chars()
                .filter(c -> c == layout.delimiter())
                .count();
        closed &= parsed > 1 || quotesIn(faulty) % 2 == 0 || outside == width - 1;
        if (closed || (parsed > 1 && opens.matcher(faulty).find())) {
            return parsed > 1 && !opens.matcher(faulty).find();
        }
        long length = 0;
        for (String line = lines.extend(); line != null; line = lines.extend()) {
            String seen = line.indexOf(quoting.quote()) < 0 ? "" : quoting.hide(line, layout.delimiter());
            if (!seen.isEmpty()
                    && (opens.matcher(seen).find() || closes.matcher(seen).find())) {
                return !opens.matcher(seen).find();
            }
            length += line.length();
            if (huge && length > (long) longest * MOST_AHEAD) {
                throw new IOException(
                        "line " + lines.firstOfRow() + ": a quote in it is still open far beyond the limit of "
                                + longest
                                + " characters, so rows cannot be told from its cell. Close it, split the record, or give --quote none.");
            }
            if (!huge && lines.ofRow().size() > parsed + MOST_LINES_AHEAD) {
                break;
            }
        }
        return false;
    }

    /** The row's first line, and those others that have as many cells as the header if quotes mean nothing; or none, unless most have. */
    private List<String[]> joinedRows() {
        List<String> own = lines.ofRow();
        if (own.size() < 2 || quoting.given() || width < 2) {
            return List.of();
        }
        List<String[]> rows = own.stream()
                .filter(line -> !line.isBlank())
                .map(this::split)
                .filter(Objects::nonNull)
                .toList();
        List<String[]> full = IntStream.range(0, rows.size())
                .filter(i -> i == 0 ? rows.get(i).length >= width : rows.get(i).length == width)
                .mapToObj(rows::get)
                .toList();
        return full.size() > 1 && rows.get(0).length >= width && full.size() * 2 > rows.size() ? full : List.of();
    }

    /** Whether they have data of one shape in some column. */
    private boolean haveData(List<String[]> rows) {
        return IntStream.range(0, width)
                .anyMatch(column -> Shape.of(rows.get(0)[column]).isData()
                        && rows.stream().allMatch(row -> Shape.of(row[column]) == Shape.of(rows.get(0)[column])));
    }

    /** The reason to reject a row that could be parsed, if there is one. */
    private @Nullable String doubt(String[] cells, String first) {
        List<String[]> joined = joinedRows();
        if (!joined.isEmpty()) {
            String doubt = "its quotes join " + lines.ofRow().size()
                    + " lines that each look like a row. Give --quote none if they are rows, or --quote '\"' if they are one";
            // An address of two lines can look so too.
            boolean tabs = layout.delimiter() == '\t'
                    && joined.size() == lines.ofRow().size()
                    && joined.stream().allMatch(row -> row.length == width && !row[width - 1].isBlank());
            if (tabs || (joined.size() > 2 && haveData(joined))) {
                return doubt;
            }
            if (joins++ < MOST_AGAIN) {
                notes.accept("line " + lines.firstOfRow() + " is taken to be one record, though " + doubt);
            }
        }
        if (lines.firstOfRow() <= lastInDoubt
                && !isBlank(cells, 0)
                && (cells.length < width || quotesIn(first) % 2 != 0)) {
            return "it follows a quote that was never closed, and may be the rest of that cell. Mend that row";
        }
        return null;
    }

    /** Whether all cells from one on are blank. */
    static boolean isBlank(String[] cells, int from) {
        for (int i = from; i < cells.length; i++) {
            if (!cells[i].isBlank()) {
                return false;
            }
        }
        return true;
    }
}
