package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.deploy.Situation.Refused;
import dev.patchbay.consumer.deploy.Situation.Running;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Chooses the version of each plugin that should run: the newest, as far as what was refused allows.
 *
 * <p>A refusal only says that some versions do not work with each other. To settle which of them gives way, the jars are let in
 * in the order in which they came, and each must work with those before it. A start goes by the same order, and so chooses what
 * the last process did. Jars that came together, and are linked, give way together. One that has given way is tried again
 * with each later jar that is linked to it.
 */
final class VersionChoice {
    /** Begins the reason of a jar that has no fault of its own. */
    static final String TOGETHER = "it changes together with ";

    private final Situation situation;
    private final Identities identities;
    private final Ties ties;
    private final Moves moves;

    /** By plugin: its running version, as the folder now offers it. */
    final Map<String, Offer> running = new TreeMap<>();

    /** By plugin. */
    final Map<String, Offer> chosen = new TreeMap<>();

    /** Why jars that are newer than the chosen ones are not used. */
    final Map<Offer, String> reasons = new HashMap<>();

    /** The plugins of which no version runs or starts, so that a failed creation refuses none. */
    final Set<String> lazy = new HashSet<>();

    /** Those among them of which every version fails a probe at the start, so that this refuses none either. */
    final Set<String> unprobed = new HashSet<>();

    /** The plugins of which no version runs or links, with the flaws of the least flawed. Those refuse none. */
    final Map<String, Set<String>> tolerated = new HashMap<>();

    private final List<Offer> candidates = new ArrayList<>();

    /** The plugins whose running version is no longer offered, so that any other will do. */
    private final Set<String> withdrawn = new HashSet<>();

    /** The plugins whose chosen version is unproved, and has made another give way. It is tried before any later one. */
    private final Set<String> inDoubt = new HashSet<>();

    private final Map<String, List<Refusal>> met = new HashMap<>();

    /** @param culprit the jar that gives way, because {@code failing} does not work */
    private record Fault(Offer culprit, Offer failing, String reason) {}

    VersionChoice(Situation situation, Identities identities, Ties ties, Moves moves) {
        this.situation = situation;
        this.identities = identities;
        this.ties = ties;
        this.moves = moves;
        candidates.addAll(situation.offers());
        for (Map.Entry<String, Running> plugin : situation.running().entrySet()) {
            noteRunning(plugin.getKey(), plugin.getValue());
        }
        do {
            letAllIn();
        } while (relax());
    }

    private void noteRunning(String plugin, Running now) {
        Offer own = null;
        boolean any = false;
        boolean spoilt = false;
        for (Offer offer : situation.offers()) {
            boolean ours = identities.keyOf(offer).equals(plugin);
            if (ours && offer.version == now.offer().version) {
                candidates.remove(offer);
                own = own == null || own.presence != Offer.Presence.THERE ? offer : own;
            }
            boolean bad = offer.fault != null || moves.wasRefused(offer);
            any |= ours || (bad && offer.isNamedLike(now.offer()));
            spoilt |= offer.version != now.offer().version
                    && offer.file.equals(now.offer().file)
                    && (bad || (ours && moves.whyItDoesNotKeep(offer, List.of()) != null));
        }
        running.put(plugin, requireNonNullElse(own, now.offer()));
        // Overwriting the running jar with a bad one is no reason to go back to an older.
        if (own == null && !spoilt) {
            withdraw(plugin, now.offer());
        }
        if (!any) {
            Offer removal = now.offer().removal(now.goneIn());
            identities.add(removal, plugin);
            candidates.add(removal);
        }
    }

    /** The target of a rollback takes the place of the withdrawn one at once, so a still older one is no way back. */
    private void withdraw(String plugin, Offer gone) {
        withdrawn.add(plugin);
        List<Offer> versions = identities.versionsOf(plugin);
        for (Offer wanted : versions) {
            if (candidates.contains(wanted) && situation.isDemanded(wanted.version) && gone.isPreferredTo(wanted)) {
                candidates.removeIf(older -> versions.contains(older)
                        && wanted.isPreferredTo(older)
                        && !situation.isDemanded(older.version));
            }
        }
    }

