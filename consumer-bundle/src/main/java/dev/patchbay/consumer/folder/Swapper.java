package dev.patchbay.consumer.folder;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Pause;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Transition;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * Replaces a running plugin, as nginx reloads: the new version starts beside the old, and one that fails replaces nothing.
 *
 * <ol>
 *   <li>Stage. The new version is loaded, out of callers' sight.
 *   <li>Prove, as {@link Proof} says.
 *   <li>Switch all its providers in one step.
 *   <li>Drain the old version on a thread of its own, since nobody waits for that. Then unload it.
 * </ol>
 *
 * <p>A plugin that cannot run twice is replaced in place, while its callers wait, and is put back if step 2 fails. Nothing
 * tells beforehand that a plugin holds a port or a lock, so one that fails to activate beside the old gets that try too.
 */
public final class Swapper implements AutoCloseable {
    private static final String CONFLICT = "(?is).*(BindException|OverlappingFileLock|already|in use|\\block).*";

    private final Engine engine;
    private final PluginHost host;
    private final Map<Thread, Stage.Replaced> draining = new ConcurrentHashMap<>();

    public Swapper(Engine engine, PluginHost host) {
        this.engine = engine;
        this.host = host;
    }

    /**
     * Returns the plugin that now runs the jar.
     *
     * @param tolerated the flaws that the running version has too
     * @param keepId true to replace it in place in any case
     */
    public synchronized PluginHost.Plugin swap(
            PluginHost.Plugin old, PluginJar jar, Set<String> tolerated, boolean keepId) throws Refusal {
        Proof proof = new Proof(engine, old, jar);
        PluginHost.Plugin next = host.install(jar, old);
        Refusal beside = null;
        boolean switched = false;
        try (Stage stage = engine.stage(next.id())) {
            try {
                if (!keepId && old.canRunTwice() && next.canRunTwice()) {
                    demandNoNewFlaw(jar, next, tolerated);
                    withinTheLimit(() -> {
                        next.start();
                        proof.demandOf(next, stage);
                    });
                    switchOver(old, stage);
                    switched = true;
                    return next;
                }
                if (next.canRunTwice()) {
                    demandNoNewFlaw(jar, next, tolerated);
                }
            } catch (Refusal refusal) {
                if (!refusal.isInActivation()) {
                    throw refusal;
                }
                beside = refusal;
            } finally {
                if (!switched) {
                    next.uninstall();
                }
            }
        }
        replaceInPlace(old, jar, proof, beside);
        return old;
    }

    /** Starts a plugin that replaces nothing, or takes it out again. */
    public void start(PluginHost.Plugin plugin) throws Refusal {
        try {
            if (host.startsRunCode()) {
                withinTheLimit(plugin::start);
            } else {
                plugin.start();
            }
        } catch (Refusal | RuntimeException | LinkageError e) {
            plugin.uninstall();
            throw e;
        }
    }

    private static void demandNoNewFlaw(PluginJar jar, PluginHost.Plugin next, Set<String> tolerated) throws Refusal {
        for (String flaw : jar.flaws(next.resolve())) {
            if (!tolerated.contains(flaw)) {
                throw new Refusal(flaw);
            }
        }
    }

    /** What is wrong with a running version, and so is no reason to refuse its successor. */
    public static Set<String> flawsOf(PluginHost.Plugin plugin, PluginJar jar) {
        try {
            return jar.flaws(plugin.resolve());
        } catch (Refusal unresolved) {
            return Set.of();
        }
    }

    private interface Step {
        void take() throws Refusal;
    }

    /** Runs a plugin's code on a thread of its own, so that one that hangs does not end all swapping. */
    private void withinTheLimit(Step step) throws Refusal {
        FutureTask<Boolean> task = new FutureTask<>(() -> {
            step.take();
            return true;
        });
        Waits.daemon("patchbay-stage", task).start();
        long limit = engine.settings().swapDrainMillis();
        try {
            task.get(limit, TimeUnit.MILLISECONDS);
        } catch (TimeoutException e) {
            throw new Refusal(
                    "it has not started after " + limit + " ms: shorten its activation, or raise swap.drain.millis");
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Refusal("the swap was interrupted");
        } catch (ExecutionException e) {
            throw Refusal.of(requireNonNull(e.getCause()));
        } finally {
            task.cancel(true);
        }
    }

    private void switchOver(PluginHost.Plugin old, Stage stage) {
        // The old version runs on while it drains, and whatever it registers meanwhile must not show.
        Stage hidden = engine.stage(old.id());
        Stage.Replaced replaced = stage.replace(old.id());
        Thread drainer = Waits.daemon("patchbay-drain", () -> {
            try (hidden) {
                replaced.drain();
                old.uninstall();
            } finally {
                draining.remove(Thread.currentThread());
            }
        });
        draining.put(drainer, replaced);
        drainer.start();
    }

    private void replaceInPlace(PluginHost.Plugin plugin, PluginJar jar, Proof proof, @Nullable Refusal beside)
            throws Refusal {
        PluginJar backUp = plugin.backUp();
        // A version that has just failed is most likely bad, and no reason to cut a long call short.
        boolean doubtful = beside != null && !beside.reason().matches(CONFLICT);
        try (Transition change = engine.beginChange();
                Pause pause = engine.pause(doubtful ? engine.providersOf(plugin.id()) : List.of())) {
            if (beside != null && !pause.isDrained()) {
                throw beside;
            }
            try (Stage stage = engine.stage(plugin.id())) {
                try {
                    withinTheLimit(() -> {
                        plugin.replaceInPlace(jar);
                        proof.demandOf(plugin, stage);
                    });
                } catch (Refusal refusal) {
                    putBack(plugin, backUp, refusal);
                    proof.warmUp(stage);
                    stage.because("it was put back, since its successor did not start in its place either");
                    stage.replace(plugin.id()).drain();
                    throw refusal;
                }
                stage.replace(plugin.id()).drain();
            }
        } finally {
            backUp.release();
        }
    }

    /** If even that fails, the old providers keep their places, and so become missing. */
    private static void putBack(PluginHost.Plugin plugin, PluginJar backUp, Refusal first) throws Refusal {
        try {
            plugin.replaceInPlace(backUp);
        } catch (Refusal second) {
            throw Refusal.inActivation(
                    first.reason() + ". The old version did not start again either: " + second.reason());
        }
    }

    /** Waits for the old versions that are still draining, for the ordinary drain time. */
    @Override
    public void close() {
        draining.values().forEach(Stage.Replaced::hurry);
        draining.keySet()
                .forEach(drainer -> Waits.join(drainer, engine.settings().graceMaxMillis()));
    }
}
