package dev.patchbay.consumer.framework;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.folder.PluginHost;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CountDownLatch;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** Loads plugins in a framework, each version as a bundle of its own. */
final class BundleHost implements PluginHost, AutoCloseable {
    /** Follows the jar's URL in the location of a bundle that was installed here. */
    private static final String MARK = "#patchbay-";

    private static final long REFRESH_MILLIS = 60_000;

    private final BundleContext context;
    private final RegistrySource source;
    private final Scratch scratch;
    private final Twins twins;

    BundleHost(BundleContext context, RegistrySource source, Scratch scratch) {
        this.context = context;
        this.source = source;
        this.scratch = scratch;
        twins = new Twins(context);
    }

    private static boolean isPlugin(Bundle bundle) {
        return bundle.getLocation().contains(MARK);
    }

    /** A bundle that came as a plugin is called with its own loader as the context class loader; any other with the caller's. */
    static @Nullable ClassLoader contextLoaderOf(Bundle bundle) {
        BundleWiring wiring = isPlugin(bundle) ? bundle.adapt(BundleWiring.class) : null;
        return wiring == null ? null : wiring.getClassLoader();
    }

    @Override
    public boolean keepsLibraryVersionsApart() {
        return true;
    }

    @Override
    public boolean startsRunCode() {
        return true;
    }

    @Override
    public Plugin install(PluginJar jar, @Nullable Plugin old) throws Refusal {
        String location = jar.file().toAbsolutePath().toUri() + MARK + Long.toHexString(System.nanoTime());
        Bundle bundle = load(jar, in -> context.installBundle(location, in));
        if (old != null) {
            twins.pair(old.id(), bundle.getBundleId());
        }
        Installed plugin = new Installed(bundle, true);
        // This much can be told even of one that cannot be resolved beside the old.
        List<String> unmet = old == null ? List.of() : Wiring.unmet(bundle);
        if (!unmet.isEmpty()) {
            plugin.uninstall();
            throw new Refusal(String.join("; ", unmet));
        }
        return plugin;
    }

    private interface Loading {
        Bundle from(InputStream in) throws BundleException;
    }

    private Bundle load(PluginJar jar, Loading loading) throws Refusal {
        try {
            Path file = BundleJar.of(jar, context, scratch);
            try (InputStream in = Files.newInputStream(file)) {
                return twins.allowingCollisions(() -> loading.from(in));
            } finally {
                if (!file.equals(jar.copy())) {
                    Scratch.delete(file);
                }
            }
        } catch (BundleException | IOException | IllegalStateException | IllegalArgumentException e) {
            throw new Refusal("the framework does not take it: " + Text.cause(e));
        }
    }

    @Override
    public @Nullable Plugin adopt(String name, Set<Long> except) {
        return running(name, bundle -> isPlugin(bundle) && !except.contains(bundle.getBundleId()));
    }

    /** The newest started bundle of a name. */
    @Nullable
    Plugin running(String name, Predicate<Bundle> which) {
        return Stream.of(context.getBundles())
                .filter(bundle -> name.equals(bundle.getSymbolicName())
                        && (bundle.getState() >= Bundle.STARTING
                                || (isFragment(bundle) && bundle.getState() == Bundle.RESOLVED))
                        && !source.engine.isStaged(bundle.getBundleId())
                        && which.test(bundle))
                .max(Comparator.comparing(Bundle::getVersion))
                .map(bundle -> new Installed(bundle, true))
                .orElse(null);
    }

    /** @param refreshing whether bundles that use its packages are moved to a new version of it */
    Plugin of(Bundle bundle, boolean refreshing) {
        return new Installed(bundle, refreshing);
    }

    private static boolean isFragment(Bundle bundle) {
        BundleRevision revision = bundle.adapt(BundleRevision.class);
        return revision != null && (revision.getTypes() & BundleRevision.TYPE_FRAGMENT) != 0;
    }

    @Override
    public void close() {
        twins.close();
    }

    private final class Installed implements Plugin {
        private final Bundle bundle;
        private final boolean refreshing;

        /** The bundles that were running on its packages when it was first replaced in place, and must run again. */
        private final Set<Bundle> users = new HashSet<>();

        Installed(Bundle bundle, boolean refreshing) {
            this.bundle = bundle;
            this.refreshing = refreshing;
        }

