package dev.patchbay.consumer.classpath;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A jar on the class path, or one version of a plugin: providers that share a loader and a fate. */
final class Unit {
    private static final AtomicLong COMPONENT_IDS = new AtomicLong();

    final ClassPathSource source;
    final ClassLoader loader;
    private final Origin origin;
    private final Entries entries;
    private final Map<ManagedProvider, Taken> taken = new ConcurrentHashMap<>();
    private final List<ManagedProvider> providers = new CopyOnWriteArrayList<>();

    /** The files of a jar. */
    interface Entries {
        byte[] read(String path) throws IOException;
    }

    Unit(ClassPathSource source, ClassLoader loader, Origin origin, Entries entries) {
        this.source = source;
        this.loader = loader;
        this.origin = origin;
        this.entries = entries;
    }

    /** Whether it is a plugin of the folder, which can be swapped. */
    boolean isPlugin() {
        return origin.id() != Origin.NO_ID;
    }

    long id() {
        return origin.id();
    }

    List<ManagedProvider> providers() {
        return providers;
    }

    void add(String service, ListedClass listed) {
        providers.add(source.engine.add(listed.describe(service), Adoption.of(source, id(), listed, service)));
    }

    void add(Descriptor descriptor) {
        List<String> pids =
                descriptor.attribute("configuration-policy", "").equals("ignore") ? List.of() : descriptor.pids();
        for (Map<String, Object> configuration : source.config.instances(pids)) {
            Map<String, Object> properties = new HashMap<>();
            Obstacle obstacle = addDefaults(descriptor, properties);
            properties.putAll(configuration);
            properties.put("component.name", descriptor.name());
            properties.put("component.id", COMPONENT_IDS.incrementAndGet());
            Obstacle gate = gate(descriptor, pids, properties);
            obstacle = gate != null ? gate : obstacle;
            Map<String, Object> published = new HashMap<>(properties);
            published.put("service.scope", descriptor.attribute("scope", "singleton"));
            DeclaredComponent component =
                    new DeclaredComponent(this, descriptor, Collections.unmodifiableMap(properties), obstacle);
            ManagedProvider provider = source.engine.add(
                    new Description(descriptor.implementation(), descriptor.services(), published, origin, true),
                    component);
            component.provider = provider;
            providers.add(provider);
        }
    }

    /** What keeps a component from running, whatever else is there. */
    private @Nullable Obstacle gate(Descriptor descriptor, List<String> pids, Map<String, Object> properties) {
        if (!descriptor.attribute("enabled", "true").equals("true")) {
            return Obstacle.notEnabled();
        }
        if (descriptor.attributes().containsKey("factory")) {
            return new Obstacle(Rule.DISABLED, "it is a component factory, which needs an OSGi framework");
        }
        if (descriptor.attribute("configuration-policy", "").equals("require")
                && !source.config.missing(pids).isEmpty()) {
            return Obstacle.unconfigured(source.config.missing(pids));
        }
        Set<String> names = new TreeSet<>(String.CASE_INSENSITIVE_ORDER);
        for (String name : new TreeSet<>(properties.keySet())) {
            if (!names.add(name) && !name.startsWith(".")) {
                return new Obstacle(
                        Rule.UNSATISFIED,
                        "its property " + Text.quote(name)
                                + " comes in two letter cases, which no framework takes: use one");
            }
        }
        return null;
    }

    private @Nullable Obstacle addDefaults(Descriptor descriptor, Map<String, Object> properties) {

        for (Descriptor.Property property : descriptor.properties()) {
            if (property.value() != null) {
                properties.put(property.name(), property.value());
                continue;
            }
            try {
                Properties file = new Properties();
                file.load(new ByteArrayInputStream(entries.read(property.name())));
                file.forEach((name, value) -> properties.put(name.toString(), value));
            } catch (IOException | IllegalArgumentException e) {
                return Obstacle.broken("it takes properties from " + property.name() + ", which cannot be read: " + e);
            }
        }

        return null;
    }

    /** A prototype, of which all the references of one bundle get one instance, unless they ask for their own. */
    @Nullable
    Object takeShared(ManagedProvider prototype, List<Runnable> releases) {
        Taken known = taken.computeIfPresent(prototype, (any, before) -> before.usedBy(1));
        if (known == null) {
            List<Runnable> afterUse = new ArrayList<>();
            Object instance = prototype.instances().take(afterUse);
            if (instance == null) {
                return null;
            }
            known = taken.merge(prototype, new Taken(instance, afterUse, 1), (first, ours) -> first.usedBy(1));
            releases.addAll(known.instance == instance ? List.of() : afterUse);
        }
        List<Runnable> last = known.afterUse;
        releases.add(() -> {
            if (taken.computeIfPresent(prototype, (any, before) -> before.users == 1 ? null : before.usedBy(-1))
                    == null) {
                last.forEach(Runnable::run);
            }
        });
        return known.instance;
    }

    private record Taken(Object instance, List<Runnable> afterUse, int users) {
        Taken usedBy(int more) {
            return new Taken(instance, afterUse, users + more);
        }
    }

    /** What a reference could bind, as SCR orders it: by rank, and then the first to have come. */
    List<ManagedProvider> referenced(Dependency reference, Predicate<Map<String, Object>> target) {
        List<ManagedProvider> found = reference.isAnyService()
                ? new ArrayList<>(Stream.concat(source.engine.providers().stream(), providers.stream())
                        .distinct()
                        .filter(provider -> source.engine.sees(
                                id(), provider.description().source().id()))
                        .toList())
                : providersOf(reference.service());
        boolean prototypes = "prototype_required".equals(reference.attribute("scope"));
        found.removeIf(provider -> (prototypes && !provider.description().isPrototype())
                || !target.test(new BoundProperties(provider).ignoringCase()));
        found.sort((a, b) -> a.description().rank() != b.description().rank()
                ? Integer.compare(b.description().rank(), a.description().rank())
                : Long.compare(a.id(), b.id()));
        return found;
    }

    /** A plugin that is staged, or has been replaced, sees its own version's providers and those of its companions. */
    private List<ManagedProvider> providersOf(String service) {
        List<ManagedProvider> found = new ArrayList<>();
        for (Candidate candidate : source.engine.referenced(service, id())) {
            if ((!isPlugin() && candidate.description().source().id() == Origin.NO_ID)
                    || seesTheSame(service, candidate)) {
                found.add(Listing.of(candidate).provider());
            }
        }
        return found;
    }

    private boolean seesTheSame(String service, Candidate candidate) {
        try {
            return candidate.fits(Class.forName(service, false, loader));
        } catch (ClassNotFoundException | LinkageError e) {
            return true;
        }
    }

    Patchbay view() {
        return source.view(origin.id());
    }

    /** Whether a provider can be swapped or withdrawn while this unit stays. */
    boolean mayOutlive(ManagedProvider provider) {
        long theirs = provider.description().source().id();
        return theirs == Origin.NO_ID
                ? isPlugin() && provider.description().source().isRegistered()
                : theirs != origin.id();
    }
}
