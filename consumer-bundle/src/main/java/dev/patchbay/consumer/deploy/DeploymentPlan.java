package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.deploy.Update.Rigour;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What to deploy next: a pure function of what runs, what is offered and what was refused. */
final class DeploymentPlan {
    private final Situation situation;
    private final Identities identities;
    private final Ties ties;
    private final Moves moves;
    private final VersionChoice choice;
    private final List<List<Update>> groups = new ArrayList<>();

    DeploymentPlan(Situation situation) {
        this.situation = situation;
        identities = new Identities(situation);
        ties = new Ties(situation, identities);
        moves = new Moves(situation, identities);
        choice = new VersionChoice(situation, identities, ties, moves);
        List<Offer> changed = changed();
        while (!changed.isEmpty()) {
            // At the start nobody is served yet, so nothing is gained by telling the groups apart.
            List<Offer> group = situation.opening() ? List.copyOf(changed) : choice.groupOf(changed);
            changed.removeAll(new HashSet<>(group));
            Map<String, Update> updates = new TreeMap<>();
            for (Offer offer : group) {
                updates.put(pluginOf(offer), update(offer, group));
            }
            groups.add(List.copyOf(updates.values()));
        }
    }

    /** The new versions, the removals, and the running versions that would take classes from other jars than they do. */
    private List<Offer> changed() {
        List<Offer> changed = new ArrayList<>();
        List<Offer> staying = new ArrayList<>();
        for (Map.Entry<String, Offer> plugin : choice.chosen.entrySet()) {
            (plugin.getValue() == choice.running.get(plugin.getKey()) ? staying : changed).add(plugin.getValue());
        }
        for (Offer offer : changed.isEmpty() ? List.<Offer>of() : staying) {
            if (!ties.lenders(offer, choice.chosen).equals(ties.lenders(offer, choice.running))) {
                changed.add(offer);
            }
        }
        return changed;
    }

    private Update update(Offer to, List<Offer> group) {
        String plugin = pluginOf(to);
        boolean conflicted = false;
        for (Situation.Refused refused : situation.refused()) {
            conflicted |= refused.version() == to.version && refused.refusal().kind() == Refusal.Kind.CONFLICT;
        }
        return new Update(
                plugin,
                identities.nameOf(to),
                choice.running.get(plugin),
                to,
                moves.baselines(to),
                rigourOf(to, group),
                choice.tolerated.getOrDefault(plugin, Set.of()),
                conflicted);
    }

    private Rigour rigourOf(Offer offer, List<Offer> group) {
        String plugin = pluginOf(offer);
        if (choice.running.containsKey(plugin)) {
            return Rigour.ALL;
        }
        for (Offer other : group) {
            if (choice.running.containsKey(pluginOf(other)) && (moves.gives(other, offer) || refersTo(other, offer))) {
                return Rigour.ALL;
            }
        }
        if (choice.lazy.contains(plugin)) {
            return Rigour.LINKS;
        }
        if (situation.isDemanded(offer.version) && !offer.version.isLibrary()) {
            return Rigour.ALL;
        }
        if (!namesakesOf(offer).isEmpty()) {
            return Rigour.STARTS;
        }
        // Only its users can show which version of a library works.
        for (Offer other : group) {
            if (hasRival(other)
                    && (other == offer || ties.lenders(offer, choice.chosen).containsKey(pluginOf(other)))) {
                return Rigour.STARTS;
            }
        }
        return Rigour.NONE;
    }

    /** The other plugins' jars that have one of its providers, which it may therefore override or take over. */
    private List<Offer> namesakesOf(Offer offer) {
        List<Offer> namesakes = new ArrayList<>(0);
        for (Offer other : identities.all()) {
            if (Moves.has(other, offer.version.providers()) && !pluginOf(other).equals(pluginOf(offer))) {
                namesakes.add(other);
            }
        }
        return namesakes;
    }

    /** Whether the jars from which its providers were to move have been kept running for it, with all of them. */
    boolean isStoodInFor(Offer unused) {
        Map<String, Set<String>> left = new HashMap<>();
        unused.version.providers().forEach((service, names) -> left.put(service, new HashSet<>(names)));
        for (Offer held : choice.reasons.keySet()) {
            Map<String, Set<String>> kept = held == unused ? Map.of() : moves.everDropped(held);
            kept.forEach((service, names) ->
                    left.getOrDefault(service, new HashSet<>()).removeAll(names));
        }
        return !left.isEmpty() && left.values().stream().allMatch(Set::isEmpty);
    }

    private boolean hasRival(Offer offer) {
        for (Offer other : identities.versionsOf(pluginOf(offer))) {
            if (other.version != offer.version && other.fault == null && other.presence == Offer.Presence.THERE) {
                return true;
            }
        }
        return false;
    }

    private static boolean refersTo(Offer user, Offer other) {
        return !Collections.disjoint(
                user.version.references(), other.version.providers().keySet());
    }

    /** The deployments that are due. The plugins of each change in one step, or not at all. */
    List<List<Update>> groups() {
        return groups;
    }

    boolean isOpening() {
        return situation.opening();
    }

    List<Offer> offers() {
        return situation.offers();
    }

    /** Why each version that runs from the start, though it has failed a probe, did so. */
    Map<Offer, String> unprobed() {
        Map<Offer, String> unprobed = new HashMap<>();
        for (Situation.Refused refused : situation.refused()) {
            for (Offer offer :
                    refused.refusal().kind() == Refusal.Kind.PROBE ? choice.chosen.values() : List.<Offer>of()) {
                if (offer.version == refused.version()) {
                    unprobed.put(offer, refused.refusal().reason());
                }
            }
        }
        return unprobed;
    }

    /** Whether one of its offers is to run. */
    boolean chooses(Offer offer) {
        Offer chosen = chosen(pluginOf(offer));
        return chosen != null && chosen.version == offer.version;
    }

    String pluginOf(Offer offer) {
        return identities.keyOf(offer);
    }

    /** The version of a plugin that runs once the plan is carried out. */
    @Nullable
    Offer chosen(String plugin) {
        return choice.chosen.get(plugin);
    }

    /** Why jars that are newer than the chosen ones are not used, and why removals are not made. */
    Map<Offer, String> reasons() {
        return choice.reasons;
    }

    /** Whether a jar runs nothing, and no other names its classes. */
    boolean isIdle(Offer offer) {
        PluginVersion version = offer.version;
        return version.isLibrary()
                && version.shape().host().isEmpty()
                && identities.all().stream()
                        .allMatch(other -> Collections.disjoint(version.classes(), other.version.uses()));
    }

    boolean gives(Update giver, Update taker) {
        return moves.gives(giver.to(), taker.to());
    }

    /** The other versions on which the outcome of an update's proof depends, by plugin. */
    Map<String, PluginVersion> needs(Update update) {
        return needs(update.to());
    }

    Map<String, PluginVersion> needs(Offer offer) {
        return ties.needs(offer, choice.chosen);
    }
}
