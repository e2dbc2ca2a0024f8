package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Predecessors.Predecessor;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Pause;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Transition;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Replaces exclusive plugins while their callers wait, and puts the originals back if that fails. */
final class InPlace implements AutoCloseable {
    /** In the reason of a refusal after which the old version does not run either. */
    static final String NOT_BACK = "The version that ran before did not start again either";

    private static final long PAUSE_NANOS = 5_000_000;

    private final Site site;
    private final Engine engine;
    private final List<Staged> exclusive;
    private final List<Staged> all;
    private final List<Plugin> old = new ArrayList<>();
    private final Predecessors predecessors;
    private final long began = System.nanoTime();
    private final Transition transition;
    private PluginHost.@Nullable Places places;
    private volatile @Nullable Pause pause;
    private volatile boolean touched;

    /**
     * @param givers more plugins to stop, since they hold what a new version needs
     * @param all with the versions that need the exclusive ones. All of them are discarded if it fails.
     */
    InPlace(Site site, List<Staged> exclusive, List<Plugin> givers, List<Staged> all, Predecessors predecessors) {
        this.site = site;
        this.exclusive = exclusive;
        this.all = all;
        this.predecessors = predecessors;
        engine = site.engine;
        exclusive.forEach(version -> old.add(requireNonNull(version.old)));
        old.addAll(givers);
        transition = engine.beginChange();
    }

    /**
     * Stops the old versions, moves the new ones in, and has them proved. The caller then makes the switch.
     *
     * @param replaced all the old versions of the deployment, exclusive or not
     * @param join makes companions of the new versions, once each has its final stage
     * @param last the last thing that may fail
     */
    void replace(Collection<Plugin> replaced, boolean alone, Runnable join, Step.Code proof, Step.Code last)
            throws Refusal {
        try {
            PluginHost.Places held = site.host.placesOf(old, alone);
            places = held;
            List<Plugin> next = exclusive.stream().map(Staged::plugin).toList();
            if (!new Step("patchbay-stop", limit(), () -> vacate(held, replaced)).await(() -> {})) {
                // It serves nobody any more, and its bundle cannot be updated, so the new version starts where it is.
                Warnings.warn("The running version of "
                        + all.get(0).update.name().name() + " has not stopped after " + limit()
                        + " ms, and is left behind: shorten its deactivation, or raise swap.drain.millis.");
                next = List.of();
            } else if (site.host.isFramework()) {
                // Before the update, since Equinox starts a bundle by itself when it is refreshed.
                exclusive.forEach(Staged::moveIn);
            }
            join.run();
            List<Plugin> moving = next;
            run(() -> held.fill(moving), "it has not been installed");
            proof.run();
            run(held::resumeOthers, "the bundles that use it have not started");
            last.run();
        } catch (Refusal | RuntimeException | Error e) {
            for (int i = all.size() - 1; i >= 0; i--) {
                Staged version = all.get(i);
                Waits.join(
                        site.discard(version),
                        version.hasHung() ? 0 : engine.settings().drainMillis());
            }
            Refusal refusal = Refusal.of(e);
            String second = touched ? putBack() : null;
            throw second == null
                    ? refusal
                    : new Refusal(refusal.reason().replaceFirst("\\.$", "") + ". " + NOT_BACK + ": " + second);
        }
    }

    /** All are paused first, so that no call is inside one while it waits for another. */
    private void vacate(PluginHost.Places held, Collection<Plugin> replaced) throws Refusal {
        List<ManagedProvider> providers = new ArrayList<>();
        old.forEach(plugin -> providers.addAll(engine.providersOf(plugin.id())));
        // A round must not call the old version of a plugin that runs on, and then the new version of one of these.
        boolean rounds = replaced.stream()
                .anyMatch(other ->
                        !old.contains(other) && !engine.providersOf(other.id()).isEmpty());
        Pause paused = engine.pause(providers, rounds);
        pause = paused;
        if (!paused.isDrained() && all.stream().anyMatch(version -> version.update.conflicted())) {
            throw new Refusal("it needs a port or a lock of the running version, which still had calls inside after "
                    + engine.settings().drainMillis()
                    + " ms: touch the jar to try again, or name it in the setting exclusive to cut such calls short");
        }
        if (rounds && !paused.isDrained()) {
            Warnings.warn(all.get(0).update.name().name() + " is stopped after "
                    + engine.settings().drainMillis()
                    + " ms with calls under way, so an each may call both old and new versions of the plugins that change with it."
                    + " Shorten the calls, or raise drain.millis.");
        }
        touched = true;
        held.vacate();
    }

