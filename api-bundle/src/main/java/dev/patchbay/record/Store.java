package dev.patchbay.record;

import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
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
     * @throws IOException if nothing of the batch was stored. The run ends, and the user sees the message. But a run
     *     from a {@link Feed} tries again after a {@link java.net.ConnectException}, which says that the target is away.
     */
    void append(Batch batch) throws IOException;

    /**
     * Reads how far a reader has come. A store that answers must commit each batch's {@link Batch#moves} with its records.
     *
     * @param batch an empty batch, for its target and options
     * @param reader as in {@link Move}
     * @return the position of each part that has one; empty if this store keeps no positions
     * @since 1.1
     */
    default Optional<Map<String, String>> positions(Batch batch, String reader) throws IOException {
        return Optional.empty();
    }

    /**
     * One part of an input, going from one position to the next. Positions mean nothing to a store.
     *
     * @param reader who reads, such as a consumer group
     * @param part a file, or a partition
     * @param from the position that must still be the stored one; null if there must be none
     * @param to the position after the batch
     * @since 1.1
     */
    record Move(String reader, String part, @Nullable String from, String to) {}

    /**
     * Nothing of a batch was stored, since another run has moved one of its positions.
     *
     * @since 1.1
     */
    final class OvertakenException extends IOException {
        private static final long serialVersionUID = 1;

        /** Names the move whose start is no longer the stored position. */
        public OvertakenException(Move move) {
            super("another run has stored " + move.part() + " meanwhile.");
        }
    }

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

        /**
         * {@return in a run with {@code key}, the names that a record's schema and header give it} A field among these that it lacks is empty. Of any
         * other field it says nothing, so an update must leave that as it is.
         *
         * @since 1.2
         */
        Set<String> declared(DataRecord record);

        /** Rejects one of {@link #records}, which the store leaves out. */
        void refuse(DataRecord record, String reason);

        /** Tells the user something, once in a run. */
        void note(String message);

        /**
         * {@return an option of the run} A run with {@code key} ends at once unless the store asks for that in the empty batch.
         *
         * @since 1.1
         */
        Optional<String> option(String name);

        /**
         * {@return some text of a record, read as a schema of this kind would have it read} It is for a column whose type the run's schema does not know.
         *
         * @throws IllegalArgumentException if it cannot be read so; the message is the reason for the user
         * @since 1.1
         */
        Object convert(DataRecord record, String text, FieldType.Kind kind);

        /**
         * {@return the positions to commit with the records} There may be some even if there are no records. Ask after your last refusal: while a feed's first messages are all rejected, there are none.
         *
         * @since 1.1
         */
        List<Move> moves();

        /**
         * Has the rejects written. A store that keeps positions calls it after its last refusal, just before it commits, and lets what it throws pass.
         *
         * @since 1.1
         */
        void beforeCommit();
    }
}
