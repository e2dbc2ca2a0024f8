package dev.patchbay.format.csv;

import dev.patchbay.record.Format;
import java.io.IOException;
import java.io.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.jspecify.annotations.Nullable;

/** Feeds the parser one line at a time, so that a row's place and raw text are known, and a faulty row can be left. */
final class Lines extends Reader {
    private static final int SAMPLE_LINES = 20;

    private final Format.Input input;
    private final Queue<String> sampled = new ArrayDeque<>();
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

    /** The first lines, which are still to be read. */
    List<String> sample() throws IOException {
        int wanted = SAMPLE_LINES + Layout.givenHeaderLine(input);
        for (long length = 0; sampled.size() < wanted && length < input.maxRecordLength(); ) {
            String next = null;
            try {
                next = input.readLine();
            } catch (IOException e) {
                fault = e;
            }
            if (next == null) {
                break;
            }
            sampled.add(next);
            length += next.length();
        }
        return List.copyOf(sampled);
    }

    void skip(int count) throws IOException {
        while (before < count && nextLine() != null) {
            before++;
        }
    }

    private @Nullable String nextLine() throws IOException {
        if (sampled.isEmpty() && fault != null) {
            throw fault;
        }
        return sampled.isEmpty() ? input.readLine() : sampled.remove();
    }

    /** Drops what is left of the last row. */
    void beginRow() {
        before += row.size();
        row.clear();
        position = line.length();
    }

    long firstOfRow() {
        return before + 1;
    }

    /** Whether the row so far is one line, and the parser has not asked for more. */
    boolean isWithinOneLine() {
        return row.size() == 1 && !ended;
    }

    String row() {
        return String.join("", row).replaceFirst("(\r\n|\r|\n)\\z", "");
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
            line = next.endsWith("\n") || next.endsWith("\r") ? next : next + "\n";
            position = 0;
        }
        int count = Math.min(length, line.length() - position);
        line.getChars(position, position + count, into, offset);
        position += count;
        return count;
    }

    @Override
    public void close() {}
}
