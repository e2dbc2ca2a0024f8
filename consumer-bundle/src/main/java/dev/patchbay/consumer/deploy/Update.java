package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What is to become of one plugin.
 *
 * @param from the version that runs, if one does. It is the same as {@code to} if it is loaded anew for another's sake.
 * @param before the versions that the new one is held to: the one that runs; or else the older ones, newest first
 * @param tolerated the subjects of the flaws that do not refuse it, besides those of the version that runs
 * @param conflicted whether it has met a port or a lock beside the running version, and so gets a try in place
 */
record Update(
        String plugin,
        PluginName name,
        @Nullable Offer from,
        Offer to,
        List<Offer> before,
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

    /** Only what was read from them is sure to be there, not their copies. */
    List<PluginJar> jarsBefore() {
        return before.stream().map(offer -> requireNonNull(offer.jar)).toList();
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
