package dev.patchbay.record;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Appends records to one kind of target. Its keys are file extensions in lower case, URL schemes such as {@code
 * jdbc:postgresql}, or {@code -} for standard output. Must be thread-safe.
 *
 * <p>A store keeps nothing of a run between calls, which is why it can be replaced between any two batches.
 */
@ConsumerType
public interface Store {
    /**
     * Stores every record of a batch that it does not refuse, or none. A run begins with an empty batch, to test the target.
     *
     * @throws IOException if nothing of the batch was stored. The run ends, and the user sees the message.
     */
    void append(Batch batch) throws IOException;

    /** Records on their way to a target. Valid until {@link #append} returns. */
    @ProviderType
    interface Batch {
        /** {@return the target as the user gave it} It may hold a password. */
        String target();

        /** {@return the stream that the target {@code -} stands for} Do not close it. */
        OutputStream standardOutput();

        /** {@return the records, in order} The type of each is the name of its table. */
        List<DataRecord> records();

        /** {@return the fields that a table's schema or header declares, in order} Records may have others too. */
        Map<String, FieldType> columns(String table);

        /** Rejects one of {@link #records}, which the store leaves out. */
        void refuse(DataRecord record, String reason);

        /** Tells the user something, once in a run. */
        void note(String message);
    }
}
