package dev.patchbay.consumer.choice;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Versions;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** "Who wins", for one query on one snapshot: who is out, and whom a pin picks. {@link Precedence} orders the rest. */
public final class Choice {
    final Query query;
    final Snapshot snapshot;
    final Settings settings;
    final Precedence precedence;
    final @Nullable String pin;

    private final @Nullable Candidate best;
    private final List<Class<?>> asked;
    private final List<Candidate> unusable = new ArrayList<>();
    private final List<Candidate> stoodInFor = new ArrayList<>();
    private final Map<String, String> remarks = new LinkedHashMap<>();
    private final Set<Candidate> disabled = new HashSet<>();
    private final List<Set<Candidate>> named = new ArrayList<>();

    /** Each candidate is asked once, so that one choice never sees it both usable and not. */
    private final Map<Candidate, Optional<Obstacle>> obstacles = new HashMap<>();

    /** @param givenUp candidates that are away, and that the caller cannot wait for, by id */
    public Choice(Snapshot snapshot, Query query, Settings settings, Map<Long, Obstacle> givenUp) {
        this.snapshot = snapshot;
        this.query = query;
        this.settings = settings;
        asked = query.askedClasses();
        resolveNames();
        List<Candidate> considered = query.keys().isEmpty()
                ? snapshot.all()
                : snapshot.withKey(query.keys().get(0));
        for (Candidate candidate : givenUp.isEmpty() ? List.<Candidate>of() : considered) {
            if (givenUp.containsKey(candidate.id())) {
                obstacles.put(candidate, Optional.of(givenUp.get(candidate.id())));
            }
        }
        Map<Candidate, List<Class<?>>> matching = new LinkedHashMap<>();
        for (Candidate candidate : considered) {
            if (mismatch(candidate) == null) {
                admit(candidate, matching);
            }
        }
        unusable.sort(Precedence.ORDER);
        precedence = new Precedence(matching);
        pin = settings.pin(query.serviceName());
        List<Candidate> eligible = new ArrayList<>(precedence.ranked);
        if (pin != null) {
            eligible.retainAll(new HashSet<>(snapshot.named(pin)));
        }
        best = eligible.isEmpty() ? null : eligible.get(0);
    }

    /** Sorts a candidate that matches but for its types. They are read once, since reading them may fail or load classes. */
    private void admit(Candidate candidate, Map<Candidate, List<Class<?>>> matching) {
        List<Class<?>> types = query.types().isEmpty() ? List.of() : candidate.types(asked);
        if (types == null && obstacle(candidate) == null) {
            // Failing to load them has just broken it.
            obstacles.remove(candidate);
        }
        if (types != null && !takes(candidate, types)) {
            return;
        }
        if (obstacle(candidate) != null) {
            (usableVersion(candidate) == null ? unusable : stoodInFor).add(candidate);
        } else if (usableVersion(candidate) != null) {
            remarkOnNamesakes(requireNonNull(usableVersion(candidate)), candidate);
        } else if (types != null) {
            matching.put(candidate, types.subList(0, query.types().size()));
            String fault = candidate.description().rankingFault();
            if (fault != null) {
                remark("ranking " + candidate.description().label(), candidate.description() + ": " + fault + ".");
            }
        }
    }

    private void remarkOnNamesakes(Candidate used, Candidate unused) {
        if (!isOfOnePlugin(used, unused)) {
            Description loser = unused.description();
            remark(
                    "namesake " + loser + used.description().origin(),
                    loser.label() + " is in both " + used.description().origin() + " and " + loser.origin()
                            + ", with the same keys and types, so only the first runs. Give one another class name or key,"
                            + " or remove one.");
        }
    }

    private boolean takes(Candidate candidate, List<Class<?>> types) {
        if (types.isEmpty()
                && !query.types().isEmpty()
                && candidate.typeNames().isEmpty()
                && query.service() != null
                && query.service().getTypeParameters().length > 0) {
            remark(
                    "erased " + candidate.description().label(),
                    candidate.description() + " matches no type: " + Explainer.ERASED + ".");
        }
        return query.isTakenBy(types);
    }

    private void resolveNames() {
        for (String name : settings.disabled()) {
            List<Candidate> meant = snapshot.named(name);
            disabled.addAll(meant);
            if (meant.isEmpty() && snapshot.meanings(name).size() > 1) {
                remark("disabled " + name, "The setting disabled has no effect." + ambiguity(name));
            }
        }
        for (List<String> anyOf : query.names()) {
            Set<Candidate> meant = new HashSet<>();
            for (String name : anyOf) {
                meant.addAll(snapshot.named(name));
            }
            named.add(meant);
        }
    }

    /** A sentence after a space, if a simple name stands for several providers. */
    String ambiguity(String name) {
        Set<String> meanings = snapshot.meanings(name);
        return meanings.size() < 2 || !snapshot.named(name).isEmpty()
                ? ""
                : " " + Text.quote(name) + " could be " + String.join(" or ", meanings) + ": use the full name.";
    }

    void remark(String subject, String text) {
        remarks.put(subject, text);
    }

