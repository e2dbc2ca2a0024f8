package dev.patchbay.consumer.classpath;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.consumer.call.LiveReference;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.lifecycle.Creation;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.util.ArrayList;
import java.util.Collections;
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

    /** @param properties null for what every framework has built in */
    record Bound(Object service, @Nullable BoundProperties properties) {}

    Binding(DeclaredComponent component) {
        this.component = component;
    }

    /** The services for a reference, best first. */
    List<Bound> bind(Dependency reference) throws ReflectiveOperationException, Unusable {
        if (component.isBuiltIn(reference)) {
            return List.of(new Bound(builtIn(reference), null));
        }
        List<Bound> services = new ArrayList<>();
        String cause = "none can be created";
        for (ManagedProvider provider : component.candidates(reference)) {
            Object service = take(provider, reference);
            Failure failure = provider.failure();
            if (service != null) {
                services.add(new Bound(service, new BoundProperties(provider)));
                if (!reference.isMultiple()) {
                    break;
                }
            } else if (failure != null) {
                cause = provider.description().label() + " is broken: " + failure.reason();
            }
        }
        if (services.size() < component.minimum(reference)) {
            throw new Unusable(Obstacle.unsatisfied(reference.name(), reference.service(), null)
                            .reason() + ", and " + cause);
        }
        return services;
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

    private @Nullable Object take(ManagedProvider provider, Dependency reference) throws ClassNotFoundException {
        try {
            provider.instances().retryIfDue();
            if (provider.obstacle() != null) {
                return null;
            }
            if (component.unit.mayOutlive(provider)) {
                Class<?> service = reference.isAnyService() ? Object.class : component.load(reference.service());
                Description first = provider.description();
                if (service.isInterface() && !service.isSealed() && !first.isPrototype()) {
                    return LiveReference.bind(
                            component.source.engine,
                            component.unit.id(),
                            service,
                            () -> successor(first, reference),
                            "The reference " + Text.quote(reference.name()) + " of " + component.descriptor.name());
                }
                // No proxy can stand for it, so this one must be loaded anew when its plugin changes.
                if (provider.contextLoader() instanceof PluginClassLoader plugin) {
                    plugin.lendTo(component.unit.loader);
                }
            }
            return provider.description().isPrototype()
                            && reference
                                    .attributes()
                                    .getOrDefault("scope", "bundle")
                                    .equals("bundle")
                    ? component.unit.takeShared(provider, releases)
                    : takeOnce(provider);
        } catch (Creation.Cycle cycle) {
            // As in SCR, an optional reference is where a cycle is broken.
            if (reference.isOptional()) {
                return null;
            }
            throw cycle;
        }
    }

    /** As in SCR, two references of one instance get the same prototype. */
    private @Nullable Object takeOnce(ManagedProvider provider) {
        return taken.computeIfAbsent(provider, any -> provider.instances().take(releases));
    }

    /** The present version of a provider that was bound. If there is none, a single reference moves to the best other. */
    private @Nullable ManagedProvider successor(Description bound, Dependency reference) {
        List<ManagedProvider> candidates = component.candidates(reference);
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
