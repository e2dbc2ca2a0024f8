package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.call.LiveReference;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The life of one component instance: construct, inject, bind, activate; follow its dynamic references; and later deactivate, unbind. */
final class Activation {
    // DS's reasons for a deactivation.
    private static final int REFERENCE_LOST = 2;
    private static final int BUNDLE_STOPPED = 6;

    private final DeclaredComponent component;
    private final Descriptor descriptor;
    private final Binding binding;
    private final Map<Dependency, List<Binding.Bound>> bound = new ConcurrentHashMap<>();
    private final ReentrantLock following = new ReentrantLock();
    private final Engine engine;
    private final Adapter.@Nullable Manager manager;
    private volatile @Nullable Object created;
    private volatile int reason = BUNDLE_STOPPED;
    /** Whether a change has come that the thread which holds the lock must still follow. */
    private volatile boolean behind;
    // These are guarded by that lock.
    private long seen;
    private boolean over;

    Activation(DeclaredComponent component, Adapter.@Nullable Manager manager) {
        this.manager = manager;
        this.component = component;
        descriptor = component.descriptor;
        binding = new Binding(component);
        engine = component.source.engine;
    }

    /** Returns what callers are to get, which may be a container's proxy. */
    Object activate() throws ReflectiveOperationException, Unusable {
        boolean done = false;
        Object exposed = null;
        try {
            Class<?> type = component.implementation();
            seen = descriptor.references().isEmpty() ? 0 : engine.referenceVersion();
            for (Dependency reference : descriptor.references()) {
                bound.put(reference, binding.bind(reference));
            }
            Object instance = construct(type);
            created = instance;
            for (String name : descriptor.words("activation-fields")) {
                Field field = Members.field(type, name);
                field.set(instance, activationObject(field.getType()));
            }
            for (Dependency reference : descriptor.references()) {
                inject(instance, reference);
                call(instance, reference, "bind", boundTo(reference));
            }
            exposed = manager == null ? instance : manager.initialize(instance);
            lifeCycle(instance, "activate");
            done = true;
            beginToFollow();
            return exposed;
        } finally {
            if (!done) {
                release(exposed != null);
            }
        }
    }

    private void beginToFollow() {
        boolean dynamic = descriptor.references().stream().anyMatch(Dependency::isDynamic);
        if (dynamic || ((!descriptor.references().isEmpty() || component.runsByItself()) && component.isShared())) {
            seen = binding.hasMetACycle() ? -1 : seen;
            component.source.followers.add(this);
            if (seen != engine.referenceVersion()) {
                component.source.followers.lookAgain();
            }
        }
    }

    @Nullable
    Object instance() {
        return created;
    }

    private List<Binding.Bound> boundTo(Dependency reference) {
        return bound.getOrDefault(reference, List.of());
    }

    /** What a reference is bound to now, best first. */
    List<Object> servicesOf(String name) {
        return descriptor.references().stream()
                .filter(reference -> reference.name().equals(name))
                .flatMap(reference -> boundTo(reference).stream())
                .map(Binding.Bound::service)
                .toList();
    }

    /** Catches up with the providers. If another thread is slow to do so, or this one is doing so already, that sees to it. */
    void follow() {
        behind = true;
        while (behind
                && !following.isHeldByCurrentThread()
                && Waits.tryLock(following, engine.settings().drainMillis())) {
            try {
                behind = false;
                // Under the lock, so that another thread does not go on to those that it is bound to.
                if (catchUp() && component.isShared()) {
                    reason = REFERENCE_LOST;
                    component.deactivate();
                }
            } finally {
                following.unlock();
            }
        }
    }

    /** True if it is no longer satisfied. */
    private boolean catchUp() {
        long version = engine.referenceVersion();
        Stage stage = engine.stageOf(component.unit.id());
        if (over || version == seen || !component.isRunning() || (stage != null && stage.isLeaving())) {
            return false;
        }
        seen = version;
        if (component.obstacle() != null
                || (component.runsByItself()
                        && engine.settings()
                                .switchesOff(requireNonNull(component.provider).description()))) {
            return true;
        }
        ClassLoader callers = Thread.currentThread().getContextClassLoader();
        Thread.currentThread().setContextClassLoader(component.unit.isPlugin() ? component.unit.loader : callers);
        try {
            for (Dependency reference : descriptor.references()) {
                if (reference.isDynamic() && !component.isBuiltIn(reference)) {
                    follow(requireNonNull(created), reference);
                }
            }
        } catch (ReflectiveOperationException | Unusable | RuntimeException | LinkageError e) {
            Warnings.warn(descriptor.name() + " failed to follow a reference: " + Text.cause(e));
        } finally {
            Thread.currentThread().setContextClassLoader(callers);
        }
        if (binding.hasMetACycle()) {
            seen = -1;
            component.source.followers.lookAgain();
        }
        return false;
    }

