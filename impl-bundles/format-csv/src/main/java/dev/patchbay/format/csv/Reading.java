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
                && (cells.get(0).startsWith("# ") || cells.get(0).equals("#"));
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
                boolean heads = row.apart() && isOverData(row, body.subList(i + 1, body.size()));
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

    private static boolean isOverData(Split row, List<Split> below) {
        return !below.isEmpty()
                && IntStream.range(0, row.width())
                        .anyMatch(column -> row.shape(column) != Shape.EMPTY
                                && below.stream()
                                        .allMatch(other -> other.shape(column).isData()
                                                && other.shape(column) != row.shape(column)));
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
                + (header.cells().get(0).startsWith("# ") && next != null && next.isComment() ? NO_FIT : 0);
    }

    private boolean isSentence(Split row) {
        return !spaced
                && !body.isEmpty()
                && row.isSpaced()
                && (row.hasSeveralWords() || body.get(0).apart() || !row.equals(header));
    }

    /** Whether the header has data like that below it, and no name over data. Years, or a run such as 1, 2, 3, can be names. */
    boolean mayBeARow() {
        return isLikeTheRows(header) && !hasNameOverData() && !(isRun(header) && !isRun(body.get(0)));
    }

    private boolean isLikeTheRows(Split line) {
        return data.stream()
                .anyMatch(column -> line.shape(column).isData()
                        && share(row -> row.shape(column) == line.shape(column)
                                        || (row.shape(column) == Shape.YEAR && line.shape(column) == Shape.NUMBER))
                                > 0);
    }

    private boolean hasNameOverData() {
        return data.stream()
                .anyMatch(column ->
                        header.shape(column) == Shape.TEXT && share(row -> row.shape(column) == Shape.TEXT) < 0.2);
    }

    private static boolean isRun(Split row) {
        List<Integer> numbers = row.cells().stream()
                .map(String::strip)
                .filter(cell -> cell.matches("\\d{1,4}"))
                .map(Integer::valueOf)
                .toList();
        return numbers.size() >= (row.shapes().contains(Shape.YEAR) ? 2 : 3)
                && numbers.size() == row.shapes().stream().filter(Shape::isData).count()
                && IntStream.range(1, numbers.size()).allMatch(i -> numbers.get(i) == numbers.get(i - 1) + 1);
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
            return !asWide || apart || hasNameOverData() ? 0.5 : 1.5;
        }
        return isARow(line, narrow || apart) ? DROPPED_ROW : narrow && !line.faulty() ? 1 : apart ? 1.5 : 3;
    }

    private boolean isARow(Split line, boolean setOff) {
        return line.shape(0).isData()
                || (line.faulty() && !line.equals(above.get(0)))
                || (!setOff && isLikeTheRows(line) && !line.cells().get(0).endsWith(":"));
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
