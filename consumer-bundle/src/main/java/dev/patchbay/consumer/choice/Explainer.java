package dev.patchbay.consumer.choice;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.patchbay.Explanation;
import dev.patchbay.Explanation.Outcome;
import dev.patchbay.Explanation.Rule;
import dev.patchbay.Explanation.Verdict;
import dev.patchbay.Provider;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Puts a {@link Choice} into words. Nothing here runs until somebody asks, or a call has failed. */
public final class Explainer {
    static final String ERASED =
            "it declares no type, or its type argument is erased: add @Handles, or the property patchbay.handles";

    private static final int LINES_IN_A_MISS = 20;
    private static final Set<Rule> UNUSABLE =
            Set.of(Rule.BROKEN, Rule.MISSING, Rule.UNSATISFIED, Rule.UNCONFIGURED, Rule.CLASS_SPACE);

    private final Choice choice;
    private final List<Verdict> verdicts = new ArrayList<>();

    /** An interceptor or a decorator round the winner. */
    public record Wrapper(
            Description provider, String role, @Nullable Obstacle obstacle) {}

    private record Line(Description provider, Outcome outcome, Rule rule, String reason) implements Verdict {
        @Override
        public String toString() {
            return String.format(
                    "  %-6s  %s", outcome.name().toLowerCase(Locale.ROOT), Text.printable(provider + ": " + reason));
        }
    }

    private record Result(Optional<Provider> winner, List<Verdict> verdicts, String text) implements Explanation {
        @Override
        public String toString() {
            return text;
        }
    }

    public Explainer(Choice choice, List<Wrapper> wrappers, Map<Description, String> refusedJars) {
        this.choice = choice;
        for (Candidate candidate : choice.precedence.ranked) {
            verdicts.add(candidate == choice.best() ? 0 : verdicts.size(), matching(candidate));
        }
        for (Wrapper wrapper : wrappers) {
            Obstacle obstacle = wrapper.obstacle();
            verdicts.add(new Line(
                    wrapper.provider(),
                    Outcome.WRAPS,
                    obstacle == null ? Rule.TYPE : obstacle.rule(),
                    obstacle == null ? wrapper.role() : wrapper.role() + ", " + obstacle.label()));
        }
        Set<Candidate> in = new HashSet<>(choice.precedence.ranked);
        List<Line> out = new ArrayList<>();
        choice.snapshot.all().stream()
                .filter(candidate -> !in.contains(candidate))
                .forEach(candidate -> out.add(out(candidate)));

        refusedJars.forEach((jar, reason) -> out.add(new Line(jar, Outcome.OUT, Rule.BROKEN, "refused: " + reason)));
        out.sort(Comparator.comparing((Line line) -> !UNUSABLE.contains(line.rule()))
                .thenComparing(Line::toString));
        verdicts.addAll(out);
    }

    public List<Verdict> verdicts() {
        return List.copyOf(verdicts);
    }

    public Explanation explanation(boolean hasFallback) {
        Candidate best = choice.best();
        Candidate tied = choice.settings.strict() ? choice.tiedWith() : null;
        String headline;
        if (best == null) {
            headline = missHeadline() + (hasFallback && choice.pin == null ? " The orElse fallback is used." : "");
        } else {
            headline = tied != null
                    ? tie(choice, tied)
                    : choice.query + ": " + Text.printable(best.description().label()) + " wins.";
        }
        return new Result(
                best == null || tied != null ? Optional.empty() : Optional.of(best.description()),
                verdicts(),
                text(headline, verdicts.size()));
    }

    public String miss() {
        return text(missHeadline(), LINES_IN_A_MISS);
    }

    private String text(String headline, int most) {
        StringBuilder text = new StringBuilder(headline);
        verdicts.stream().limit(most).forEach(line -> text.append('\n').append(line));
        if (verdicts.size() > most) {
            text.append("\n  and ").append(verdicts.size() - most).append(" more, which explain() lists");
        }
        return text.toString();
    }

    private String missHeadline() {
        Query query = choice.query;
        if (choice.pin != null) {
            return query + " is pinned to " + Text.quote(choice.pin)
                    + ", which is not among the usable providers that match." + nameHint(choice.pin)
                    + " Change or remove the setting pin." + query.serviceName() + ".";
        }
        StringBuilder headline = new StringBuilder("No provider of " + query + ".");
        if (verdicts.isEmpty()) {
            return headline
                    + " None is installed: add a @Component that implements it and is built with bnd, list a class in META-INF/services, or register one.";
        }
        Set<String> keys = new HashSet<>();
        verdicts.forEach(verdict -> keys.addAll(verdict.provider().keys()));
        query.keys().stream()
                .filter(key -> !keys.contains(key))
                .forEach(key -> headline.append(Text.suggestion(key, keys)));
        query.names().forEach(anyOf -> anyOf.forEach(name -> headline.append(nameHint(name))));
        return headline.toString();
    }

