package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.consumer.call.LiveReference;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Loans;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.lifecycle.Creation;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Takes the services for the references of one component instance, and later gives them back. */
final class Binding {
    private final DeclaredComponent component;
    private final Map<ManagedProvider, Object> taken = new HashMap<>();
    private final List<Runnable> releases = new ArrayList<>();
    private volatile boolean metACycle;
    private boolean rebinding;

    /**
     * @param properties null for what every framework has built in, and so is the provider
     * @param releases what must be done when a dynamic reference lets go of it
     */
    record Bound(
            Object service,
            @Nullable BoundProperties properties,
            @Nullable ManagedProvider provider,
            List<Runnable> releases) {
        void release() {
            releases.forEach(Runnable::run);
            releases.clear();
        }
    }

    Binding(DeclaredComponent component) {
        this.component = component;
    }

    /** The services for a reference, best first. */
    List<Bound> bind(Dependency reference) throws ReflectiveOperationException, Unusable {
        if (component.isBuiltIn(reference)) {
            return List.of(new Bound(builtIn(reference), null, null, new ArrayList<>()));
        }
        List<Bound> services = new ArrayList<>();
        String cause = "none can be created";
        for (ManagedProvider provider : component.candidates(reference)) {
            Bound service = bind(provider, reference);
            Failure failure = provider.failure();
            if (service != null) {
                services.add(service);
                if (!reference.isMultiple()) {
                    break;
                }
            } else if (failure != null) {
                cause = provider.description().label() + " is broken: " + failure.reason();
            }
        }
        if (services.size() < component.minimum(reference)) {
            services.forEach(Bound::release);
            throw new Unusable(Obstacle.unsatisfied(reference.name(), reference.service(), null)
                            .reason() + ", and " + cause);
        }
        return services;
    }

    /** What a dynamic reference should have now, best first. Those that it has and keeps are the same objects. */
    List<Bound> rebind(Dependency reference, List<Bound> before) throws ClassNotFoundException {
        rebinding = true;
        Map<@Nullable ManagedProvider, Bound> had = new HashMap<>();
        before.forEach(bound -> had.put(bound.provider, bound));
        List<ManagedProvider> candidates = component.candidates(reference);
        candidates.removeIf(provider -> had.containsKey(provider)
                // A field keeps one that is away, so that calls wait for it. An unbind method must have it while it
                // lives.
                ? (provider.obstacle() != null && provider.failure() == null)
                        || (isAway(provider) && reference.attribute("unbind") != null)
                : isAway(provider));
        if (!reference.isMultiple() && !"greedy".equals(reference.attribute("policy-option")) && !before.isEmpty()) {
            // It stays with the one that it has, or with the next version of that.
            long place = requireNonNull(before.get(0).provider).place();
            candidates.sort(Comparator.comparing(provider -> provider.place() != place));
        }
        List<Bound> now = new ArrayList<>();
        for (ManagedProvider provider : candidates) {
            Bound bound = had.containsKey(provider) ? had.get(provider) : bind(provider, reference);
            if (bound != null) {
                now.add(bound);
                if (!reference.isMultiple()) {
                    break;
                }
            }
        }
        return now;
    }

    private static boolean isAway(ManagedProvider provider) {
        return provider.state() == State.DRAINING || provider.state() == State.AWAY;
    }

    /** Whether a cycle has left a reference without a service, since this was last asked. */
    boolean hasMetACycle() {
        boolean met = metACycle;
        metACycle = false;
        return met;
    }

    private @Nullable Bound bind(ManagedProvider provider, Dependency reference) throws ClassNotFoundException {
        List<Runnable> own = new ArrayList<>(0);
        Object service = take(provider, reference, reference.isDynamic() ? own : releases);
        return service == null ? null : new Bound(service, new BoundProperties(provider), provider, own);
    }

    private Object builtIn(Dependency reference) throws ReflectiveOperationException {
        if (reference.service().equals(Patchbay.class.getName())) {
            Patchbay own = component.unit.view();
            releases.add(own::close);
            return own;
        }
        if (reference.service().equals(Plugins.class.getName())) {
            Patchbay own = component.unit.view();
            releases.add(own::close);
            return own.plugins();
        }
        return reference.service().equals(Loggers.FACTORY)
                ? Loggers.of(component.load(Loggers.FACTORY), component.descriptor.implementation())
                : component.load(reference.service()).getField("INSTANCE").get(null);
    }

    private @Nullable Object take(ManagedProvider provider, Dependency reference, List<Runnable> afterUse)
            throws ClassNotFoundException {
        try {
            provider.instances().retryIfDue();
            if (provider.obstacle() != null) {
                return null;
            }
            if (BeanReferences.isBean(provider)) {
                return takeBean(provider, reference, afterUse);
            }
            if (component.unit.mayOutlive(provider)) {
                Class<?> service = reference.isAnyService() ? Object.class : component.load(reference.service());
                Description first = provider.description();
                if (service.isInterface() && !service.isSealed() && !first.isPrototype()) {
                    return LiveReference.bind(
                            component.source.engine,
                            component.unit.id(),
                            service,
                            () -> successor(provider, reference),
                            "The reference " + Text.quote(reference.name()) + " of " + component.descriptor.name(),
                            reference.isDynamic());
                }
                // No proxy can stand for it, so this one must be loaded anew when its plugin changes.
                if (!reference.isDynamic() && provider.contextLoader() instanceof PluginClassLoader plugin) {
                    plugin.lendTo(component.unit.loader);
                }
            }
            return provider.description().isPrototype()
                            && reference
                                    .attributes()
                                    .getOrDefault("scope", "bundle")
                                    .equals("bundle")
                    ? component.unit.takeShared(provider, afterUse)
                    : reference.isDynamic() ? provider.instances().take(afterUse) : takeOnce(provider);
        } catch (Creation.Cycle cycle) {
            // As in SCR, an optional reference is where a cycle is broken.
            if (reference.isOptional() || rebinding) {
                metACycle = true;
                return null;
            }
            throw cycle;
        }
    }

    /** Each reference gets a prototype of its own, as each of a bean's does. */
    private @Nullable Object takeBean(ManagedProvider provider, Dependency reference, List<Runnable> afterUse)
            throws ClassNotFoundException {
        Object bean = provider.instances().take(afterUse);
        Adapter container = component.source.adapter();
        if (bean == null || container == null || !component.unit.isPlugin() || reference.isAnyService()) {
            return bean;
        }
        Class<?> type = component.load(reference.service());
        return Loans.needsProxy(bean, type, component.unit.loader)
                ? container.lend(bean, type, component.source.loader)
                : bean;
    }

    /** As in SCR, two references of one instance get the same prototype. */
    private @Nullable Object takeOnce(ManagedProvider provider) {
        return taken.computeIfAbsent(provider, any -> provider.instances().take(releases));
    }

    /** The present version of a provider that was bound. If there is none, a single reference moves to the best other. */
    private @Nullable ManagedProvider successor(ManagedProvider first, Dependency reference) {
        List<ManagedProvider> candidates = component.candidates(reference);
        if (candidates.contains(first)) {
            return first;
        }
        Description bound = first.description();
        return Stream.concat(
                        candidates.stream()
                                .filter(other -> other.description().identity().equals(bound.identity())
                                        && (other.description()
                                                        .source()
                                                        .name()
                                                        .equals(bound.source().name())
                                                || other.description().isVersionOf(bound))),
                        candidates.stream().filter(other -> !reference.isMultiple() && other.obstacle() == null))
                .findFirst()
                .orElse(null);
    }

    void release() {
        Collections.reverse(releases);
        releases.forEach(Runnable::run);
    }
}
