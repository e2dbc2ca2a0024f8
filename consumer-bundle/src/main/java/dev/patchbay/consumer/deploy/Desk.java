package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Change;
import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.provider.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Takes a caller's request to one deployer, and waits for the outcome. */
final class Desk {
    /** A jar's start, proof, probes and control, and the stop of its predecessor, may each take their whole time. */
    private static final int STEPS = 5;

    private final Site site;
    private final Deployer deployer;
    private final long began = System.nanoTime();
    private final long limitMillis;
    private boolean endsATrial;

    Desk(Site site, Deployer deployer, int jars) {
        this.site = site;
        this.deployer = deployer;
        Settings settings = site.engine.settings();
        limitMillis =
                (long) Math.min(1e12, (double) STEPS * jars * settings.swapDrainMillis() + settings.graceMaxMillis());
        if (Step.isThisThread() || Thread.holdsLock(deployer) || isOpener()) {
            throw new IllegalStateException(
                    "Plugins cannot be changed by code that a deployment is waiting for, such as a plugin's start or stop, or a probe."
                            + " Do it later, or on another thread.");
        }
    }

    private boolean isOpener() {
        synchronized (deployer) {
            return deployer.opener() == Thread.currentThread();
        }
    }

    void deploy(List<Path> files) {
        List<Offer> jars = new ArrayList<>();
        try {
            for (Path file : files) {
                jars.add(read(file));
            }
            carryOut(requests -> requests.deploy(jars));
        } finally {
            jars.forEach(jar -> jar.jar().release());
        }
    }

    private Offer read(Path file) {
        String name = String.valueOf(file.getFileName());
        boolean packed = Files.isDirectory(file) || PluginName.isZip(file);
        try {
            if (packed && !site.takesDirectories()) {
                throw new Refusal("it is a directory or a zip. To load it as one plugin, set directories to true");
            }
            if (PluginName.isAttachment(name, List.of())) {
                throw new Refusal("it holds a build's sources, Javadoc or tests: deploy the jar without that ending");
            }
            PluginJar jar = requireNonNull(deployer.shelf).read(file);
            // The name of an upload's temporary file must not become that of a plugin.
            if (!packed
                    && !name.toLowerCase(Locale.ROOT).endsWith(".jar")
                    && !jar.identity().isNamedAlikeAt(file, Path.of("x.jar"))) {
                jar.release();
                throw new Refusal(
                        "its manifest does not give its name and version, and its file is not named like a jar: store it under its own name, such as tax-1.0.jar");
            }
            return Offer.of(file, 0, jar);
        } catch (Refusal e) {
            Offer unread = Offer.of(file.getFileName() == null ? file.resolve("jar") : file, 0, e);
            throw refusal(new Request.Failure(file + " is not deployed", e.reason(), unread), Request.Kind.DEPLOY);
        }
    }

    void rollBack(String name) {
        Request request = carryOut(requests -> requests.rollBack(name));
        recordRollBack(name, requireNonNull(request.leaves), request.edit.put().get(0));
    }

    private void recordRollBack(String name, Offer from, Offer to) {
        site.engine
                .history()
                .record(
                        Change.Kind.ROLLED_BACK,
                        name,
                        Reports.describe(from),
                        "it was rolled back to " + to.version.name().version(),
                        System.nanoTime() - began);
    }

    /** The rollback of a swap from the shell. False unless it is on trial. */
    boolean endTrial(String name) {
        synchronized (deployer) {
            for (Deployment deployment : List.copyOf(deployer.underWay())) {
                Update update = deployment.updates.get(0);
                if (deployment.openTrial() != null && update.name().name().equals(name)) {
                    deployment.cancel();
                    String fault = null;
                    while (fault == null && deployer.underWay().contains(deployment)) {
                        fault = pause();
                    }
                    recordRollBack(name, update.to(), requireNonNull(update.from()));
                    return true;
                }
            }
            return false;
        }
    }

    void remove(String name) {
        carryOut(requests -> requests.remove(name));
    }

