package dev.patchbay.record;

import java.io.Closeable;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * An input that is no file, such as a broker. Its keys are the URL schemes that it takes, in lower case. Must be thread-safe.
 *
 * @since 1.1
 */
@ConsumerType
public interface Feed {
    /**
     * Connects. The pipeline uses the reader on one thread, while it holds this provider. When the provider is replaced, the
     * pipeline closes the reader and opens one of the new provider. That may be after you are deactivated, so close
     * those that are left then, and let a second close do nothing.
     *
     * @throws IOException if the input cannot be used. The run ends, and the user sees the message. But once a reader
     *     has been open, a {@link java.net.ConnectException} from here or from a poll is tried again.
     */
    Reader open(String url, Run run) throws IOException;

    /** What a feed can ask of its run. */
    @ProviderType
    interface Run {
        /** {@return an option of the run, such as {@code group}} */
        Optional<String> option(String name);

        /**
         * {@return the target's positions of a reader, by part; empty if the target keeps none at all} It blocks while the
         * target is away.
         */
        Optional<Map<String, String>> positions(String reader);

        /** {@return a place for what must outlast this provider's replacement} */
        Map<String, String> memory();

        /** Tells the user something. */
        void note(String message);
    }

    /** One connection. */
    @ConsumerType
    interface Reader extends Closeable {
        /**
         * {@return the messages that have arrived, after a wait of a second at most}
         *
         * @throws IOException to end the run
         */
        Delivery poll() throws IOException;

        /** Learns that all deliveries so far are stored or rejected, to their last message. It may not be called after each. */
        void settled() throws IOException;

        /** Goes back to the stored positions, since the last delivery was not stored. */
        void rewind() throws IOException;
    }

    /**
     * One batch.
     *
     * @param messages its messages, in order
     * @param moves how far it takes each part of the input
     * @param last whether the run ends with it
     */
    record Delivery(List<Message> messages, List<Store.Move> moves, boolean last) {}

    /**
     * Bytes for a {@link Format} to read.
     *
     * @param type that of its records, unless an option gives another
     * @param origin that of its records
     * @param body its bytes
     */
    record Message(String type, DataRecord.Origin origin, ByteBuffer body) {}
}
