package dev.patchbay.consumer.framework;

import dev.patchbay.Plugin;
import dev.patchbay.consumer.deploy.PluginHost;
import dev.patchbay.consumer.deploy.Remains;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Switch;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.plugin.SharedTypes;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** Loads plugins in a framework, each version as a bundle of its own. */
final class BundleHost implements PluginHost, AutoCloseable {

    private static final long REFRESH_MILLIS = 60_000;

    final BundleContext context;
    final RegistrySource source;
    final Scratch scratch;
    final Visibility visibility;
    final Remains remains;
    final Recovery recovery;
    private final AtomicBoolean ending = new AtomicBoolean();
    private final Map<Long, BundlePlugin> plugins = new ConcurrentHashMap<>();

    BundleHost(BundleContext context, RegistrySource source, Scratch scratch) {
        this.context = context;
        this.source = source;
        this.scratch = scratch;
        remains = new Remains(source.engine);
        recovery = new Recovery(context);
        visibility = new Visibility(context, source.engine);
    }

    /**
     * A framework stops its bundles one by one, the last installed first, and what a plugin calls must outlive it. So when the
     * first plugin's turn has come, those that call others and are deactivated only with their bundle are stopped. The providers of
     * the rest then leave together, as in a removal.
     */
    void endPlugins(Bundle first) {
        BundlePlugin known = known(first);
        if (!isPlugin(first) || (known != null && known.callsUntilItStops()) || !ending.compareAndSet(false, true)) {
            return;
        }
        Set<Long> rest = new HashSet<>();
        for (BundlePlugin plugin : plugins.values()) {
            try {
                if (plugin.bundle.getState() == Bundle.ACTIVE
                        && isPlugin(plugin.bundle)
                        && plugin.callsUntilItStops()) {
                    plugin.bundle.stop(Bundle.STOP_TRANSIENT);
                }
            } catch (BundleException | IllegalStateException e) {
                Warnings.warn(plugin.bundle.getSymbolicName() + " failed to stop: " + Text.cause(e));
            }
            if (isPlugin(plugin.bundle) && !source.engine.isStaged(plugin.id())) {
                rest.add(plugin.id());
            }
        }
        Switch removal = source.engine.switchOver(List.of(), rest, System.nanoTime(), null);
        removal.hurry();
        removal.drain((provider, release) -> release.run());
    }

    Set<String> calledBy(Description provider) {
        BundlePlugin plugin = plugins.get(provider.source().id());
        return plugin == null ? Set.of() : plugin.calledBy(provider.className());
    }

    static boolean isPlugin(Bundle bundle) {
        return bundle.getLocation().contains(Recovery.MARK);
    }

    /** A bundle that came as a plugin is called with its own loader as the context class loader; any other with the caller's. */
    static @Nullable ClassLoader contextLoaderOf(Bundle bundle) {
        BundleWiring wiring = isPlugin(bundle) ? bundle.adapt(BundleWiring.class) : null;
        return wiring == null ? null : wiring.getClassLoader();
    }

    static boolean isFragment(Bundle bundle) {
        BundleRevision revision = bundle.adapt(BundleRevision.class);
        return revision != null && (revision.getTypes() & BundleRevision.TYPE_FRAGMENT) != 0;
    }

    @Override
    public boolean isFramework() {
        return true;
    }

    @Override
    public boolean isEnding() {
        return !source.isRunning();
    }

    @Override
    public Predicate<String> applicationsClasses() {
        Set<String> packages = new HashSet<>();
        return className -> {
            if (packages.isEmpty()) {
                packages.addAll(BundleJar.exporters(context, bundle -> !isPlugin(bundle))
                        .keySet());
            }
            return packages.contains(SharedTypes.packageOf(className));
        };
    }

