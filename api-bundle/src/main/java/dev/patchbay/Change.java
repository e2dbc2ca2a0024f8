package dev.patchbay;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One thing that has happened to a provider or a jar. Immutable. It refers to no class or instance, so it is safe to keep.
 *
 * @since 1.1
 */
@ProviderType
public interface Change {
    /** {@return when it happened} */
    Instant time();

    /** {@return what happened} */
    Kind kind();

    /** {@return the provider's name, the path of the jar that was refused, or the name of the plugin that it is about} */
    String name();

    /** {@return where the provider came from, as {@link Provider#origin} gives it} */
    String origin();

    /** {@return the full names of the provider's services} */
    List<String> services();

    /** {@return why it happened, for people} */
    String cause();

    /** {@return how long the swap, the outage, the attempt or the wait took; zero for what takes no time} */
    Duration duration();

    /** What can happen. Later versions may add kinds. */
    enum Kind {
        /** A provider has arrived, and replaces none. */
        ADDED,
        /** A provider has taken the place of its predecessor. */
        SWAPPED,
        /** A provider has gone for good. */
        REMOVED,
        /** A provider could not be loaded or created. */
        FAILED,
        /** A provider that had failed, or was missing, works again. */
        RECOVERED,
        /** A provider was serving, and is not back after its bundle changed. */
        MISSING,
        /** A jar does not work, and has replaced nothing. */
        REFUSED,
        /** A provider was released while it was still in use, because the wait for its calls ran out. */
        WAIT_EXPIRED,
        /**
         * A version of a plugin has gone, and is still in memory after several collections.
         *
         * @since 1.2
         */
        RETAINED,
        /**
         * A version that was retained has been collected after all.
         *
         * @since 1.2
         */
        FREED,
        /**
         * A version of a plugin has begun to get a share of the calls.
         *
         * @since 1.2
         */
        ON_TRIAL,
        /**
         * A version has passed its trial, and gets all calls.
         *
         * @since 1.2
         */
        PROMOTED,
        /**
         * A version's trial has ended without promotion, and it gets no more calls.
         *
         * @since 1.2
         */
        TAKEN_BACK,
        /**
         * Somebody has turned a version down, and an earlier one runs.
         *
         * @since 1.2
         */
        ROLLED_BACK
    }
}