    private long limit() {
        return engine.settings().swapDrainMillis() + engine.settings().drainMillis();
    }

    private void run(Step.Code code, String ifLate) throws Refusal {
        long limit = limit();
        if (!new Step("patchbay-stage", limit, code).await(() -> {})) {
            throw new Refusal(ifLate + " after " + limit + " ms");
        }
    }

    /** Null if the originals run as they did. If not, their providers are broken or missing, and callers are told so. */
    private @Nullable String putBack() {
        List<Plugin> back = new ArrayList<>(old);
        List<Stage> stages = new ArrayList<>();
        Set<Long> origins = old.stream().map(Plugin::id).collect(Collectors.toSet());
        Map<Plugin, PluginName> abandoned = new HashMap<>();
        AtomicBoolean started = new AtomicBoolean();
        try {
            // A bundle whose start hangs cannot be updated again, so the original gets a new one.
            boolean stuck = exclusive.stream().anyMatch(version -> version.hasMovedIn() && version.hasHung());
            for (int i = 0; stuck && i < exclusive.size(); i++) {
                PluginJar original =
                        requireNonNull(exclusive.get(i).update.jarsBefore().get(0));
                back.set(i, site.host.load(original, original.name(), id -> !engine.isStaged(id), old.get(i)));
                abandoned.put(old.get(i), exclusive.get(i).update.name());
            }
            back.forEach(plugin -> stages.add(engine.stage(plugin.id())));
            Stage.join(stages, origins);
            if (!stuck) {
                // Only now: a bundle with no stage would be judged by the version that has failed, and lose places.
                exclusive.stream().filter(Staged::hasMovedIn).forEach(version -> version.stage()
                        .close());
                run(requireNonNull(places)::restore, "it has not been installed");
            }
            run(
                    () -> {
                        for (Plugin plugin : back) {
                            plugin.start();
                        }
                        started.set(true);
                        back.forEach(Plugin::activate);
                        for (int i = 0; i < old.size(); i++) {
                            warmUp(predecessors.of(old.get(i)), stages.get(i));
                        }
                        requireNonNull(places).resumeOthers();
                    },
                    "it has not started");
            return null;
        } catch (Refusal second) {
            return second.reason();
        } finally {
            if (started.get()) {
                String why = "it was put back, since its successor did not start in its place";
                site.retire(engine.switchOver(stages, origins, began, why), abandoned, Set.of(), () -> {});
                back.forEach(Plugin::serves);
            } else {
                stages.forEach(Stage::close);
            }
        }
    }

    /** Creates what had been created, and waits for what code had registered. */
    private void warmUp(List<Predecessor> before, Stage stage) throws Refusal {
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().graceMillis());
        List<Predecessor> awaited = new ArrayList<>(before);
        awaited.removeIf(one -> !one.served() || one.onDemand());
        while (true) {
            for (ManagedProvider provider : stage.providers()) {
                String identity = provider.description().identity();
                boolean wanted = awaited.stream()
                        .anyMatch(one ->
                                one.created() && one.provider().identity().equals(identity));
                String reason = wanted && provider.obstacle() == null ? Proof.whyNotCreated(provider) : null;
                if (reason != null) {
                    throw new Refusal(provider.description().label() + " failed to activate: " + reason);
                }
                awaited.removeIf(one -> one.provider().identity().equals(identity));
            }
            if (awaited.isEmpty() || System.nanoTime() - deadline >= 0) {
                break;
            }
            Waits.pause(PAUSE_NANOS);
        }
        if (!awaited.isEmpty()) {
            throw new Refusal(awaited.get(0).provider().label() + " has not come back");
        }
    }

    @Override
    public void close() {
        Pause paused = pause;
        if (paused != null) {
            paused.close();
        }
        transition.close();
        if (places != null) {
            places.close();
        }
        site.rebind();
    }
}