    private void letAllIn() {
        chosen.clear();
        chosen.putAll(running);
        reasons.clear();
        met.clear();
        inDoubt.clear();
        Map<Long, List<Offer>> looks = new TreeMap<>();
        for (Offer offer : candidates) {
            long look = situation.opening() && identities.wasPutBack(offer) ? Long.MIN_VALUE : offer.arrival;
            looks.putIfAbsent(look, new ArrayList<>());
            requireNonNull(looks.get(look)).add(offer);
        }
        List<Offer> waiting = new ArrayList<>();
        for (List<Offer> look : looks.values()) {
            List<Offer> tried = linkedTo(look, waiting);
            if (!inDoubt.isEmpty()) {
                tried.removeAll(linkedTo(
                        tried.stream()
                                .filter(offer -> inDoubt.contains(identities.keyOf(offer)))
                                .toList(),
                        tried));
            }
            letIn(tried);
            waiting.addAll(look);
            for (Offer offer : List.copyOf(waiting)) {
                if (!beats(offer, chosen)) {
                    waiting.remove(offer);
                    reasons.remove(offer);
                }
            }
        }
    }

    /** Where no version of a plugin is left, and no other has its providers, a flawed one is better than none. */
    private boolean relax() {
        boolean relaxed = false;
        for (Map.Entry<String, List<Refusal>> plugin : met.entrySet()) {
            boolean stoodInFor = identities.versionsOf(plugin.getKey()).stream()
                    .anyMatch(own ->
                            chosen.values().stream().anyMatch(other -> Moves.has(other, own.version.providers())));
            if (!chosen.containsKey(plugin.getKey()) && !stoodInFor) {
                relaxed |= relax(plugin.getKey(), plugin.getValue());
            }
        }
        return relaxed;
    }

    private boolean relax(String plugin, List<Refusal> refusals) {
        if (identities.versionsOf(plugin).stream().anyMatch(offer -> situation.isDemanded(offer.version))) {
            return false;
        }
        if (refusals.stream().anyMatch(VersionChoice::isOfCreation)) {
            return lazy.add(plugin);
        }
        if (situation.opening() && refusals.stream().anyMatch(refusal -> refusal.kind() == Kind.PROBE)) {
            lazy.add(plugin);
            return unprobed.add(plugin);
        }
        Optional<Set<String>> fewest = refusals.stream()
                .filter(refusal -> refusal.kind() == Kind.LINKS)
                .map(Refusal::flaws)
                .min(Comparator.comparingInt(Set::size));
        return fewest.isPresent() && tolerated.putIfAbsent(plugin, fewest.get()) == null;
    }

    private static boolean isOfCreation(Refusal refusal) {
        return refusal.kind() == Kind.CREATION || refusal.kind() == Kind.HANG;
    }

    private boolean beats(Offer offer, Map<String, Offer> set) {
        String plugin = identities.keyOf(offer);
        Offer holder = set.get(plugin);
        return holder == null
                || (holder == running.get(plugin) && withdrawn.contains(plugin))
                || offer.isPreferredTo(holder);
    }

    /** Whether two jars must change in one step, if both change. */
    private boolean areLinked(Offer a, Offer b) {
        String one = identities.keyOf(a);
        String other = identities.keyOf(b);
        return !one.equals(other)
                && (ties.dependsOn(one, other)
                        || ties.dependsOn(other, one)
                        || gives(a, b)
                        || gives(b, a)
                        || situation.areBonded(a.version, b.version));
    }

