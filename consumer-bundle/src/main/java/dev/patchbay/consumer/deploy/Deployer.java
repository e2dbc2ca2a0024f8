package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Situation.Refused;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what runs, what is offered and what was refused. Whenever one of them changes it makes a plan, and runs each group of
 * that as a {@link Deployment} on a thread of its own. No plugin's code runs under its lock.
 */
public final class Deployer implements Deployment.Owner, AutoCloseable {
    /** How long a proved deployment waits for the others of its look, so that all are switched in one write. */
    private static final long TOGETHER_MILLIS = 2000;

    private final Site site;
    private final Clerk clerk;
    private final Manner manner;

    /** Null for a swap of the shell's. */
    final @Nullable Shelf shelf;

    // All of these are guarded by this.
    final Reports reports;
    final Roster roster;
    final Ledger ledger;
    private final List<Refused> refused = new ArrayList<>();
    private final Map<Deployment, Run> underWay = new LinkedHashMap<>();
    private final Spares spares;
    private @Nullable DeploymentPlan latest;
    private boolean opening;
    private boolean closed;
    private boolean closesWhenIdle;
    private long looks;
    private long arrivals;
    private long switches;

    /** While a caller waits for the outcome, it runs the deployments itself. */
    private @Nullable Deque<Deployment> onTheCallersThread;

    /** The thread that is deploying the first jars. */
    private @Nullable Thread opener;

    /** Takes one line for each thing that happens to a jar. */
    public interface Messages {
        void say(String message, boolean fault);
    }

    private static final class Run {
        final long look;
        final long switchesBefore;
        boolean proved;
        boolean switched;

        Run(long look, long switchesBefore) {
            this.look = look;
            this.switchesBefore = switchesBefore;
        }
    }

    public Deployer(Site site, Messages messages, Shelf shelf) {
        this(site, messages, shelf, Manner.BESIDE);
    }

    Deployer(Site site, Messages messages, @Nullable Shelf shelf, Manner manner) {
        this.site = site;
        this.shelf = shelf;
        this.manner = manner;
        reports = new Reports(site.engine, messages);
        roster = new Roster(site.host);
        ledger = new Ledger(roster);
        spares = new Spares(site);
        clerk = new Clerk(this, ledger, shelf);
    }

    /** The line that tells of a refusal. */
    public static String notUsed(Path file, String reason, boolean anotherRuns) {
        return file + " is not used: " + reason.replaceFirst("\\.$", "") + "."
                + (anotherRuns && !reason.contains(InPlace.NOT_BACK) ? " The version that is running stays." : "");
    }

    /** Deploys the first jars, and returns when they run or are refused. False if one cannot be used. */
    public boolean open(List<Offer> first, List<Note> notes) {
        synchronized (this) {
            opener = Thread.currentThread();
            ledger.file(first, notes);
            roster.adopt(first);
        }
        site.deployers.add(this);
        try {
            DeploymentPlan plan = deployNow(true);
            boolean sound;
            synchronized (this) {
                sound = reports.opened(plan, roster);
            }
            if (!notes.isEmpty()) {
                // Unfinished trials begin again.
                deployNow(false);
            }
            return sound;
        } finally {
            synchronized (this) {
                opener = null;
                notifyAll();
            }
        }
    }

    DeploymentPlan deployNow(boolean atTheStart) {
        Deque<Deployment> due = new ArrayDeque<>();
        synchronized (this) {
            opening = atTheStart;
            onTheCallersThread = due;
            plan();
        }
        while (true) {
            Deployment next;
            synchronized (this) {
                next = due.poll();
                if (next == null) {
                    onTheCallersThread = null;
                    opening = false;
                    return requireNonNull(latest);
                }
            }
            next.run();
        }
    }

    /**
     * Takes a new look at the jars, and returns at once. Their private copies must last until the next.
     *
     * @param look the number of the latest arrivals
     */
    public synchronized void offer(List<Offer> now, List<Note> notes, long look) {
        ledger.file(now, notes);
        arrivals = look;
        look();
    }

    /** Plans as if the edit of a request were made. */
    synchronized void submit(Request request, long look) {
        ledger.add(request);
        request.removed.forEach(roster::own);
        refused.removeIf(one -> request.wanted().contains(one.version()));
        arrivals = look;
        look();
    }

    /** Call it when the ledger has changed. */
    synchronized void look() {
        looks++;
        noteOffers();
        plan();
    }

    private void noteOffers() {
        List<Offer> now = ledger.offers(false);
        reports.noteLook(now);
        if (!closed) {
            roster.adopt(now);
        }
        roster.noteWhatHasGone(now, arrivals);
        Set<PluginVersion> known = roster.versions();
        now.forEach(offer -> known.add(offer.version));
        ledger.filed().forEach(offer -> known.add(offer.version));
        refused.removeIf(
                one -> !known.contains(one.version()) || (one.beside() != null && !known.containsAll(one.beside())));
    }

