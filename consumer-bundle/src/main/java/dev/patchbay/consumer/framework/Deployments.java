package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.deploy.Deployer;
import dev.patchbay.consumer.deploy.PluginHost;
import dev.patchbay.consumer.deploy.ShellSwap;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.folder.PluginFolder;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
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

    /**
     * Replaces a running bundle with a jar, or installs the jar if none has its name. Returns what it has done.
     *
     * @param keeping the bundle to update in place, whatever its name; null to swap by name
     * @throws IllegalArgumentException if the jar does not work
     */
    String swap(Path file, @Nullable Bundle keeping) {
        PluginHost.Plugin old = keeping == null ? null : host.of(keeping);
        PluginJar jar = null;
        long began = System.nanoTime();
        try {
            jar = PluginJar.read(file, scratch, host.applicationsClasses());
            old = old != null ? old : host.running(jar.name().name(), any -> true);
            if (old != null && isFoundation(context.getBundle(old.id()))) {
                throw new Refusal("Patchbay itself runs on that bundle, and so cannot swap it: use update");
            }
            return ShellSwap.run(site, jar, old, keeping != null);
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
