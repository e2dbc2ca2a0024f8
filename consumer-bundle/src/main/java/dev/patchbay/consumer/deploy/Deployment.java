package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Update.Rigour;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One try to change a group of plugins: stage them all, prove them all, and switch them in one write. Until that write, the
 * versions that run are not touched, unless they are {@linkplain InPlace exclusive}.
 */
final class Deployment implements Runnable {
    final List<Update> updates;
    final long began = System.nanoTime();

    /** In the order in which they are proved. */
    final List<Staged> staged = new ArrayList<>();

    /** The versions that it replaces or removes, by plugin. */
    final Map<String, Plugin> old = new LinkedHashMap<>();

    final Set<String> plugins = new HashSet<>();

    /** The requests that wait for it, or have. Guarded by its owner's lock. */
    final Set<Request> requests = new HashSet<>();

    /** Whether the folder has been changed for it, so that it must go through. Guarded by that lock too. */
    boolean bound;

    private final Site site;
    private final DeploymentPlan plan;
    private final Owner owner;
    private final Map<String, Staged> inherited;
    private final Exclusives exclusives;
    private final Runnable check = this::check;
    /** All that it has staged, even if they have been discarded since. */
    private final List<Staged> tried = new ArrayList<>();

    private volatile boolean cancelled;
    private volatile @Nullable TrialRun trial;
    private boolean claimed;
    private boolean abandoned;

    /** The update that is to blame if the present step fails. */
    private Update current;

    /** Who runs a deployment. */
    interface Owner {
        /** The version of a plugin that runs now. */
        @Nullable
        Plugin running(String plugin);

        /**
         * Makes the switch. False if it is no longer wanted.
         *
         * @param atOnce whether callers are waiting for it
         */
        boolean switchOver(Deployment proved, boolean atOnce);

        List<PluginJar> runningBesides(Set<String> plugins);

        Clerk clerk();

        /** Whether a caller waits for it, whose jars are not in the folder yet. */
        boolean isRequested(Deployment deployment);

        /** Whether it is the shell's, and has no folder. */
        boolean isOneOff();

        Reports reports();

        void trialHasBegun(Deployment deployment);

        Manner manner();

        /** Takes the outcome, and the versions that it had staged and that are not to blame. */
        void ended(Deployment deployment, Situation.@Nullable Refused refused, List<Staged> left);
    }

    /** A part of a deployment. It returns true if the rest goes on, on another thread. */
    private interface Phase {
        boolean run() throws Refusal;
    }

    /** The plan has changed. */
    private static final class Cancelled extends RuntimeException {
        private static final long serialVersionUID = 1;
    }

    /** @param inherited versions that an earlier deployment has staged, by plugin */
    Deployment(Site site, DeploymentPlan plan, List<Update> updates, Map<String, Staged> inherited, Owner owner) {
        this.site = site;
        this.plan = plan;
        this.updates = updates;
        this.inherited = inherited;
        this.owner = owner;
        exclusives = new Exclusives(site, plan, updates, old, owner.manner());
        current = updates.get(0);
        for (Update update : updates) {
            plugins.add(update.plugin());
            if (update.to().jar != null) {
                update.to().jar.retain();
            }
        }
    }

    boolean isFor(List<Update> wanted) {
        for (int i = 0; i < updates.size(); i++) {
            if (wanted.size() != updates.size() || !wanted.get(i).isSameAs(updates.get(i))) {
                return false;
            }
        }
        return true;
    }

    /** Has no effect once a running version has been stopped for it. */
    void cancel() {
        cancelled = true;
    }

    boolean isCancelled() {
        return cancelled;
    }

    /** Null unless it has come as far as a trial. */
    @Nullable
    TrialRun trial() {
        return trial;
    }

    /** Null unless its trial is still undecided. */
    @Nullable
    TrialRun openTrial() {
        TrialRun run = trial;
        return run != null && run.isOpen() ? run : null;
    }

    boolean isOneOff() {
        return owner.isOneOff();
    }

    /** The updates that bring in a jar which does not run yet. */
    List<Update> newVersions() {
        return updates.stream()
                .filter(update -> !update.isReload() && !update.to().isRemoval())
                .toList();
    }

    private void check() {
        if (cancelled) {
            throw new Cancelled();
        }
    }

    @Override
    public void run() {
        attempt(() -> {
            site.claim(this, check);
            claimed = true;
            return deploy();
        });
    }

    private void attempt(Phase phase) {
        Situation.Refused refused = null;
        boolean goesOn = false;
        try {
            goesOn = phase.run();
        } catch (Cancelled e) {
            // What it has staged goes to the next deployment, or is discarded.
        } catch (Refusal | RuntimeException | Error e) {
            Refusal refusal = Refusal.of(e);
            if (!abandoned) {
                refused = trial == null ? refuse(refusal) : refused(refusal, false);
            } else if (refusal.reason().contains(InPlace.NOT_BACK)) {
                owner.reports().warn(Deployer.notUsed(current.to().file, refusal.reason(), true));
            }
        } finally {
            if (!goesOn) {
                end(refused);
            }
        }
    }

