package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** One configuration of a DS component on a plain JVM: whether it is satisfied, and the instances made of it. */
final class DeclaredComponent implements Factory {
    private static final String CONDITION = "osgi.ds.satisfying.condition";

    final Unit unit;
    final ClassPathSource source;
    final Descriptor descriptor;
    final Map<String, Object> properties;

    private final @Nullable Obstacle permanent;
    private final Map<Object, Activation> active = Collections.synchronizedMap(new IdentityHashMap<>());
    private final Adoption adoption;

    private volatile long satisfiedAt = -1;
    /** Set as soon as the engine has it. */
    volatile @Nullable ManagedProvider provider;

    DeclaredComponent(Unit unit, Descriptor descriptor, Map<String, Object> properties, @Nullable Obstacle permanent) {
        this.unit = unit;
        source = unit.source;
        this.descriptor = descriptor;
        this.properties = properties;
        this.permanent = permanent;
        adoption = new Adoption(source, unit.id(), this);
    }

    @Override
    public Class<?> load(String className) throws ClassNotFoundException {
        return Class.forName(className, false, unit.loader);
    }

    @Override
    public Class<?> implementation() throws ClassNotFoundException {
        return load(descriptor.implementation());
    }

    @Override
    public Class<?> classOf(Object instance) {
        return Adoption.behind(instance, this);
    }

    @Override
    public String deactivation() {
        return descriptor.attribute("deactivate", "deactivate");
    }

    @Override
    public Set<String> references() {
        return descriptor.references().stream().map(Dependency::service).collect(Collectors.toSet());
    }

    @Override
    public @Nullable Obstacle obstacle() {
        return obstacle(new ArrayList<>());
    }

    private @Nullable Obstacle obstacle(List<DeclaredComponent> path) {
        long version = source.engine.referenceVersion();
        if (permanent != null || satisfiedAt == version) {
            return permanent;
        }
        if (path.contains(this)) {
            return new Obstacle(
                    Rule.UNSATISFIED,
                    "its references form a cycle: " + Text.join(" -> ", path.subList(path.indexOf(this), path.size()))
                            + " -> " + this + "; make one optional, or use a Selection");
        }
        path.add(this);
        try {
            for (Dependency reference : gates()) {
                String refusal = source.adapter() == null || isBuiltIn(reference)
                        ? null
                        : resolve(reference).refusal();
                if (refusal != null) {
                    return new Obstacle(Rule.UNSATISFIED, refusal);
                }
                Obstacle unmet = minimum(reference) == 0 || isBuiltIn(reference) ? null : unmet(reference, path);
                if (unmet != null) {
                    return unmet;
                }
            }
        } finally {
            path.remove(this);
        }
        satisfiedAt = version;
        return null;
    }

    /** Its references, and the condition that every component refers to. */
    private List<Dependency> gates() {
        List<Dependency> gates = new ArrayList<>(descriptor.references());
        if (properties.containsKey(CONDITION + ".target")) {
            gates.add(new Dependency(Map.of("name", CONDITION, "interface", "org.osgi.service.condition.Condition")));
        }
        return gates;
    }

    /** How many services a reference needs. A property can raise that, and nothing lowers it. */
    int minimum(Dependency reference) {
        int declared = reference.isOptional() ? 0 : 1;
        List<Object> given = Description.elements(properties.get(reference.name() + ".cardinality.minimum"));
        int raised = !given.isEmpty() && given.get(0).toString().matches("\\d{1,9}")
                ? Integer.parseInt(given.get(0).toString())
                : 0;
        return raised > 1 && !reference.isMultiple() ? declared : Math.max(declared, raised);
    }

    private @Nullable Obstacle unmet(Dependency reference, List<DeclaredComponent> path) {
        Obstacle unmet = Obstacle.unsatisfied(reference.name(), reference.service(), target(reference));
        int lacking = minimum(reference);
        if (lacking > 1) {
            unmet = new Obstacle(
                    Rule.UNSATISFIED, unmet.reason().replace("needs a provider", "needs " + lacking + " providers"));
        }
        for (ManagedProvider provider : candidates(reference)) {
            Obstacle theirs = provider.instances().factory() instanceof DeclaredComponent component
                    ? component.obstacle(path)
                    : null;
            if (theirs == null && --lacking == 0) {
                return null;
            }
            if (theirs != null && theirs.reason().startsWith("its references form a cycle")) {
                unmet = theirs;
            }
        }
        return unmet;
    }

    /** What every framework has: a Patchbay, its Plugins, loggers, and the condition that is always true. */
    boolean isBuiltIn(Dependency reference) {
        return reference.service().equals(Patchbay.class.getName())
                || reference.service().equals(Plugins.class.getName())
                || reference.service().equals(Loggers.FACTORY)
                || "(osgi.condition.id=true)".equals(target(reference));
    }

    @Nullable
    String target(Dependency reference) {
        return properties.get(reference.name() + ".target") instanceof String target && !target.isBlank()
                ? target
                : null;
    }

    /** What a reference could bind, best first. As in SCR, a malformed target matches nothing. */
    List<ManagedProvider> candidates(Dependency reference) {
        return source.adapter() == null
                ? matching(reference)
                : resolve(reference).candidates();
    }

    private BeanReferences.Outcome resolve(Dependency reference) {
        return new BeanReferences(this, requireNonNull(source.adapter())).narrow(reference, matching(reference));
    }

    private List<ManagedProvider> matching(Dependency reference) {
        String target = target(reference);
        try {
            return unit.referenced(reference, target == null ? any -> true : source.filter(target));
        } catch (IllegalArgumentException malformed) {
            return List.of();
        }
    }

    /** The ids of all that its references could bind, directly or not; negated for those that are broken. */
    Set<Long> offered() {
        Set<Long> ids = new HashSet<>();
        addOffered(ids);
        return ids;
    }

    private void addOffered(Set<Long> ids) {
        for (Dependency reference : descriptor.references()) {
            for (ManagedProvider other : isBuiltIn(reference) ? List.<ManagedProvider>of() : candidates(reference)) {
                if (ids.add(other.failure() == null ? other.id() : -other.id())
                        && other.instances().factory() instanceof DeclaredComponent component) {
                    component.addOffered(ids);
                }
            }
        }
    }

    /** Whether it is activated with its plugin, and not by a call. */
    boolean runsByItself() {
        return unit.isPlugin() && descriptor.isImmediate() && isShared();
    }

    boolean isShared() {
        return !descriptor.attribute("scope", "").equals("prototype");
    }

    /** False once it is on its way out. */
    boolean isRunning() {
        ManagedProvider own = provider;
        return own != null && own.state() != State.DRAINING && own.instances().factory() != null;
    }

    /** Releases its instance, so that it gets another when it is satisfied again. */
    void deactivate() {
        source.engine.reset(requireNonNull(provider));
    }

    @Override
    public Object create() throws ReflectiveOperationException, Unusable {
        Activation activation =
                new Activation(this, adoption.manager(descriptor.name(), descriptor.services(), isShared()));
        Object instance = activation.activate();
        active.put(instance, activation);
        return instance;
    }

    @Override
    public void release(Object instance) {
        Activation activation = active.remove(instance);
        if (activation != null) {
            activation.deactivate();
        }
    }

    @Override
    public @Nullable ClassLoader contextLoader() {
        return unit.isPlugin() ? unit.loader : null;
    }

    @Override
    public String toString() {
        return descriptor.name();
    }
}
