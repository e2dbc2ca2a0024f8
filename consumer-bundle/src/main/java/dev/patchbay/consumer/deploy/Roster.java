package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Situation.Running;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Switch;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The versions that run, by plugin. */
final class Roster {
    private final PluginHost host;
    private final Map<String, Entry> entries = new TreeMap<>();

    /** The versions that run, and of which something may still have to be said. */
    final List<Staged> fresh = new ArrayList<>();

    private static final class Entry {
        Offer offer;
        Plugin plugin;
        final PluginName name;
        long goneIn;
        boolean gone;

        /** Whether somebody else has installed it, so that it is not ours to remove. */
        boolean adopted;

        /** The version that it has succeeded, whose jar it holds too, since the file may have been overwritten. */
        @Nullable
        Offer previous;

        /** Holds the offer's jar from now on. */
        Entry(Offer offer, Plugin plugin, PluginName name) {
            this.offer = offer;
            this.plugin = plugin;
            this.name = name;
        }

        PluginJar jar() {
            return requireNonNull(offer.jar);
        }

        void release() {
            jar().release();
            if (previous != null) {
                previous.jar().release();
            }
        }
    }

    Roster(PluginHost host) {
        this.host = host;
    }

    /** Takes a plugin that somebody else has installed as the running version of the jar in a file. */
    void take(String key, Plugin plugin, Path file) throws Refusal {
        PluginJar jar = plugin.jar();
        Entry entry = new Entry(Offer.of(file, -1, jar), plugin, jar.name());
        entry.adopted = true;
        entries.put(key, entry);
    }

    /** Takes the plugins of these jars that an earlier engine or the shell has installed, and lets go of the others. */
    void adopt(List<Offer> offers) {
        if (!host.isFramework()) {
            return;
        }
        Set<String> names = new HashSet<>();
        for (Offer offer : offers) {
            String name = offer.version.name().name();
            Plugin found = !names.add(name) || entries.containsKey(name) ? null : host.adopt(name, ids());
            try {
                if (found != null) {
                    take(name, found, offer.file);
                }
            } catch (Refusal e) {
                Warnings.warn(name + " is running, and is left beside " + offer.file + ": " + e.reason() + ".");
            }
        }
        for (String key : List.copyOf(entries.keySet())) {
            if (requireNonNull(entries.get(key)).adopted && !names.contains(key)) {
                requireNonNull(entries.remove(key)).release();
            }
        }
    }

    private Set<Long> ids() {
        Set<Long> ids = new HashSet<>();
        entries.values().forEach(entry -> ids.add(entry.plugin.id()));
        return ids;
    }

    /** Null if none runs, as after the shell has uninstalled it. If the shell has swapped it, its successor. */
    @Nullable
    Plugin installed(String key) {
        Entry entry = entries.get(key);
        if (entry != null && !entry.plugin.isInstalled()) {
            entry.plugin = requireNonNullElse(host.adopt(entry.name.name(), ids()), entry.plugin);
        }
        return entry != null && entry.plugin.isInstalled() ? entry.plugin : null;
    }

    @Nullable
    Offer offerOf(String key) {
        Entry entry = entries.get(key);
        return entry == null ? null : entry.offer;
    }

    @Nullable
    Offer previousOf(String key) {
        Entry entry = entries.get(key);
        return entry == null ? null : entry.previous;
    }

    /** From now on it goes with its files, even if somebody else has installed it. */
    void own(String key) {
        Entry entry = entries.get(key);
        if (entry != null) {
            entry.adopted = false;
        }
    }

    @Nullable
    Offer newestCalled(String name) {
        return entries.values().stream()
                .filter(entry -> entry.name.name().equals(name))
                .map(entry -> entry.offer)
                .reduce((a, b) -> a.isPreferredTo(b) ? a : b)
                .orElse(null);
    }

    boolean has(Plugin plugin, String name) {
        return entries.entrySet().stream()
                .anyMatch(
                        entry -> entry.getValue().name.name().equals(name) && plugin.equals(installed(entry.getKey())));
    }

    boolean runs(Offer offer) {
        return entries.values().stream().anyMatch(entry -> entry.offer == offer);
    }

    List<PluginJar> jarsBesides(Set<String> keys) {
        List<PluginJar> jars = new ArrayList<>();
        for (Map.Entry<String, Entry> entry : entries.entrySet()) {
            if (!keys.contains(entry.getKey())) {
                jars.add(entry.getValue().jar());
            }
        }
        return jars;
    }

    Set<PluginVersion> versions() {
        Set<PluginVersion> versions = new HashSet<>();
        entries.values().forEach(entry -> versions.add(entry.offer.version));
        return versions;
    }