    private void end(Situation.@Nullable Refused refused) {
        if (claimed) {
            site.release(plugins);
        }
        List<Staged> left = new ArrayList<>(staged);
        left.addAll(inherited.values());
        owner.ended(this, refused, left);
        for (Update update : updates) {
            if (update.to().jar != null) {
                update.to().jar.release();
            }
        }
    }

    private boolean deploy() throws Refusal {
        stage();
        for (Staged version : staged) {
            current = version.update;
            version.link(plan.isOpening());
        }
        Predecessors predecessors = new Predecessors(site.engine, old.values(), owner.runningBesides(plugins));
        exclusives.find(staged);
        List<Staged> later = new ArrayList<>();
        List<Staged> first = new ArrayList<>();
        for (Staged version : staged) {
            (exclusives.waitsForAPlace(version) ? later : first).add(version);
        }
        prove(first, predecessors, check);
        if (!later.isEmpty()) {
            check();
            replaceInPlace(later, predecessors);
            return false;
        }
        double share = shareOnTrial();
        boolean onTrial = share > 0;
        if (!owner.clerk().commit(this, share, false)) {
            throw new Cancelled();
        }
        if (onTrial) {
            TrialRun begun = new TrialRun(site, this, share, owner.reports());
            trial = begun;
            owner.trialHasBegun(this);
            Waits.daemon("patchbay-trial", () -> attempt(() -> seeThrough(begun)))
                    .start();
        } else if (!switchOver(false)) {
            throw new Cancelled();
        }
        return onTrial;
    }

    /** 0 if it is to have no trial. */
    private double shareOnTrial() {
        double share = plan.isOpening() || old.isEmpty() || owner.manner() == Manner.RETURN
                ? 0
                : owner.clerk().shareOf(this, site.engine.settings().trials().percent());
        return share > 0 && TrialRun.hasSomethingToCall(site, staged) ? share : 0;
    }

    private boolean switchOver(boolean atOnce) {
        if (!owner.switchOver(this, atOnce)) {
            return false;
        }
        List<Staged> serving = List.copyOf(staged);
        staged.clear();
        serving.forEach(version -> version.plugin().serves());
        site.rebind();
        owner.clerk().endTrialsOf(this);
        return true;
    }

    private boolean seeThrough(TrialRun run) throws Refusal {
        TrialRun.Outcome outcome = run.await();
        if (outcome == TrialRun.Outcome.WON && switchOver(false)) {
            run.promoted();
            return false;
        }
        // A version that has served is drained, and never staged again.
        staged.clear();
        String reason = run.takeBack(outcome);
        if (outcome == TrialRun.Outcome.LOST && owner.clerk().turnDown(this, newVersions(), Note.By.TRIAL, reason)) {
            return false;
        }
        boolean failed = outcome == TrialRun.Outcome.LOST || outcome == TrialRun.Outcome.LACKING;
        if (!failed || isOneOff()) {
            run.sayTakenBack(reason);
        }
        if (failed) {
            current = newVersions().get(0);
            throw new Refusal(reason);
        }
        return false;
    }

    private void replaceInPlace(List<Staged> later, Predecessors predecessors) throws Refusal {
        List<Staged> exclusive =
                later.stream().filter(exclusives.inPlace::contains).toList();
        List<Plugin> givers = later.stream()
                .filter(version -> version.update.conflicted())
                .flatMap(version -> exclusives.giversOf(version.update).stream())
                .filter(giver -> exclusive.stream().noneMatch(version -> giver.equals(version.old)))
                .distinct()
                .toList();
        current = (exclusive.isEmpty() ? later : exclusive).get(0).update;
        staged.removeAll(later);
        try (InPlace places = new InPlace(site, exclusive, givers, later, predecessors)) {
            Runnable rejoin = () -> {
                staged.addAll(later);
                join();
            };
            places.replace(
                    old.values(),
                    owner.manner() == Manner.UPDATE,
                    rejoin,
                    () -> prove(later, predecessors, () -> {}),
                    this::commitInPlace);
            if (shareOnTrial() > 0) {
                for (Update update : newVersions()) {
                    boolean own = exclusive.isEmpty()
                            || exclusive.stream().anyMatch(version -> version.update.isSameAs(update));
                    owner.reports()
                            .note(update.name() + " can have no trial, since it "
                                    + (own
                                            ? "is exclusive and replaces the running version in place"
                                            : "changes together with an exclusive plugin")
                                    + ": it gets all the calls at once.");
                }
            }
            switchOver(true);
        } catch (Refusal e) {
            staged.removeAll(later);
            throw e;
        }
    }

