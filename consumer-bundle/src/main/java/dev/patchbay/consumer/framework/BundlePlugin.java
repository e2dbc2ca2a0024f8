package dev.patchbay.consumer.framework;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Selection;
import dev.patchbay.consumer.deploy.PluginHost;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Drivers;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Preloading;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.plugin.SharedTypes;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;
import org.osgi.framework.BundleReference;
import org.osgi.framework.Constants;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;

/** One bundle, as a version of a plugin. */
final class BundlePlugin implements PluginHost.Plugin {
    final Bundle bundle;
    private final BundleHost host;
    /** Null unless it is a bundle that somebody else manages, or a stand-in for one. */
    volatile @Nullable BundleSwap swap;

    // Both are guarded by this.
    private @Nullable PluginJar jar;
    private long jarAsOf;

    BundlePlugin(BundleHost host, Bundle bundle) {
        this.host = host;
        this.bundle = bundle;
    }

    /** Notes the jar that the bundle has been made of. */
    synchronized void use(@Nullable PluginJar next) {
        PluginJar before = jar;
        jar = next == null ? null : next.retain();
        jarAsOf = bundle.getLastModified();
        if (before != null) {
            before.release();
        }
    }

    @Override
    public long id() {
        return bundle.getBundleId();
    }

    /** False for a stand-in. A bundle that the shell has installed is from now on a folder's plugin like any other. */
    boolean yieldToAFolder() {
        swap = isHome() ? null : swap;
        return swap == null;
    }

    boolean isHome() {
        BundleSwap known = swap;
        return known != null && known.home == this;
    }

    boolean isUninstalled() {
        return bundle.getState() == Bundle.UNINSTALLED;
    }

    @Override
    public boolean isInstalled() {
        Stage stage = host.source.engine.stageOf(id());
        return !isUninstalled()
                && (stage == null || !stage.isLeaving())
                && !(isHome() && requireNonNull(swap).isUnwanted());
    }

    @Override
    public synchronized PluginJar jar() throws Refusal {
        if (jar == null || jarAsOf != bundle.getLastModified()) {
            Path packed = pack();
            try {
                PluginJar read = PluginJar.read(packed, host.scratch, any -> false);
                use(read);
                read.release();
            } finally {
                Scratch.delete(packed);
            }
        }
        return requireNonNull(jar).retain();
    }

    /** The bundle as the framework has it, in a file for the caller to delete. */
    Path pack() throws Refusal {
        try {
            Path file = host.scratch.newFile();
            BundleJar.pack(bundle, file);
            return file;
        } catch (IOException | RuntimeException e) {
            throw new Refusal("the bundle " + bundle.getSymbolicName() + " cannot be saved: " + Text.cause(e));
        }
    }

    @Override
    public ClassSpace classes() throws Refusal {
        BundleWiring wiring = BundleHost.isFragment(bundle) ? wiringOfHost() : resolve();
        List<String> unmet =
                wiring == null ? Wiring.unmet(bundle, other -> host.visibility.mayWire(bundle, other)) : List.of();
        if (unmet.stream().anyMatch(need -> !need.contains(BundleRevision.HOST_NAMESPACE))) {
            throw new Refusal(Refusal.Kind.LACKS, String.join("; ", unmet));
        }
        PluginJar own = jar();
        own.release();
        return new Classes(own, wiring);
    }

    /** A fragment has no loader of its own. Null until it attaches, which it does when its host is next resolved. */
    private @Nullable BundleWiring wiringOfHost() {
        if (bundle.getHeaders("").get(BundleJar.LISTED) != null) {
            Wiring.of(host.context).resolveBundles(List.of(bundle));
        }
        return wiresOf(bundle.adapt(BundleWiring.class), BundleRevision.HOST_NAMESPACE).stream()
                .map(BundleWire::getProviderWiring)
                .filter(wiring -> wiring != null && wiring.isCurrent())
                .findFirst()
                .orElse(null);
    }

    private BundleWiring resolve() throws Refusal {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        if (wiring == null && Wiring.of(host.context).resolveBundles(List.of(bundle))) {
            wiring = bundle.adapt(BundleWiring.class);
        }
        if (wiring == null) {
            throw new Refusal(
                    Refusal.Kind.LACKS, Wiring.whyUnresolved(bundle, other -> host.visibility.mayWire(bundle, other)));
        }
        return wiring;
    }

