package dev.patchbay.consumer.deploy;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Instances;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What the providers that a deployment replaces were doing when it began, and who refers to them. */
final class Predecessors {
    private final Engine engine;
    private final Collection<PluginJar> others;
    private final List<Predecessor> all = new ArrayList<>();

    /**
     * @param obstacle what kept it from being used, if anything did
     * @param created whether it had an instance, or as a prototype had given one
     * @param onDemand whether a call had registered it, so that its successor will not be there before a call either
     */
    record Predecessor(Description provider, @Nullable Obstacle obstacle, boolean created, boolean onDemand) {
        boolean is(Rule rule) {
            return obstacle != null && obstacle.rule() == rule;
        }

        /** Whether callers had it, or should have had. */
        boolean served() {
            return !provider.services().isEmpty() && (obstacle == null || obstacle.isFault());
        }
    }

    /** @param others the jars that go on running */
    Predecessors(Engine engine, Collection<Plugin> old, Collection<PluginJar> others) {
        this.engine = engine;
        this.others = others;
        for (Plugin plugin : old) {
            Set<String> labels = new HashSet<>();
            for (ManagedProvider provider : engine.providersOf(plugin.id())) {
                Instances instances = provider.instances();
                boolean created = instances.isPrototype()
                        ? instances.wasCreated() && provider.failure() == null
                        : instances.hasInstance();
                all.add(new Predecessor(
                        provider.description(), provider.obstacle(), created, provider.wasAddedByACall()));
                labels.add(provider.description().label());
            }
            plugin.heldBack().forEach((component, obstacle) -> {
                if (labels.add(component.label())) {
                    all.add(new Predecessor(component, obstacle, false, false));
                }
            });
        }
    }

    List<Predecessor> of(@Nullable Plugin old) {
        return all.stream()
                .filter(one -> old != null && one.provider.source().id() == old.id())
                .toList();
    }

    /** Those that a provider may succeed: its namesakes in its own plugin, or of its class in another. */
    List<Predecessor> of(Description next, @Nullable Plugin old) {
        return all.stream()
                .filter(one -> one.provider.label().equals(next.label())
                        && ((old != null && one.provider.source().id() == old.id())
                                || one.provider.className().equals(next.className())))
                .toList();
    }

    /** Null unless a plugin that stays has a mandatory reference to one of some old providers, and would be left with none. */
    @Nullable
    String whoWouldLoseAReference(long staged, List<Predecessor> served) {
        String lost = lostReference(
                engine, others, served.stream().map(Predecessor::provider).toList(), staged, Set.of());
        return lost == null ? null : "it drops " + lost + ": deploy or remove that plugin with it";
    }

    /** The same for plugins that are to go. */
    static @Nullable String whoNeeds(Engine engine, List<Plugin> going, Collection<PluginJar> others) {
        Set<Long> ids = going.stream().map(Plugin::id).collect(Collectors.toSet());
        List<Description> providers = ids.stream()
                .flatMap(id -> engine.providersOf(id).stream())
                .filter(provider -> provider.obstacle() == null)
                .map(ManagedProvider::description)
                .toList();
        return lostReference(engine, others, providers, Origin.NO_ID, ids);
    }

    private static @Nullable String lostReference(
            Engine engine, Collection<PluginJar> others, List<Description> leaving, long viewer, Set<Long> without) {
        for (PluginJar other : others) {
            for (Descriptor component : other.components()) {
                for (Descriptor.Dependency reference : component.references()) {
                    List<Description> before = leaving.stream()
                            .filter(provider -> provider.services().contains(reference.service()))
                            .toList();
                    Predicate<Description> wanted =
                            before.isEmpty() || reference.isOptional() ? any -> false : targetOf(engine, reference);
                    if (before.stream().anyMatch(wanted)
                            && engine.snapshot(reference.service(), viewer).all().stream()
                                    .map(Candidate::description)
                                    .noneMatch(next ->
                                            !without.contains(next.source().id()) && wanted.test(next))) {
                        return "what " + component.name() + " of " + other.name() + " refers to, a provider of "
                                + reference.service();
                    }
                }
            }
        }
        return null;
    }

    private static Predicate<Description> targetOf(Engine engine, Descriptor.Dependency reference) {
        String target = reference.attribute("target");
        try {
            Predicate<Map<String, Object>> wanted =
                    target == null ? any -> true : engine.source().filter(target);
            return provider -> wanted.test(provider.properties());
        } catch (IllegalArgumentException malformed) {
            return any -> false;
        }
    }
}