    @SuppressWarnings("unchecked") // DS puts the services into the component's own collection.
    private void follow(Object instance, Dependency reference) throws ReflectiveOperationException, Unusable {
        List<Binding.Bound> before = boundTo(reference);
        List<Binding.Bound> now = binding.rebind(reference, before);
        List<Binding.Bound> come = without(now, before);
        List<Binding.Bound> gone = without(before, now);
        if (now.size() < component.minimum(reference) || (come.isEmpty() && gone.isEmpty())) {
            come.forEach(Binding.Bound::release);
            return;
        }
        bound.put(reference, now);
        String name = reference.attribute("field");
        Field field = name == null ? null : Members.field(instance.getClass(), name);
        if (field != null && "update".equals(reference.attribute("field-option"))) {
            Collection<Object> own = (Collection<Object>) field.get(instance);
            Collection<?> leaving = (Collection<?>) requireNonNull(value(reference, field.getType(), gone));
            LiveReference.letGo(
                    () -> leaving.forEach(own::remove),
                    gone.stream().map(Binding.Bound::service).toList());
            own.addAll((Collection<?>) requireNonNull(value(reference, field.getType(), come)));
        } else {
            inject(instance, reference);
        }
        // One of many goes first, as in an update, so that a registry by key does not lose its successor.
        call(instance, reference, reference.isMultiple() ? "unbind" : "bind", reference.isMultiple() ? gone : come);
        call(instance, reference, reference.isMultiple() ? "bind" : "unbind", reference.isMultiple() ? come : gone);
        gone.forEach(Binding.Bound::release);
    }

    private static List<Binding.Bound> without(List<Binding.Bound> some, List<Binding.Bound> others) {
        Set<@Nullable ManagedProvider> providers = new HashSet<>();
        others.forEach(other -> providers.add(other.provider()));
        return some.stream().filter(one -> !providers.contains(one.provider())).toList();
    }

    private void release(boolean initialized) {
        if (initialized && manager != null) {
            manager.destroy(requireNonNull(created));
        }
        bound.values().forEach(services -> services.forEach(Binding.Bound::release));
        binding.release();
    }

    void deactivate() {
        Object instance = requireNonNull(created);
        component.source.followers.remove(this);
        boolean locked = Waits.tryLock(following, engine.settings().drainMillis());
        over = true;
        if (locked) {
            following.unlock();
        }
        LiveReference.letGo(
                () -> takeDown(instance),
                bound.values().stream()
                        .flatMap(List::stream)
                        .map(Binding.Bound::service)
                        .toList());
    }

    private void takeDown(Object instance) {
        try {
            try {
                lifeCycle(instance, "deactivate");
            } finally {
                if (manager != null) {
                    manager.destroy(instance);
                }
            }
            List<Dependency> lastFirst = new ArrayList<>(descriptor.references());
            Collections.reverse(lastFirst);
            for (Dependency reference : lastFirst) {
                call(instance, reference, "unbind", boundTo(reference));
            }
        } catch (ReflectiveOperationException | Unusable e) {
            Warnings.warn(descriptor.name() + " failed to deactivate: " + Text.cause(e));
        } finally {
            release(false);
        }
    }

    private Object construct(Class<?> type) throws ReflectiveOperationException, Unusable {
        Object injected = manager != null && descriptor.attribute("init", "0").equals("0") ? manager.construct() : null;
        if (injected != null) {
            return injected;
        }
        Map<Integer, Dependency> byParameter = Members.byParameter(descriptor);
        Constructor<?> constructor = Members.constructor(type, descriptor);
        int count = constructor.getParameterCount();
        @Nullable Object[] arguments = new Object[count];
        for (int i = 0; i < count; i++) {
            Class<?> parameter = constructor.getParameterTypes()[i];
            Dependency reference = byParameter.get(i);
            arguments[i] =
                    reference == null ? activationObject(parameter) : value(reference, parameter, boundTo(reference));
        }
        return constructor.newInstance(arguments);
    }

    @SuppressWarnings("unchecked") // DS puts the services into the component's own collection.
    private void inject(Object instance, Dependency reference) throws ReflectiveOperationException, Unusable {
        String name = reference.attribute("field");
        if (name == null) {
            return;
        }
        Field field = Members.field(instance.getClass(), name);
        boolean update = "update".equals(reference.attribute("field-option"));
        Members.demandInjectable(field, reference, update);
        Object value = value(reference, field.getType(), boundTo(reference));
        if (update && field.get(instance) instanceof Collection<?> own) {
            ((Collection<Object>) own).addAll((Collection<?>) requireNonNull(value));
            return;
        }
        // SCR gives a field its list worst first, and all else best first.
        if (!update && value instanceof List<?> services && reference.isMultiple()) {
            Collections.reverse(services);
        }
        field.set(instance, value);
    }

