package dev.patchbay.consumer.framework;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.patchbay.consumer.deploy.Manner;
import dev.patchbay.consumer.deploy.ShellSwap;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Transition;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Text;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.BooleanSupplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.startlevel.BundleStartLevel;

/**
 * Swaps a bundle that somebody else manages, and keeps its id, location, start level and data. That takes two ordinary swaps: to a
 * stand-in, which is proved beside it; and once it has drained, back to the bundle itself, updated to the same bytes.
 */
final class BundleSwap {
    private static final long POLL_NANOS = 2_000_000;
    private static final long SHORT_DRAIN_MILLIS = 500;

    final BundlePlugin home;
    private final BundleHost host;
    private final Site site;
    private final Engine engine;
    private final Lock turn = new ReentrantLock();
    /** The one that serves. */
    private volatile @Nullable BundlePlugin standIn;
    /** Gives what is to be said of the latest way back; null if that is nothing. */
    private volatile CompletableFuture<@Nullable String> wayBack = CompletableFuture.completedFuture(null);
    /** The jar of the way back, while that is being swapped in. */
    private volatile @Nullable PluginJar returning;
    /** Keeps the callers of whatever refers to the bundle waiting, from its stop until it is back. */
    private final AtomicReference<@Nullable Transition> absence = new AtomicReference<>();

    private volatile boolean vacated;
    // How the bundle was when the swap began, so that what an operator does to it meanwhile is not undone.
    private volatile long modified;
    private volatile boolean persistent;

    BundleSwap(BundleHost host, Site site, BundlePlugin home) {
        this.host = host;
        this.site = site;
        this.home = home;
        engine = host.source.engine;
    }

    /** @param alone true to update it in place, and leave its users on the old classes */
    String run(PluginJar jar, boolean alone) throws Refusal {
        turn.lock();
        try {
            wayBack.join();
            CompletableFuture<@Nullable String> earlier = wayBack;
            String said = swap(jar, alone);
            String more = wayBack == earlier ? null : awaitTheWayBack();
            return more == null ? said : said + "\n" + more;
        } finally {
            turn.unlock();
        }
    }

    private String swap(PluginJar jar, boolean alone) throws Refusal {
        modified = home.bundle.getLastModified();
        persistent = isPersistent();
        BundlePlugin serving = standIn;
        if (serving != null && serving.isInstalled()) {
            return ShellSwap.run(site, jar, serving, Manner.BESIDE);
        }
        vacated = false;
        boolean idle = home.bundle.getState() < Bundle.STARTING && !BundleHost.isFragment(home.bundle);
        if (idle && home.bundle.adapt(BundleStartLevel.class).getStartLevel() > Wiring.startLevel(host.context)) {
            throw new Refusal("the start level of bundle " + home.id()
                    + " is above the framework's, so no version of it can be proved: raise that, or use update");
        }
        boolean wanted = false;
        try {
            String said = ShellSwap.run(
                    site,
                    jar,
                    home,
                    alone ? Manner.UPDATE : idle || needsItsPlace(jar) ? Manner.IN_PLACE : Manner.BESIDE);
            wanted = !jar.version().isLibrary();
            return said;
        } finally {
            if (idle && wanted) {
                home.startPersistently();
            } else if (idle) {
                Callers.stopFor(Callers.Operation.UNINSTALL, home.bundle, Bundle.STOP_TRANSIENT);
            }
        }
    }

    /** A stand-in would lack its data and its bound configurations, and what a stand-in stored would be lost. */
    private boolean needsItsPlace(PluginJar next) {
        File area = home.bundle.getDataFile("");
        String[] stored = area == null ? null : area.list();
        return (stored != null && stored.length > 0)
                || BundleHost.isFragment(home.bundle)
                || Configurations.areBoundTo(home.bundle, host.context)
                || next.files().stream().anyMatch(BundleSwap::asksForItsDataArea);
    }

