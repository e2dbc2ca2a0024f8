package dev.patchbay.consumer.inspect;

import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;

/** Text in columns, with free lines between the rows. All of it is safe for a terminal. */
final class Table {
    private final List<List<String>> lines = new ArrayList<>();
    private final int[] widths;

    Table(String... headings) {
        widths = new int[headings.length];
        row((Object[]) headings);
    }

    void row(Object... cells) {
        List<String> row =
                Stream.of(cells).map(cell -> Text.printable(cell.toString())).toList();
        for (int i = 0; i < widths.length; i++) {
            widths[i] = Math.max(widths[i], row.get(i).length() + 2);
        }
        lines.add(row);
    }

    void line(String text) {
        lines.add(List.of(Text.printable(text)));
    }

    @Override
    public String toString() {
        StringJoiner table = new StringJoiner("\n");
        for (List<String> cells : lines) {
            StringBuilder line = new StringBuilder();
            for (int i = 0; i < cells.size() - 1; i++) {
                line.append(cells.get(i))
                        .append(" ".repeat(widths[i] - cells.get(i).length()));
            }
            table.add(line.append(cells.get(cells.size() - 1)));
        }
        return table.toString();
    }
}
