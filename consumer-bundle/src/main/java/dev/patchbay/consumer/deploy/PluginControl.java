package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Plugin;
import dev.patchbay.Plugins;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.PluginStatus;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The plugins of all who deploy into one engine. */
public class PluginControl implements Plugins {
    private final Engine engine;
    private final Supplier<@Nullable Site> site;

    /** @param site gives null for as long as nothing has been deployed */
    public PluginControl(Engine engine, Supplier<@Nullable Site> site) {
        this.engine = engine;
        this.site = site;
    }

    private List<Deployer> deployers() {
        engine.ensureOpen();
        Site now = site.get();
        return now == null ? List.of() : List.copyOf(now.deployers);
    }

    private List<PluginStatus> listOf(Deployer deployer) {
        synchronized (deployer) {
            return new Inventory(engine, deployer, List.of()).list();
        }
    }

    @Override
    public List<Plugin> list() {
        List<PluginStatus> all = new ArrayList<>();
        for (Deployer deployer : deployers()) {
            for (PluginStatus plugin : listOf(deployer)) {
                // What the shell's swap would replace may be one of a folder's plugins.
                if (!deployer.isOneOff()
                        || plugin.state() != Plugin.State.RUNNING
                        || all.stream()
                                .noneMatch(other ->
                                        other.name().equals(plugin.name()) && other.state() == plugin.state())) {
                    all.add(plugin);
                }
            }
        }
        all.sort(Comparator.comparing(PluginStatus::name));
        return List.copyOf(all);
    }

    @Override
    public void deploy(Path... jars) {
        if (jars.length == 0) {
            throw new IllegalArgumentException("Name at least one jar to deploy.");
        }
        desk(folderOf(null), jars.length).deploy(List.of(jars));
    }

    @Override
    public void rollBack(String name) {
        requireNonNull(name, "name");
        for (Deployer deployer : deployers()) {
            if (deployer.isOneOff() && desk(deployer, 1).endTrial(name)) {
                return;
            }
        }
        desk(folderOf(name), 1).rollBack(name);
    }

    @Override
    public void remove(String name) {
        desk(folderOf(requireNonNull(name, "name")), 1).remove(name);
    }

    private Desk desk(Deployer deployer, int jars) {
        Site now = site.get();
        if (now == null) {
            throw new IllegalStateException("This Patchbay is closed. Open another.");
        }
        return new Desk(now, deployer, jars);
    }

    /** The folder that has a plugin, or else the first. */
    private Deployer folderOf(@Nullable String name) {
        List<Deployer> folders =
                deployers().stream().filter(deployer -> !deployer.isOneOff()).toList();
        if (folders.isEmpty()) {
            throw new IllegalStateException(
                    "This Patchbay has no plugins folder. Give it one: with Patchbays.builder(...).plugins(folder),"
                            + " the property patchbay.plugins, or the launcher's --plugins.");
        }
        return folders.stream()
                .filter(folder -> folders.size() > 1
                        && listOf(folder).stream()
                                .anyMatch(plugin -> plugin.name().equals(name)))
                .findFirst()
                .orElse(folders.get(0));
    }
}
