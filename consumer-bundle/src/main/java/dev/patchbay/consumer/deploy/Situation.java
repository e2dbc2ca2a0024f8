package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * All that a plan is made from.
 *
 * @param running by plugin
 * @param refused oldest first
 * @param opening whether this is the start, at which there is no version to stay on
 * @param inFramework whether activators run, and several versions of a library bundle can stay side by side
 * @param application whether a class comes from outside the plugins, so that none of them lends it
 * @param bonds the versions that a caller has asked for together
 */
record Situation(
        Map<String, Running> running,
        List<Offer> offers,
        List<Refused> refused,
        boolean opening,
        boolean inFramework,
        Predicate<String> application,
        List<Set<PluginVersion>> bonds) {
    /** Whether somebody has asked for this very version, and must hear if it does not start. */
    boolean isDemanded(PluginVersion version) {
        return areBonded(version, version);
    }

    boolean areBonded(PluginVersion one, PluginVersion other) {
        for (Set<PluginVersion> bond : bonds) {
            if (bond.contains(one) && bond.contains(other)) {
                return true;
            }
        }
        return false;
    }

    Situation withOffers(List<Offer> others) {
        return new Situation(running, others, refused, opening, inFramework, application, bonds);
    }

    /**
     * A version that runs.
     *
     * @param lenders the plugins that it has taken classes or instances from
     * @param missed the classes that it has asked for in vain
     * @param goneIn the look in which the last file of its plugin went; else the latest
     */
    record Running(Offer offer, Set<String> lenders, Set<String> missed, long goneIn) {}

    /**
     * A try that failed. It says nothing of how the version would do beside others.
     *
     * @param beside the versions that it needed in that try; null if it is not to be tried with any others either
     */
    record Refused(PluginVersion version, @Nullable Set<PluginVersion> beside, Refusal refusal) {}
}
