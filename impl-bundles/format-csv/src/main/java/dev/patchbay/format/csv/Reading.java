package dev.patchbay.format.csv;

import dev.patchbay.record.Format;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One way to read a file's first rows: a delimiter, and a row for the header. Its oddness is all that a table read so would have wrong with
 * it. Faults of the rows count by their share, so that a long sample weighs no more than a short one.
 */
final class Reading {
    /** A reading wins only by this much. */
    static final double MARGIN = 1;

    /** What it would be if no row fitted. */
    private static final double NO_FIT = 6;

    /** That of skipping lines which nothing shows to be no rows. It wins over no reading by the margin, unless that is hopeless. */
    private static final double BLIND_SKIP = NO_FIT - MARGIN / 2;

    private static final double DROPPED_ROW = 8;

    final char delimiter;
    final Split header;
    final List<Split> above;
    final List<Split> body;

    /** The columns that hold mostly data. */
    private final List<Integer> data = new ArrayList<>();

    private final boolean spaced;
    private final double oddness;

    Reading(char delimiter, List<Split> rows, int header, boolean usual) {
        this.delimiter = delimiter;
        this.header = rows.get(header);
        above = rows.subList(0, header);
        int cells = this.header.cells().size();
        body = rows.subList(header + 1, rows.size()).stream()
                .filter(row -> !isCommentAmongRows(row.cells(), cells))
                .toList();
        for (int column = 0; column < cells; column++) {
            int at = column;
            double filled = share(row -> row.shape(at) != Shape.EMPTY);
            if (filled > 0 && share(row -> row.shape(at).isData()) * 2 >= filled) {
                data.add(column);
            }
        }
        spaced = share(Split::isSpaced) > 0.5;
        oddness = (usual ? 0 : 0.5)
                + ofRows()
                + ofCells()
                + ofHeader(header + 1 < rows.size() ? rows.get(header + 1) : null)
                + ofSkipped();
    }

    /** A line that begins like a comment, and is not as wide as the rows round it. */
    static boolean isCommentAmongRows(List<String> cells, int width) {
        return width > 1
                && cells.size() != width
                && cells.get(0).startsWith("#")
                && (cells.size() == 1
                        ? !cells.get(0).matches("#\\p{XDigit}+")
                        : cells.get(0).startsWith("# ")
                                && cells.stream()
                                        .noneMatch(cell -> Shape.of(cell).isData()));
    }

    double oddness() {
        return oddness;
    }

    private double share(Predicate<Split> which) {
        return body.isEmpty() ? 0 : (double) body.stream().filter(which).count() / body.size();
    }

    /** Rows that are too wide or too short, and one that has names where the others have data. */
    private double ofRows() {
        int width = header.width();
        double names = 0;
        for (int i = 0; i < body.size(); i++) {
            Split row = body.get(i);
            if (row.width() >= Math.max(2, width)
                    && row.shapes().stream().allMatch(shape -> !shape.isData() || shape == Shape.YEAR)) {
                long over = overData(row, body.subList(i + 1, body.size()));
                // A row of units stands right under the header.
                boolean heads = over > (row.apart() ? 0 : 1) && (i > 0 || row.apart());
                names = Math.max(
                        names, heads ? 3 : data.stream().anyMatch(column -> row.shape(column) == Shape.TEXT) ? 2 : 0);
            }
        }
        return names
                + NO_FIT
                        * share(row ->
                                row.faulty() || row.width() > header.cells().size())
                + 2 * share(row -> !row.faulty() && row.cells().size() < width)
                + 2 * share(row -> !row.faulty() && width > 1 && row.cells().size() == 1);
    }

    private static long overData(Split row, List<Split> below) {
        return IntStream.range(0, below.isEmpty() ? 0 : row.width())
                .filter(column -> row.shape(column) != Shape.EMPTY
                        && below.stream()
                                        .filter(other -> other.shape(column).isData()
                                                && other.shape(column) != row.shape(column))
                                        .count()
                                > 0.85 * below.size())
                .count();
    }

    /** Cells that hold another delimiter. */
    private double ofCells() {
        double named = header.stray().stream().mapToDouble(stray -> stray).sum();
        double below = body.stream()
                .mapToDouble(
                        row -> row.stray().stream().mapToDouble(stray -> stray).sum())
                .average()
                .orElse(0);
        return 1.5 * Math.min(named, 2) + (header.cells().size() == 1 ? 3 : 1.5) * Math.min(below, 2);
    }

    /** A header that reads like a row, a sentence or one of several comments, or has no name for a column. */
    private double ofHeader(@Nullable Split next) {
        long unnamed = IntStream.range(1, header.cells().size())
                .filter(column ->
                        header.shape(column) == Shape.EMPTY && share(row -> row.shape(column) != Shape.EMPTY) > 0.5)
                .count();
        return (header.faulty() ? NO_FIT : 0)
                + (mayBeARow()
                        ? (above.isEmpty() ? 1.5 : 4)
                        : header.shapes().stream().noneMatch(Shape::isData)
                                ? 0
                                : above.isEmpty() || !header.shape(0).isData() ? 0.5 : 2)
                + (isSentence(header) ? 1.5 : 0)
                + (unnamed > 0 && !mayBeARow() ? 2 : 0)
                + (header.cells().get(0).startsWith("# ")
                                && next != null
                                && next.cells().get(0).startsWith("# ")
                        ? NO_FIT
                        : 0);
    }

