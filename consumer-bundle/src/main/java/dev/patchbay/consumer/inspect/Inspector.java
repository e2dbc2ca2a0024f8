package dev.patchbay.consumer.inspect;

import dev.patchbay.Change;
import dev.patchbay.Explanation;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.call.View;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ProviderType;

/** The engine as tools see it. Services and types go by name; a name that means nothing is an IllegalArgumentException. */
@ProviderType
public interface Inspector {
    /** The inspector of a Patchbay that was opened or injected. */
    static Inspector of(Patchbay bay) {
        return new Inspection(((View) bay).engine());
    }

    /** The providers of one service, or of all. */
    List<Row> providers(@Nullable String service);

    /** The providers of the services that somebody has selected. Unlike {@link #providers}, it looks for no others. */
    List<Row> inUse();

    /** Those of them that are broken or missing, with no other version to stand in. Retries that are due are made first. */
    List<Row> faults();

    /** Who answers each key and type of a service. */
    List<Jack> jacks(String service);

    /** The latest changes, oldest first. */
    List<Change> history();

    /** The versions of plugins that have gone, and that collections have not freed. */
    List<String> retained();

    /** Each version of each plugin, by name. */
    List<Version> plugins();

    /** The plugins, as text. */
    String pluginsTable();

    /** The providers, as text. */
    String table(@Nullable String service);

    /** Why a provider wins. */
    Explanation explain(String service, @Nullable String key, List<String> types);

    /** The same as text. Where bundles have different copies of the interface, each copy has a winner of its own. */
    String explanation(String service, @Nullable String key, List<String> types);

    /**
     * One way into a service. The kind is key, type or any. A provider is written as {@code name [origin]}.
     *
     * @param behind the first few of the providers that match and do not win
     * @param wrappers the names of the winner's interceptors and decorators, outermost first
     */
    record Jack(
            String service,
            String kind,
            String label,
            @Nullable String winner,
            List<String> behind,
            int allBehind,
            List<String> wrappers) {
        static final int MOST_BEHIND = 5;
    }

    /** One provider. The reason says why it cannot be used, and is empty if it can. */
    record Row(
            String service,
            String name,
            List<String> keys,
            int rank,
            String bundle,
            String version,
            String state,
            int callsInFlight,
            String reason) {}

    /** One version of a plugin. The reason says why it is in that state, and is empty if it runs. */
    record Version(
            String name,
            String version,
            String state,
            String reason,
            String file,
            List<String> providers,
            @Nullable Trial trial) {}

    /** A trial so far. The rates go from 0 to 1, and the control is the running version. */
    record Trial(
            long calls,
            long failures,
            double failureRate,
            long controlCalls,
            long controlFailures,
            double controlFailureRate) {}
}
