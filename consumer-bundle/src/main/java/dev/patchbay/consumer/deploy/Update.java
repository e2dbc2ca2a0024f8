package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is to become of one plugin.
 *
 * @param from the version that runs, if one does. It is the same as {@code to} if it is loaded anew for another's sake.
 * @param before the version that the new one is held to: the one that runs, or at the start the next older
 * @param tolerated the subjects of the flaws that do not refuse it, besides those of the version that runs
 * @param conflicted whether it has met a port or a lock beside the running version, and so gets a try in place
 */
record Update(
        String plugin,
        PluginName name,
        @Nullable Offer from,
        Offer to,
        @Nullable Offer before,
        Rigour rigour,
        Set<String> tolerated,
        boolean conflicted) {

    /** How much of the proof a version must pass. */
    enum Rigour {
        /** It replaces nothing and has no rival: its flaws are told of, and its providers are created when they are called. */
        NONE,
        /** No version of it starts: it must link, and stays lazy. */
        LINKS,
        /** No version of it runs: it must start, as far as its references are satisfied yet. */
        STARTS,
        /** Callers depend on it from the switch on. */
        ALL
    }

    /** Only what was read from it is sure to be there, not its copy. */
    @Nullable
    PluginJar jarBefore() {
        return before == null ? null : before.jar;
    }

    boolean isReload() {
        return from != null && from.version == to.version;
    }

    /** Whether work that was begun for one does for the other. */
    boolean isSameAs(Update other) {
        return plugin.equals(other.plugin)
                && (to.isRemoval() ? other.to.isRemoval() : to.version == other.to.version)
                && (from == null ? other.from == null : other.from != null && from.version == other.from.version)
                && rigour == other.rigour
                && tolerated.equals(other.tolerated)
                && conflicted == other.conflicted;
    }
}
