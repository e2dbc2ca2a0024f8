package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Plugin.State;
import dev.patchbay.Provider;
import dev.patchbay.consumer.choice.Tally;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.PluginStatus;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.provider.Description;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One deployer's plugins at one moment. Use it under that deployer's lock. */
final class Inventory {
    private final Engine engine;
    private final Deployer deployer;
    private final List<Offer> filed;
    private final Identities identities;

    /** @param arriving jars that are not in the folder, and of which the plugin must be known */
    Inventory(Engine engine, Deployer deployer, List<Offer> arriving) {
        this.engine = engine;
        this.deployer = deployer;
        filed = deployer.ledger.filed();
        identities = new Identities(deployer.situation(
                Stream.concat(filed.stream(), arriving.stream()).toList()));
    }

    String keyOf(Offer offer) {
        return identities.keyOf(offer);
    }

    /** The keys of the plugins that go by a name. Only a library has several. */
    SortedSet<String> keysOf(String name) {
        return identities.all().stream()
                .filter(offer -> identities.nameOf(offer).name().equals(name))
                .map(identities::keyOf)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    /** A plugin's files, the preferred one first. */
    List<Offer> filesOf(Set<String> keys) {
        return filed.stream()
                .filter(offer -> keys.contains(identities.keyOf(offer)))
                .sorted((a, b) -> a == b ? 0 : a.isPreferredTo(b) ? -1 : 1)
                .toList();
    }

    /** Whether a jar is on trial, or its trial has been put off for another change and is to begin again. */
    boolean isInMidTrial(Offer offer, Offer serving) {
        State state = statusOf(offer, serving).state();
        boolean waits = state == State.PENDING || state == State.SUPERSEDED;
        return state == State.ON_TRIAL
                || (waits
                        && offer.isPreferredTo(serving)
                        && !deployer.ledger.notesOn(offer).isEmpty());
    }

    /** The deployment in which a version is on trial, if there is one. */
    private @Nullable Deployment trialOf(PluginVersion version) {
        for (Deployment deployment : deployer.underWay()) {
            TrialRun trial = deployment.openTrial();
            if (trial != null && trial.pluginOf(version) != null) {
                return deployment;
            }
        }
        return null;
    }

    List<PluginStatus> list() {
        List<PluginStatus> all = new ArrayList<>();
        for (String key :
                identities.all().stream().map(identities::keyOf).collect(Collectors.toCollection(TreeSet::new))) {
            Offer serving = deployer.roster.offerOf(key);
            PluginHost.Plugin running = deployer.roster.installed(key);
            Set<PluginVersion> listed = new HashSet<>();
            if (serving != null && running != null) {
                listed.add(serving.version);
                boolean disabled = engine.settings()
                        .disabled()
                        .contains(identities.nameOf(serving).name());
                all.add(status(
                        serving,
                        disabled ? State.DISABLED : State.RUNNING,
                        disabled ? "the setting disabled names it" : "",
                        engine.providersOf(running.id()),
                        null));
            }
            for (Offer offer : filesOf(Set.of(key))) {
                if (offer.presence != Offer.Presence.GOING && listed.add(offer.version)) {
                    all.add(statusOf(offer, serving));
                }
            }
        }
        return all;
    }

    private PluginStatus statusOf(Offer offer, @Nullable Offer serving) {
        Deployment onTrial = trialOf(offer.version);
        if (onTrial != null) {
            TrialRun trial = requireNonNull(onTrial.trial());
            Tally tally = trial.tally();
            Stage stage =
                    engine.stageOf(requireNonNull(trial.pluginOf(offer.version)).id());
            return status(
                    offer,
                    State.ON_TRIAL,
                    trial.share() + ", and " + tally,
                    stage == null ? List.of() : stage.providers(),
                    tally);
        }
        Note verdict = deployer.ledger.verdictOn(offer);
        if (verdict != null) {
            return status(offer, State.TURNED_DOWN, verdict.reason(), List.of(), null);
        }
        DeploymentPlan plan = deployer.latest();
        String fault = offer.fault != null || plan == null
                ? offer.fault
                : plan.reasons().get(offer);
        if (offer.presence == Offer.Presence.THERE && fault != null) {
            return status(offer, State.REFUSED, fault.replaceFirst("\\.$", ""), List.of(), null);
        }
        if (serving != null && serving.version == offer.version) {
            return status(offer, State.REFUSED, "its bundle has been uninstalled: deploy it again", List.of(), null);
        }
        boolean due = plan == null || !plan.offers().contains(offer) || plan.chooses(offer);
        Offer newer = due ? null : requireNonNull(plan).chosen(plan.pluginOf(offer));
        return newer == null
                ? status(offer, State.PENDING, requireNonNullElse(offer.fault, "it is being deployed"), List.of(), null)
                : status(offer, State.SUPERSEDED, newer.file.getFileName() + " is preferred to it", List.of(), null);
    }

    private PluginStatus status(
            Offer offer, State state, String reason, List<ManagedProvider> providers, @Nullable Tally tally) {
        PluginName name = identities.nameOf(offer);
        List<Provider> described = providers.stream()
                .map(ManagedProvider::description)
                .filter(provider -> !provider.services().isEmpty())
                .sorted(Comparator.comparing(Description::label))
                .map(Provider.class::cast)
                .toList();
        return new PluginStatus(
                name.name(),
                name.version(),
                state,
                Reports.describe(offer).hideSecrets(reason),
                described,
                String.valueOf(offer.file.getFileName()),
                tally);
    }
}