    private String nameHint(String asked) {
        Set<String> names = new HashSet<>();
        for (Verdict verdict : verdicts) {
            names.add(verdict.provider().name());
            names.add(Text.simpleName(verdict.provider().name()));
        }
        return names.contains(asked) ? choice.ambiguity(asked) : Text.suggestion(asked, names);
    }

    public static String tie(Choice choice, Candidate rival) {
        return choice.query + " is a tie between "
                + requireNonNull(choice.best()).description() + " and "
                + rival.description()
                + (choice.settings.strict()
                        ? ", which strict mode refuses."
                        : ". The first is used, by its name alone.")
                + " Give one a higher @Ranking, pin one, or disable one.";
    }

    private Line matching(Candidate candidate) {
        Precedence precedence = choice.precedence;
        boolean first = candidate == choice.best();
        if (choice.pin != null) {
            return line(
                    candidate,
                    first,
                    Rule.PIN,
                    first ? "pinned by a setting" : "the service is pinned to " + Text.quote(choice.pin));
        }
        if (precedence.ranked.size() == 1) {
            return line(candidate, true, Rule.ONLY_MATCH, "the only match");
        }
        Candidate other = first ? precedence.rival() : precedence.moreSpecificThan(candidate);
        if (first == (other == null)) {
            Candidate compared = other != null ? other : precedence.ranked.get(1);
            return line(
                    candidate,
                    first,
                    Rule.TYPE,
                    "takes " + typeNames(precedence.signature(candidate)) + ", which is " + (first ? "more" : "less")
                            + " specific than " + typeNames(precedence.signature(compared)) + " of "
                            + compared.description().label());
        }
        Description rival = requireNonNull(first ? other : choice.best()).description();
        Rule rule = Precedence.decider(candidate, requireNonNull(first ? other : choice.best()));
        return line(
                candidate,
                first,
                rule,
                switch (rule) {
                    case RANK ->
                        "rank " + candidate.description().rank() + (first ? " beats" : " is below") + " rank "
                                + rival.rank() + " of " + rival.label();
                    case PROFILE ->
                        first
                                ? "has an active profile, and " + rival.label() + " has none"
                                : "has no profile, and " + rival.label() + " has an active one";
                    default -> "ties with " + rival.label() + ", and comes " + (first ? "first" : "later") + " by name";
                });
    }

    private static Line line(Candidate candidate, boolean first, Rule rule, String reason) {
        String fault = candidate.description().rankingFault();
        return new Line(
                candidate.description(),
                first ? Outcome.FIRST : Outcome.BEHIND,
                rule,
                reason
                        + (fault == null ? "" : "; " + fault)
                        + (candidate.isAway() ? "; it is away, and expected back" : ""));
    }

    private Line out(Candidate candidate) {
        Description description = candidate.description();
        Rule rule = choice.mismatch(candidate);
        Obstacle obstacle = choice.obstacle(candidate);
        if (obstacle != null && rule != Rule.CLASS_SPACE && !choice.isDisabledBySetting(candidate)) {
            return new Line(description, Outcome.OUT, obstacle.rule(), obstacle.label());
        }
        if (rule != Rule.CLASS_SPACE
                && rule != Rule.DISABLED
                && rule != Rule.PROFILE
                && choice.usableVersion(candidate) != null) {
            rule = Rule.SUPERSEDED;
        }
        rule = requireNonNullElse(rule, Rule.TYPE);
        return new Line(description, Outcome.OUT, rule, mismatch(candidate, rule));
    }

    private String mismatch(Candidate candidate, Rule rule) {
        Description description = candidate.description();
        return switch (rule) {
            case CLASS_SPACE -> "it implements another copy of " + choice.query.serviceName() + " than the caller sees";
            case DISABLED -> "disabled by a setting";
            case PROFILE ->
                "needs the profile " + Text.quoted(" or ", description.profiles()) + ", which is not active";
            case SUPERSEDED ->
                "superseded by "
                        + requireNonNull(choice.usableVersion(candidate))
                                .description()
                                .origin();
            case KEY ->
                description.keys().isEmpty()
                        ? "has no key"
                        : (description.keys().size() == 1 ? "has the key " : "has the keys ")
                                + Text.quoted(", ", description.keys());
            case NAME -> "has another name";
            case FILTER -> {
                Query.Condition filter = choice.failedFilter(candidate);
                yield filter != null
                        ? "does not match " + filter.text()
                        : "the container would not inject it here: see its type arguments, its qualifiers and any alternative";
            }
            default -> {
                List<String> types = candidate.typeNames();
                yield types.isEmpty()
                        ? ERASED
                        : "takes " + String.join(" and ", types)
                                + (types.size() < choice.query.types().size() ? " alone" : "");
            }
        };
    }

    private static String typeNames(List<Class<?>> types) {
        return types.stream().map(Class::getTypeName).collect(joining(" and "));
    }
}
