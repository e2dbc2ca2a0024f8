package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Situation.Refused;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Flaw;
import dev.patchbay.consumer.plugin.Links;
import dev.patchbay.consumer.plugin.OwnAnnotations;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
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
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Keeps what runs, what is offered and what was refused. Whenever one of them changes it makes a plan, and runs each group of
 * that as a {@link Deployment} on a thread of its own. No plugin's code runs under its lock.
 */
public final class Deployer implements Deployment.Owner, AutoCloseable {
    /** How long a proved deployment waits for the others of its look, so that all are switched in one write. */
    private static final long TOGETHER_MILLIS = 2000;

    private final Site site;
    private final Reports reports;
    private final Roster roster;
    private final boolean keepsIds;

    // All of these are guarded by this, and so are the roster and the reports.
    private final List<Refused> refused = new ArrayList<>();
    private final Map<Deployment, Run> underWay = new LinkedHashMap<>();
    private final Map<String, Staged> spare = new HashMap<>();
    private List<Offer> offers = List.of();
    private @Nullable DeploymentPlan latest;
    private boolean opening;
    private boolean closed;
    private long looks;
    private long switches;

    /** While a caller waits for the outcome, it runs the deployments itself. */
    private @Nullable Deque<Deployment> onTheCallersThread;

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

    public Deployer(Site site, Messages messages) {
        this(site, new Reports(site.engine, messages), false);
    }

    private Deployer(Site site, Reports reports, boolean keepsIds) {
        this.site = site;
        this.reports = reports;
        this.keepsIds = keepsIds;
        roster = new Roster(site.host);
    }

    /**
     * Deploys one jar in place of a running plugin, whichever is newer, and returns what it has done.
     *
     * @param keepId true to replace it in place in any case
     */
    public static String swap(Site site, PluginJar jar, @Nullable Plugin old, boolean keepId) throws Refusal {
        List<String> said = new ArrayList<>();
        Offer offer = Offer.of(jar.file(), 0, jar);
        try (Deployer deployer =
                new Deployer(site, new Reports(site.engine, (message, fault) -> said.add(message)), keepId)) {
            deployer.reports.leaveRefusalsToTheCaller();
            if (old != null) {
                deployer.roster.take(jar.name().name(), old, jar.file());
            }
            String reason = deployer.deployNow(List.of(offer), false).reasons().get(offer);
            if (reason != null) {
                throw new Refusal(reason);
            }
            deployer.checkNewVersions();
            return String.join("\n", said);
        }
    }

    /** The line that tells of a refusal. */
    public static String notUsed(Path file, String reason, boolean anotherRuns) {
        return file + " is not used: " + reason.replaceFirst("\\.$", "") + "."
                + (anotherRuns && !reason.contains(InPlace.NOT_BACK) ? " The version that is running stays." : "");
    }

    /** Deploys the first jars, and returns when they run or are refused. False if one cannot be used. */
    public boolean open(List<Offer> first) {
        synchronized (this) {
            roster.adopt(first);
        }
        DeploymentPlan plan = deployNow(first, true);
        synchronized (this) {
            return reports.opened(plan, offers, roster);
        }
    }

    private DeploymentPlan deployNow(List<Offer> wanted, boolean atTheStart) {
        Deque<Deployment> due = new ArrayDeque<>();
        synchronized (this) {
            offers = wanted;
            opening = atTheStart;
            onTheCallersThread = due;
            plan();
        }
        while (!due.isEmpty()) {
            due.remove().run();
        }
        synchronized (this) {
            DeploymentPlan last = requireNonNull(latest);
            onTheCallersThread = null;
            opening = false;
            return last;
        }
    }

    /**
     * Takes a new look at the jars, and returns at once. Their private copies must last until the next.
     *
     * @param look the number of the latest arrivals
     */
    public synchronized void offer(List<Offer> now, long look) {
        offers = now;
        looks++;
        reports.noteLook(now);
        roster.adopt(now);
        roster.noteWhatHasGone(now, look);
        Set<PluginVersion> known = roster.versions();
        now.forEach(offer -> known.add(offer.version));
        refused.removeIf(
                one -> !known.contains(one.version()) || (one.beside() != null && !known.containsAll(one.beside())));
        plan();
    }