    @Nullable
    PluginJar twinOf(PluginJar jar) {
        for (Entry entry : entries.values()) {
            if (entry.jar().hasSameBytesAs(jar)) {
                return entry.jar();
            }
        }
        return null;
    }

    void noteWhatHasGone(List<Offer> offers, long look) {
        Set<String> there = new HashSet<>();
        for (Offer offer : offers) {
            if (offer.presence == Offer.Presence.THERE) {
                there.add(offer.version.name().name());
            }
        }
        for (Entry entry : entries.values()) {
            boolean gone = !there.contains(entry.offer.version.name().name());
            // A library that stays beside its other versions goes while they are there, and then in the latest look.
            entry.goneIn = gone && entry.gone ? entry.goneIn : look;
            entry.gone = gone;
        }
    }

    /** A running version's file may have been renamed. */
    void followFiles(DeploymentPlan plan) {
        for (Map.Entry<String, Entry> running : entries.entrySet()) {
            Offer chosen = plan.chosen(running.getKey());
            if (chosen != null && chosen.version == running.getValue().offer.version) {
                running.getValue().offer = chosen;
            }
        }
    }

    Map<String, Running> asRunning() {
        Map<Long, String> keys = new HashMap<>();
        for (Map.Entry<String, Entry> entry : entries.entrySet()) {
            keys.put(entry.getValue().plugin.id(), entry.getKey());
        }
        Map<String, Running> running = new TreeMap<>();
        for (Map.Entry<String, Entry> each : entries.entrySet()) {
            Entry entry = each.getValue();
            Set<String> lenders = new HashSet<>();
            for (long id : entry.plugin.lenders()) {
                if (keys.containsKey(id)) {
                    lenders.add(keys.get(id));
                }
            }
            running.put(each.getKey(), new Running(entry.offer, lenders, entry.plugin.missed(), entry.goneIn));
        }
        return running;
    }

    /** Shows the versions of some deployments in one write, and has the old ones drained. */
    void switchOver(Site site, List<Deployment> deployments, Reports reports, boolean announce) {
        List<Stage> stages = new ArrayList<>();
        Set<Long> origins = new HashSet<>();
        for (Deployment deployment : deployments) {
            stages.addAll(deployment.stages());
            origins.addAll(deployment.oldOrigins());
        }
        Switch replaced = site.engine.switchOver(stages, origins, deployments.get(0).began, null);
        // Users go before what they use: the removed ones, and then the others in the reverse of their proof's order.
        Map<Plugin, PluginName> old = new LinkedHashMap<>();
        Map<String, String> farewells = new LinkedHashMap<>();
        for (Deployment deployment : deployments) {
            for (Update update : deployment.updates) {
                Plugin running = deployment.old.get(update.plugin());
                if (update.to().isRemoval()) {
                    Entry entry = replace(update.plugin(), null);
                    if (running != null && entry != null) {
                        old.put(running, entry.name);
                        farewells.put(update.plugin(), reports.farewell(entry.name, entry.offer.file));
                    }
                }
            }
            for (int i = deployment.staged.size() - 1; i >= 0; i--) {
                Staged version = deployment.staged.get(i);
                Update update = version.update;
                requireNonNull(update.to().jar).retain();
                Entry next = new Entry(update.to(), version.plugin(), update.name());
                next.previous = announce && !deployment.isOneOff() ? retainPredecessor(update, deployment) : null;
                Entry entry = replace(update.plugin(), next);
                fresh.add(version);
                if (version.old != null && entry != null && !version.hasMovedIn()) {
                    old.put(version.old, entry.name);
                }
            }
        }
        if (!origins.isEmpty()) {
            site.retire(
                    replaced, old, farewells.keySet(), () -> farewells.values().forEach(reports::note));
        }
        for (Deployment deployment : deployments) {
            for (Staged version : deployment.staged) {
                reports.deployed(version, announce);
            }
        }
    }

    private @Nullable Offer retainPredecessor(Update update, Deployment deployment) {
        Offer from = update.from();
        boolean deployed = deployment.requests.stream()
                .anyMatch(request -> request.kind == Request.Kind.DEPLOY && request.asksFor(update));
        Offer previous = update.isReload()
                ? previousOf(update.plugin())
                : from != null && (deployed || update.to().isPreferredTo(from)) ? from : null;
        if (previous != null) {
            previous.jar().retain();
        }
        return previous;
    }

    private @Nullable Entry replace(String key, @Nullable Entry next) {
        Entry before = next == null ? entries.remove(key) : entries.put(key, next);
        if (before != null) {
            before.release();
        }
        return before;
    }

    void close() {
        for (Entry entry : entries.values()) {
            entry.release();
        }
        entries.clear();
    }
}