    /** Warns of what refuses nothing in the versions that have begun to run. */
    public void checkNewVersions() {
        List<Staged> fresh;
        synchronized (this) {
            fresh = List.copyOf(roster.fresh);
            roster.fresh.clear();
        }
        reports.lookAgainAt(fresh, site);
    }

    /** Whether {@link #checkNewVersions} has something to do, or soon may have. */
    public synchronized boolean isBusy() {
        return !underWay.isEmpty() || !roster.fresh.isEmpty();
    }

    /** The jar that runs and has the same name and bytes, so that a renamed or touched file changes nothing; or null. */
    public synchronized @Nullable PluginJar retainRunningTwinOf(PluginJar jar) {
        PluginJar twin = roster.twinOf(jar);
        return twin == null ? null : twin.retain();
    }

    Situation situation(List<Offer> offers) {
        List<Set<PluginVersion>> bonds = new ArrayList<>();
        for (Request request : ledger.requests()) {
            bonds.add(request.wanted());
        }
        for (Deployment deployment : underWay.keySet()) {
            for (Request request : deployment.requests) {
                if (request.committing) {
                    bonds.add(request.wanted());
                }
            }
        }
        return new Situation(
                roster.asRunning(),
                offers,
                List.copyOf(refused),
                opening,
                site.host.isFramework(),
                site.host.applicationsClasses(),
                bonds);
    }

    /** Fails the requests that cannot be met, before anything is cancelled for their sake. */
    private DeploymentPlan planForSoundRequests() {
        boolean trials = site.engine.settings().trials().percent() > 0 || ledger.hasUnfinishedTrials();
        Situation situation = situation(ledger.offers(opening && trials));
        DeploymentPlan plan = trials && !opening ? Urgency.plan(situation, ledger) : new DeploymentPlan(situation);
        for (Request request : List.copyOf(ledger.requests())) {
            if (request.committing) {
                continue;
            }
            plan = Urgency.forRequest(request, plan, situation, ledger);
            Request.Failure failure = request.overtakenIn(ledger);
            failure = failure == null ? request.failureIn(plan) : failure;
            failure = failure == null && trials ? Urgency.delayOf(request, plan, ledger) : failure;
            if (failure != null) {
                request.end(failure);
                noteOffers();
                return planForSoundRequests();
            }
        }
        return plan;
    }

    private void plan() {
        closed |= site.host.isEnding();
        DeploymentPlan plan = planForSoundRequests();
        latest = plan;
        List<List<Update>> groups = closed ? List.of() : plan.groups();
        spares.keepFor(plan, groups);
        Set<String> busy = new HashSet<>();
        Set<String> onTrial = new HashSet<>();
        for (Deployment deployment : underWay.keySet()) {
            busy.addAll(deployment.plugins);
            if (groups.stream().anyMatch(deployment::isFor)) {
                noteRequestsOf(deployment);
                onTrial.addAll(deployment.openTrial() == null ? Set.of() : deployment.plugins);
            } else if (!deployment.bound) {
                deployment.cancel();
            }
        }
        Set<String> changing = new HashSet<>(busy);
        for (List<Update> group : groups) {
            Set<String> plugins = new HashSet<>();
            for (Update update : group) {
                plugins.add(update.plugin());
            }
            changing.addAll(plugins);
            if (Collections.disjoint(busy, plugins)) {
                begin(plan, group);
            }
        }
        if (!opening && !closed) {
            roster.followFiles(plan);
            reports.tell(plan, roster, changing, onTrial);
            reports.tellOfVerdicts(ledger.leftOutOf(plan), plan);
        }
        notifyAll();
    }

    private void noteRequestsOf(Deployment deployment) {
        for (Request request : deployment.trial() == null ? ledger.requests() : List.<Request>of()) {
            if (!request.committing && deployment.updates.stream().anyMatch(request::asksFor)) {
                deployment.requests.add(request);
            }
        }
    }

    private void begin(DeploymentPlan plan, List<Update> group) {
        Deployment deployment = new Deployment(site, plan, group, spares.takeFor(group), this);
        noteRequestsOf(deployment);
        underWay.put(deployment, new Run(looks, switches));
        if (onTheCallersThread != null) {
            onTheCallersThread.add(deployment);
        } else {
            Waits.daemon("patchbay-deploy", deployment).start();
        }
    }

    @Override
    public synchronized @Nullable Plugin running(String plugin) {
        return roster.installed(plugin);
    }

    @Override
    public synchronized List<PluginJar> runningBesides(Set<String> plugins) {
        return roster.jarsBesides(plugins);
    }

    @Override
    public Manner manner() {
        return manner;
    }

    @Override
    public Clerk clerk() {
        return clerk;
    }

    @Override
    public Reports reports() {
        return reports;
    }

