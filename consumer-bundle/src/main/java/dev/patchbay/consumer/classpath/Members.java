package dev.patchbay.consumer.classpath;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.reflect.AccessibleObject;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Finds the constructor, fields and methods that a descriptor names. */
final class Members {
    private Members() {}

    static Map<Integer, Dependency> byParameter(Descriptor descriptor) {
        Map<Integer, Dependency> references = new HashMap<>();
        for (Dependency reference : descriptor.references()) {
            String parameter = reference.attribute("parameter");
            if (parameter != null) {
                references.put(Integer.valueOf(parameter), reference);
            }
        }
        return references;
    }

    static Constructor<?> constructor(Class<?> type, Descriptor descriptor) throws Unusable {
        int parameters = Integer.parseInt(descriptor.attribute("init", "0"));
        Map<Integer, Dependency> references = byParameter(descriptor);
        for (Constructor<?> constructor : type.getConstructors()) {
            if (constructor.getParameterCount() == parameters && takes(constructor.getParameterTypes(), references)) {
                return accessible(constructor);
            }
        }
        throw new Unusable(
                "it has no public constructor with the " + parameters + " parameters that its descriptor names");
    }

    private static boolean takes(Class<?>[] types, Map<Integer, Dependency> references) {
        for (int i = 0; i < types.length; i++) {
            boolean activationObject = types[i] == Map.class || types[i].isAnnotation() || isFrameworkType(types[i]);
            if (references.containsKey(i) ? types[i].isPrimitive() || types[i].isAnnotation() : !activationObject) {
                return false;
            }
        }
        return true;
    }

    static Field field(Class<?> type, String name) throws Unusable {
        for (Class<?> owner = type; owner != null; owner = owner.getSuperclass()) {
            for (Field field : owner.getDeclaredFields()) {
                if (field.getName().equals(name)) {
                    return accessible(field);
                }
            }
        }
        throw lacks("field " + name);
    }

    static Unusable lacks(String member) {
        return new Unusable("its descriptor names a " + member + ", which it lacks: build it again");
    }

    /** SCR would log such a field, and leave it unset. */
    static void demandInjectable(Field field, Dependency reference, boolean update) throws Unusable {
        int modifiers = field.getModifiers();
        boolean dynamic = reference.isDynamic();
        String fault = Modifier.isStatic(modifiers)
                ? "must not be static"
                : update
                        ? (dynamic && reference.isMultiple()
                                ? null
                                : "can be updated only for a dynamic reference to many")
                        : Modifier.isFinal(modifiers)
                                ? "must not be final"
                                : dynamic && !Modifier.isVolatile(modifiers)
                                        ? "must be volatile, since its reference is dynamic"
                                        : reference.isMultiple()
                                                        && field.getType() != List.class
                                                        && field.getType() != Collection.class
                                                ? "must be a List or a Collection"
                                                : null;
        if (fault != null) {
            throw new Unusable("its field " + field.getName() + " " + fault);
        }
    }

    /**
     * The method that SCR would take: in the nearest class that has one, the one with a single parameter of the earliest kind;
     * else one with several; else one with none.
     */
    static @Nullable Method method(Class<?> type, String name, List<Predicate<Class<?>>> kinds, boolean mayTakeNothing)
            throws Unusable {
        for (Class<?> owner = type; owner != null && owner != Object.class; owner = owner.getSuperclass()) {
            Method best = null;
            int bestPlace = kinds.size() + (mayTakeNothing ? 2 : 1);
            for (Method method : owner.getDeclaredMethods()) {
                int place = method.getName().equals(name) && !method.isBridge() && isVisible(method, type)
                        ? place(method, kinds)
                        : Integer.MAX_VALUE;
                if (place < bestPlace) {
                    best = method;
                    bestPlace = place;
                }
            }
            if (best != null) {
                for (Class<?> parameter : best.getParameterTypes()) {
                    if (kinds.stream().noneMatch(kind -> kind.test(parameter))) {
                        throw needsFramework(parameter.getSimpleName());
                    }
                }
                if (best.getReturnType() == Map.class) {
                    throw new Unusable(
                            "its method " + name + " returns new service properties, which only Felix's SCR takes");
                }
                return accessible(best);
            }
        }
        return null;
    }

    private static int place(Method method, List<Predicate<Class<?>>> kinds) {
        int place = kinds.size() + 1;
        for (Class<?> parameter : method.getParameterTypes()) {
            place = 0;
            while (place < kinds.size() && !kinds.get(place).test(parameter)) {
                place++;
            }
            if (place == kinds.size()) {
                // SCR prefers the framework's own types to all others.
                if (!isFrameworkType(parameter)) {
                    return Integer.MAX_VALUE;
                }
                place = -1;
            }
        }
        return method.getParameterCount() > 1 ? kinds.size() : place;
    }

    private static boolean isVisible(Method method, Class<?> from) {
        Class<?> owner = method.getDeclaringClass();
        int modifiers = method.getModifiers();
        return owner == from
                || Modifier.isPublic(modifiers)
                || Modifier.isProtected(modifiers)
                || (!Modifier.isPrivate(modifiers) && owner.getPackageName().equals(from.getPackageName()));
    }

    static boolean isLogger(Class<?> type) {
        return type.getName().matches("org\\.osgi\\.service\\.log\\.(Formatter)?Logger");
    }

    static void refuseFrameworkType(Class<?> type, String service) throws Unusable {
        if (isFrameworkType(type)
                && !type.getName().equals(service)
                && !(isLogger(type) && service.equals(Loggers.FACTORY))) {
            throw needsFramework(type.getSimpleName());
        }
    }

    private static boolean isFrameworkType(Class<?> type) {
        return type.getName().startsWith("org.osgi.");
    }

    static Unusable needsFramework(String type) {
        return new Unusable("it takes a " + type + ", which needs an OSGi framework");
    }

    private static <T extends AccessibleObject & java.lang.reflect.Member> T accessible(T member) throws Unusable {
        if (!member.trySetAccessible()) {
            throw new Unusable("its module does not open it: add \"opens "
                    + member.getDeclaringClass().getPackageName() + " to dev.patchbay.consumer;\" to module-info.java");
        }
        return member;
    }
}
