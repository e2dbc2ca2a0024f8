package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Which versions of one deployment cannot start until running ones have stopped. */
final class Exclusives {
    final Set<Staged> inPlace = new HashSet<>();
    private final Site site;
    private final DeploymentPlan plan;
    private final List<Update> updates;
    private final Map<String, Plugin> old;
    private final Manner manner;

    /** @param old the running versions by plugin, which must all be there before anything is asked */
    Exclusives(Site site, DeploymentPlan plan, List<Update> updates, Map<String, Plugin> old, Manner manner) {
        this.site = site;
        this.plan = plan;
        this.updates = updates;
        this.old = old;
        this.manner = manner;
    }

    /** Those that say so, and in a framework those that cannot be moved without others, and those others. */
    void find(List<Staged> staged) {
        Set<Long> takenDown = new HashSet<>();
        for (Staged version : staged) {
            if (version.old != null && (isExclusive(version.update) || hasOutsideUsers(version.old))) {
                inPlace.add(version);
                takenDown.addAll(version.old.dependents());
            }
        }
        for (Staged version : staged) {
            if (version.old != null && takenDown.contains(version.old.id())) {
                inPlace.add(version);
            }
        }
    }

    private boolean isExclusive(Update update) {
        return update.conflicted()
                || update.to().version.is(Trait.EXCLUSIVE)
                || requireNonNull(update.from()).version.is(Trait.EXCLUSIVE)
                || site.engine.settings().exclusive().contains(update.name().name())
                || manner == Manner.IN_PLACE
                || manner == Manner.UPDATE;
    }

    private boolean hasOutsideUsers(Plugin running) {
        Set<Long> users = new HashSet<>(running.dependents());
        old.values().forEach(plugin -> users.remove(plugin.id()));
        users.removeIf(site.engine::isStaged);
        return !users.isEmpty();
    }

    /** The running versions of other plugins from which providers move to a version, with whatever those hold. */
    List<Plugin> giversOf(Update taker) {
        List<Plugin> givers = new ArrayList<>();
        for (Update other : updates) {
            Plugin running = old.get(other.plugin());
            if (running != null && !other.plugin().equals(taker.plugin()) && plan.gives(other, taker)) {
                givers.add(running);
            }
        }
        return givers;
    }

    boolean waitsForAPlace(Staged version) {
        if (version.update.conflicted() && !giversOf(version.update).isEmpty()) {
            return true;
        }
        for (Staged exclusive : inPlace) {
            if (exclusive == version || plan.needs(version.update).containsKey(exclusive.update.plugin())) {
                return true;
            }
        }
        return false;
    }
}