    @Override
    public Plugin load(PluginJar jar, PluginName name, LongPredicate visible, @Nullable Plugin old) throws Refusal {
        BundleSwap swap = old == null ? null : ((BundlePlugin) old).swap;
        BundlePlugin home = swap == null ? null : swap.take(jar);
        if (home != null) {
            return home;
        }
        plugins.values().stream().filter(BundlePlugin::isUninstalled).forEach(this::forget);
        String location = recovery.locationOf(jar.file(), swap != null);
        visibility.arriving.add(location);
        Path file = jar.copy();
        try {
            file = BundleJar.of(jar, name, context, bundle -> visible.test(bundle.getBundleId()), scratch);
            BundlePlugin plugin = of(read(file, in -> context.installBundle(location, in)));
            if (plugin.bundle.adapt(BundleStartLevel.class).isPersistentlyStarted()) {
                // Equinox marks a lazy bundle as started when it is installed, and would start it as soon as it
                // resolves.
                plugin.stop();
            }
            plugin.use(jar);
            plugin.swap = swap;
            if (swap != null) {
                visibility.standIns.put(plugin.id(), swap.home.id());
            } else {
                markAsStaged(plugin);
            }
            return plugin;
        } catch (IOException | Refusal e) {
            visibility.arriving.remove(location);
            throw e instanceof Refusal refusal ? refusal : notTaken(e);
        } finally {
            if (!file.equals(jar.copy())) {
                Scratch.delete(file);
            }
        }
    }

    private void markAsStaged(BundlePlugin plugin) throws IOException {
        try {
            recovery.markAsStaged(plugin.bundle);
        } catch (IOException e) {
            plugin.uninstall();
            throw e;
        }
    }

    interface Loading {
        Bundle from(InputStream in) throws BundleException;
    }

    /** Gives a file to the framework, to install or to update with. */
    Bundle read(Path file, Loading loading) throws Refusal {
        try (InputStream in = Files.newInputStream(file)) {
            return visibility.allowingCollisions(() -> loading.from(in));
        } catch (BundleException | IOException | IllegalStateException | IllegalArgumentException e) {
            throw notTaken(e);
        }
    }

    private static Refusal notTaken(Exception cause) {
        return new Refusal("the framework does not take it: " + Text.cause(cause));
    }

    @Override
    public @Nullable Plugin adopt(String name, Set<Long> except) {
        return Stream.of(context.getBundles())
                .filter(bundle -> name.equals(bundle.getSymbolicName())
                        && (bundle.getState() >= Bundle.STARTING
                                || (isFragment(bundle) && bundle.getState() == Bundle.RESOLVED))
                        && !source.engine.isStaged(bundle.getBundleId())
                        && isPlugin(bundle)
                        && !except.contains(bundle.getBundleId())
                        && of(bundle).yieldToAFolder())
                .max(Comparator.comparing(Bundle::getVersion))
                .map(this::of)
                .orElse(null);
    }

    BundlePlugin of(Bundle bundle) {
        return plugins.computeIfAbsent(bundle.getBundleId(), id -> new BundlePlugin(this, bundle));
    }

    /** Null unless a bundle has been loaded or replaced here. */
    @Nullable
    BundlePlugin known(Bundle bundle) {
        return plugins.get(bundle.getBundleId());
    }

    void forget(BundlePlugin plugin) {
        plugins.remove(plugin.id());
        recovery.drop(plugin.bundle);
        visibility.standIns.remove(plugin.id());
        visibility.arriving.remove(plugin.bundle.getLocation());
        plugin.use(null);
    }

    @Override
    public Places placesOf(List<Plugin> running, boolean alone) throws Refusal {
        return new BundlePlaces(
                this, running.stream().map(BundlePlugin.class::cast).toList(), !alone);
    }

    /** Lets go of the old versions of some bundles, taking down whoever is still wired to them, and waits until that is done. */
    void refresh(Collection<Bundle> bundles) {
        FrameworkWiring wiring = Wiring.of(context);
        List<Bundle> pending = new ArrayList<>(wiring.getRemovalPendingBundles());
        pending.retainAll(bundles);
        if (!pending.isEmpty()) {
            CountDownLatch done = new CountDownLatch(1);
            wiring.refreshBundles(pending, event -> done.countDown());
            Waits.await(done, REFRESH_MILLIS);
        }
    }

    /** Lets go of the uninstalled plugins that only uninstalled ones use. An old version that drains may use the others. */
    void refreshUnused() {
        FrameworkWiring wiring = Wiring.of(context);
        refresh(wiring.getRemovalPendingBundles().stream()
                .filter(bundle -> isPlugin(bundle)
                        && wiring.getDependencyClosure(List.of(bundle)).stream()
                                .allMatch(user -> user.getState() == Bundle.UNINSTALLED))
                .toList());
    }

    @Override
    public void close() {
        remains.close();
        visibility.close();
    }
}
