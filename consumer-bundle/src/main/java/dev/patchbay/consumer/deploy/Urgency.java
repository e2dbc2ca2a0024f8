package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginVersion;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps a removal, or a way back, from waiting for the trial of a plugin that happens to be linked to it. */
final class Urgency {
    private Urgency() {}

    /** The plan; but without the upgrades that would hold up something urgent, if that can be done without them. */
    static DeploymentPlan plan(Situation situation, Ledger ledger) {
        DeploymentPlan plan = new DeploymentPlan(situation);
        List<Update> urgent = new ArrayList<>();
        Set<PluginVersion> later = new HashSet<>();
        for (List<Update> group : plan.groups()) {
            List<Update> upgrades = group.stream().filter(ledger::isUpgrade).toList();
            List<Update> others = group.stream()
                    .filter(update -> update.from() != null && !update.isReload() && !upgrades.contains(update))
                    .toList();
            if (!upgrades.isEmpty()
                    && !others.isEmpty()
                    && ledger.requests().stream()
                            .noneMatch(request -> upgrades.stream().anyMatch(request::asksFor))) {
                urgent.addAll(others);
                upgrades.forEach(update -> later.add(update.to().version));
            }
        }
        if (urgent.isEmpty()) {
            return plan;
        }
        DeploymentPlan first = new DeploymentPlan(situation.withOffers(situation.offers().stream()
                .map(offer -> later.contains(offer.version)
                        ? offer.faulty("it waits for a more urgent change", Offer.Presence.COMING)
                        : offer)
                .toList()));
        List<Update> done = first.groups().stream().flatMap(List::stream).toList();
        return urgent.stream().allMatch(update -> done.stream().anyMatch(update::isSameAs)) ? first : plan;
    }

    /** Null unless a plan would put off a request that must not wait. */
    static Request.@Nullable Failure delayOf(Request request, DeploymentPlan plan, Ledger ledger) {
        return plan.groups().stream()
                .filter(group ->
                        request.kind != Request.Kind.DEPLOY && group.stream().anyMatch(request::asksFor))
                .flatMap(List::stream)
                .filter(ledger::isUpgrade)
                .findFirst()
                .map(upgrade -> request.because("that would change together with " + upgrade.name()
                        + ", which must pass a trial: roll that back first"))
                .orElse(null);
    }
}
