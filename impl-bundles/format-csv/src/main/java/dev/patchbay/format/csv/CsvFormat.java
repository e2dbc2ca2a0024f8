package dev.patchbay.format.csv;

import dev.patchbay.Key;
import dev.patchbay.record.Format;
import java.io.IOException;
import org.osgi.service.component.annotations.Component;

/** Reads delimited text with a header. Every cell is text. */
@Component
@Key({"csv", "tsv", "tab", "psv", "txt"})
public final class CsvFormat implements Format {
    @Override
    public void read(Input input, Sink sink) throws IOException {
        Lines lines = new Lines(input);
        Layout layout = Layout.of(lines.sample(), input);
        if (layout.delimiter() == ';') {
            sink.suspectDecimalCommas();
        }
        if (layout.hasTitle()) {
            sink.note("the header is taken to be line " + layout.headerLine() + "; --header-line sets another");
        }
        lines.skip(layout.headerLine() - 1);
        Rows rows = new Rows(lines, layout, input.maxRecordLength());
        String[] first = rows.next((line, raw, reason) -> {
            throw new IOException("line " + line + ": the header cannot be read: " + reason + ".");
        });
        if (first == null) {
            return;
        }
        Header header = new Header(first, sink::note);
        for (String[] cells = rows.next(sink::malformed); cells != null; cells = rows.next(sink::malformed)) {
            if (header.holds(cells)) {
                sink.textRecord(lines.firstOfRow(), header.fields(cells));
            } else {
                sink.malformed(
                        lines.firstOfRow(),
                        lines.row(),
                        "it has " + cells.length + " cells, and the header has " + first.length
                                + ". Put quotes round a cell that holds the delimiter");
            }
        }
    }
}
