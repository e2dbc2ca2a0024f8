package dev.patchbay.pipeline.read;

import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.record.DataRecord;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a format found at one place.
 *
 * @param text whether its values are all text, for the schema to convert
 * @param raw the input's own text, if it is no record
 * @param fault why it is rejected at once
 */
public record Item(
        Source source,
        DataRecord.Origin origin,
        Map<String, ?> fields,
        boolean text,
        @Nullable String raw,
        @Nullable String fault,
        @Nullable Original original) {
    public Item(
            Source source,
            DataRecord.Origin origin,
            Map<String, ?> fields,
            boolean text,
            @Nullable String raw,
            @Nullable String fault) {
        this(source, origin, fields, text, raw, fault, null);
    }

    /**
     * What the raw text does not show of a message.
     *
     * @param base64 its bytes; empty if they are sound text
     * @param cut whether the text and the bytes are only its start
     */
    public record Original(String base64, boolean cut) {}
}