    /** At the start no version runs, and the next older may have given way. Those chosen so far are the ones that would have run. */
    private boolean gives(Offer giver, Offer taker) {
        Offer from = situation.opening() ? chosen.get(identities.keyOf(giver)) : null;
        Offer to = chosen.get(identities.keyOf(taker));
        if (from != null && to != null && !giver.isUnreadable()) {
            for (Map.Entry<String, Set<String>> service :
                    from.version.providers().entrySet()) {
                Set<String> moving = new HashSet<>(service.getValue());
                moving.retainAll(taker.version.providers().getOrDefault(service.getKey(), Set.of()));
                moving.removeAll(giver.version.providers().getOrDefault(service.getKey(), Set.of()));
                if (!to.version
                        .providers()
                        .getOrDefault(service.getKey(), Set.of())
                        .containsAll(moving)) {
                    return true;
                }
            }
        }
        return moves.gives(giver, taker);
    }

    /**
     * The first of some chosen jars, and those among them that must change in one step with it. A version that one of them passes over
     * links it too, since that version may have held the other back, and would do so again if its successor were refused.
     */
    List<Offer> groupOf(List<Offer> changed) {
        List<Offer> all = new ArrayList<>(changed);
        for (Offer offer : candidates) {
            Offer holder = chosen.get(identities.keyOf(offer));
            if (holder != offer && changed.contains(holder) && beats(offer, running) && !beats(offer, chosen)) {
                all.add(offer);
            }
        }
        Set<String> plugins = new HashSet<>(Set.of(identities.keyOf(changed.get(0))));
        for (int size = 0; size < plugins.size(); ) {
            size = plugins.size();
            Map<Boolean, List<Offer>> inside =
                    all.stream().collect(Collectors.partitioningBy(offer -> plugins.contains(identities.keyOf(offer))));
            linkedTo(requireNonNull(inside.get(true)), requireNonNull(inside.get(false)))
                    .forEach(offer -> plugins.add(identities.keyOf(offer)));
        }
        return changed.stream()
                .filter(offer -> plugins.contains(identities.keyOf(offer)))
                .toList();
    }

    /** Some jars, and those among others that are linked to them, directly or not. */
    private List<Offer> linkedTo(List<Offer> some, Collection<Offer> others) {
        List<Offer> linked = new ArrayList<>(some);
        List<Offer> left = new ArrayList<>(others);
        for (int i = 0; i < linked.size() && !left.isEmpty(); i++) {
            for (Iterator<Offer> each = left.iterator(); each.hasNext(); ) {
                Offer other = each.next();
                if (areLinked(linked.get(i), other)) {
                    each.remove();
                    linked.add(other);
                }
            }
        }
        return linked;
    }

    /** Lets in as many of some jars as are not known to fail. */
    private void letIn(List<Offer> all) {
        List<Offer> left = new ArrayList<>(all);
        List<Offer> tried = new ArrayList<>(all);
        Set<Offer> explained = new HashSet<>();
        // The failing jars for whose sake others have given way.
        Set<Offer> favoured = new HashSet<>();
        while (true) {
            Map<String, Offer> next = new TreeMap<>(chosen);
            for (Offer offer : tried) {
                if (beats(offer, next)) {
                    next.put(identities.keyOf(offer), offer);
                }
            }
            List<Offer> changed = new ArrayList<>();
            for (Offer offer : tried) {
                if (next.get(identities.keyOf(offer)) == offer) {
                    changed.add(offer);
                }
            }
            Fault fault = faultOf(changed, next, tried);
            if (fault == null) {
                chosen.putAll(next);
                return;
            }
            note(fault, changed, explained);
            tried.remove(fault.culprit);
            List<Offer> out = new ArrayList<>(List.of(fault.culprit));
            for (Offer mate : matesOf(fault.culprit, next, tried)) {
                tried.remove(mate);
                out.add(mate);
                reasons.putIfAbsent(mate, waitsFor(fault.culprit, TOGETHER));
            }
            boolean noWayBack = isTheWayBack(fault.culprit) && !changed.contains(fault.failing);
            if (noWayBack) {
                // Even the jars that were given up may have failed only beside it.
                all.removeAll(out);
                left = new ArrayList<>(all);
            }
            if (noWayBack || (out.contains(fault.failing) && favoured.contains(fault.failing))) {
                // Others may have given way for its sake, so all begin again without it.
                left.removeAll(out);
                tried = new ArrayList<>(left);
                favoured.clear();
                reasons.keySet().removeAll(tried);
                explained.removeAll(tried);
            } else if (!out.contains(fault.failing)) {
                favoured.add(fault.failing);
            }
        }
    }

