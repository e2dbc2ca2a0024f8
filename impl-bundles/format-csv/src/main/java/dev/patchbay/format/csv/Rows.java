package dev.patchbay.format.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvReader;
import de.siegmar.fastcsv.reader.FieldMismatchStrategy;
import de.siegmar.fastcsv.reader.StringArrayHandler;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** The rows that are not blank. */
final class Rows {
    private static final int MOST_CELLS = 16_384;

    private final Lines lines;
    private final char delimiter;
    private final boolean spaced;
    private final int longest;
    private Iterator<String[]> parser;

    /** Takes a row that cannot be parsed, when the next can be. */
    interface Faults {
        void accept(long line, String raw, String reason) throws IOException;
    }

    Rows(Lines lines, Layout layout, int longest) {
        this.lines = lines;
        delimiter = layout.delimiter();
        spaced = layout.spaced();
        this.longest = longest;
        parser = newParser();
    }

    static CsvReader.CsvReaderBuilder anyWidth(char delimiter) {
        return CsvReader.builder()
                .fieldSeparator(delimiter)
                .skipEmptyLines(false)
                .extraFieldStrategy(FieldMismatchStrategy.IGNORE)
                .missingFieldStrategy(FieldMismatchStrategy.IGNORE);
    }

    private Iterator<String[]> newParser() {
        return anyWidth(delimiter)
                .allowUnclosedQuote(false)
                .trimWhitespacesAroundQuotes(spaced)
                .maxBufferSize(longest * 2)
                .build(
                        StringArrayHandler.of(limits -> limits.maxFields(MOST_CELLS)
                                .maxFieldSize(longest)
                                .maxRecordSize(longest)),
                        lines)
                .iterator();
    }

    String @Nullable [] next(Faults faults) throws IOException {
        while (true) {
            lines.beginRow();
            try {
                if (!parser.hasNext()) {
                    return null;
                }
                String[] cells = parser.next();
                for (int i = 1; spaced && i < cells.length; i++) {
                    cells[i] = cells[i].startsWith(" ") ? cells[i].substring(1) : cells[i];
                }
                if (!isBlank(cells, 0)) {
                    return cells;
                }
            } catch (UncheckedIOException e) {
                throw e.getCause();
            } catch (CsvParseException e) {
                if (!lines.isWithinOneLine()) {
                    throw new IOException(
                            "line " + lines.firstOfRow() + ": a quote in this row is not closed properly within "
                                    + longest
                                    + " characters, so the rest cannot be read. Close it, and double any quote inside a cell.",
                            e);
                }
                String raw = lines.row();
                faults.accept(
                        lines.firstOfRow(),
                        raw,
                        raw.chars().filter(c -> c == delimiter).count() >= MOST_CELLS
                                ? "it has more cells than the limit of " + MOST_CELLS
                                : "text follows a closing quote. Double any quote inside a cell");
                parser = newParser();
            }
        }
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
