package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginVersion;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How plugins depend on each other: by classes, and by services. It is worked out only as far as it is asked for. */
final class Ties {
    private final Situation situation;
    private final Identities identities;
    private final Map<String, Set<String>> dependencies = new HashMap<>();

    /** For each class that some jar uses, the jars that have it, in the order in which they would lend it. A newcomer is last. */
    private @Nullable Map<String, List<Offer>> owners;

    private final Map<String, List<Offer>> providers = new HashMap<>();

    Ties(Situation situation, Identities identities) {
        this.situation = situation;
        this.identities = identities;
    }

    private Map<String, List<Offer>> owners() {
        if (owners != null) {
            return owners;
        }
        List<Offer> all = new ArrayList<>(identities.all());
        Set<String> running = new HashSet<>();
        situation
                .running()
                .values()
                .forEach(one -> running.add(one.offer().version.name().name()));
        all.sort(Comparator.comparing(
                        (Offer offer) -> !running.contains(offer.version.name().name()))
                .thenComparing(offer -> offer.version, PluginVersion::compareAsLenders));
        Set<String> used = new HashSet<>();
        all.forEach(offer -> used.addAll(uses(offer)));
        Map<String, List<Offer>> found = new HashMap<>();
        for (Offer offer : all) {
            Set<String> classes = offer.version.classes();
            for (String name : classes.size() < used.size() ? classes : used) {
                if (classes.contains(name) && used.contains(name)) {
                    found.computeIfAbsent(name, any -> new ArrayList<>()).add(offer);
                }
            }
            for (String service : offer.version.providers().keySet()) {
                providers.computeIfAbsent(service, any -> new ArrayList<>()).add(offer);
            }
        }
        found.keySet().removeIf(situation.application());
        owners = found;
        return found;
    }

    private Situation.@Nullable Running asRunning(Offer offer) {
        Situation.Running running = situation.running().get(identities.keyOf(offer));
        return running != null && running.offer().version == offer.version ? running : null;
    }

    private Set<String> uses(Offer offer) {
        Situation.Running running = asRunning(offer);
        if (running == null || running.missed().isEmpty()) {
            return offer.version.uses();
        }
        Set<String> uses = new HashSet<>(offer.version.uses());
        uses.addAll(running.missed());
        return uses;
    }

    /** The jars that have a provider of a service that a jar refers to, or seems to select. */
    private List<Offer> referred(Offer offer) {
        owners();
        List<Offer> found = new ArrayList<>();
        offer.version.called().forEach(service -> found.addAll(providers.getOrDefault(service, List.of())));
        return found;
    }

    private boolean isIn(Map<String, Offer> set, Offer offer) {
        Offer member = set.get(identities.keyOf(offer));
        return member != null && member.version == offer.version;
    }

    /** The versions in a set from which one would take classes, directly or not, by plugin. */
    Map<String, PluginVersion> lenders(Offer user, Map<String, Offer> set) {
        Map<String, PluginVersion> lenders = new HashMap<>();
        Deque<Offer> ahead = new ArrayDeque<>(List.of(user));
        for (Offer offer = ahead.poll(); offer != null; offer = ahead.poll()) {
            for (Offer lender : directLenders(offer, set)) {
                String plugin = identities.keyOf(lender);
                if (!plugin.equals(identities.keyOf(user)) && lenders.put(plugin, lender.version) == null) {
                    ahead.add(lender);
                }
            }
        }
        return lenders;
    }

    private List<Offer> directLenders(Offer user, Map<String, Offer> set) {
        List<Offer> lenders = new ArrayList<>();
        for (String name : uses(user)) {
            for (Offer owner : owners().getOrDefault(name, List.of())) {
                if (isIn(set, owner) && !identities.keyOf(owner).equals(identities.keyOf(user))) {
                    lenders.add(owner);
                    break;
                }
            }
        }
        // In a framework, a fragment's providers are its host's, which must be loaded anew to gain or lose them.
        for (Offer other : situation.inFramework() ? set.values() : List.<Offer>of()) {
            if (other.version.shape().host().equals(user.version.name().name())
                    && !other.version.providers().isEmpty()) {
                lenders.add(other);
            }
        }
        Situation.Running running = asRunning(user);
        for (String plugin : running == null ? Set.<String>of() : running.lenders()) {
            Offer lender = set.get(plugin);
            if (lender != null && !lender.isRemoval()) {
                lenders.add(lender);
            }
        }
        return lenders;
    }

    /** Its lenders, and the versions whose providers it refers to: all on which the outcome of its proof depends. */
    Map<String, PluginVersion> needs(Offer user, Map<String, Offer> set) {
        Map<String, PluginVersion> needs = lenders(user, set);
        for (Offer other : referred(user)) {
            if (isIn(set, other) && !identities.keyOf(other).equals(identities.keyOf(user))) {
                needs.put(identities.keyOf(other), other.version);
            }
        }
        return needs;
    }

    /** Whether any version of one plugin may need any version of another. */
    boolean dependsOn(String plugin, String other) {
        return dependencies.computeIfAbsent(plugin, this::dependenciesOf).contains(other);
    }

    private Set<String> dependenciesOf(String plugin) {
        Set<String> found = new HashSet<>();
        Deque<String> ahead = new ArrayDeque<>(List.of(plugin));
        for (String user = ahead.poll(); user != null; user = ahead.poll()) {
            Situation.Running running = situation.running().get(user);
            Set<String> lenders = new HashSet<>(running == null ? Set.of() : running.lenders());
            for (Offer version : identities.versionsOf(user)) {
                for (String name : uses(version)) {
                    owners().getOrDefault(name, List.of()).forEach(owner -> lenders.add(identities.keyOf(owner)));
                }
            }
            for (Offer other : situation.inFramework() ? identities.all() : List.<Offer>of()) {
                if (other.version.shape().host().equals(user)) {
                    lenders.add(identities.keyOf(other));
                }
            }
            lenders.stream().filter(found::add).forEach(ahead::add);
        }
        for (Offer version : identities.versionsOf(plugin)) {
            referred(version).forEach(other -> found.add(identities.keyOf(other)));
        }
        found.remove(plugin);
        return found;
    }
}
