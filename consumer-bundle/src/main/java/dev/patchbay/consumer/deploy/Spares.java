package dev.patchbay.consumer.deploy;

import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The versions that a deployment has staged and not switched, and that are not to blame for that. */
final class Spares {
    private final Site site;
    private final Map<String, Staged> spare = new HashMap<>();

    Spares(Site site) {
        this.site = site;
    }

    void add(Staged version) {
        spare.put(version.update.plugin(), version);
    }

    /** Discards those that the plan does not want, and those that have taken classes from a discarded one. */
    void keepFor(DeploymentPlan plan, List<List<Update>> groups) {
        if (spare.isEmpty()) {
            return;
        }
        Map<String, Staged> kept = new HashMap<>();
        for (List<Update> group : groups) {
            for (Update update : group) {
                Staged version = spare.get(update.plugin());
                if (version != null && version.suits(plan, update)) {
                    kept.put(update.plugin(), version);
                }
            }
        }
        do {
            spare.keySet().removeAll(kept.keySet());
            spare.values().forEach(site::discard);
            spare.clear();
            spare.putAll(kept);
        } while (kept.values()
                .removeIf(version -> version.plugin().lenders().stream().anyMatch(site::isLeaving)));
    }

    /** Hands over those of a group, by plugin. */
    Map<String, Staged> takeFor(List<Update> group) {
        Map<String, Staged> inherited = new HashMap<>();
        for (Update update : group) {
            Staged version = spare.remove(update.plugin());
            if (version != null) {
                inherited.put(update.plugin(), version);
            }
        }
        return inherited;
    }
}