    private static boolean asksForItsDataArea(Path jar) {
        try (ZipFile zip = new ZipFile(jar.toFile())) {
            for (ZipEntry entry : Collections.list(zip.entries())) {
                try (InputStream in = entry.getName().endsWith(".class")
                        ? zip.getInputStream(entry)
                        : InputStream.nullInputStream()) {
                    if (new String(in.readAllBytes(), ISO_8859_1).contains("getDataFile")) {
                        return true;
                    }
                }
            }
            return false;
        } catch (IOException e) {
            return true;
        }
    }

    private @Nullable String awaitTheWayBack() {
        CompletableFuture<@Nullable String> outcome = wayBack;
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().drainMillis());
        while (!outcome.isDone() && (vacated || System.nanoTime() - deadline < 0)) {
            Waits.pause(POLL_NANOS);
        }
        return outcome.isDone()
                ? outcome.join()
                : "It serves from a stand-in, and moves into bundle " + home.id()
                        + " once the calls inside the old version have ended.";
    }

    /** Null unless that jar is on its way back. Then it is the bundle itself, updated to it. */
    @Nullable
    BundlePlugin take(PluginJar jar) throws Refusal {
        if (jar != returning) {
            return null;
        }
        update(jar.copy());
        home.use(jar);
        return home;
    }

    private void update(Path file) throws Refusal {
        Callers.stopFor(Callers.Operation.UPDATE, home.bundle, Bundle.STOP_TRANSIENT);
        host.read(file, in -> {
            home.bundle.update(in);
            return home.bundle;
        });
    }

    /** Stops the bundle, where any other would be uninstalled. */
    void vacate() {
        if (!wayBack.isDone() && absence.get() == null) {
            absence.set(engine.beginChange());
        }
        if (wayBack.isDone()) {
            endTheAbsence();
        }
        try {
            Callers.stopFor(Callers.Operation.UPDATE, home.bundle, Bundle.STOP_TRANSIENT);
        } finally {
            vacated = true;
        }
    }

    /** Call it before a stand-in that has served is uninstalled. Another bundle's code may have written for it. */
    void saveDataOf(Bundle served) {
        File area = served.getDataFile("");
        if (area != null
                && Objects.requireNonNullElse(area.list(), new String[0]).length > 0
                && !home.isUninstalled()) {
            File kept = home.bundle.getDataFile("stand-in-" + served.getBundleId());
            Warnings.warn("The stand-in for " + served.getSymbolicName()
                    + " has stored files, which the bundle itself does not have. "
                    + (kept != null && area.renameTo(kept)
                            ? "They are now in " + kept
                            : "They cannot be moved, and are lost")
                    + ". Name " + served.getSymbolicName() + " in the setting exclusive.");
        }
    }

    private void endTheAbsence() {
        Optional.ofNullable(absence.getAndSet(null)).ifPresent(Transition::close);
    }

    void serves(BundlePlugin plugin) {
        standIn = plugin == home ? null : plugin;
        if (plugin == home) {
            host.recovery.drop(home.bundle);
            return;
        }
        CompletableFuture<@Nullable String> outcome = new CompletableFuture<>();
        wayBack = outcome;

        try {
            Path packed = plugin.pack();
            host.recovery.keep(home.bundle, packed);
            Waits.daemon("patchbay-deploy", () -> {
                        String fault = "it has met a fault";
                        try {
                            fault = moveBack(plugin, packed);
                        } finally {
                            Scratch.delete(packed);
                            end(outcome, plugin, fault);
                        }
                    })
                    .start();
        } catch (Refusal e) {
            end(outcome, plugin, e.reason());
        }
    }

    private void end(CompletableFuture<@Nullable String> outcome, BundlePlugin plugin, @Nullable String fault) {
        String message = null;
        if (fault != null) {
            host.visibility.standIns.remove(plugin.id());
            message = Text.printable(
                    "The new version of " + home.bundle.getSymbolicName() + " has not moved into bundle "
                            + home.id() + ": " + fault.replaceFirst("\\.$", "") + ". Its stand-in, bundle "
                            + plugin.id()
                            + ", goes on serving Patchbay's callers, but a @Reference to it stays unbound, and a restart brings back the old version. Swap it again.");
            Warnings.warn(message);
        }
        outcome.complete(message);
        endTheAbsence();
    }

    /** Null if it has, or if that is left to the next launch. */
    private @Nullable String moveBack(BundlePlugin from, Path packed) {
        try {
            PluginJar jar = PluginJar.read(packed, host.scratch, host.applicationsClasses());
            try {
                if (!awaitVacancy()) {
                    return null;
                }
                if (isUnwanted()) {
                    giveUp(from, packed);
                } else if (home.bundle.getLastModified() != modified) {
                    keepTheUpdate(from);
                } else {
                    moveBack(from, jar);
                }
                return null;
            } finally {
                jar.release();
            }
        } catch (Refusal e) {
            return site.isClosed() || !host.source.isRunning() ? null : e.reason();
        }
    }

    private void moveBack(BundlePlugin from, PluginJar jar) throws Refusal {

        if (!from.isInstalled()) {
            throw new Refusal("the stand-in has been uninstalled");
        }
        Path original = home.pack();
        returning = jar;
        try {
            ShellSwap.run(site, jar, from, Manner.RETURN);
            if (standIn != null) {
                throw new Refusal("other bundles now use the stand-in's packages");
            }
            // Whoever asks next is to find one bundle.
            await(() -> from.isUninstalled(), SHORT_DRAIN_MILLIS);
        } catch (Refusal e) {
            if (!site.isClosed() && host.source.isRunning()) {
                await(() -> !engine.isStaged(home.id()), engine.settings().drainMillis());
                host.recovery.keep(home.bundle, original);
                update(original);
                host.recovery.drop(home.bundle);
            }
            throw e;
        } finally {
            returning = null;
            Scratch.delete(original);
        }
    }

    private boolean isPersistent() {
        return home.bundle.adapt(BundleStartLevel.class).isPersistentlyStarted();
    }

    /** Whether somebody has stopped or uninstalled the bundle since the swap began. */
    boolean isUnwanted() {
        try {
            return home.isUninstalled() || (persistent && !isPersistent());
        } catch (IllegalStateException uninstalled) {
            return true;
        }
    }

    /** Somebody has stopped or uninstalled the bundle, and so means its stand-in too. */
    private void giveUp(BundlePlugin from, Path packed) throws Refusal {
        standIn = null;
        from.retire();
        if (!home.isUninstalled() && await(() -> vacated, engine.settings().swapDrainMillis())) {
            update(packed);
        }
        host.recovery.drop(home.bundle);
    }

    /** Somebody has updated the bundle, and that is the later word. */
    private void keepTheUpdate(BundlePlugin from) throws Refusal {
        host.recovery.drop(home.bundle);
        Path packed = home.pack();
        try {
            PluginJar jar = PluginJar.read(packed, host.scratch, host.applicationsClasses());
            try {
                moveBack(from, jar);
            } finally {
                jar.release();
            }
        } finally {
            Scratch.delete(packed);
        }
    }

    private boolean awaitVacancy() throws Refusal {
        long limit = 2 * engine.settings().swapDrainMillis() + engine.settings().graceMaxMillis();
        if (!await(() -> site.isClosed() || isUnwanted() || (vacated && !engine.isStaged(home.id())), limit)) {
            throw new Refusal("the old version has not stopped");
        }
        return !site.isClosed() && host.source.isRunning();
    }

    private static boolean await(BooleanSupplier condition, long millis) {
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millis);
        while (!condition.getAsBoolean() && System.nanoTime() - deadline < 0) {
            Waits.pause(POLL_NANOS);
        }
        return condition.getAsBoolean();
    }
}
