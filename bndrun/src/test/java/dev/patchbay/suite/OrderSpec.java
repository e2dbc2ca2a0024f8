package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Explanation;
import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Profile;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.SelectionException;
import dev.patchbay.consumer.Patchbays;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.annotations.Component;

/** Ranks, ties, run order and settings. */
class OrderSpec extends Spec {
    public interface Step {
        String name();
    }

    public interface Tax {}

    @Component
    public static class Plain implements Tax {}

    @Component
    @Profile({"ch", "li"})
    public static class Swiss implements Tax {}

    @Component(property = "service.ranking=9")
    @Profile("typo")
    public static class Typo implements Tax {}

    public interface Configured {}

    @Component
    @Profile("from-file")
    public static class FromFile implements Configured {}

    private final Selection<Step> steps = bay.select(Step.class);
    private final Selection<Tax> taxes = bay.select(Tax.class);

    private Registration step(String name, Object... pairs) {
        return add(Step.class, name, () -> name, pairs);
    }

    private String runOrder() {
        StringJoiner order = new StringJoiner(" ");
        steps.each(step -> order.add(step.name()));
        return order.toString();
    }

    @Test
    void ranksMixWithRunsBeforeInEveryOrderOfRegistration() {
        List<Supplier<Registration>> three = List.of(
                () -> step("one", "service.ranking", 1, "patchbay.runs.before", "three"),
                () -> step("two", "service.ranking", 2),
                () -> step("three", "service.ranking", 3, "patchbay.runs.after", "absent"));
        for (String order : List.of("012", "021", "102", "120", "201", "210")) {
            List<Registration> made = order.chars()
                    .mapToObj(digit -> three.get(digit - '0').get())
                    .toList();
            assertEquals("two one three", runOrder());
            assertEquals(Optional.of("two"), steps.first(step -> Optional.of(step.name())));
            assertEquals("three", steps.call(Step::name));
            made.forEach(Registration::close);
        }
    }

    @Test
    void aCycleNamesItsMembersAlone() {
        step("a", "patchbay.runs.before", "b");
        step("b");
        step("c", "patchbay.runs.after", "b", "patchbay.runs.before", List.of("a", "d"));
        step("d");
        assertFails(
                SelectionException.class,
                "The providers of Step cannot be ordered: a before b before c before a. Remove one @RunsBefore or @RunsAfter.",
                this::runOrder);
    }

    @Test
    void aTieIsExplainedWarnedOfOnceAndRefusedWhenStrict() {
        step("zeta");
        step("alpha");
        assertEquals("alpha alpha", steps.call(Step::name) + " " + steps.call(Step::name));
        assertEquals(
                List.of(
                        "Step is a tie between alpha [registered] and zeta [registered]. The first is used, by its name alone. Give one a higher @Ranking, pin one, or disable one."),
                warnings);
        assertText("""
                Step: alpha wins.
                  first   alpha [registered]: ties with zeta, and comes first by name
                  behind  zeta [registered]: ties with alpha, and comes later by name
                """, steps.explain());
        bay.configure(Map.of("strict", true));
        assertFails(
                SelectionException.class,
                "Step is a tie between alpha [registered] and zeta [registered], which strict mode refuses. Give one a higher @Ranking, pin one, or disable one.",
                () -> steps.call(Step::name));
        assertEquals("alpha zeta", runOrder());
    }

    @Test
    void anActiveProfileBeatsNone() {
        assertEquals("Plain", names(taxes));
        bay.configure(Map.of("profiles", "li, fr"));
        assertText("""
                Tax: Swiss wins.
                  first   Swiss [suite 1.0.0]: has an active profile, and Plain has none
                  behind  Plain [suite 1.0.0]: has no profile, and Swiss has an active one
                  out     Typo [suite 1.0.0]: needs the profile "typo", which is not active
                """, taxes.explain());
        assertEquals(
                List.of(Explanation.Rule.PROFILE),
                taxes.explain().verdicts().stream()
                        .map(Explanation.Verdict::rule)
                        .distinct()
                        .toList());
    }

