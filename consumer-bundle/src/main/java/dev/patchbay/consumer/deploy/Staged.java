package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Update.Rigour;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Drivers;
import dev.patchbay.consumer.plugin.Flaw;
import dev.patchbay.consumer.plugin.Links;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A new version, out of callers' sight, with the steps of the proof that it has taken. It outlives a deployment that fails for
 * another's fault if the next plan wants it too, since some code works only once in a JVM.
 */
final class Staged {
    final Update update;

    /** The version that it is to replace. */
    final @Nullable Plugin old;

    /** What is to be said of it once it runs. */
    final List<Flaw> flaws = new ArrayList<>();

    /** Whether Links, which could only warn of it, is left until after the start. */
    boolean unchecked;

    private final Site site;
    private final DeploymentPlan plan;
    private final Plugin loaded;

    /** In a framework, a version that replaces another in place moves into that one's bundle. */
    private Plugin plugin;

    private Stage stage;
    private @Nullable Set<String> tolerated;
    private boolean started;
    private @Nullable Step starting;
    private @Nullable Step activating;
    private @Nullable Step proving;
    private @Nullable Step asking;
    private @Nullable Probing probing;
    private volatile List<String> dropped = List.of();
    private boolean hung;

    Staged(Site site, DeploymentPlan plan, Update update, @Nullable Plugin old, LongPredicate visible) throws Refusal {
        this.site = site;
        this.plan = plan;
        this.update = update;
        this.old = old;
        loaded = site.host.load(requireNonNull(update.to().jar), update.name(), visible, old);
        plugin = loaded;
        stage = site.engine.stage(loaded.id());
    }

    Plugin plugin() {
        return plugin;
    }

    Stage stage() {
        return stage;
    }

    /** Whether it can go on in another plan, which has the same versions round it. */
    boolean suits(DeploymentPlan next, Update wanted) {
        return wanted.isSameAs(update) && next.needs(wanted).equals(plan.needs(update));
    }

    boolean isIdle() {
        return plan.isIdle(update.to());
    }

    boolean hasHung() {
        return hung;
    }

    /** The providers of the old version that it lacks, and that have moved to no other jar. */
    List<String> dropped() {
        return dropped;
    }

    /** The step Links. */
    void link(boolean atTheStart) throws Refusal {
        if (tolerated == null) {
            boolean warnOnly = update.rigour() == Rigour.NONE;
            ClassSpace classes = plugin.classes();
            unchecked = warnOnly && atTheStart && classes.jar().hasAllItsClassesIn(classes.loader());
            List<Flaw> found = unchecked ? List.of() : Links.of(classes, !warnOnly);
            String driver = warnOnly || update.before().isEmpty()
                    ? null
                    : Drivers.lostSince(update.jarsBefore().get(0), classes);
            if (driver != null && !update.tolerated().contains(driver)) {
                throw new Refusal(
                        Kind.LINKS,
                        "it connects to a database, and lacks the driver " + driver
                                + " of the version before it: add the driver's jar. To do without, remove the plugin first",
                        Set.of(driver));
            }
            tolerated = found.isEmpty() ? Set.of() : judge(found, warnOnly);
        }
    }

    /** A flaw that the running version has too refuses nothing. Returns the subjects of those. */
    private Set<String> judge(List<Flaw> found, boolean warnOnly) throws Refusal {
        ClassSpace running = classesOfOld();
        Set<String> known = new HashSet<>();
        Set<String> excused = new HashSet<>(update.tolerated());
        for (Flaw flaw : running == null ? List.<Flaw>of() : Links.of(running, true)) {
            known.add(flaw.subject());
            if (flaw.sure()) {
                excused.add(flaw.subject());
            }
        }
        Map<String, String> refusing = new LinkedHashMap<>();
        for (Flaw flaw : found) {
            boolean lost = flaw.isAbsentOnlySince(update.jarsBefore(), running);
            boolean sure = flaw.sure() || (lost && !flaw.ofLibrary());
            boolean doubtful = lost || flaw.isOfService() || (running != null && !flaw.isCommonplace());
            if (sure && !warnOnly && !excused.contains(flaw.subject())) {
                refusing.put(flaw.subject(), flaw.text());
            } else if (!known.contains(flaw.subject()) && (sure || doubtful)) {
                flaws.add(flaw);
            }
        }
        if (!refusing.isEmpty()) {
            Set<String> subjects = new HashSet<>(refusing.keySet());
            subjects.addAll(update.tolerated());
            throw new Refusal(Kind.LINKS, refusing.values().iterator().next(), subjects);
        }
        excused.addAll(known);
        return excused;
    }

