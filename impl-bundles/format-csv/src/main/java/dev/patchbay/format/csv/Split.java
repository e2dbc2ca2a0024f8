package dev.patchbay.format.csv;

import de.siegmar.fastcsv.reader.CsvParseException;
import de.siegmar.fastcsv.reader.CsvRecordHandler;
import de.siegmar.fastcsv.reader.FieldModifier;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * One of a file's first rows, as one delimiter splits it.
 *
 * @param line where it begins, from 1
 * @param stray for each cell, how much it looks as if another delimiter or a quote had been missed in it: from 0 to 1
 * @param apart whether a blank line is above it
 * @param faulty whether its quotes cannot be read with this delimiter
 */
record Split(int line, List<String> cells, List<Shape> shapes, List<Double> stray, boolean apart, boolean faulty) {
    private static final String QUOTED = "\ufded";
    private static final Pattern DECIMAL_COMMA = Pattern.compile("[^,]*\\d,\\d+\\D{0,4}");
    private static final double IN_PROSE = 0.15;

    private static final FieldModifier MARKING = new FieldModifier() {
        @Override
        public String modify(long line, int index, boolean quoted, String cell) {
            return quoted ? QUOTED + cell : cell;
        }
    };

    /** The rows that are not blank. A line that cannot be parsed is one cell. */
    static List<Split> all(List<String> lines, int from, char delimiter, Quoting quoting) {
        List<Split> rows = new ArrayList<>();
        boolean apart = false;
        for (int at = from, taken; at < lines.size(); at += taken) {
            String line = lines.get(at);
            List<String> cells = quoting.isAbsentFrom(line)
                    ? List.of(line.substring(0, Lines.endOf(line)).split(Pattern.quote(String.valueOf(delimiter)), -1))
                    : parse(lines.subList(at, lines.size()), delimiter, quoting);
            taken = 1
                    + (cells == null
                            ? 0
                            : (int) (String.join("", cells) + ".").lines().count() - 1);
            Split row =
                    of(at + 1, cells == null ? List.of(line.strip()) : cells, quoting.quote(), apart, cells == null);
            apart = row.width() == 0;
            if (!apart) {
                rows.add(row);
            }
        }
        return rows;
    }

    private static @Nullable List<String> parse(List<String> lines, char delimiter, Quoting quoting) {
        try {
            return quoting.parser(delimiter)
                    .trimWhitespacesAroundQuotes(true)
                    .allowUnclosedQuote(false)
                    .build(
                            CsvRecordHandler.of(handler -> handler.fieldModifier(MARKING)),
                            quoting.hide(String.join("", lines), delimiter))
                    .iterator()
                    .next()
                    .getFields();
        } catch (CsvParseException | NoSuchElementException faulty) {
            return null;
        }
    }

    private static Split of(int line, List<String> given, char quote, boolean apart, boolean faulty) {
        List<String> cells = new ArrayList<>();
        List<Shape> shapes = new ArrayList<>();
        List<Double> stray = new ArrayList<>();
        for (String cell : given) {
            boolean quoted = cell.startsWith(QUOTED);
            cells.add(quoted ? cell.substring(1).strip() : cell);
            shapes.add(Shape.of(quoted ? cell.substring(1) : cell));
            stray.add(quoted ? 0 : strayIn(cell.strip(), quote));
        }
        return new Split(line, cells, shapes, stray, apart, faulty);
    }

    private static double strayIn(String cell, char quote) {
        double most = cell.indexOf(quote) >= 0 ? IN_PROSE : 0;
        for (int i = 0; i < cell.length(); i++) {
            char c = cell.charAt(i);
            if (c == '\t' || c == '|' || c == ';' || c == ',') {
                boolean usual = (c != '\t' && cell.startsWith(" ", i + 1))
                        || (c == ','
                                && cell.length() < 40
                                && DECIMAL_COMMA.matcher(cell).matches());
                most = Math.max(most, usual ? IN_PROSE : 1);
            }
        }
        return most;
    }

    Shape shape(int column) {
        return column < shapes.size() ? shapes.get(column) : Shape.EMPTY;
    }

    /** Up to its last cell that is filled. */
    int width() {
        int width = shapes.size();
        while (width > 0 && shapes.get(width - 1) == Shape.EMPTY) {
            width--;
        }
        return width;
    }

    boolean isComment() {
        return cells.get(0).startsWith("#");
    }

    /** Whether a space follows each delimiter that has something after it, as in a sentence. */
    boolean isSpaced() {
        return width() > 1 && cells.subList(1, width()).stream().allMatch(cell -> cell.startsWith(" "));
    }

    /** Whether it reads like a title, and not like names that were typed with a space after each delimiter. */
    boolean isProse() {
        boolean goesOn = cells.get(0).matches("(?s)\\p{Lu}.*")
                && cells.stream().anyMatch(cell -> cell.matches("(?s) \\p{Ll}.*"));
        return isComment() || goesOn || shapes.stream().anyMatch(Shape::isData) || (width() == 2 && hasSeveralWords());
    }

    boolean hasSeveralWords() {
        return cells.stream().anyMatch(cell -> cell.strip().contains(" "));
    }
}