    /** What a field or a constructor's parameter gets for a reference. */
    private @Nullable Object value(Dependency reference, Class<?> type, List<Binding.Bound> services) throws Unusable {
        Members.refuseFrameworkType(type, reference.service());
        boolean wrapped = reference.isMultiple() || type == Optional.class;
        String kind = wrapped
                ? requireNonNullElse(reference.attribute("field-collection-type"), "service")
                : type == Map.class ? "properties" : type == Map.Entry.class ? "tuple" : "service";
        List<Object> values = new ArrayList<>();
        for (Binding.Bound service : services) {
            values.add(
                    switch (kind) {
                        case "service" -> as(type, service);
                        case "properties" -> propertiesOf(service);
                        case "tuple" -> new BoundProperties.Tuple(propertiesOf(service), service.service());
                        default -> throw Members.needsFramework("ServiceReference");
                    });
        }
        if (reference.isMultiple()) {
            return values;
        }
        Object only = values.isEmpty() ? null : values.get(0);
        return wrapped ? Optional.ofNullable(only) : only;
    }

    private static BoundProperties propertiesOf(Binding.Bound service) throws Unusable {
        BoundProperties properties = service.properties();
        if (properties == null) {
            throw Members.needsFramework("built-in service's properties");
        }
        return properties;
    }

    private Object as(Class<?> type, Binding.Bound service) {
        return Members.isLogger(type) ? Loggers.of(type, descriptor.implementation()) : service.service();
    }

    private void call(Object instance, Dependency reference, String event, List<Binding.Bound> services)
            throws ReflectiveOperationException, Unusable {
        String name = reference.attribute(event);
        for (Binding.Bound service : name == null ? List.<Binding.Bound>of() : services) {
            Predicate<Class<?>> takesService = type -> type.isInstance(service.service()) || Members.isLogger(type);
            Method method = Members.method(
                    instance.getClass(),
                    requireNonNull(name),
                    List.of(
                            type -> type.getName().equals(reference.service()),
                            takesService,
                            type -> type == Map.class),
                    false);
            if (method == null) {
                throw Members.lacks("method " + name);
            }
            List<Object> arguments = new ArrayList<>();
            for (Class<?> type : method.getParameterTypes()) {
                arguments.add(takesService.test(type) ? as(type, service) : propertiesOf(service));
            }
            LiveReference.letGo(
                    () -> {
                        try {
                            method.invoke(instance, arguments.toArray());
                        } catch (ReflectiveOperationException e) { // SCR logs it, and goes on.
                            Warnings.warn(descriptor.name() + " failed in " + name + ": " + Text.cause(e));
                        }
                    },
                    event.equals("unbind") && reference.isDynamic() ? List.of(service.service()) : List.of());
        }
    }

    private void lifeCycle(Object instance, String event) throws ReflectiveOperationException, Unusable {
        Predicate<Class<?>> why = type -> event.equals("deactivate") && (type == int.class || type == Integer.class);
        String name = descriptor.attribute(event, event);
        // In DS 1.0 such a method counts only if it takes a ComponentContext.
        Predicate<Class<?>> context = type -> type.getName().equals(Context.TYPE);
        Method method = Members.method(
                instance.getClass(),
                name,
                descriptor.isBefore(1)
                        ? List.of(context)
                        : List.of(
                                context,
                                type -> type.getName().equals("org.osgi.framework.BundleContext"),
                                type -> type == Map.class,
                                Class::isAnnotation,
                                why),
                !descriptor.isBefore(1));
        if (method == null && descriptor.attributes().containsKey(event)) {
            throw Members.lacks("method " + name);
        }
        if (method != null && (manager == null || !manager.calls(method))) {
            List<Object> arguments = new ArrayList<>();
            for (Class<?> type : method.getParameterTypes()) {
                arguments.add(why.test(type) ? reason : activationObject(type));
            }
            method.invoke(instance, arguments.toArray());
        }
    }

    private Object activationObject(Class<?> type) throws Unusable {
        if (type == Map.class) {
            return component.properties;
        }
        if (type.getName().equals(Context.TYPE)) {
            return Context.of(type, component, this);
        }
        if (!type.isAnnotation()) {
            throw Members.needsFramework(type.getSimpleName());
        }
        return PropertyTypes.proxy(type, component.properties, component);
    }
}
