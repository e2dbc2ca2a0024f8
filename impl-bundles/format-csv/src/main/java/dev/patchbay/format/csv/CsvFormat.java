package dev.patchbay.format.csv;

import dev.patchbay.Key;
import dev.patchbay.record.Format;
import java.io.IOException;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Component;

/** Reads delimited text with a header. Every cell is text. */
@Component
@Key({"csv", "tsv", "tab", "psv", "txt"})
public final class CsvFormat implements Format {
    private static final int LONGEST_SHOWN = 80;

    @Override
    public void read(Input input, Sink sink) throws IOException {
        Quoting quoting = Quoting.of(input);
        Lines lines = new Lines(input);
        List<String> sample = lines.sample();
        Layout layout = Layout.of(sample, quoting, input);
        if (layout.delimiter() == ';') {
            sink.suspectDecimalCommas();
        }
        if (layout.hasTitle()) {
            sink.note("the header is taken to be line " + layout.headerLine() + "; --header-line sets another");
            for (int i = 0; i < layout.headerLine() - 1; i++) {
                String line = sample.get(i).strip();
                if (!line.isEmpty()) {
                    sink.note("line " + (i + 1) + " is skipped: "
                            + (line.length() > LONGEST_SHOWN ? line.substring(0, LONGEST_SHOWN) + "..." : line));
                }
            }
        }
        if (layout.doubtfulLine() > 0) {
            sink.note("line " + layout.doubtfulLine()
                    + " is taken to be a row, though it has text where the others have numbers or dates; if it is the header, give --header-line "
                    + layout.doubtfulLine() + ", and else --header-line " + layout.headerLine());
        }
        lines.skip(layout.headerLine() - 1);
        Rows rows = new Rows(lines, layout, quoting, input.maxRecordLength(), sink::note);
        Header header = header(rows, lines, layout, input, sink);
        if (header == null) {
            return;
        }
        rows.expect(header.width());

        for (String[] cells = rows.next(sink::malformed); cells != null; cells = rows.next(sink::malformed)) {
            if (cells.length != header.width()
                    && Reading.isCommentAmongRows(Arrays.asList(cells), header.width())
                    && lines.ofRow().get(0).startsWith("#")) {
                // It counts as an item, since stored positions have counted it.
                sink.malformed(
                        lines.firstOfRow(),
                        lines.row(),
                        "it looks like a comment among the rows. Remove it, or put quotes round its first cell");
            } else if (header.holds(cells)) {
                sink.textRecord(lines.firstOfRow(), header.fields(cells));
            } else {
                sink.malformed(
                        lines.firstOfRow(),
                        lines.row(),
                        "it has " + cells.length + " cells, and the "
                                + (Layout.hasHeader(input)
                                        ? "header"
                                        : input.schemaFields().isEmpty() ? "first row" : "schema")
                                + " has " + header.width()
                                + ". Put quotes round a cell that holds the delimiter"
                                + (header.width() == 1 ? ", or give --delimiter or --header-line" : ""));
            }
        }
    }

    /** Null if the file is empty. */
    private static @Nullable Header header(Rows rows, Lines lines, Layout layout, Input input, Sink sink)
            throws IOException {
        if (!Layout.hasHeader(input)) {
            // Without a schema, the columns are numbered.
            return new Header(
                    input.schemaFields().isEmpty()
                            ? Collections.nCopies(layout.width(), "").toArray(String[]::new)
                            : input.schemaFields().toArray(String[]::new),
                    sink::note);
        }
        String[] first = rows.next((line, raw, reason) -> {
            throw new IOException("line " + line + ": the header cannot be read: " + reason + ".");
        });
        if (first == null) {
            return null;
        }
        if (Stream.of(first).anyMatch(name -> name.codePoints()
                .anyMatch(point -> Character.getType(point) == Character.SURROGATE))) {
            throw new IOException("line " + lines.firstOfRow()
                    + ": the header holds bytes that are no characters. Give the right --encoding.");
        }
        if (input.option("header-line").isEmpty()
                && Stream.of(first).map(Header::trim).noneMatch(input::expects)) {
            doubt(first, lines.firstOfRow(), input.schemaFields(), sink);
        }
        return new Header(first, sink::note);
    }

    /** A header that has none of the schema's names may be the first row. */
    private static void doubt(String[] first, long line, List<String> names, Sink sink) throws IOException {
        boolean data = Stream.of(first).map(Shape::of).anyMatch(shape -> shape.isData() && shape != Shape.YEAR);
        if (names.isEmpty()) {
            if (data) {
                sink.note(
                        "line " + line
                                + " is taken to be the header, though it has a number or a date; if it is a row, give --no-header");
            }
            return;
        }
        String finding =
                "holds none of the schema's names (" + String.join(", ", names.subList(0, Math.min(names.size(), 5)))
                        + (names.size() > 5 ? ", ..." : "") + ")";
        if (data || first.length <= names.size()) {
            throw new IOException("line " + line + ": it " + finding
                    + ", so it may be no header. Give --no-header, or --header-line " + line + " if it is one.");
        }
        sink.note("line " + line + " is taken to be the header, though it " + finding
                + "; if it is a row, give --no-header");
    }
}