    @Override
    public boolean isOneOff() {
        return shelf == null;
    }

    @Override
    public synchronized boolean isRequested(Deployment deployment) {
        return !deployment.requests.isEmpty();
    }

    @Override
    public synchronized void trialHasBegun(Deployment deployment) {
        deployment.bound = false;
        endRequestsOf(deployment, null);
        plan();
    }

    /** @param fault null if they are met */
    private void endRequestsOf(Deployment deployment, @Nullable String fault) {
        for (Request request :
                deployment.bound || deployment.trial() != null ? deployment.requests : Set.<Request>of()) {
            if (request.committing) {
                request.end(fault == null ? null : request.because(fault));
            }
        }
    }

    Set<Deployment> underWay() {
        return underWay.keySet();
    }

    @Nullable
    DeploymentPlan latest() {
        return latest;
    }

    @Nullable
    Thread opener() {
        return opener;
    }

    boolean isClosed() {
        return closed;
    }

    @Override
    public synchronized boolean switchOver(Deployment proved, boolean atOnce) {
        Run run = requireNonNull(underWay.get(proved));
        run.proved = true;
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(atOnce ? 0 : TOGETHER_MILLIS);
        while (!run.switched && !proved.isCancelled() && awaitsOthers(run) && System.nanoTime() - deadline < 0) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            } catch (InterruptedException e) {
                break;
            }
        }
        if (!run.switched && (atOnce || !proved.isCancelled())) {
            List<Deployment> together = new ArrayList<>();
            for (Map.Entry<Deployment, Run> other : underWay.entrySet()) {
                Run its = other.getValue();
                if (its == run
                        || (its.proved && !its.switched && !other.getKey().isCancelled())) {
                    its.switched = true;
                    together.add(other.getKey());
                }
            }
            roster.switchOver(site, together, reports, !opening);
            for (Deployment switched : together) {
                endRequestsOf(switched, null);
            }
            if (!opening) {
                switches++;
                // What a version lacked may have come now.
                refused.removeIf(Deployer::mayBeMended);
            }
            notifyAll();
        }
        return run.switched;
    }

    private boolean awaitsOthers(Run run) {
        for (Map.Entry<Deployment, Run> each : underWay.entrySet()) {
            Run other = each.getValue();
            if (!other.proved
                    && other.look == run.look
                    && each.getKey().trial() == null
                    && onTheCallersThread == null) {
                return true;
            }
        }
        return false;
    }

    private static boolean mayBeMended(Refused one) {
        return one.refusal().kind() == Kind.LINKS || one.refusal().kind() == Kind.LACKS;
    }

    @Override
    public synchronized void ended(Deployment deployment, @Nullable Refused refusal, List<Staged> left) {
        Run run = requireNonNull(underWay.remove(deployment));
        if (refusal != null && (run.switchesBefore == switches || !mayBeMended(refusal))) {
            refused.add(refusal);
        }
        left.forEach(spares::add);
        endRequestsOf(deployment, "its files are in the folder, but it has not come to serve: see the log");
        closed |= isOneOff() && deployment.trial() != null;
        plan();
        if (closesWhenIdle) {
            closeWhenIdle();
        }
    }

    synchronized void closeWhenIdle() {
        closesWhenIdle = true;
        if (underWay.isEmpty()) {
            close();
        }
    }

    /** For {@code check}: each jar's findings, with whether they are faults. It leaves the plugins in disorder. */
    public Map<Path, Map<String, Boolean>> review() {
        Map<Offer, Plugin> running = new HashMap<>();
        Map<Offer, String> plugins = new LinkedHashMap<>();
        synchronized (this) {
            closed = true;
            for (Offer offer : requireNonNull(latest).offers()) {
                plugins.put(offer, requireNonNull(latest).pluginOf(offer));
                Plugin plugin = roster.installed(requireNonNull(latest).pluginOf(offer));
                if (plugin != null && roster.runs(offer)) {
                    running.put(offer, plugin);
                }
            }
        }
        return Review.ofAll(site, plugins, running);
    }

    /** Ends the deployments that are under way. The plugins stay as they are. */
    @Override
    public synchronized void close() {
        closed = true;
        site.deployers.remove(this);
        for (Request request : ledger.requests()) {
            if (!request.committing) {
                request.end(request.because("the Patchbay is being closed"));
            }
        }
        for (Deployment deployment : underWay.keySet()) {
            if (!deployment.bound) {
                deployment.cancel();
            }
        }
        notifyAll();
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(site.engine.settings().graceMaxMillis());
        try {
            while (!underWay.isEmpty() && !Step.isThisThread() && System.nanoTime() - deadline < 0) {
                TimeUnit.NANOSECONDS.timedWait(this, deadline - System.nanoTime());
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        roster.close();
        ledger.forget(any -> true);
    }
}
