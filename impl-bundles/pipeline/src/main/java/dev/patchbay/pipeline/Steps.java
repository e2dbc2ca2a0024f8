package dev.patchbay.pipeline;

import static java.util.stream.Collectors.joining;

import dev.patchbay.Explanation;
import dev.patchbay.Provider;
import dev.patchbay.Selection;
import dev.patchbay.event.ErrorHandler;
import dev.patchbay.record.DataRecord;
import dev.patchbay.validation.Violation;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The validators or the enrichers of one type of record: those that the rules name, or else all that apply. */
final class Steps<S> {
    private final List<Selection<S>> selections = new ArrayList<>();
    private final Selection<ErrorHandler<Throwable>> errorHandlers;
    private final boolean named;
    private final String role;
    private final Plugins plugins;
    private final Set<Provider> announced = new HashSet<>();

    /** One step's work on a record. */
    interface Work<S> {
        void accept(S step) throws Exception;
    }

    Steps(Selection<S> all, String role, String type, Rules rules, Plugins plugins) {
        this.role = role;
        this.plugins = plugins;
        errorHandlers = plugins.all(ErrorHandler.class);
        List<String> names = rules.names(type, role + "s");
        named = names != null;

        if (names == null) {
            selections.add(all.where(
                    "(|(!(patchbay.key=*))(patchbay.key=" + type.replaceAll("[\\\\*()\\s]", "\\\\$0") + "))"));
        } else {
            for (String name : names) {
                selections.add(all.named(name));
                if (all.named(name).providers().isEmpty()) {
                    throw new Stop(rules + ": " + type + "." + role + "s: " + whyMissing(all.named(name), name));
                }
            }
        }
        selections.forEach(selection -> selection.providers().forEach(this::announce));
    }

    /** Asked for each record, so the note is worded only for a provider that is new. */
    private void announce(Provider provider) {
        if (announced.add(provider)) {
            plugins.chose(role, provider);
        }
    }

    private static String whyMissing(Selection<?> selection, String name) {
        Explanation explanation = selection.explain();
        return explanation.toString().lines().findFirst().orElseThrow()
                + explanation.verdicts().stream()
                        .filter(verdict -> ("." + verdict.provider().name().replace('$', '.')).endsWith("." + name)
                                && verdict.rule() != Explanation.Rule.NAME)
                        .map(verdict -> " " + verdict.provider().name() + " is out: " + verdict.reason() + ".")
                        .collect(joining());
    }

    /** Runs them all. One that throws adds to the faults; one that is broken, or named and gone, ends the run. */
    void run(DataRecord record, List<Violation> faults, Work<S> work) {
        for (Selection<S> selection : selections) {
            int called = selection.eachWithProvider((step, provider) -> {
                announce(provider);
                try {
                    work.accept(step);
                } catch (Exception | LinkageError | AssertionError | StackOverflowError e) {
                    if (!ErrorHandler.offer(errorHandlers, e, provider.name(), record)) {
                        faults.add(Violation.of("", provider.name() + " threw " + e));
                    }
                }
            });
            if (called == 0 && named) {
                throw new Stop(
                        "The rules need " + selection + ", which has gone. Install it again, or change the rules.");
            }
        }
    }
}