    private void commitInPlace() throws Refusal {
        abandoned = !owner.clerk().commit(this, 0, true);
        if (abandoned) {
            throw new Refusal("its deployment was given up");
        }
    }

    private void stage() throws Refusal {
        Set<Long> replaced = new HashSet<>();
        List<Update> order = new ArrayList<>();
        boolean proved = false;
        for (Update update : updates) {
            Plugin running = update.from() == null ? null : owner.running(update.plugin());
            if (running != null) {
                old.put(update.plugin(), running);
                replaced.add(running.id());
            }
            if (!update.to().isRemoval()) {
                order.add(update);
                proved |= update.rigour() != Rigour.NONE;
            }
        }
        if (proved && order.size() > 1) {
            // What others need comes first, so that a fault is found in the version that has it.
            Map<String, Integer> needs = new HashMap<>();
            order.forEach(
                    update -> needs.put(update.plugin(), plan.needs(update).size()));
            order.sort(Comparator.comparingInt(update -> needs.getOrDefault(update.plugin(), 0)));
        }
        Set<Long> companions = new HashSet<>();
        LongPredicate visible = id -> companions.contains(id) || (!replaced.contains(id) && !site.engine.isStaged(id));
        for (Update update : order) {
            current = update;
            Staged version = inherited.remove(update.plugin());
            version = version != null ? version : new Staged(site, plan, update, old.get(update.plugin()), visible);
            staged.add(version);
            tried.add(version);
            companions.add(version.plugin().id());
        }
        join();
    }

    private void join() {
        Stage.join(stages(), oldOrigins());
    }

    List<Stage> stages() {
        List<Stage> stages = new ArrayList<>();
        for (Staged version : staged) {
            stages.add(version.stage());
        }
        return stages;
    }

    Set<Long> oldOrigins() {
        Set<Long> origins = new HashSet<>();
        for (Plugin plugin : old.values()) {
            origins.add(plugin.id());
        }
        return origins;
    }

    /** All are started before any is proved, since they may need each other. */
    private void prove(List<Staged> versions, Predecessors predecessors, Runnable wanted) throws Refusal {
        for (Staged version : versions) {
            current = version.update;
            wanted.run();
            version.start(wanted);
        }
        for (Staged version : versions) {
            current = version.update;
            version.activate(wanted);
        }
        List<Stage> companions = stages();
        for (Staged version : versions) {
            current = version.update;
            version.prove(predecessors, companions, wanted);
        }
        for (Staged version : versions) {
            current = version.update;
            version.probe(plan.isOpening(), wanted);
        }
    }

    /** Discards the version that is to blame, and words what the plan must know of it. Null if a verdict says that. */
    private Situation.@Nullable Refused refuse(Refusal refusal) {
        Staged blamed = tried.stream()
                .filter(one -> one.update.isSameAs(current))
                .findFirst()
                .orElse(null);
        // One that was tried in place has been discarded already.
        boolean beside = staged.contains(blamed);
        boolean hung = beside
                ? requireNonNull(blamed).hasHung()
                : exclusives.inPlace.stream().anyMatch(Staged::hasHung);
        Refusal worded =
                new Blame(site, current, old.get(current.plugin()), exclusives.giversOf(current)).word(refusal, beside);
        Probing probing = blamed == null || plan.isOpening() ? null : blamed.failedProbing();
        Probing.Control control = probing == null ? Probing.Control.UNKNOWN : probing.control();
        if (beside) {
            staged.remove(blamed);
            Waits.join(
                    site.discard(requireNonNull(blamed)),
                    hung ? 0 : site.engine.settings().drainMillis());
        }
        if (control == Probing.Control.SOUND && !owner.isRequested(this) && turnDown(worded.reason())) {
            return null;
        }
        return refused(
                control != Probing.Control.FAILS_TOO
                        ? worded
                        : new Refusal(
                                worded.reason().replaceFirst("\\.$", "")
                                        + ". The running version fails it too, so this may be an outage: try again once that is over"),
                hung);
    }

    /** A version that is only loaded anew has failed for the sake of the new ones that it needs. */
    private boolean turnDown(String reason) {
        Set<String> guilty = current.isReload() ? plan.needs(current).keySet() : Set.of(current.plugin());
        return owner.clerk()
                .turnDown(
                        this,
                        newVersions().stream()
                                .filter(update -> guilty.contains(update.plugin()))
                                .toList(),
                        Note.By.PROBE,
                        current.isReload() ? "with it, " + current.name() + " would not work: " + reason : reason);
    }

    private Situation.Refused refused(Refusal refusal, boolean hung) {
        return new Situation.Refused(
                current.to().version,
                hung && !current.isReload()
                        ? null
                        : Set.copyOf(plan.needs(current).values()),
                refusal);
    }
}