    private void note(Fault fault, List<Offer> changed, Set<Offer> explained) {
        if (changed.contains(fault.failing) && explained.add(fault.failing)) {
            reasons.put(fault.failing, fault.reason);
        } else if (!changed.contains(fault.failing)
                && !running.containsValue(fault.failing)
                && !fault.culprit.isRemoval()) {
            inDoubt.add(identities.keyOf(fault.failing));
        }
        reasons.putIfAbsent(
                fault.culprit,
                (fault.culprit.isRemoval() ? "without it, " : "with it, ") + identities.nameOf(fault.failing)
                        + " would not work: " + fault.reason);
    }

    private static String waitsFor(Offer other, String why) {
        return other.isRemoval()
                ? why + "the removal of " + other.file + ", which cannot be made"
                : why + other.file + ", which cannot be used: mend or remove that";
    }

    /** Those that give way with a jar. One whose classes a later jar uses does not, nor one that would leave nothing at the start. */
    private List<Offer> matesOf(Offer culprit, Map<String, Offer> next, List<Offer> tried) {
        Map<String, Offer> together = new TreeMap<>();
        for (Offer offer : tried) {
            if (offer.arrival == culprit.arrival && beats(offer, chosen) && !isTheWayBack(offer)) {
                together.merge(identities.keyOf(offer), offer, (a, b) -> a.isPreferredTo(b) ? a : b);
            }
        }
        together.remove(identities.keyOf(culprit));
        for (Offer later : next.values()) {
            if (later.arrival > culprit.arrival && tried.contains(later)) {
                together.keySet().removeAll(ties.lenders(later, next).keySet());
            }
        }
        together.values().removeIf(offer -> situation.opening() && isAllThatIsLeft(offer, tried));
        // A plugin that stays after all harms none but those that were to take its providers over.
        if (culprit.isRemoval() && together.values().stream().noneMatch(taker -> moves.gives(culprit, taker))) {
            return List.of();
        }
        List<Offer> linked = linkedTo(List.of(culprit), together.values());
        return linked.subList(1, linked.size());
    }

    /** A jar that was there before the running one, whose file has gone, is no part of the change that it came with. */
    private boolean isTheWayBack(Offer offer) {
        Offer now = running.get(identities.keyOf(offer));
        return now != null && now.arrival > offer.arrival && !offer.isPreferredTo(now);
    }

    private boolean isAllThatIsLeft(Offer offer, List<Offer> tried) {
        String plugin = identities.keyOf(offer);
        return !chosen.containsKey(plugin)
                && tried.stream()
                        .noneMatch(other -> other != offer
                                && other.fault == null
                                && identities.keyOf(other).equals(plugin));
    }

    private @Nullable Fault faultOf(List<Offer> changed, Map<String, Offer> next, List<Offer> tried) {
        for (Offer offer : changed) {
            if (offer.fault != null || offer.presence == Offer.Presence.GOING) {
                return new Fault(offer, offer, requireNonNullElse(offer.fault, "it has gone"));
            }
        }
        for (Refused refused : situation.refused()) {
            Fault fault = faultFrom(refused, changed, next, tried);
            if (fault != null) {
                return fault;
            }
        }
        for (Offer offer : changed) {
            String reason = moves.whyItDoesNotKeep(offer, next.values());
            if (reason != null) {
                return new Fault(offer, offer, reason);
            }
        }
        for (Offer offer : changed) {
            String reason = whyItWaitsForATaker(offer, next);
            if (reason != null) {
                return new Fault(offer, offer, reason);
            }
        }
        return null;
    }

