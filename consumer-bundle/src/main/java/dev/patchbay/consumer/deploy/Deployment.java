package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Update.Rigour;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import dev.patchbay.consumer.provider.Manners;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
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

    private final Site site;
    private final DeploymentPlan plan;
    private final Owner owner;
    private final Map<String, Staged> inherited;
    private final Set<Staged> inPlace = new HashSet<>();
    private final Runnable check = this::check;
    private volatile boolean cancelled;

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

        /** Whether every plugin is to be updated in place, as the shell's {@code update} asks. */
        boolean keepsIds();

        /** Takes the outcome, and the versions that it had staged and that are not to blame. */
        void ended(Deployment deployment, Situation.@Nullable Refused refused, List<Staged> left);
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

    private void check() {
        if (cancelled) {
            throw new Cancelled();
        }
    }

    @Override
    public void run() {
        Situation.Refused refused = null;
        boolean claimed = false;
        try {
            site.claim(plugins, check);
            claimed = true;
            deploy();
            staged.clear();
        } catch (Cancelled e) {
            // What it has staged goes to the next deployment, or is discarded.
        } catch (Refusal | RuntimeException | Error e) {
            refused = refuse(Refusal.of(e));
        } finally {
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
    }

    private void deploy() throws Refusal {
        stage();
        for (Staged version : staged) {
            current = version.update;
            version.link(plan.isOpening());
        }
        Predecessors predecessors = new Predecessors(site.engine, old.values(), owner.runningBesides(plugins));
        findExclusive();
        List<Staged> later = new ArrayList<>();
        List<Staged> first = new ArrayList<>();
        for (Staged version : staged) {
            (waitsForAPlace(version) ? later : first).add(version);
        }
        prove(first, predecessors, check);
        if (later.isEmpty()) {
            if (!owner.switchOver(this, false)) {
                throw new Cancelled();
            }
            return;
        }
        check();
        List<Staged> exclusive = later.stream().filter(inPlace::contains).toList();
        List<Plugin> givers = later.stream()
                .filter(version -> version.update.conflicted())
                .flatMap(version -> giversOf(version.update).stream())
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
            places.replace(owner.keepsIds(), rejoin, () -> prove(later, predecessors, () -> {}));
            owner.switchOver(this, true);
        } catch (Refusal e) {
            staged.removeAll(later);
            throw e;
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

    /** Those that say so, and in a framework those that cannot be moved without others, and those others. */
    private void findExclusive() {
        Set<Long> takenDown = new HashSet<>();
        for (Staged version : staged) {
            if (version.old != null && (isExclusive(version.update) || hasOutsideUsers(version.old))) {
                inPlace.add(version);
                takenDown.addAll(version.old.dependents());
            }
        }
        for (Staged version : staged) {
            if (version.old != null && takenDown.contains(version.old.id())) {
                inPlace.add(version);
            }
        }
    }

    private boolean isExclusive(Update update) {
        return update.conflicted()
                || update.to().version.is(Trait.EXCLUSIVE)
                || requireNonNull(update.from()).version.is(Trait.EXCLUSIVE)
                || site.engine.settings().exclusive().contains(update.name().name())
                || owner.keepsIds();
    }

    private boolean hasOutsideUsers(Plugin running) {
        Set<Long> users = new HashSet<>(running.dependents());
        users.removeAll(oldOrigins());
        users.removeIf(site.engine::isStaged);
        return !users.isEmpty();
    }

    /** The running versions of other plugins from which providers move to a version, with whatever those hold. */
    private List<Plugin> giversOf(Update taker) {
        List<Plugin> givers = new ArrayList<>();
        for (Update other : updates) {
            Plugin running = old.get(other.plugin());
            if (running != null && !other.plugin().equals(taker.plugin()) && plan.gives(other, taker)) {
                givers.add(running);
            }
        }
        return givers;
    }

    private boolean waitsForAPlace(Staged version) {
        if (version.update.conflicted() && !giversOf(version.update).isEmpty()) {
            return true;
        }
        for (Staged exclusive : inPlace) {
            if (exclusive == version || plan.needs(version.update).containsKey(exclusive.update.plugin())) {
                return true;
            }
        }
        return false;
    }

    /** All are started before any is proved, since they may need each other. */
    private void prove(List<Staged> versions, Predecessors predecessors, Runnable wanted) throws Refusal {
        for (Staged version : versions) {
            current = version.update;
            wanted.run();
            version.start(wanted);
        }
        List<Stage> companions = stages();
        for (Staged version : versions) {
            current = version.update;
            version.prove(predecessors, companions, wanted);
        }
    }

    /** Discards the version that is to blame, and words what the plan must know of it. */
    private Situation.Refused refuse(Refusal refusal) {
        // One that was tried in place has been discarded already.
        Staged blamed = staged.stream()
                .filter(one -> one.update.isSameAs(current))
                .findFirst()
                .orElse(null);
        boolean hung = blamed != null ? blamed.hasHung() : inPlace.stream().anyMatch(Staged::hasHung);
        Kind kind = kindOf(refusal, blamed != null);
        PluginJar jar = current.to().jar;
        String reason = jar == null ? refusal.reason() : jar.advise(refusal.reason());
        if (blamed != null) {
            if (refusal.kind() == Kind.CONFLICT
                    && kind == Kind.CREATION
                    && blamed.old != null
                    && !wouldLetGo(blamed.old)) {
                reason = reason.replaceFirst("\\.$", "")
                        + ". No deactivate method of the running version could free that: if that version holds it, restart the application";
            } else if (kind == Kind.CREATION && blamed.old != null) {
                reason = reason.replaceFirst("\\.$", "") + ". If it cannot run beside its old version, name "
                        + current.name().name() + " in the setting exclusive";
            }
            staged.remove(blamed);
            Waits.join(site.discard(blamed), hung ? 0 : site.engine.settings().drainMillis());
        }
        return new Situation.Refused(
                current.to().version,
                hung && !current.isReload()
                        ? null
                        : Set.copyOf(plan.needs(current).values()),
                new Refusal(kind, reason, refusal.flaws()));
    }

    private Kind kindOf(Refusal refusal, boolean triedBeside) {
        Kind kind = refusal.kind();
        if (kind == Kind.CONFLICT) {
            List<Plugin> holders = giversOf(current);
            Optional.ofNullable(old.get(current.plugin())).ifPresent(holders::add);
            if (triedBeside && !current.conflicted() && holders.stream().anyMatch(this::wouldLetGo)) {
                return kind;
            }
            kind = Kind.CREATION;
        }
        if (kind == Kind.LACKS && !triedBeside) {
            // It would be tried again after every other deployment, and the running version stopped each time.
            return Kind.FINAL;
        }
        // The plan waives some refusals where no version does better, but that must not bring back this very try.
        boolean waivable =
                current.rigour() == Rigour.STARTS || (current.rigour() == Rigour.LINKS && kind == Kind.LINKS);
        if (waivable || current.from() != null) {
            return kind;
        }
        return kind == Kind.LINKS || kind == Kind.LACKS ? Kind.LACKS : Kind.FINAL;
    }

    /** Stopping a version frees nothing unless it has live code that is told of the stop. Its put-back would then fail too. */
    private boolean wouldLetGo(Plugin running) {
        boolean live = running.hasRunCode()
                || site.engine.providersOf(running.id()).stream()
                        .anyMatch(provider -> provider.instances().hasInstance());
        try {
            ClassSpace classes = running.classes();
            return live
                    && ((site.host.isFramework() && classes.jar().version().is(Trait.ACTIVATOR))
                            || classes.jar().components().stream()
                                    .anyMatch(component -> hasDeactivation(component, classes.loader())));
        } catch (Refusal unresolved) {
            return false;
        }
    }

    private static boolean hasDeactivation(Descriptor component, ClassLoader loader) {
        try {
            return Manners.hasMethod(
                    Class.forName(component.implementation(), false, loader),
                    component.attribute("deactivate", "deactivate"));
        } catch (ClassNotFoundException | LinkageError e) {
            return component.attributes().containsKey("deactivate");
        }
    }
}
