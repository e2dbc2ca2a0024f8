package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The life of one component instance: construct, inject, bind, activate; and later deactivate, unbind. */
final class Activation {
    /** DS's deactivation reason "the bundle was stopped". */
    private static final int BUNDLE_STOPPED = 6;

    private final DeclaredComponent component;
    private final Descriptor descriptor;
    private final Binding binding;
    private final Map<Dependency, List<Binding.Bound>> bound = new LinkedHashMap<>();

    Activation(DeclaredComponent component) {
        this.component = component;
        descriptor = component.descriptor;
        binding = new Binding(component);
    }

    Object activate() throws ReflectiveOperationException, Unusable {
        boolean done = false;
        try {
            Class<?> type = component.implementation();
            for (Dependency reference : descriptor.references()) {
                bound.put(reference, binding.bind(reference));
            }
            Object instance = construct(type);
            for (String name : descriptor.words("activation-fields")) {
                Field field = Members.field(type, name);
                field.set(instance, activationObject(field.getType()));
            }
            for (Dependency reference : descriptor.references()) {
                inject(instance, reference);
                callForEach(instance, reference, "bind");
            }
            lifeCycle(instance, "activate");
            done = true;
            return instance;
        } finally {
            if (!done) {
                binding.release();
            }
        }
    }

    void deactivate(Object instance) {
        try {
            lifeCycle(instance, "deactivate");
            List<Dependency> lastFirst = new ArrayList<>(descriptor.references());
            Collections.reverse(lastFirst);
            for (Dependency reference : lastFirst) {
                callForEach(instance, reference, "unbind");
            }
        } catch (ReflectiveOperationException | Unusable e) {
            Warnings.warn(descriptor.name() + " failed to deactivate: " + Text.cause(e));
        } finally {
            binding.release();
        }
    }

    private Object construct(Class<?> type) throws ReflectiveOperationException, Unusable {
        int count = Integer.parseInt(descriptor.attribute("init", "0"));
        Map<Integer, Dependency> byParameter = new HashMap<>();
        for (Dependency reference : descriptor.references()) {
            String parameter = reference.attribute("parameter");
            if (parameter != null) {
                byParameter.put(Integer.valueOf(parameter), reference);
            }
        }
        Constructor<?> constructor = Members.constructor(type, count, byParameter);
        @Nullable Object[] arguments = new Object[count];
        for (int i = 0; i < count; i++) {
            Class<?> parameter = constructor.getParameterTypes()[i];
            Dependency reference = byParameter.get(i);
            arguments[i] = reference == null ? activationObject(parameter) : value(reference, parameter);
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
        Object value = value(reference, field.getType());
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
    private @Nullable Object value(Dependency reference, Class<?> type) throws Unusable {
        Members.refuseFrameworkType(type, reference.service());
        boolean wrapped = reference.isMultiple() || type == Optional.class;
        String kind = wrapped
                ? requireNonNullElse(reference.attribute("field-collection-type"), "service")
                : type == Map.class ? "properties" : type == Map.Entry.class ? "tuple" : "service";
        List<Object> values = new ArrayList<>();
        for (Binding.Bound service : requireNonNull(bound.get(reference))) {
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

    private void callForEach(Object instance, Dependency reference, String event)
            throws ReflectiveOperationException, Unusable {
        String name = reference.attribute(event);
        for (Binding.Bound service : name == null ? List.<Binding.Bound>of() : requireNonNull(bound.get(reference))) {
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
            try {
                method.invoke(instance, arguments.toArray());
            } catch (InvocationTargetException e) {
                // SCR logs it, and goes on.
                Warnings.warn(descriptor.name() + " failed in " + name + ": " + Text.cause(e));
            }
        }
    }

    private void lifeCycle(Object instance, String event) throws ReflectiveOperationException, Unusable {
        Predicate<Class<?>> reason = type -> event.equals("deactivate") && (type == int.class || type == Integer.class);
        String name = descriptor.attribute(event, event);
        Method method = Members.method(
                instance.getClass(), name, List.of(type -> type == Map.class, Class::isAnnotation, reason), true);
        if (method == null && descriptor.attributes().containsKey(event)) {
            throw Members.lacks("method " + name);
        }
        // In DS 1.0 such a method counts only if it takes a ComponentContext.
        if (method != null && !descriptor.attribute("namespace", "").endsWith("v1.0.0")) {
            List<Object> arguments = new ArrayList<>();
            for (Class<?> type : method.getParameterTypes()) {
                arguments.add(reason.test(type) ? BUNDLE_STOPPED : activationObject(type));
            }
            method.invoke(instance, arguments.toArray());
        }
    }

    private Object activationObject(Class<?> type) throws Unusable {
        if (type == Map.class) {
            return component.properties;
        }
        if (!type.isAnnotation()) {
            throw Members.needsFramework(type.getSimpleName());
        }
        return PropertyTypes.proxy(type, component.properties, component);
    }
}