    @Test
    void aRankingThatIsAStringCountsAsZero() {
        bay.configure(Map.of("profiles", "typo"));
        assertEquals(0, taxes.named("Typo").providers().get(0).rank());
        assertEquals(
                List.of(
                        "Typo [suite 1.0.0]: its service.ranking is the String \"9\", not an Integer, and counts as 0: use @Ranking or service.ranking:Integer."),
                warnings);
    }

    @Test
    void aPinHoldsForTheBestOneAlone() {
        step("high", "service.ranking", 1);
        step("low");
        bay.configure(Map.of("pin." + Step.class.getName(), "low"));
        assertEquals("low", steps.call(Step::name));
        assertEquals("high low", runOrder());
        assertText("""
                Step: low wins.
                  first   low [registered]: pinned by a setting
                  behind  high [registered]: the service is pinned to "low"
                """, steps.explain());
    }

    @Test
    void aPinThatCannotBeMetIsAnErrorDespiteAFallback() {
        step("high");
        bay.configure(Map.of("pin.Step", "hihg"));
        assertFails(NoProviderException.class, """
                Step is pinned to "hihg", which is not among the usable providers that match. Did you mean "high"? Change or remove the setting pin.Step.
                  behind  high [registered]: the service is pinned to "hihg"
                """, () -> steps.orElse(() -> "").call(Step::name));
    }

    @Test
    void aDisabledProviderIsOutUntilTheSettingGoes() {
        step("only");
        bay.configure(Map.of("disabled", List.of("only")));
        assertText("No provider of Step.\n  out     only [registered]: disabled by a setting", steps.explain());
        bay.configure(Map.of());
        assertEquals("only", runOrder());
    }

    @Test
    void aSimpleNameMustBeUnique() {
        step("a.Same");
        step("b.Same");
        assertEquals("b.Same", names(steps.named("b.Same")));
        assertText("""
                No provider of Step for name "Same". "Same" could be a.Same or b.Same: use the full name.
                  out     a.Same [registered]: has another name
                  out     b.Same [registered]: has another name
                """, steps.named("Same").explain());
    }

    @Test
    void aBuilderTakesSettings() {
        try (Patchbay own = Patchbays.builder(OrderSpec.class)
                .settings(Map.of("disabled", "off"))
                .open()) {
            own.register(Runnable.class, () -> {}, Map.of("component.name", "off"));
            assertEquals("", names(own.select(Runnable.class).named("off")));
        }
    }

    @Test
    void settingsComeFromAFileAndFaultyOnesChangeNothing() {
        assertFails(
                IllegalArgumentException.class,
                "There is no setting \"profile\". Did you mean \"profiles\"? The settings are profiles, disabled, exclusive, strict, directories, drain.millis, grace.millis, grace.max.millis, swap.drain.millis, swap.trial.percent, swap.trial.calls, swap.trial.millis and pin.<service>.",
                () -> bay.configure(Map.of("profile", "x", "profiles", "y")));
        assertFails(
                IllegalArgumentException.class,
                "The setting drain.millis is \"3s\". Use a whole number of milliseconds.",
                () -> bay.configure(Map.of("drain.millis", "3s")));
        assertEquals("FromFile", names(bay.select(Configured.class)));
    }

    @Test
    void eachCallsEveryHealthyProviderAndThenNamesEveryFailure() {
        List<String> called = new ArrayList<>();
        List.of("a", "b", "c").forEach(this::step);
        ProviderFailureException failure = assertFails(
                ProviderFailureException.class,
                """
                2 providers of Step failed:
                  a [registered] threw java.lang.IllegalStateException: a
                  c [registered] threw java.lang.IllegalStateException: c
                """,
                () -> steps.each(step -> {
                    called.add(step.name());
                    if (!step.name().equals("b")) {
                        throw new IllegalStateException(step.name());
                    }
                }));
        assertEquals(
                "[a, b, c] a c",
                called + " " + failure.getCause().getMessage() + " " + failure.getSuppressed()[0].getMessage());
    }
}