    @Override
    public void start() throws Refusal {
        if (!BundleHost.isFragment(bundle)) {
            ClassLoader callers = Thread.currentThread().getContextClassLoader();
            ClassLoader own = resolve().getClassLoader();
            try {
                Thread.currentThread().setContextClassLoader(BundleHost.isPlugin(bundle) ? own : callers);
                registerDrivers();
                BundleStartLevel level = bundle.adapt(BundleStartLevel.class);
                int active = Wiring.startLevel(host.context);
                if (!isHome() && active > 0 && level.getStartLevel() > active) {
                    level.setStartLevel(active);
                }
                // Never persistently, so that a crash brings back no version that is unproved.
                bundle.start(Bundle.START_TRANSIENT | policy());
                host.source.changes.awaitOthers(id());
                Configurations.awaitDelivery(
                        bundle, host.context, host.source.engine.settings().graceMillis());
            } catch (BundleException | IllegalStateException e) {
                throw Refusal.inActivation("it failed to start: " + Text.cause(e));
            } finally {
                Thread.currentThread().setContextClassLoader(callers);
            }
            host.source.review(Set.of(id()));
        } else if (bundle.getHeaders("").get(BundleJar.LISTED) != null && wiringOfHost() == null) {
            Warnings.warn(bundle.getSymbolicName()
                    + " gives no provider: it is a fragment, and has not attached to its host "
                    + bundle.getHeaders("").get(Constants.FRAGMENT_HOST) + ". Put the host into the folder too.");
        }
        host.visibility.arriving.remove(bundle.getLocation());
    }

    private int policy() {
        return bundle.adapt(BundleStartLevel.class).isActivationPolicyUsed() ? Bundle.START_ACTIVATION_POLICY : 0;
    }

    @Override
    public void serves() {
        BundleSwap known = swap;
        if (known != null) {
            known.serves(this);
        } else {
            host.recovery.drop(bundle);
            startPersistently();
        }
    }

    void startPersistently() {
        try {
            if (!BundleHost.isFragment(bundle) && bundle.getState() >= Bundle.STARTING) {
                bundle.start(policy());
            }
        } catch (BundleException | IllegalStateException e) {
            Warnings.warn(bundle.getSymbolicName() + " may not be started after a restart: " + Text.cause(e));
        }
    }

    private void registerDrivers() {
        ClassSpace classes = loaded();
        if (classes != null) {
            Drivers.register(classes, null);
        }
    }

    /** Null if it has no class loader of its own, or no jar is known for it. It resolves and packs nothing. */
    private synchronized @Nullable ClassSpace loaded() {
        BundleWiring wiring = BundleHost.isFragment(bundle) ? null : bundle.adapt(BundleWiring.class);
        return wiring == null || jar == null ? null : new Classes(jar, wiring);
    }

    /** Whether it may select, and has an activator or an immediate component. */
    @Override
    public synchronized boolean callsUntilItStops() {
        return jar != null
                && jar.version().uses().contains(Selection.class.getName())
                && (jar.version().is(PluginVersion.Trait.ACTIVATOR)
                        || jar.components().stream().anyMatch(Descriptor::isImmediate));
    }

    @Override
    public void stop() {
        if (isHome()) {
            requireNonNull(swap).vacate();
        } else {
            Callers.stopFor(Callers.Operation.UNINSTALL, bundle, 0);
        }
    }

    synchronized Set<String> calledBy(String className) {
        return jar == null ? Set.of() : jar.calledBy(className);
    }

    /** Call it before its class loader is ended, if it has served. */
    void preload() {
        ClassSpace classes = loaded();
        if (classes != null) {
            Preloading.loadAll(classes);
        }
    }

    /** Call it when it has stopped, and its class loader is about to be ended. */
    void leave() {
        ClassSpace classes = loaded();
        if (classes != null) {
            Drivers.deregister(classes, null);
            host.remains.follow(classes.loader(), classes.jar().name(), collected -> {});
        }
    }

