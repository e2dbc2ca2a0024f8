package dev.patchbay.pipeline.read;

import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A record of nothing but text that has the names of the one before it, by position. Rows under one header share its very array. */
public final class Cells {
    public final String[] header;
    public final String[] texts;

    private Cells(String[] header) {
        this.header = header;
        texts = new String[header.length];
    }

    /** Null unless the fields are text, and have just these names in this order. */
    static @Nullable Cells of(Map<String, ?> fields, String[] header) {
        if (fields.size() != header.length) {
            return null;
        }
        Filler filler = new Filler(new Cells(header));
        fields.forEach(filler);
        return filler.filled == header.length ? filler.cells : null;
    }

    private static final class Filler implements BiConsumer<String, @Nullable Object> {
        final Cells cells;
        int filled;

        Filler(Cells cells) {
            this.cells = cells;
        }

        @Override
        public void accept(String name, @Nullable Object value) {
            if (value instanceof String text && cells.header[filled].equals(name)) {
                cells.texts[filled++] = text;
            }
        }
    }
}
