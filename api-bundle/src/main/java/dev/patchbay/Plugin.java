package dev.patchbay;

import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * One version of a plugin, as it stood when it was {@linkplain Plugins#list listed}. Immutable.
 *
 * @since 1.2
 */
@ProviderType
public interface Plugin {
    /** {@return its symbolic name, else its module's name, else its file's name without the version} */
    String name();

    /** {@return its version, in the form {@code 1.2.0} or {@code 1.2.0.beta}; {@code 0.0.0} if it has none} */
    String version();

    /** {@return what has become of it} */
    State state();

    /** {@return why it is in that state, for people; empty if it runs} */
    String reason();

    /** {@return its providers; none unless it is running, disabled or on trial} */
    List<Provider> providers();

    /** What has become of a version. Later releases may add states. */
    enum State {
        /** Callers get it. */
        RUNNING,
        /** It gets a share of the calls, beside the running version. */
        ON_TRIAL,
        /** It would run, but the setting {@code disabled} names it. */
        DISABLED,
        /** It is being copied or proved. */
        PENDING,
        /** It cannot be used. It is tried again when its file changes, and at the next start. */
        REFUSED,
        /** A probe, a trial or a person has given a verdict against it, which lasts across a restart. */
        TURNED_DOWN,
        /** A newer version runs. */
        SUPERSEDED
    }
}
