package dev.patchbay.format.csv;

import dev.patchbay.record.Format;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Feeds the parser one line at a time, so that a row's place and raw text are known, and its lines can be read again. */
final class Lines extends Reader {
    private static final int SAMPLE_LINES = 20;
    private static final int MOST_SAMPLE_LINES = 300;
    private static final char END_OF_FILE = 0x1a;
    private static final int SAMPLE_CHARACTERS = 1_000_000;

    /** What the parser gets in place of a line. */
    UnaryOperator<String> view = UnaryOperator.identity();

    private final Format.Input input;
    private final Deque<String> ahead = new ArrayDeque<>();
    private final List<String> row = new ArrayList<>();
    private String line = "";
    private int position;
    private long before;
    private boolean ended;

    /** What cut the sample short. It is thrown when reading gets there, so the rows before it count. */
    private @Nullable IOException fault;

    Lines(Format.Input input) {
        this.input = input;
    }

    /** The first lines, which are still to be read. Of a huge one, it is only the start. */
    List<String> sample() throws IOException {
        int given = Layout.givenHeaderLine(input);
        // Comments and blank lines do not count.
        int wanted = SAMPLE_LINES + given;
        for (long length = 0; ahead.size() < wanted && length < SAMPLE_CHARACTERS; ) {
            String next = null;
            try {
                next = readLine();
            } catch (IOException e) {
                fault = e;
            }
            if (next == null) {
                break;
            }
            ahead.add(next);
            length += next.length();
            wanted += (next.isBlank() || next.startsWith("#")) && wanted < MOST_SAMPLE_LINES ? 1 : 0;
        }
        return ahead.stream()
                .map(one -> one.substring(0, Math.min(one.length(), SAMPLE_CHARACTERS)))
                .toList();
    }

    /** Without the mark that DOS ends a file with. */
    private @Nullable String readLine() throws IOException {
        String next = input.readLine();
        int mark = next == null || next.isEmpty() ? -1 : next.charAt(0) == END_OF_FILE ? 0 : next.length() - 1;
        if (next == null
                || mark < 0
                || next.charAt(mark) != END_OF_FILE
                || !next.substring(mark).replace(END_OF_FILE, ' ').isBlank()) {
            return next;
        }
        return next.substring(0, mark);
    }

    /** Adds the next line to the row, and gives it; null at the end. */
    @Nullable
    String extend() throws IOException {
        String next = nextLine();
        if (next != null) {
            row.add(next);
        }
        return next;
    }

    void skip(int count) throws IOException {
        while (before < count && nextLine() != null) {
            before++;
        }
    }

    private @Nullable String nextLine() throws IOException {
        if (ahead.isEmpty() && fault != null) {
            throw fault;
        }
        return ahead.isEmpty() ? readLine() : ahead.remove();
    }

    /** Ends the last row, and gives the first line of the next; null at the end. */
    @Nullable
    String beginRow() throws IOException {
        before += row.size();
        row.clear();
        ended = false;
        line = "";
        position = 0;
        String first = nextLine();
        if (first != null) {
            row.add(first);
        }
        return first;
    }

    /** Cuts the row back to so many lines. The others are to be read again. */
    void cut(int kept) {
        while (row.size() > kept) {
            ahead.addFirst(row.remove(row.size() - 1));
        }
    }

    /** Makes the parser begin at the row's first line. */
    void feed() {
        cut(1);
        offer(row.get(0));
    }

    private void offer(String next) {
        String seen = view.apply(next);
        // A line that ends in an escaped break goes on, and the last one may have no break at all.
        boolean open = seen.endsWith("\n") || seen.endsWith("\r") || next.endsWith("\n") || next.endsWith("\r");
        line = open ? seen : seen + "\n";
        position = 0;
    }

    long firstOfRow() {
        return before + 1;
    }

    /** The lines of the row so far. */
    List<String> ofRow() {
        return row;
    }

    /** Whether the parser has asked for more than there is. */
    boolean hasEnded() {
        return ended;
    }

    String row() {
        String text = String.join("", row);
        return text.substring(0, endOf(text));
    }

    /** Where a line's break begins. */
    static int endOf(String line) {
        return line.length() - (line.endsWith("\r\n") ? 2 : line.endsWith("\n") || line.endsWith("\r") ? 1 : 0);
    }

    @Override
    public int read(char[] into, int offset, int length) throws IOException {
        if (position == line.length()) {
            String next = nextLine();
            if (next == null) {
                ended = true;
                return -1;
            }
            row.add(next);
            offer(next);
        }
        int count = Math.min(length, line.length() - position);
        line.getChars(position, position + count, into, offset);
        position += count;
        return count;
    }

    @Override
    public void close() {}
}