    private Request carryOut(Function<Requests, Request> wish) {
        requireNonNull(deployer.shelf).catchUp();
        Request request = submit(wish);
        try {
            if (awaitOutcome(request) && deployer.clerk().write(List.of(request), Edit.NONE)) {
                synchronized (deployer) {
                    request.end(null);
                    deployer.look();
                }
            }
        } finally {
            synchronized (deployer) {
                if (!request.isOver()) {
                    request.end(request.because("it has met a fault"));
                    deployer.look();
                }
            }
            request.edit.release();
        }
        Request.Failure failure = request.failure();
        if (failure != null) {
            throw refusal(failure, request.kind);
        }
        site.rebind();
        requireNonNull(deployer.shelf).awaitQuiet();
        return request;
    }

    /** Waits for the start to be over, and for earlier requests about the same plugins. */
    private Request submit(Function<Requests, Request> wish) {
        synchronized (deployer) {
            while (true) {
                if (deployer.isClosed()) {
                    throw new IllegalStateException("This Patchbay is closed. Open another.");
                }
                long look = requireNonNull(deployer.shelf).nextLook();
                Request request =
                        deployer.opener() != null ? null : wish.apply(new Requests(site.engine, deployer, look));
                if (request != null
                        && deployer.ledger.requests().stream()
                                .allMatch(other -> Collections.disjoint(other.names, request.names))) {
                    request.edit.retain();
                    endsATrial = deployer.underWay().stream().anyMatch(one -> isTrialOf(one, request.names));
                    deployer.submit(request, look);
                    return request;
                }
                String fault = pause();
                if (fault != null) {
                    throw new IllegalStateException("Nothing is changed: " + fault + ".");
                }
            }
        }
    }

    private static boolean isTrialOf(Deployment deployment, Set<String> plugins) {
        return deployment.openTrial() != null
                && deployment.updates.stream()
                        .anyMatch(update -> plugins.contains(update.name().name()));
    }

    /** True if no deployment is needed, and only the files are left to be changed. */
    private boolean awaitOutcome(Request request) {
        boolean interrupted = false;
        try {
            synchronized (deployer) {
                while (!request.isOver()) {
                    if (!request.committing && isMet(request)) {
                        request.committing = true;
                        return true;
                    }
                    String fault = pause();
                    interrupted |= Thread.interrupted();
                    if (fault != null && !request.committing && !request.isOver()) {
                        request.end(request.because(fault));
                        deployer.look();
                    }
                }
                return false;
            }
        } finally {
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }

    private boolean isMet(Request request) {
        Set<PluginVersion> wanted = request.wanted();
        Set<PluginVersion> serving = deployer.roster.versions();
        for (Deployment deployment : deployer.underWay()) {
            for (Update update : deployment.updates) {
                if (deployment.openTrial() != null
                        && !deployment.isCancelled()
                        && (update.isReload() || wanted.contains(update.to().version))) {
                    serving.add(update.to().version);
                } else if (request.names.contains(update.to().version.name().name())) {
                    return false;
                }
            }
        }
        return serving.containsAll(wanted)
                && request.removed.stream().allMatch(key -> deployer.roster.offerOf(key) == null);
    }

    /** Waits for the deployer's next change. Returns why the caller can wait no longer, or null. */
    @SuppressWarnings("WaitNotInLoop") // Its callers loop.
    private @Nullable String pause() {
        try {
            deployer.wait(100);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return "the calling thread was interrupted";
        }
        return TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began) < limitMillis
                ? null
                : "it is not done after " + limitMillis + " ms, since another deployment holds it up. Try again later";
    }

    private RuntimeException refusal(Request.Failure failure, Request.Kind kind) {
        String reason = failure.reason().replaceFirst("\\.$", "");
        String message = Text.printable(failure.subject() + ": " + reason + "."
                + (reason.contains(InPlace.NOT_BACK)
                        ? ""
                        : endsATrial
                                ? " Nothing has changed, but the trial that was under way may begin again."
                                : " Nothing has changed."));
        Offer culprit = failure.culprit();
        if (culprit == null) {
            return new IllegalStateException(message);
        }
        site.engine
                .history()
                .refused(String.valueOf(culprit.file.getFileName()), Reports.describe(culprit), reason, began);
        return kind == Request.Kind.DEPLOY ? new IllegalArgumentException(message) : new IllegalStateException(message);
    }
}
