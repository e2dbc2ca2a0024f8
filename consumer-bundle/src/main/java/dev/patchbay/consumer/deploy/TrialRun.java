package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Change;
import dev.patchbay.ChangeListener;
import dev.patchbay.Probe;
import dev.patchbay.consumer.choice.Tally;
import dev.patchbay.consumer.choice.Tally.Ruling;
import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Trial;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** The trial of one deployment, from its first call to its outcome. */
final class TrialRun {
    private static final long POLL_MILLIS = 20;
    private static final Set<String> NEVER_CALLED = Set.of(Probe.class.getName(), ChangeListener.class.getName());

    private final Site site;
    private final Deployment deployment;
    private final Reports reports;
    private final List<Staged> versions;
    private final Trial trial;
    private final long began = System.nanoTime();
    private @Nullable String lack;
    private long lackingSince;

    enum Outcome {
        WON,
        LOST,
        /** One of its providers has gone or broken, and has not come back. */
        LACKING,
        CANCELLED
    }

    /** Begins it. */
    TrialRun(Site site, Deployment deployment, double percent, Reports reports) {
        this.site = site;
        this.deployment = deployment;
        this.reports = reports;
        versions = List.copyOf(deployment.staged);
        trial = site.engine.beginTrial(deployment.stages(), deployment.oldOrigins(), percent);
        tell(Change.Kind.ON_TRIAL, share(), 0);
        for (Update update : deployment.newVersions()) {
            reports.note(update.name() + " is on trial, from " + update.to().file + ": " + share() + ".");
            if (update.from() != null
                    && requireNonNull(update.to().jar).components().stream().anyMatch(Descriptor::isImmediate)) {
                reports.warn(
                        "Both versions of " + update.name().name()
                                + " run their immediate components during the trial. If those work by themselves, as a scheduled job does, they do that twice: then name it in the setting exclusive.");
            }
        }
    }

    /** A trial in which no call could take part would never end. */
    static boolean hasSomethingToCall(Site site, List<Staged> versions) {
        return versions.stream()
                .flatMap(version -> version.stage().providers().stream())
                .anyMatch(provider -> provider.obstacle() == null
                        && !site.engine.settings().switchesOff(provider.description())
                        && !NEVER_CALLED.containsAll(provider.description().services()));
    }

    String share() {
        return "it gets "
                + BigDecimal.valueOf(trial.percent()).stripTrailingZeros().toPlainString() + "% of the calls";
    }

    boolean isOpen() {
        return site.engine.trials().contains(trial);
    }

    Tally tally() {
        return trial.tally();
    }

    /** Null unless that version takes part. */
    @Nullable
    Plugin pluginOf(PluginVersion version) {
        return versions.stream()
                .filter(one -> one.update.to().version == version && !one.update.isReload())
                .map(Staged::plugin)
                .findFirst()
                .orElse(null);
    }

    Outcome await() {
        try {
            while (true) {
                Ruling ruling = trial.await(POLL_MILLIS);
                if (ruling == Ruling.TAKE_BACK) {
                    return Outcome.LOST;
                }
                if (deployment.isCancelled()
                        || !deployment.old.values().stream().allMatch(Plugin::isInstalled)) {
                    return Outcome.CANCELLED;
                }
                if (hasLackedTooLong()) {
                    return Outcome.LACKING;
                }
                if (ruling == Ruling.PROMOTE) {
                    if (lack == null) {
                        return Outcome.WON;
                    }
                    Waits.pause(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
                }
            }
        } catch (InterruptedException e) {
            return Outcome.CANCELLED;
        }
    }

    /** A provider may be restarting for a new configuration, and meanwhile all calls go to the control. */
    private boolean hasLackedTooLong() {
        String now = trial.lack();
        if ((now == null) != (lack == null)) {
            lackingSince = System.nanoTime();
            site.engine.outdatePlans();
        }
        lack = now;
        return now != null && System.nanoTime() - lackingSince >= TimeUnit.MILLISECONDS.toNanos(site.graceMillis());
    }

    void promoted() {
        tell(Change.Kind.PROMOTED, tally().toString(), System.nanoTime() - began);
    }

    /** Closes the new versions to calls, has them drained and unloaded, and returns why. */
    String takeBack(Outcome outcome) {
        String reason =
                switch (outcome) {
                    case LOST -> "it has lost its trial: " + tally() + ". The last failure was: " + trial.lastFailure();
                    case LACKING -> "its trial cannot go on, since " + lack;
                    case WON, CANCELLED -> "its trial was ended, with no ruling";
                };
        Map<Plugin, PluginName> leaving = new LinkedHashMap<>();
        for (int i = versions.size() - 1; i >= 0; i--) {
            leaving.put(versions.get(i).plugin(), versions.get(i).update.name());
            for (ManagedProvider provider : versions.get(i).stage().providers()) {
                reason = provider.description().hideSecrets(reason);
            }
        }
        site.retire(trial.takeBack(), leaving, Set.of(), () -> {});
        tell(Change.Kind.TAKEN_BACK, reason, System.nanoTime() - began);
        return reason;
    }

    void sayTakenBack(String reason) {
        for (Update update : deployment.newVersions()) {
            reports.note(update.name() + " is taken back: " + reason.replaceFirst("\\.$", "") + ".");
        }
    }

    private void tell(Change.Kind kind, String cause, long nanos) {
        for (Update update : deployment.newVersions()) {
            site.engine.history().record(kind, update.name().name(), Reports.describe(update.to()), cause, nanos);
        }
    }
}