        @Override
        public long id() {
            return bundle.getBundleId();
        }

        @Override
        public boolean isInstalled() {
            return bundle.getState() != Bundle.UNINSTALLED && !source.engine.isStaged(id());
        }

        @Override
        public ClassLoader resolve() throws Refusal {
            // A fragment has no loader, and attaches when its host is next resolved.
            if (isFragment(bundle)) {
                return requireNonNull(BundleHost.class.getClassLoader());
            }
            BundleWiring wiring =
                    Wiring.of(context).resolveBundles(List.of(bundle)) ? bundle.adapt(BundleWiring.class) : null;
            if (wiring == null) {
                throw new Refusal(Wiring.whyUnresolved(bundle));
            }
            return wiring.getClassLoader();
        }

        @Override
        public void start() throws Refusal {
            if (isFragment(bundle)) {
                return;
            }
            ClassLoader callers = Thread.currentThread().getContextClassLoader();
            ClassLoader own = resolve();
            try {
                Thread.currentThread().setContextClassLoader(isPlugin(bundle) ? own : callers);
                bundle.start();
            } catch (BundleException | IllegalStateException e) {
                throw Refusal.inActivation("it failed to start: " + Text.cause(e));
            } finally {
                Thread.currentThread().setContextClassLoader(callers);
            }
            source.review(Set.of(id()));
        }

        @Override
        public Map<String, Obstacle> heldBack() {
            return source.heldBack(bundle);
        }

        @Override
        public boolean canRunTwice() {
            return !isFragment(bundle)
                    && !PluginJar.isSingleton(bundle.getHeaders("").get(Constants.BUNDLE_SYMBOLICNAME))
                    && Wiring.of(context).getDependencyClosure(List.of(bundle)).size() == 1;
        }

        @Override
        public PluginJar backUp() throws Refusal {
            users.clear();
            for (Bundle user :
                    refreshing ? Wiring.of(context).getDependencyClosure(List.of(bundle)) : List.<Bundle>of()) {
                if (user.getState() == Bundle.ACTIVE && !user.equals(bundle)) {
                    users.add(user);
                }
            }

            try {
                Path file = scratch.newFile();
                try {
                    BundleJar.pack(bundle, file);
                    return PluginJar.read(file, scratch);
                } finally {
                    Scratch.delete(file);
                }
            } catch (IOException | Refusal e) {
                throw new Refusal("the running version cannot be saved, in order to put it back: " + Text.cause(e));
            }
        }

        @Override
        public void replaceInPlace(PluginJar jar) throws Refusal {
            try {
                source.stopForUpdate(bundle, refreshing);
            } catch (BundleException e) {
                Warnings.warn(bundle.getSymbolicName() + " failed to stop: " + Text.cause(e));
            }
            load(jar, in -> {
                bundle.update(in);
                return bundle;
            });
            if (refreshing) {
                refresh();
            }
            start();
            for (Bundle user : users) {
                try {
                    if (user.getState() != Bundle.ACTIVE && user.getState() != Bundle.UNINSTALLED) {
                        user.start(Bundle.START_TRANSIENT);
                    }
                } catch (BundleException e) {
                    throw new Refusal(
                            user.getSymbolicName() + " uses it, and would not run: " + Wiring.whyNotRunning(user));
                }
            }
        }

        /** Lets go of an old version that other bundles are still wired to, and waits until that is done. */
        private void refresh() {
            FrameworkWiring wiring = Wiring.of(context);
            if (wiring.getRemovalPendingBundles().contains(bundle)) {
                CountDownLatch done = new CountDownLatch(1);
                wiring.refreshBundles(List.of(bundle), event -> done.countDown());
                Waits.await(done, REFRESH_MILLIS);
            }
        }

        @Override
        public void uninstall() {
            try {
                boolean hasRun = bundle.getState() == Bundle.ACTIVE || isFragment(bundle);
                bundle.uninstall();
                if (hasRun) {
                    refresh();
                }
            } catch (BundleException e) {
                Warnings.warn(bundle.getSymbolicName() + " cannot be uninstalled: " + Text.cause(e));
            } catch (IllegalStateException gone) {
                // Somebody else has uninstalled it, or the framework has stopped.
            }
            twins.forget(id());
        }
    }
}
