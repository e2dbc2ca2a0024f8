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
 * @param cells its fields by position, if it is one more row under a header
 */
public record Item(
        Source source,
        DataRecord.Origin origin,
        Map<String, ?> fields,
        boolean text,
        @Nullable String raw,
        @Nullable String fault,
        @Nullable Original original,
        @Nullable Cells cells) {
    /** A piece of the input that is no record. */
    static Item malformed(
            Source source, DataRecord.Origin origin, String raw, String reason, @Nullable Original original) {
        return new Item(source, origin, Map.of(), false, raw, reason, original, null);
    }

    /**
     * What the raw text does not show of a message.
     *
     * @param base64 its bytes; empty if they are sound text
     * @param cut whether the text and the bytes are only its start
     */
    public record Original(String base64, boolean cut) {}
}
