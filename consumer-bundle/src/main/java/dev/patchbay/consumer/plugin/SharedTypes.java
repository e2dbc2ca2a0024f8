package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.Descriptor;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.GenericArrayType;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What a plugin must take from the application even if it has a copy of its own, since the two pass such objects to each
 * other: Patchbay's API, the logging facades, Bean Validation's API, and the service interfaces with the types in their signatures.
 */
public final class SharedTypes {
    private static final Set<String> PACKAGES = Set.of(
            "dev.patchbay",
            "dev.patchbay.event",
            "dev.patchbay.record",
            "dev.patchbay.validation",
            "dev.patchbay.consumer",
            "org.slf4j",
            "org.slf4j.spi",
            "org.slf4j.event",
            "org.slf4j.helpers",
            "org.apache.commons.logging",
            "org.apache.logging.log4j",
            "org.apache.logging.log4j.message",
            "org.apache.logging.log4j.spi",
            "org.apache.logging.log4j.util");

    /** Shared too, unless the plugin brings Hibernate Validator, which may need its own version of them. */
    private static final List<String> VALIDATION = List.of(
            "",
            ".bootstrap",
            ".constraints",
            ".constraintvalidation",
            ".executable",
            ".groups",
            ".metadata",
            ".spi",
            ".valueextraction");

    private final Set<String> classes = new HashSet<>();
    private final Set<String> packages = new HashSet<>(PACKAGES);
    private final Set<String> providerPackages = new HashSet<>();
    private final Set<Type> seen = new HashSet<>();

    /** @param application finds a class as the application has it, or gives null */
    public SharedTypes(PluginJar jar, Function<String, @Nullable Class<?>> application) {
        if (!jar.libraryPackages().contains("org.hibernate.validator")
                && !jar.packages().contains("org.hibernate.validator")) {
            VALIDATION.forEach(part -> packages.add("jakarta.validation" + part));
        }
        Set<String> providers = jar.providerClasses();
        providers.forEach(provider -> providerPackages.add(packageOf(provider)));
        Set<String> declared = new HashSet<>();
        for (Descriptor component : jar.components()) {
            declared.addAll(component.services());
            component.references().forEach(reference -> declared.add(reference.service()));
        }
        Set<String> services = new HashSet<>(declared);
        services.addAll(jar.listed().keySet());
        services.removeAll(providers);
        for (String service : services) {
            Class<?> type = application.apply(service);
            // A services file for a class is mostly the plumbing of a library that has been merged into the jar.
            if (type != null && (type.isInterface() || declared.contains(service))) {
                add(type);
            }
        }
        seen.clear();
        classes.removeAll(providers);
    }

    private void add(Type root) {
        Deque<Type> ahead = new ArrayDeque<>(List.of(root));
        for (Type type = ahead.poll(); type != null; type = ahead.poll()) {
            try {
                if (seen.add(type)) {
                    addParts(type, ahead);
                }
            } catch (LinkageError | TypeNotPresentException e) {
                // The application lacks a type that this one mentions, so it can pass no such object.
            }
        }
    }

    private void addParts(Type type, Deque<Type> ahead) {
        if (type instanceof ParameterizedType generic) {
            ahead.add(generic.getRawType());
            Collections.addAll(ahead, generic.getActualTypeArguments());
        } else if (type instanceof WildcardType wildcard) {
            Collections.addAll(ahead, wildcard.getUpperBounds());
            Collections.addAll(ahead, wildcard.getLowerBounds());
        } else if (type instanceof TypeVariable<?> variable) {
            Collections.addAll(ahead, variable.getBounds());
        } else if (type instanceof GenericArrayType array) {
            ahead.add(array.getGenericComponentType());
        } else if (type instanceof Class<?> plain && plain.isArray()) {
            ahead.add(plain.getComponentType());
        } else if (type instanceof Class<?> plain
                && plain.getClassLoader() != null
                && plain.getClassLoader() != ClassLoader.getPlatformClassLoader()) {
            classes.add(plain.getName());
            packages.add(plain.getPackageName());
            addSignatures(plain, ahead);
        }
    }

    private static void addSignatures(Class<?> type, Deque<Type> ahead) {
        Collections.addAll(ahead, type.getTypeParameters());
        Collections.addAll(ahead, type.getGenericInterfaces());
        Collections.addAll(ahead, requireNonNullElse(type.getPermittedSubclasses(), new Class<?>[0]));
        ahead.add(requireNonNullElse(type.getGenericSuperclass(), Object.class));
        for (Method method : type.getMethods()) {
            ahead.add(method.getGenericReturnType());
            Collections.addAll(ahead, method.getGenericParameterTypes());
            Collections.addAll(ahead, method.getGenericExceptionTypes());
        }
        for (Constructor<?> constructor : type.getConstructors()) {
            Collections.addAll(ahead, constructor.getGenericParameterTypes());
        }
        for (Field field : type.getFields()) {
            ahead.add(field.getGenericType());
        }
    }

    public static String packageOf(String className) {
        return className.substring(0, Math.max(0, className.lastIndexOf('.')));
    }

    /** Whole packages are shared, except those in which the plugin has its providers. */
    public boolean includes(String className) {
        String packageName = packageOf(className);
        return classes.contains(className) || (packages.contains(packageName) && !isSplit(packageName));
    }

    public Set<String> packages() {
        return packages;
    }

    /** Whether the plugin has providers in a package, and so needs its own classes there too. */
    public boolean isSplit(String packageName) {
        return providerPackages.contains(packageName);
    }
}
