package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** Which providers a version drops or gains, against the one before it, and so which of them move from jar to jar. */
final class Moves {
    private final Situation situation;
    private final Identities identities;
    private final Map<Offer, Optional<Offer>> baselines = new HashMap<>();

    Moves(Situation situation, Identities identities) {
        this.situation = situation;
        this.identities = identities;
    }

    /** The version that runs; or if none does, the next older one that is not known to fail. */
    @Nullable
    PluginVersion before(Offer offer) {
        Offer before = baseline(offer);
        return before == null ? null : before.version;
    }

    @Nullable
    Offer baseline(Offer offer) {
        Situation.Running running = situation.running().get(identities.keyOf(offer));
        if (running != null) {
            return running.offer();
        }
        if (!baselines.containsKey(offer)) {
            Offer next = null;
            for (Offer older : identities.versionsOf(identities.keyOf(offer))) {
                if (older.fault == null
                        && offer.isPreferredTo(older)
                        && (next == null || older.isPreferredTo(next))
                        // A jar with nothing in it must not win because the real one met a slow database.
                        && (offer.version.providers().isEmpty() || !wasRefused(older))
                        && lostBy(older).isEmpty()
                        && absentJar(older, List.of()) == null) {
                    next = older;
                }
            }
            baselines.put(offer, Optional.ofNullable(next));
        }
        return requireNonNull(baselines.get(offer)).orElse(null);
    }

    /** The same, and where none runs, those before that. The next older may itself be one that would be refused. */
    List<Offer> baselines(Offer offer) {
        List<Offer> all = new ArrayList<>(1);
        boolean runs = situation.running().containsKey(identities.keyOf(offer));
        for (Offer older = baseline(offer); older != null; older = runs ? null : baseline(older)) {
            all.add(older);
        }
        return all;
    }

    boolean wasRefused(Offer offer) {
        for (Situation.Refused refused : situation.refused()) {
            if (refused.version() == offer.version) {
                return true;
            }
        }
        return false;
    }

    /** The services of the version before, if this one keeps none of them. What an activator registers, only a start tells. */
    private Set<String> lostBy(Offer offer) {
        PluginVersion before = before(offer);
        PluginVersion after = offer.version;
        if (before == null || offer.isRemoval() || (situation.inFramework() && after.is(Trait.ACTIVATOR))) {
            return Set.of();
        }
        boolean emptied = before.providers().isEmpty() && before.is(Trait.ACTIVATOR) && after.isLibrary();
        if (emptied && !situation.running().containsKey(identities.keyOf(offer))) {
            return Set.of("what its activator registers");
        }
        return Collections.disjoint(before.services(), after.providers().keySet()) ? before.services() : Set.of();
    }

    /** The step Keeps of the proof, as far as the jars tell. Null if it passes among these versions. */
    @Nullable
    String whyItDoesNotKeep(Offer offer, Collection<Offer> among) {
        Set<String> lost = lostBy(offer);
        for (String service : lost) {
            if (!isTakenOver(offer, service, among)) {
                return keepsNone(lost);
            }
        }
        String absent = absentJar(offer, among);
        return absent == null
                ? null
                : PluginName.isZip(offer.file)
                        ? "it has no " + absent + ", from which the version before it has its providers: build it again"
                        : "it has no " + absent
                                + ", from which the version before it has providers: copy that in too. If it is meant so, deploy it as a zip";
    }

    /**
     * A directory that lacks a whole jar is taken for one that is still being filled. Providers of plumbing, such as a logger or a
     * JDBC driver, count only in a plugin that has no others, since its libraries bring those.
     */
    private @Nullable String absentJar(Offer offer, Collection<Offer> among) {
        Offer baseline = offer.version.shape().jars().isEmpty() ? null : baseline(offer);
        // The way back to an older version lacks what the newer has added.
        if (baseline == null || !offer.isPreferredTo(baseline)) {
            return null;
        }
        PluginVersion before = baseline.version;
        Set<String> services = new HashSet<>(before.providers().keySet());
        services.removeIf(service -> !situation.application().test(service)
                && identities.all().stream()
                        .noneMatch(other -> other.version.classes().contains(service)));
        if (!services.stream().allMatch(Moves::isPlumbing)) {
            services.removeIf(Moves::isPlumbing);
        }
        Set<String> dropped = new HashSet<>();
        dropped(offer).forEach((service, names) -> {
            among.forEach(other -> names.removeAll(other.version.providers().getOrDefault(service, Set.of())));
            dropped.addAll(services.isEmpty() || services.contains(service) ? names : Set.of());
        });
        if (!dropped.isEmpty() && hasOnlyTheLibrariesOf(before, offer.version)) {
            return "classes";
        }
        // A zip is whole, so it need only keep more than its libraries' providers.
        if (PluginName.isZip(offer.file)
                && !Collections.disjoint(services, offer.version.providers().keySet())) {
            return null;
        }
        for (Map.Entry<String, Set<String>> jar : new TreeMap<>(before.shape().jars()).entrySet()) {
            if (!Collections.disjoint(jar.getValue(), dropped)
                    && offer.version.shape().countLike(jar.getKey())
                            < before.shape().countLike(jar.getKey())) {
                return "jar like " + jar.getKey();
            }
        }
        return null;
    }

