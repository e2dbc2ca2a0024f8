package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.deploy.Deployer;
import dev.patchbay.consumer.deploy.Manner;
import dev.patchbay.consumer.deploy.ShellSwap;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.folder.PluginFolder;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Secrets;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;

/** Deploys in a framework: for a folder, for Gogo's {@code patchbay:swap}, and for the launcher's {@code update}. */
final class Deployments implements AutoCloseable {
    private final BundleContext context;
    private final Engine engine;
    private final Scratch scratch = new Scratch();
    private final BundleHost host;
    private final Site site;
    private final List<PluginFolder> folders = new CopyOnWriteArrayList<>();

    Deployments(BundleContext context, RegistrySource source) {
        this.context = context;
        engine = source.engine;
        host = new BundleHost(context, source, scratch);
        source.host = host;
        site = new Site(engine, host);
        source.site = site;
    }

    boolean follow(Path path, Consumer<String> messages) {
        PluginFolder folder = new PluginFolder(path, site, scratch, (message, fault) -> messages.accept(message));
        folders.add(folder);
        return folder.open();
    }

    Map<Path, Map<String, Boolean>> review() {
        return folders.get(0).review();
    }

    /** The same for a path, or any URL that the framework can open. */
    String swap(String source, @Nullable Bundle target) {
        String bare = source.replaceFirst("^reference:", "");
        if (!bare.matches("(?!file:)\\p{Alpha}[\\w+.-]+:.*")) {
            return swap(
                    bare.startsWith("file:/")
                            ? Path.of(URI.create(bare.replace(" ", "%20")))
                            : Path.of(bare.replaceFirst("^file:", "")),
                    target,
                    false);
        }
        String shown = Text.printable(Secrets.hide(source, List.of()));
        try (Download jar = new Download(source, scratch, engine.settings().swapDrainMillis())) {
            try {
                return swap(jar.file, target, false).replace(jar.file.toString(), shown);
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        String.valueOf(e.getMessage()).replace(jar.file.toString(), shown), e);
            }
        } catch (IOException e) {
            throw new IllegalArgumentException(
                    shown + " is not used: it cannot be fetched ("
                            + Text.printable(Secrets.hide(Text.cause(e), List.of()))
                            + "). Check the URL, or give a file.",
                    e);
        }
    }

    /**
     * Replaces a bundle with a jar, or installs the jar if none has its name. Returns what it has done.
     *
     * @param target the bundle to replace, whatever its name; null to go by the jar's
     * @param alone true to update it in place, and leave its users on the old classes
     * @throws IllegalArgumentException if the jar does not work
     */
    String swap(Path file, @Nullable Bundle target, boolean alone) {
        BundlePlugin old = target == null ? null : host.of(target);
        PluginJar jar = null;
        long began = System.nanoTime();
        try {
            jar = PluginJar.read(file, scratch, host.applicationsClasses());
            old = old != null ? old : namesakeOf(jar);
            if (old != null && isFoundation(old.bundle)) {
                throw new Refusal("Patchbay itself runs on that bundle, and so cannot swap it: use update");
            }
            if (old == null || site.isInAFolder(old, String.valueOf(old.bundle.getSymbolicName()))) {
                return ShellSwap.run(site, jar, old, alone ? Manner.UPDATE : Manner.BESIDE);
            }
            return swapOf(old).run(jar, alone);
        } catch (Refusal e) {
            Origin origin = new Origin(String.valueOf(jar == null ? file.getFileName() : jar.name()), "", Origin.NO_ID);
            engine.history()
                    .refused(
                            file.toString(),
                            new Description(origin.name(), List.of(), Map.of(), origin, false),
                            e.reason(),
                            began);
            throw new IllegalArgumentException(Text.printable(Deployer.notUsed(file, e.reason(), old != null)));
        } finally {
            if (jar != null) {
                jar.release();
            }
        }
    }

    private synchronized BundleSwap swapOf(BundlePlugin plugin) {
        BundleSwap swap = plugin.swap;
        swap = swap != null ? swap : new BundleSwap(host, site, plugin);
        plugin.swap = swap;
        return swap;
    }

    /** The one bundle of a jar's name; or of several, the one of its major version, or else the one that is started. */
    private @Nullable BundlePlugin namesakeOf(PluginJar jar) throws Refusal {
        List<Bundle> named = Stream.of(context.getBundles())
                .filter(bundle -> jar.name().name().equals(bundle.getSymbolicName()))
                .filter(bundle -> !engine.isStaged(bundle.getBundleId())
                        || host.of(bundle).isHome())
                .map(bundle -> Optional.ofNullable(host.of(bundle).swap)
                        .filter(swap -> !swap.home.isUninstalled())
                        .map(swap -> swap.home.bundle)
                        .orElse(bundle))
                .distinct()
                .toList();
        int major =
                org.osgi.framework.Version.parseVersion(jar.name().version()).getMajor();
        for (Predicate<Bundle> which : List.<Predicate<Bundle>>of(
                any -> true,
                bundle -> bundle.getVersion().getMajor() == major,
                bundle -> bundle.getState() >= Bundle.STARTING)) {
            List<Bundle> meant = named.stream().filter(which).toList();
            if (meant.size() == 1) {
                return host.of(meant.get(0));
            }
        }
        if (named.isEmpty()) {
            return null;
        }
        throw new Refusal("several bundles are called " + jar.name().name() + ": "
                + Text.join(
                        ", ",
                        named.stream()
                                .map(bundle -> bundle.getBundleId() + " is " + bundle.getVersion())
                                .toList())
                + ". Give the id of the one to replace after the jar");
    }

    /** By its id, or by a name that no other has. */
    Bundle bundle(String idOrName) {
        List<Bundle> found = Stream.of(context.getBundles())
                .filter(bundle -> idOrName.equals(Long.toString(bundle.getBundleId()))
                        || idOrName.equals(bundle.getSymbolicName()))
                .toList();
        if (found.size() != 1) {
            throw new IllegalArgumentException((found.isEmpty() ? "No bundle is" : "Several bundles are") + " called "
                    + Text.quote(idOrName) + ". Give the id of the one to replace.");
        }
        return found.get(0);
    }

    /** Whether stopping or refreshing a bundle would take the engine down. */
    boolean isFoundation(Bundle bundle) {
        return Wiring.of(context).getDependencyClosure(List.of(bundle)).contains(context.getBundle());
    }

    @Override
    public void close() {
        folders.forEach(PluginFolder::close);
        site.close();
        host.close();
        scratch.close();
    }
}
