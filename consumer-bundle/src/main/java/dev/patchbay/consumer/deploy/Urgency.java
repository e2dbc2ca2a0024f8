package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.plugin.PluginVersion;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Keeps what cannot wait from waiting for, or failing over, the upgrade of a plugin that happens to be linked to it. */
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
                    .filter(update -> !update.isReload()
                            && !upgrades.contains(update)
                            && (update.from() != null
                                    || upgrades.stream()
                                            .allMatch(upgrade -> upgrade.to().arrival < update.to().arrival)))
                    .toList();
            // A trial that is under way gives way to a later upgrade, so that neither is judged by the other's calls.
            List<Update> held = !others.isEmpty()
                    ? upgrades
                    : upgrades.stream()
                            .filter(update ->
                                    upgrades.stream().anyMatch(other -> givesWay(update.to(), other.to(), ledger)))
                            .toList();
            if (!held.isEmpty()
                    && ledger.requests().stream()
                            .noneMatch(request -> held.stream().anyMatch(request::asksFor))) {
                urgent.addAll(others);
                upgrades.stream().filter(update -> !held.contains(update)).forEach(urgent::add);
                held.forEach(update -> later.addAll(newVersionsOf(update, plan)));
            }
        }
        if (urgent.isEmpty()) {
            return plan;
        }
        DeploymentPlan first = without(later, situation);
        List<Update> done = first.groups().stream().flatMap(List::stream).toList();
        return urgent.stream().allMatch(update -> done.stream().anyMatch(update::isSameAs)) ? first : plan;
    }

    /** Versions whose marks name the same controls are in one trial already. */
    private static boolean givesWay(Offer earlier, Offer later, Ledger ledger) {
        List<List<String>> controls =
                ledger.notesOn(earlier).stream().map(Note::earlier).toList();
        return later.arrival > earlier.arrival
                && !controls.isEmpty()
                && ledger.notesOn(later).stream().noneMatch(mark -> controls.contains(mark.earlier()));
    }

    /** All of them, since an older one would otherwise be tried in the meantime. */
    private static List<PluginVersion> newVersionsOf(Update update, DeploymentPlan plan) {
        Offer running = update.from();
        return plan.offers().stream()
                .filter(offer -> offer.isUsable()
                        && plan.pluginOf(offer).equals(update.plugin())
                        && (running == null || (offer.version != running.version && offer.isPreferredTo(running))))
                .map(offer -> offer.version)
                .toList();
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

    /**
     * The plan without the unproved versions beside which a requested jar is refused, and without the removals that are not yet made.
     * Those may yet be refused themselves, and the request is to be judged by what runs.
     */
    static DeploymentPlan forRequest(Request request, DeploymentPlan plan, Situation situation, Ledger ledger) {
        Set<PluginVersion> later = new HashSet<>();
        for (DeploymentPlan next = plan; ; next = without(later, situation)) {
            Request.Failure failure = request.failureIn(next);
            Offer culprit = failure == null ? null : failure.culprit();
            if (culprit == null) {
                return failure == null || later.isEmpty() ? next : plan;
            }
            Collection<PluginVersion> needs = next.needs(culprit).values();
            DeploymentPlan tried = next;
            List<PluginVersion> unproved = next.groups().stream()
                    .flatMap(List::stream)
                    .filter(update -> !update.isReload()
                            && (update.to().isRemoval()
                                    || needs.contains(update.to().version)
                                    || tried.needs(update).containsKey(tried.pluginOf(culprit)))
                            && ledger.requests().stream().noneMatch(any -> any.asksFor(update)))
                    .map(update ->
                            update.to().isRemoval() ? requireNonNull(update.from()).version : update.to().version)
                    .toList();
            if (!later.addAll(unproved)) {
                return next;
            }
        }
    }

    /** @param later new versions that are not to come yet, and running ones that are not to go yet */
    private static DeploymentPlan without(Set<PluginVersion> later, Situation situation) {
        List<Offer> offers = new ArrayList<>();
        for (Offer offer : situation.offers()) {
            offers.add(
                    later.contains(offer.version)
                            ? offer.faulty("it waits for a more urgent change", Offer.Presence.COMING)
                            : offer);
        }
        for (Situation.Running running : situation.running().values()) {
            if (later.contains(running.offer().version)) {
                offers.add(running.offer().going());
            }
        }
        return new DeploymentPlan(situation.withOffers(offers));
    }
}