    private boolean isSentence(Split row) {
        return !spaced
                && !body.isEmpty()
                && row.isSpaced()
                && (row.width() != header.width()
                        || row.isProse()
                        || (row.equals(header) ? body.get(0) : header).apart());
    }

    /** Whether the header has data like that below it, and no name over data. Years, or a run such as 1, 2, 3, can be names. */
    boolean mayBeARow() {
        long alike = data.stream().filter(this::isLikeItsColumn).count();
        // As a data frame with numbered columns is written.
        boolean indexed =
                header.shape(0) == Shape.EMPTY && header.cells().get(1).equals("0");
        return alike > 0
                && alike >= data.stream().filter(this::isNameOverData).count()
                && !indexed
                && !(isRun(header) && !isRun(body.get(0)));
    }

    /** Whether the first row has text over all the data, as a row of units has, or a header under a title of the same width. */
    boolean beginsWithNames(String nullMarker) {
        return !data.isEmpty()
                && body.size() > 2
                && data.stream()
                        .allMatch(column -> body.get(0).shape(column) == Shape.TEXT
                                && isName(body.get(0).cells().get(column).strip(), nullMarker));
    }

    private static boolean isName(String cell, String nullMarker) {
        return cell.matches("\\p{L}\\D*")
                && !cell.equals(nullMarker)
                && !cell.matches("(?i)n/?a|nan|null|none|nil|unknown");
    }

    private boolean isLikeItsColumn(int column) {
        Shape shape = header.shape(column);
        return shape == Shape.YEAR
                ? share(row -> row.shape(column) == shape) > 0.5
                : shape.isData()
                        && share(row -> row.shape(column) == shape
                                        || (row.shape(column) == Shape.YEAR && shape == Shape.NUMBER))
                                > 0;
    }

    private boolean hasNameOverData() {
        return data.stream().anyMatch(this::isNameOverData);
    }

    private boolean isNameOverData(int column) {
        return header.shape(column) == Shape.TEXT && share(row -> row.shape(column) == Shape.TEXT) < 0.2;
    }

    private static boolean isRun(Split row) {
        List<Integer> numbers = row.cells().stream()
                .map(cell -> cell.strip().replace("%", ""))
                .filter(cell -> cell.matches("\\d{1,4}"))
                .map(Integer::valueOf)
                .toList();
        int step = numbers.size() < 3 ? 0 : numbers.get(1) - numbers.get(0);
        return step != 0
                && numbers.size() == row.shapes().stream().filter(Shape::isData).count()
                && IntStream.range(1, numbers.size()).allMatch(i -> numbers.get(i) == numbers.get(i - 1) + step);
    }

    /** The line above the header that is most like a part of the table. */
    private double ofSkipped() {
        double most = 0;
        boolean apart = false;
        int words = 0;
        for (int i = above.size() - 1; i >= 0; i--) {
            apart |= (i + 1 < above.size() ? above.get(i + 1) : header).apart();
            Split line = above.get(i);
            words += line.width() == 1 && !line.hasSeveralWords() && !line.isComment() ? 1 : 0;
            boolean shown = apart
                    || hasNameOverData()
                    || line.isComment()
                    || isSentence(line)
                    || line.cells().get(0).strip().endsWith(":")
                    || (line.width() == 1 && words < 2 && !(spaced && header.width() == 2));
            most = Math.max(most, Math.max(ofSkipped(line, apart), shown ? 0 : BLIND_SKIP));
        }
        return most;
    }

    private double ofSkipped(Split line, boolean apart) {
        boolean narrow = line.width() < header.width();
        boolean asWide = line.width() == header.width();
        if (line.isComment()) {
            // A header may begin with that sign too.
            return !asWide || isSentence(line) ? 0 : 1.25;
        }
        if (line.width() == 1 && narrow && !line.faulty()) {
            return 0.5;
        }
        if (isSentence(line) && !line.shape(0).isData()) {
            return !asWide || apart
                    ? 0.5
                    : !hasNameOverData() ? 1.5 : String.join("", header.cells()).matches("(?s).*\\d.*") ? 4.5 : 0.5;
        }
        if (line.shape(0).isData() || (line.faulty() && !line.equals(above.get(0)))) {
            return DROPPED_ROW;
        }
        return narrow && !line.faulty() ? 1 : ofSkippedAsWide(line, apart);
    }

    /** Only a table of two columns is as wide as a preamble of names and values. */
    private double ofSkippedAsWide(Split line, boolean apart) {
        boolean pair = apart && line.width() == 2;
        boolean row = !data.isEmpty()
                && !line.cells().get(0).endsWith(":")
                && data.stream().allMatch(column -> line.shape(column) != Shape.TEXT);
        return row && !pair ? DROPPED_ROW : pair ? (row ? 3.25 : 2.5) : apart ? 4 : 3;
    }

    /** How many of a schema's names the header has. */
    long names(Format.Input input) {
        return header.cells().stream()
                .map(Header::trim)
                .distinct()
                .filter(input::expects)
                .count();
    }

    /** Its first row, for a question. */
    String firstRow() {
        List<String> cells = body.isEmpty() ? List.of() : body.get(0).cells();
        return IntStream.range(0, Math.min(header.cells().size(), 4))
                .mapToObj(i -> brief(header.cells().get(i)) + "=" + (i < cells.size() ? brief(cells.get(i)) : ""))
                .collect(Collectors.joining(" | ", "[", header.cells().size() > 4 ? " | ...]" : "]"));
    }

    static String brief(String cell) {
        String line = cell.strip().replaceAll("\\s+", " ");
        return line.length() > 30 ? line.substring(0, 30) + "..." : line;
    }
}