    private static boolean hasOnlyTheLibrariesOf(PluginVersion before, PluginVersion after) {
        return !before.classes().isEmpty()
                && after.classes().isEmpty()
                && after.shape().jars().keySet().stream()
                        .allMatch(jar -> before.shape().countLike(jar) > 0);
    }

    private static boolean isPlumbing(String service) {
        return service.matches("(java\\.(sql|nio)|javax|org\\.slf4j|org\\.apache\\.(commons\\.)?logging)\\..*");
    }

    /**
     * Whether others have all that it had of a service. That another plugin has some provider of it is no such thing; but one
     * that is updated in the same look, and gains a provider, may have renamed it.
     */
    private boolean isTakenOver(Offer offer, String service, Collection<Offer> among) {
        List<String> left = new ArrayList<>(dropped(offer).getOrDefault(service, Set.of()));
        if (left.isEmpty()) {
            return false;
        }
        int renamed = 0;
        for (Offer other : among) {
            left.removeAll(other.version.providers().getOrDefault(service, Set.of()));
            if (other != offer && other.arrival == offer.arrival && before(other) != null) {
                renamed += Math.max(0, growth(other, service));
            }
        }
        return left.size() <= renamed;
    }

    static String keepsNone(Set<String> services) {
        return "it offers none of the services of the version before it (" + Text.few(services)
                + "): check that its META-INF/services and OSGI-INF were packed. To end them, remove the plugin first";
    }

    /** For each service, the providers that it drops. */
    Map<String, Set<String>> dropped(Offer offer) {
        PluginVersion before = offer.isUnreadable() ? null : before(offer);
        Map<String, Set<String>> dropped = new TreeMap<>();
        if (before != null) {
            for (Map.Entry<String, Set<String>> service : before.providers().entrySet()) {
                Set<String> left = new TreeSet<>(service.getValue());
                left.removeAll(offer.version.providers().getOrDefault(service.getKey(), Set.of()));
                if (!left.isEmpty()) {
                    dropped.put(service.getKey(), left);
                }
            }
        }
        return dropped;
    }

    /** The same; but if no version runs, against all the older ones, since the next older may have been held back too. */
    Map<String, Set<String>> everDropped(Offer offer) {
        Map<String, Set<String>> dropped = dropped(offer);
        Offer older = situation.running().containsKey(identities.keyOf(offer)) ? null : baseline(offer);
        if (older != null) {
            everDropped(older).forEach((service, names) -> {
                names.removeAll(offer.version.providers().getOrDefault(service, Set.of()));
                dropped.computeIfAbsent(service, any -> new TreeSet<>()).addAll(names);
            });
            dropped.values().removeIf(Set::isEmpty);
        }
        return dropped;
    }

    /** Whether a jar has one of some providers. */
    static boolean has(Offer offer, Map<String, Set<String>> providers) {
        for (Map.Entry<String, Set<String>> service : providers.entrySet()) {
            if (!Collections.disjoint(
                    service.getValue(), offer.version.providers().getOrDefault(service.getKey(), Set.of()))) {
                return true;
            }
        }
        return false;
    }

    /**
     * How many more providers of a service it has than the version before, among those whose names no other plugin has. So
     * neither one that it has renamed counts, nor one that has plainly moved.
     */
    private int growth(Offer offer, String service) {
        PluginVersion before = before(offer);
        Set<String> now = new HashSet<>(offer.version.providers().getOrDefault(service, Set.of()));
        Set<String> then =
                new HashSet<>(before == null ? Set.of() : before.providers().getOrDefault(service, Set.of()));
        for (Offer other : now.equals(then) ? List.<Offer>of() : identities.all()) {
            if (!identities.keyOf(other).equals(identities.keyOf(offer))) {
                now.removeAll(other.version.providers().getOrDefault(service, Set.of()));
                then.removeAll(other.version.providers().getOrDefault(service, Set.of()));
            }
        }
        return now.size() - then.size();
    }

    /** Whether it is left with fewer providers of some service. */
    static boolean shrinks(Offer offer, @Nullable Offer before) {
        return before != null
                && before.version.providers().entrySet().stream()
                        .anyMatch(service -> offer.version
                                        .providers()
                                        .getOrDefault(service.getKey(), Set.of())
                                        .size()
                                < service.getValue().size());
    }

    /** Whether a provider may move from one jar to another, under its own name or a new one. */
    boolean gives(Offer giver, Offer taker) {
        Map<String, Set<String>> dropped = dropped(giver);
        if (dropped.isEmpty() || taker.isUnreadable()) {
            return false;
        }
        PluginVersion before = before(taker);
        for (Map.Entry<String, Set<String>> service : dropped.entrySet()) {
            // A jar that has lost all its providers is no evidence of a move to a plugin that is merely new.
            if ((before != null || lostBy(giver).isEmpty())
                    && growth(giver, service.getKey()) < 0
                    && growth(taker, service.getKey()) > 0) {
                return true;
            }
            service.getValue()
                    .removeAll(before == null ? Set.of() : before.providers().getOrDefault(service.getKey(), Set.of()));
        }
        return has(taker, dropped);
    }
}
