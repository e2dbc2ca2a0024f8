package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.deploy.PluginHost;
import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleException;

/** Updates bundles in place, so that they keep their ids and their data, and can undo that. */
final class BundlePlaces implements PluginHost.Places {
    private final BundleHost host;
    private final List<BundlePlugin> running;
    private final boolean refreshing;
    private final List<Content> originals = new ArrayList<>();

    /** The bundles that were running on their packages, and must run again. */
    private final Set<Bundle> users = new HashSet<>();

    private volatile boolean updated;

    /** @param packed the bundle as the framework had it, with the headers that were added for it */
    private record Content(PluginJar jar, Path packed) {}

    BundlePlaces(BundleHost host, List<BundlePlugin> running, boolean refreshing) throws Refusal {
        this.host = host;
        this.running = running;
        this.refreshing = refreshing;
        try {
            for (BundlePlugin plugin : running) {
                originals.add(new Content(plugin.jar(), plugin.pack()));
                users.addAll(refreshing ? plugin.users() : List.of());
                host.visibility.inPlace.add(plugin.id());
                plugin.preload();
            }
        } catch (Refusal e) {
            close();
            throw e;
        }
        users.removeIf(user -> user.getState() != Bundle.ACTIVE || host.source.engine.isStaged(user.getBundleId()));
        running.forEach(plugin -> users.remove(plugin.bundle));
    }

    @Override
    public void vacate() {
        for (int i = running.size() - 1; i >= 0; i--) {
            Callers.stopFor(
                    refreshing ? Callers.Operation.REFRESH : Callers.Operation.UPDATE,
                    running.get(i).bundle,
                    Bundle.STOP_TRANSIENT);
        }
    }

    @Override
    public void fill(List<Plugin> next) throws Refusal {
        List<Bundle> changed = new ArrayList<>();
        for (int i = 0; i < next.size(); i++) {
            BundlePlugin copy = (BundlePlugin) next.get(i);
            Content content = new Content(copy.jar(), copy.pack());
            try {
                if (running.get(i).isHome()) {
                    host.recovery.keep(running.get(i).bundle, originals.get(i).packed);
                }
                copy.uninstall();
                update(running.get(i), content);
            } finally {
                release(content);
            }
            changed.add(copy.bundle);
        }
        if (!changed.isEmpty()) {
            refresh(changed);
        }
    }

    private void update(BundlePlugin plugin, Content content) throws Refusal {
        updated = true;
        // Without a refresh, its users go on with the old classes.
        if (refreshing || plugin.users().isEmpty()) {
            plugin.leave();
        }
        host.read(content.packed, in -> {
            plugin.bundle.update(in);
            return plugin.bundle;
        });
        plugin.use(content.jar);
    }

    private void refresh(List<Bundle> others) {
        List<Bundle> all = new ArrayList<>(others);
        if (refreshing) {
            running.forEach(plugin -> all.add(plugin.bundle));
        }
        host.refresh(all);
    }

    @Override
    public void restore() throws Refusal {
        if (updated) {
            vacate();
            for (int i = 0; i < running.size(); i++) {
                update(running.get(i), originals.get(i));
            }
            refresh(List.of());
        }
    }

    @Override
    public void resumeOthers() throws Refusal {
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

    private static void release(Content content) {
        content.jar.release();
        Scratch.delete(content.packed);
    }

    @Override
    public void close() {
        originals.forEach(BundlePlaces::release);
        running.forEach(plugin -> host.visibility.inPlace.remove(plugin.id()));
    }
}