    private @Nullable ClassSpace classesOfOld() {
        try {
            return old == null ? null : old.classes();
        } catch (Refusal unresolved) {
            return null;
        }
    }

    /** @param check throws if the deployment is no longer wanted */
    void start(Runnable check) throws Refusal {
        if (site.host.isFramework() || requireNonNull(update.to().jar).listsDrivers()) {
            starting = starting != null ? starting : begin(plugin::start);
            await(starting, check);
        } else if (!started) {
            started = true;
            plugin.start();
        }
    }

    /** Activates its immediate components, where no SCR does. */
    void activate(Runnable check) throws Refusal {
        if (!site.host.isFramework()
                && requireNonNull(update.to().jar).components().stream().anyMatch(Descriptor::isImmediate)) {
            activating = activating != null ? activating : begin(plugin::activate);
            await(activating, check);
            for (ManagedProvider provider :
                    update.rigour() == Rigour.NONE ? stage.providers() : List.<ManagedProvider>of()) {
                Failure failure = provider.failure();
                if (failure != null && provider.isNews(failure.reason())) {
                    Warnings.warn(provider.description() + " is broken: " + failure.reason());
                }
            }
        }
    }

    /** The steps that need it running: Is satisfied, and Starts. */
    void prove(Predecessors predecessors, List<Stage> companions, Runnable check) throws Refusal {
        if (update.rigour() == Rigour.STARTS || update.rigour() == Rigour.ALL) {
            if (proving == null) {
                Proof proof = new Proof(site.engine, this, predecessors, companions, requireNonNull(tolerated));
                proving = begin(() -> dropped = proof.demand());
            }
            await(proving, check);
        }
    }

    /** The step Probes. Each deployment takes it anew, since the probes may have changed. */
    void probe(boolean atTheStart, Runnable check) throws Refusal {
        probing = null;
        if (asking != null) {
            asking.interrupt();
        }
        if (atTheStart && update.rigour() != Rigour.STARTS && update.rigour() != Rigour.ALL) {
            return;
        }
        Probing next = new Probing(site.engine, this, atTheStart);
        if (next.isDue()) {
            long limit = site.engine.settings().swapDrainMillis();
            asking = new Step("patchbay-probe", limit, next::demand);
            probing = next;
            if (!asking.await(check)) {
                hung = true;
                probing = null;
                throw new Refusal(
                        atTheStart ? Kind.PROBE : Kind.FINAL,
                        next.whatHangs() + " has not ended after " + limit
                                + " ms: mend what hangs, or raise swap.drain.millis");
            }
        }
    }

    /** Null unless it has failed a probe. */
    @Nullable
    Probing failedProbing() {
        return probing != null && probing.hasFailed() ? probing : null;
    }

    private Step begin(Step.Code code) {
        return new Step("patchbay-stage", site.engine.settings().swapDrainMillis(), code);
    }

    private void await(Step step, Runnable check) throws Refusal {
        if (!step.await(check)) {
            hung = true;
            throw new Refusal(
                    step == proving ? Kind.HANG : Kind.FINAL,
                    "it has not started after " + site.engine.settings().swapDrainMillis()
                            + " ms: shorten its activation, or raise swap.drain.millis");
        }
    }

    /** From now on it is the old version's bundle, which is about to be updated to it. */
    void moveIn() {
        stage.close();
        plugin = requireNonNull(old);
        stage = site.engine.stage(plugin.id());
    }

    /** Whether it has taken over the bundle of the old version, which must therefore not be uninstalled. */
    boolean hasMovedIn() {
        return plugin != loaded;
    }

    /** Ends whatever it is doing. It will never be shown. */
    void abandon() {
        stage.discard();
        for (Step step : new Step[] {starting, activating, proving, asking}) {
            if (step != null) {
                step.interrupt();
            }
        }
    }

    void unload() {
        loaded.uninstall();
        if (!hasMovedIn()) {
            stage.close();
        }
    }
}
