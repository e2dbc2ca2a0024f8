package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentSkipListMap;

/** The jars that are there and are not used, so that explanations can name them, and {@code requireAll} can miss them. */
public final class Refusals {
    private final Map<String, Refused> byFile = new ConcurrentSkipListMap<>();
    private final Source source;
    private final Registry registry;

    /**
     * One jar. It has no services if it could not be read.
     *
     * @param needed whether it should have run from the start, and no other version runs in its place
     * @param providers the names of those that it declares, for each service
     */
    public record Refused(Description jar, String reason, boolean needed, Map<String, Set<String>> providers) {
        public Refused(Description jar, String reason) {
            this(jar, reason, false, Map.of());
        }

        public boolean mayProvide(String service) {
            return jar.services().isEmpty() || jar.services().contains(service);
        }

        /** Whether the setting {@code disabled} names its file, its plugin, or each of its providers of a service. */
        boolean isDisabled(String service, Set<String> disabled) {
            Set<String> left = new HashSet<>(providers.getOrDefault(service, Set.of(jar.name())));
            left.removeIf(name -> disabled.contains(name) || disabled.contains(Text.simpleName(name)));
            return left.isEmpty()
                    || disabled.contains(jar.name())
                    || disabled.contains(jar.source().name());
        }
    }

    Refusals(Source source, Registry registry) {
        this.source = source;
        this.registry = registry;
    }

    public void put(String file, Refused refused) {
        Refused before = byFile.put(file, refused);
        if (refused.needed || (before != null && before.needed)) {
            registry.outdateAll();
        }
    }

    public void remove(String file) {
        Refused before = byFile.remove(file);
        if (before != null && before.needed) {
            registry.outdateAll();
        }
    }

    public Collection<Refused> all() {
        List<Refused> all = new ArrayList<>(byFile.values());
        all.addAll(source.unresolved());
        return all;
    }

    /** The jars without which nobody can be sure to have all providers of a service. */
    public List<Refused> neededFor(String service) {
        List<Refused> needed = new ArrayList<>(0);
        for (Refused refused : byFile.values()) {
            if (refused.needed
                    && refused.mayProvide(service)
                    && !refused.isDisabled(service, registry.settings().disabled())) {
                needed.add(refused);
            }
        }
        return needed;
    }
}