    /** The first rule by which a candidate is not asked for, its types apart. */
    @Nullable
    Rule mismatch(Candidate candidate) {
        Description description = candidate.description();
        if (query.service() != null && !candidate.fits(query.service())) {
            return Rule.CLASS_SPACE;
        }
        Obstacle obstacle = obstacle(candidate);
        if (isDisabledBySetting(candidate) || (obstacle != null && obstacle.rule() == Rule.DISABLED)) {
            return Rule.DISABLED;
        }
        if (!description.profiles().isEmpty() && Collections.disjoint(description.profiles(), settings.profiles())) {
            return Rule.PROFILE;
        }
        if (!description.keys().containsAll(query.keys())) {
            return Rule.KEY;
        }
        for (Set<Candidate> meant : named) {
            if (!meant.contains(candidate)) {
                return Rule.NAME;
            }
        }
        return failedFilter(candidate) == null && belongsAtThePoint(candidate) ? null : Rule.FILTER;
    }

    private boolean belongsAtThePoint(Candidate candidate) {
        Query.Narrowing point = query.point();
        return point != null
                ? point.admits(candidate, query.types().size())
                : !candidate.description().isReserved();
    }

    boolean isDisabledBySetting(Candidate candidate) {
        return disabled.contains(candidate)
                || settings.disabled().contains(candidate.description().source().plugin());
    }

    Query.@Nullable Condition failedFilter(Candidate candidate) {
        for (Query.Condition filter : query.filters()) {
            if (!filter.test().test(candidate.description().properties())) {
                return filter;
            }
        }
        return null;
    }

    /**
     * The version of a candidate that is used in its place: the newest that is usable. Between equal versions, the
     * origin's name decides. Null if that is the candidate itself, or there is none.
     */
    @Nullable
    Candidate usableVersion(Candidate candidate) {
        if (!candidate.description().isDeclared()) {
            return null;
        }
        Candidate newest = obstacle(candidate) == null ? candidate : null;
        for (Candidate other : snapshot.named(candidate.description().label())) {
            if (isVersionOf(other, candidate)
                    && obstacle(other) == null
                    && (query.service() == null || other.fits(query.service()))
                    && (newest == null || isNewer(other, newest))) {
                newest = other;
            }
        }
        return candidate.equals(newest) ? null : newest;
    }

    /** Copies of a template have one class name, and may still be for different types. */
    private static boolean isVersionOf(Candidate a, Candidate b) {
        return a.description().isVersionOf(b.description()) && (isOfOnePlugin(a, b) || isForTheSameTypes(a, b));
    }

    private static boolean isOfOnePlugin(Candidate a, Candidate b) {
        return a.description().source().name().equals(b.description().source().name());
    }

    /** One whose class cannot be loaded has no types to tell it by. */
    private static boolean isForTheSameTypes(Candidate a, Candidate b) {
        return a.typeNames().equals(b.typeNames()) || a.types(List.of()) == null || b.types(List.of()) == null;
    }

    private static boolean isNewer(Candidate a, Candidate b) {
        int age = Versions.compare(
                a.description().source().version(), b.description().source().version());
        if (age == 0
                && a.description()
                        .source()
                        .name()
                        .equals(b.description().source().name())) {
            // One version of one plugin, twice: the copy in the folder is meant to override the one that was shipped.
            age = Long.compare(
                    a.description().source().id(), b.description().source().id());
        }
        return age != 0 ? age > 0 : Precedence.ORDER.compare(a, b) < 0;
    }

    public @Nullable Obstacle obstacle(Candidate candidate) {
        Optional<Obstacle> known = obstacles.get(candidate);
        if (known == null) {
            known = Optional.ofNullable(candidate.obstacle());
            obstacles.put(candidate, known);
        }
        return known.orElse(null);
    }

    public Query query() {
        return query;
    }

    /** Whether they match or not. */
    public List<Candidate> all() {
        return snapshot.all();
    }

    /** Null on a miss or an unmet pin. */
    public @Nullable Candidate best() {
        return best;
    }

    public boolean isPinned() {
        return pin != null;
    }

    /** Those that match and can be used, best first. A pin does not change this order. */
    public List<Candidate> ranked() {
        return precedence.ranked;
    }

    /** The order of {@code each} and {@code first}, or a SelectionException that names a cycle. */
    public List<Candidate> runOrder() {
        return precedence.ranked.size() < 2 ? precedence.ranked : RunOrder.of(this);
    }

    /** Those that match, as far as can be told, but have an {@link #obstacle} and no other version to stand in. */
    public List<Candidate> unusable() {
        return unusable;
    }

    /** Those that match and have an obstacle, while another version of them serves. */
    public List<Candidate> stoodInFor() {
        return stoodInFor;
    }

    /** Whether a candidate that has an obstacle could win without it. */
    public boolean couldWin(Candidate candidate) {
        return best == null
                || !query.types().isEmpty()
                || candidate.description().isVersionOf(best.description())
                || Precedence.ORDER.compare(candidate, best) < 0;
    }

    /** Slips that are worth one warning each, by subject. */
    public Map<String, String> remarks() {
        return remarks;
    }

    /** The rival that the best one beat by name alone, if there is one. */
    public @Nullable Candidate tiedWith() {
        if (best == null || pin != null) {
            return null;
        }
        Candidate rival = precedence.rival();
        // An update that renames a provider leaves the old name away while the new one arrives. That is no tie.
        return rival != null && Precedence.decider(best, rival) == Rule.TIE && !best.isAway() && !rival.isAway()
                ? rival
                : null;
    }
}