    @Override
    public Map<Description, Obstacle> heldBack() {
        return host.source.heldBack(bundle);
    }

    @Override
    public Set<Long> lenders() {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        Set<Long> ids = new HashSet<>();
        for (BundleWire wire : wiresOf(wiring, null)) {
            if (!wire.getCapability().getNamespace().equals(BundleRevision.HOST_NAMESPACE)) {
                ids.add(wire.getProvider().getBundle().getBundleId());
            }
        }
        ids.remove(id());
        return ids;
    }

    private static List<BundleWire> wiresOf(@Nullable BundleWiring wiring, @Nullable String namespace) {
        return wiring == null ? List.of() : requireNonNullElse(wiring.getRequiredWires(namespace), List.of());
    }

    /** The other bundles that a refresh of this one takes down. */
    List<Bundle> users() {
        return Wiring.of(host.context).getDependencyClosure(List.of(bundle)).stream()
                .filter(user -> !user.equals(bundle) && user.getState() != Bundle.UNINSTALLED)
                .toList();
    }

    @Override
    public Set<Long> dependents() {
        return users().stream().map(Bundle::getBundleId).collect(Collectors.toSet());
    }

    @Override
    public boolean hasRunCode() {
        return bundle.getState() == Bundle.ACTIVE
                && (bundle.getHeaders("").get(Constants.BUNDLE_ACTIVATOR) != null
                        || host.source.hasActiveComponent(bundle));
    }

    @Override
    public void retire() {
        uninstall(true);
    }

    @Override
    public void uninstall() {
        uninstall(false);
    }

    private void uninstall(boolean hasServed) {
        try {
            boolean attached =
                    BundleHost.isFragment(bundle) && !host.visibility.arriving.contains(bundle.getLocation());
            stop();
            if (hasServed) {
                preload();
            }
            leave();
            if (isHome()) {
                return;
            }
            if (hasServed && swap != null) {
                requireNonNull(swap).saveDataOf(bundle);
            }
            bundle.uninstall();
            if (attached) {
                host.refresh(List.of(bundle));
            }
            host.refreshUnused();
        } catch (BundleException e) {
            Warnings.warn(bundle.getSymbolicName() + " cannot be uninstalled: " + Text.cause(e));
        } catch (IllegalStateException gone) {
            // Somebody else has uninstalled it, or the framework has stopped.
        }
        host.forget(this);
    }

    private final class Classes implements ClassSpace {
        private final PluginJar jar;
        private final ClassLoader loader;
        private final Set<Object> imported = new HashSet<>();
        private final boolean requiresBundles;
        private final Map<ClassLoader, ClassSpace> others;

        Classes(PluginJar jar, @Nullable BundleWiring wiring) {
            this.jar = jar;
            loader = requireNonNull(wiring == null ? BundleHost.class.getClassLoader() : wiring.getClassLoader());
            for (BundleWire wire : wiresOf(wiring, BundleRevision.PACKAGE_NAMESPACE)) {
                imported.add(wire.getCapability().getAttributes().get(BundleRevision.PACKAGE_NAMESPACE));
            }
            requiresBundles = !wiresOf(wiring, BundleRevision.BUNDLE_NAMESPACE).isEmpty();
            others = new HashMap<>();
        }

        @Override
        public PluginJar jar() {
            return jar;
        }

        @Override
        public ClassLoader loader() {
            return loader;
        }

        @Override
        public boolean owns(String className) {
            try {
                return !imported.contains(SharedTypes.packageOf(className))
                        && (!requiresBundles
                                || Class.forName(className, false, loader).getClassLoader() == loader);
            } catch (ClassNotFoundException | LinkageError e) {
                return true;
            }
        }

        @Override
        public @Nullable ClassSpace of(ClassLoader other) {
            BundlePlugin lender = other instanceof BundleReference owner ? host.known(owner.getBundle()) : null;
            try {
                if (lender != null && !lender.isUninstalled() && !others.containsKey(other)) {
                    others.put(other, lender.classes());
                }
            } catch (Refusal changedMeanwhile) {
                return null;
            }
            ClassSpace space = others.get(other);
            return space != null && space.loader() == other ? space : null;
        }
    }
}