    /** Warns of what refuses nothing, and what the start or a deployment has therefore not taken the time to look for. */
    public void checkNewVersions() {
        List<Staged> fresh;
        synchronized (this) {
            fresh = List.copyOf(roster.fresh);
            roster.fresh.clear();
        }
        Predicate<String> application = site.applicationsClasses();
        for (Staged version : fresh) {
            try {
                if (version.plugin().isInstalled()) {
                    ClassSpace classes = version.plugin().classes();
                    Path file = version.update.to().file;
                    for (Flaw flaw : version.unchecked ? Links.of(classes, false) : List.<Flaw>of()) {
                        if (flaw.sure()) {
                            reports.flawed(file, flaw);
                        }
                    }
                    reports.unseen(
                            file,
                            version.update.name(),
                            OwnAnnotations.packagesIn(classes, application),
                            site.host.isFramework());
                }
            } catch (Refusal changedMeanwhile) {
                // The shell has updated it.
            }
        }
    }

    /** The jar that runs and has the same name and bytes, so that a renamed or touched file changes nothing; or null. */
    public synchronized @Nullable PluginJar retainRunningTwinOf(PluginJar jar) {
        PluginJar twin = roster.twinOf(jar);
        return twin == null ? null : twin.retain();
    }

    private void plan() {
        DeploymentPlan plan = new DeploymentPlan(new Situation(
                roster.asRunning(),
                offers,
                List.copyOf(refused),
                opening,
                site.host.isFramework(),
                site.host.applicationsClasses()));
        latest = plan;
        List<List<Update>> groups = closed ? List.of() : plan.groups();
        keepSpareVersionsOf(plan, groups);
        Set<String> busy = new HashSet<>();
        for (Deployment deployment : underWay.keySet()) {
            busy.addAll(deployment.plugins);
            if (groups.stream().noneMatch(deployment::isFor)) {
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
            reports.tell(plan, offers, roster, changing);
        }
        notifyAll();
    }

    /** Discards those that the plan does not want, and those that have taken classes from a discarded one. */
    private void keepSpareVersionsOf(DeploymentPlan plan, List<List<Update>> groups) {
        if (spare.isEmpty()) {
            return;
        }
        Map<String, Staged> kept = new HashMap<>();
        for (List<Update> group : groups) {
            for (Update update : group) {
                Staged version = spare.get(update.plugin());
                if (version != null && version.suits(plan, update)) {
                    kept.put(update.plugin(), version);
                }
            }
        }
        do {
            spare.keySet().removeAll(kept.keySet());
            spare.values().forEach(site::discard);
            spare.clear();
            spare.putAll(kept);
        } while (kept.values()
                .removeIf(version -> version.plugin().lenders().stream().anyMatch(site::isLeaving)));
    }

    private void begin(DeploymentPlan plan, List<Update> group) {
        Map<String, Staged> inherited = new HashMap<>();
        for (Update update : group) {
            Staged version = spare.remove(update.plugin());
            if (version != null) {
                inherited.put(update.plugin(), version);
            }
        }
        Deployment deployment = new Deployment(site, plan, group, inherited, this);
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
    public boolean keepsIds() {
        return keepsIds;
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
        for (Run other : underWay.values()) {
            if (!other.proved && other.look == run.look && onTheCallersThread == null) {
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
        for (Staged version : left) {
            spare.put(version.update.plugin(), version);
        }
        plan();
    }

    /** For {@code check}: each jar's findings, with whether they are faults. It leaves the plugins in disorder. */
    public Map<Path, Map<String, Boolean>> review() {
        Map<Offer, Plugin> running = new HashMap<>();
        Map<Offer, String> plugins = new LinkedHashMap<>();
        synchronized (this) {
            closed = true;
            for (Offer offer : offers) {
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
        underWay.keySet().forEach(Deployment::cancel);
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
    }
}
