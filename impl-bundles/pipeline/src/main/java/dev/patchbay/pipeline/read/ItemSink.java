package dev.patchbay.pipeline.read;

import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Format;
import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.jspecify.annotations.Nullable;

/** Makes items of what a format finds, and weighs them. */
final class ItemSink implements Format.Sink {
    /** Roughly the bytes that a value takes, apart from its characters. */
    private static final int OVERHEAD = 100;

    private final Source source;
    private final LongFunction<DataRecord.Origin> origins;
    private final Destination destination;
    private boolean damaged;

    /** The names of the last record of text, and what they weigh. */
    private String[] header = {};

    private long headerWeight;

    interface Destination {
        void add(Item item, long weight);

        /** Adds something to the batch that is being filled. */
        void tell(Consumer<Batch> remark);
    }

    ItemSink(Source source, LongFunction<DataRecord.Origin> origins, Destination destination) {
        this.source = source;
        this.origins = origins;
        this.destination = destination;
    }

    @Override
    public void record(long line, Map<String, ?> fields) {
        add(line, fields, false);
    }

    @Override
    public void textRecord(long line, Map<String, ?> fields) {
        add(line, fields, true);
    }

    private void add(long line, Map<String, ?> fields, boolean text) {
        damaged = false;
        Cells cells = text ? Cells.of(fields, header) : null;
        long weight = cells == null ? weigh(fields) : weigh(cells);
        if (text && cells == null && !damaged) {
            expect(fields.keySet());
        }
        String fault =
                damaged ? "it holds bytes that are no characters. Mend them, or give the right --encoding" : null;
        destination.add(new Item(source, origins.apply(line), fields, text, null, fault, null, cells), weight);
    }

    private void expect(Set<String> names) {
        header = names.toArray(new String[0]);
        headerWeight = OVERHEAD;
        for (String name : header) {
            headerWeight += name.length() + OVERHEAD;
        }
    }

    private long weigh(Cells cells) {
        long weight = headerWeight;
        for (String text : cells.texts) {
            damaged |= Decoder.isDamaged(text);
            weight += text.length();
        }
        return weight;
    }

    private long weigh(@Nullable Object value) {
        long weight = OVERHEAD;
        if (value instanceof String text) {
            damaged |= Decoder.isDamaged(text);
            weight += text.length();
        } else if (value instanceof Map<?, ?> map) {
            for (Map.Entry<?, ?> entry : map.entrySet()) {
                weight += weigh(entry.getKey()) - OVERHEAD + weigh(entry.getValue());
            }
        } else if (value instanceof Collection<?> elements) {
            for (Object element : elements) {
                weight += weigh(element);
            }
        }
        return weight;
    }

    @Override
    public void malformed(long line, String raw, String reason) {
        destination.add(Item.malformed(source, origins.apply(line), raw, reason, null), OVERHEAD + raw.length());
    }

    @Override
    public void note(String message) {
        destination.tell(batch -> batch.notes.add(source.name() + ": " + message));
    }

    @Override
    public void suspectDecimalCommas() {
        destination.tell(batch -> batch.suspectOfCommas.add(source));
    }
}
