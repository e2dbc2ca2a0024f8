package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginVersion;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * What a caller of {@link dev.patchbay.Plugins} waits for. The plan sees its edit as if it were made, and the edit is
 * made only once that plan is proved. It is guarded by its deployer's lock.
 */
final class Request {
    final Kind kind;
    final Edit edit;

    /** The names of the jars that it is about. Requests that share one take turns. */
    final Set<String> names = new HashSet<>();

    /** The plugins that are to go. */
    final Set<String> removed = new HashSet<>();

    /** Files that the plan is not to see meanwhile. */
    final Set<Path> hidden = new HashSet<>();

    /** How a failure begins, if it is that of one of the jars. */
    final Map<Offer, String> subjects = new HashMap<>();

    /** For each file that it puts, the hash of what was there when it was made. */
    final Map<Path, String> overwritten = new HashMap<>();

    private final String subject;

    /** For a rollback, the version that it turns down. */
    @Nullable
    Offer leaves;

    /** From now on it cannot be given up. */
    boolean committing;

    private boolean over;
    private @Nullable Failure failure;

    enum Kind {
        DEPLOY,
        ROLL_BACK,
        REMOVE
    }

    /** @param culprit the jar that is refused; null if the fault is no jar's */
    record Failure(String subject, String reason, @Nullable Offer culprit) {}

    /** @param subject how a failure begins */
    Request(Kind kind, String subject, Edit edit) {
        this.kind = kind;
        this.subject = subject;
        this.edit = edit;
    }

    Set<PluginVersion> wanted() {
        return edit.put().stream().map(offer -> offer.version).collect(Collectors.toSet());
    }

    boolean asksFor(Update update) {
        return update.to().isRemoval()
                ? removed.contains(update.plugin())
                : !update.isReload() && wanted().contains(update.to().version);
    }

    /** Null if a plan does what it asks. */
    @Nullable
    Failure failureIn(DeploymentPlan plan) {
        List<Failure> failures = new ArrayList<>();
        for (Offer offer : edit.put()) {
            if (!plan.chooses(offer)) {
                String reason = plan.reasons()
                        .getOrDefault(
                                offer,
                                plan.chosen(plan.pluginOf(offer)) + " would run in its place: remove that first");
                failures.add(new Failure(subjects.getOrDefault(offer, subject), reason, offer));
            }
        }
        for (String plugin : removed) {
            Offer stays = plan.chosen(plugin);
            if (stays != null && !stays.isRemoval()) {
                failures.add(
                        because(
                                plan.reasons().entrySet().stream()
                                        .filter(reason -> reason.getKey().isRemoval()
                                                && plan.pluginOf(reason.getKey())
                                                        .equals(plugin))
                                        .map(Map.Entry::getValue)
                                        .findFirst()
                                        .orElse(
                                                "a jar that is named like it cannot be used, and may be its next version: remove that first")));
            }
        }
        return failures.stream()
                .min(Comparator.comparing(one -> one.reason.startsWith(VersionChoice.TOGETHER)))
                .orElse(null);
    }

    /** Null unless a file that it would overwrite has changed since it was made. */
    @Nullable
    Failure overtakenIn(Ledger ledger) {
        return overwritten.entrySet().stream()
                .filter(file -> !ledger.hashAt(file.getKey()).equals(file.getValue()))
                .findFirst()
                .map(file -> because("somebody else has just changed " + file.getKey() + ": try again"))
                .orElse(null);
    }

    Failure because(String reason) {
        return new Failure(subject, reason, null);
    }

    /** Only the first outcome counts. */
    void end(@Nullable Failure outcome) {
        failure = over ? failure : outcome;
        over = true;
    }

    boolean isOver() {
        return over;
    }

    @Nullable
    Failure failure() {
        return failure;
    }
}