    /**
     * Of the changed jars that a refusal is about, one gives way that has another version to fall back on; and rather one that
     * has given way before, since the latest may be sound.
     */
    private @Nullable Fault faultFrom(
            Refused refused, List<Offer> changed, Map<String, Offer> next, List<Offer> tried) {
        Offer failing = next.values().stream()
                .filter(offer -> offer.version == refused.version())
                .findFirst()
                .orElse(null);
        if (failing == null || isWaived(identities.keyOf(failing), refused.refusal())) {
            return null;
        }
        Set<String> involved = new HashSet<>();
        if (refused.beside() != null) {
            Map<String, PluginVersion> needs = ties.needs(failing, next);
            if (!refused.beside().equals(Set.copyOf(needs.values()))) {
                return null;
            }
            involved.addAll(needs.keySet());
            involved.addAll(ties.needs(failing, chosen).keySet());
        }
        Offer culprit = changed.stream()
                .filter(offer -> offer == failing
                        || (involved.contains(identities.keyOf(offer))
                                && (!changed.contains(failing) || !isAllThatIsLeft(offer, tried))))
                .min(Comparator.comparing((Offer offer) -> isAllThatIsLeft(offer, tried))
                        .thenComparing(offer -> !offer.isRemoval())
                        .thenComparing(this::isTheWayBack)
                        .thenComparing(offer -> offer.arrival)
                        .thenComparing(offer -> offer != failing))
                .orElse(null);
        met.computeIfAbsent(identities.keyOf(failing), any -> new ArrayList<>()).add(refused.refusal());
        return culprit == null
                ? null
                : new Fault(culprit, failing, refused.refusal().reason());
    }

    private boolean isWaived(String plugin, Refusal refusal) {
        return refusal.kind() == Kind.CONFLICT
                || (isOfCreation(refusal) && lazy.contains(plugin))
                || (refusal.kind() == Kind.PROBE && unprobed.contains(plugin))
                || (refusal.kind() == Kind.LINKS
                        && tolerated.getOrDefault(plugin, Set.of()).containsAll(refusal.flaws()));
    }

    /** A provider is not dropped while the jar to which it has moved, or may have, lies there unused. Null if there is none. */
    private @Nullable String whyItWaitsForATaker(Offer offer, Map<String, Offer> next) {
        Map<String, Set<String>> dropped = moves.everDropped(offer);
        // The version that it would follow may not run yet, and others may count on its providers.
        Offer earlier = chosen.get(identities.keyOf(offer));
        if (earlier != null) {
            earlier.version.providers().forEach((service, names) -> dropped.computeIfAbsent(
                            service, any -> new TreeSet<>())
                    .addAll(names));
        }
        if (dropped.isEmpty()) {
            return null;
        }
        for (Offer other : next.values()) {
            dropped.forEach((service, names) ->
                    names.removeAll(other.version.providers().getOrDefault(service, Set.of())));
        }
        dropped.values().removeIf(Set::isEmpty);
        for (Offer other : dropped.isEmpty() ? List.<Offer>of() : candidates) {
            // A version that would follow the other jar may yet be refused, and counts only once it runs.
            boolean another = !identities.keyOf(other).equals(identities.keyOf(offer));
            if (!next.containsValue(other) && beats(other, another && !situation.opening() ? running : next)) {
                if (Moves.has(other, dropped)) {
                    return waitsFor(other, "one of its providers moves to ");
                }
                boolean shrinks = Moves.shrinks(offer, moves.baseline(offer)) || Moves.shrinks(offer, earlier);
                if (other.arrival >= offer.arrival && other.isUnreadable() && another && shrinks) {
                    return waitsFor(other, "one of its providers may move to ");
                }
            }
        }
        return null;
    }
}
