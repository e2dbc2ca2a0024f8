package dev.patchbay.consumer.framework;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.provider.Annotations;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Unusable;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceObjects;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** A service that is created on demand: a DS component, or any other service factory. */
final class LazyService implements Factory {
    /** Where SPI Fly names the class of a META-INF/services entry that it has registered. */
    private static final String SPI_FLY_CLASS = ".org.apache.aries.spifly.provider.implclass";

    private final ServiceReference<?> reference;
    private final Bundle bundle;
    private final @Nullable BundleWiring wiring;
    private final @Nullable ClassLoader contextLoader;
    private final Components components;
    private final @Nullable ServiceObjects<Object> objects;

    /** Asked for at once, as SCR forgets a component before it has quite gone. */
    private final @Nullable ComponentDescriptionDTO component;

    @SuppressWarnings("unchecked") // Only passed back to where it came from.
    LazyService(BundleContext context, ServiceReference<?> reference, Bundle bundle, Components components) {
        this.reference = reference;
        this.bundle = bundle;
        this.components = components;
        // Unlike the bundle, its wiring goes on meaning this version during an update.
        wiring = bundle.adapt(BundleWiring.class);
        contextLoader = BundleHost.contextLoaderOf(bundle);
        objects = (ServiceObjects<Object>) context.getServiceObjects(reference);
        component = reference.getProperty("component.name") instanceof String name
                ? components.description(bundle, name)
                : null;
    }

    /** Null for the second registration of a class that is a component too. */
    @Nullable
    Description describe(List<String> services, Map<String, Object> properties, Origin origin) {
        ListedService own = ListedService.of(properties.get(ListedService.PROPERTY));
        if (own != null) {
            return own.listed.describe(services.get(0));
        }
        if (!(properties.get(SPI_FLY_CLASS) instanceof String className)) {
            // The instances of a ComponentFactory share a name, and code has made them.
            return new Description(
                    component == null ? origin.name() + " factory" : component.implementationClass,
                    services,
                    properties,
                    origin,
                    properties.containsKey("component.id") && (component == null || component.factory == null));
        }
        if (wiring == null
                || Components.read(wiring).components().stream()
                        .anyMatch(declared -> declared.implementation().equals(className)
                                && !Collections.disjoint(declared.services(), services))) {
            return null;
        }
        Map<String, Object> all = new HashMap<>(properties);
        try {
            all = Annotations.properties(load(className), properties);
        } catch (ClassNotFoundException | LinkageError | TypeNotPresentException e) {
            // Creating it fails for the same reason, and reports it.
        }
        all.remove(Constants.SERVICE_SCOPE);
        return new Description(className, services, all, origin, true);
    }

    static Class<?> load(@Nullable BundleWiring wiring, String className) throws ClassNotFoundException {
        ClassLoader loader = wiring == null ? null : wiring.getClassLoader();
        if (loader == null) {
            // Bundle.loadClass would resolve the next version, and fight the thread that is updating for its locks.
            throw new ClassNotFoundException(className);
        }
        return loader.loadClass(className);
    }

    @Override
    public Class<?> load(String className) throws ClassNotFoundException {
        return load(wiring, className);
    }

    @Override
    public Class<?> implementation() throws ClassNotFoundException {
        ListedService own = ListedService.of(reference.getProperty(ListedService.PROPERTY));
        if (own != null) {
            return own.listed.implementation();
        }
        Object className = component != null ? component.implementationClass : reference.getProperty(SPI_FLY_CLASS);
        if (className == null && wiring != null && reference.getProperty("component.name") instanceof String name) {
            // SCR registered it while it was forgetting the bundle. With no class it would match no type, and be
            // skipped.
            className = Components.read(wiring).components().stream()
                    .filter(declared -> declared.name().equals(name))
                    .map(declared -> declared.implementation())
                    .findFirst()
                    .orElse(null);
        }
        // An unknown factory does not tell what it makes.
        return className == null ? Object.class : load(className.toString());
    }

    @Override
    public @Nullable Object create() throws ClassNotFoundException, Unusable {
        implementation();
        if (objects == null || reference.getBundle() == null) {
            return null;
        }
        Object instance = objects.getService();
        ListedService own = ListedService.of(reference.getProperty(ListedService.PROPERTY));
        if (instance == null && own != null) {
            throw own.failure();
        }
        if (instance == null && component != null && reference.getProperty("component.id") instanceof Long id) {
            String failure = components.failure(bundle, component.name, id);
            if (failure != null) {
                throw new Unusable(failure);
            }
        }
        return instance;
    }

    @Override
    public @Nullable String deactivation() {
        return component == null ? null : requireNonNullElse(component.deactivate, "deactivate");
    }

    @Override
    public String refusal() {
        String cause = component == null ? null : components.brokenReference(component, new HashSet<>());
        return cause != null ? cause : Factory.super.refusal();
    }

    @Override
    public void release(Object instance) {
        try {
            requireNonNull(objects).ungetService(instance);
        } catch (IllegalStateException | IllegalArgumentException alreadyReleased) {
            // The drain ran out of time, and the framework has gone on without us.
        }
    }

    @Override
    public @Nullable ClassLoader contextLoader() {
        return contextLoader;
    }

    /** A new configuration of its factory may be unsatisfied, and SCR tells nobody of that. */
    @Override
    public boolean isPolled() {
        return component != null && reference.getProperty("service.factoryPid") != null;
    }
}
