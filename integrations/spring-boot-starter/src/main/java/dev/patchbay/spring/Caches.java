package dev.patchbay.spring;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.ConcurrentModificationException;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.util.ConcurrentLruCache;
import org.springframework.util.ConcurrentReferenceHashMap;
import org.springframework.util.ReflectionUtils;

/**
 * Empties the caches in which Spring and Jackson keep classes. Few have a method for that, and a mapper may be anywhere inside a bean, so
 * it follows the fields of those two libraries' objects, from the singletons and from some static fields.
 */
final class Caches {
    private static final Pattern FOLLOWED =
            Pattern.compile("(org\\.springframework|com\\.fasterxml\\.jackson|tools\\.jackson)\\..*");

    /** Those that can be read while another thread writes, at worst with an exception. */
    private static final Pattern PLAIN = Pattern.compile(
            "java\\.util\\.(ArrayList|Arrays\\$ArrayList|(Linked)?Hash(Map|Set)|ImmutableCollections.*|Collections\\$(Unmodifiable(RandomAccess)?List|Singleton.*)|concurrent\\.(ConcurrentHashMap|CopyOnWriteArrayList))");

    private static final Set<String> PLAIN_CACHES = Set.of("_rootDeserializers", "retrieverCache", "rowMapperCache");

    /** A larger collection is the application's data. */
    private static final int LARGEST = 500;

    private static final List<String> STATIC = List.of(
            "beans.BeanUtils",
            "beans.CachedIntrospectionResults",
            "boot.convert.ApplicationConversionService",
            "context.annotation.BeanAnnotationHelper",
            "context.event.GenericApplicationListenerAdapter",
            "core.BridgeMethodResolver",
            "core.GenericTypeResolver",
            "core.ResolvableType",
            "core.SerializableTypeWrapper",
            "core.annotation.AnnotationTypeMappings",
            "core.annotation.AnnotationUtils",
            "core.annotation.AnnotationsScanner",
            "core.annotation.AttributeMethods",
            "core.annotation.OrderUtils",
            "core.annotation.RepeatableContainers",
            "core.annotation.RepeatableContainers$StandardRepeatableContainers",
            "core.convert.Property",
            "core.convert.support.DefaultConversionService",
            "core.convert.support.ObjectToObjectConverter",
            "core.io.support.SpringFactoriesLoader",
            "expression.spel.standard.SpelCompiler",
            "util.ClassUtils",
            "util.ReflectionUtils");

    private final Set<Object> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    private final Deque<Object> ahead = new ArrayDeque<>();
    private final Map<Class<?>, List<Field>> fields = new HashMap<>();

    private Caches() {}

    static void clear(ConfigurableListableBeanFactory factory) {
        Caches caches = new Caches();
        caches.offer(factory.getConversionService());
        for (BeanFactory level = factory;
                level instanceof DefaultListableBeanFactory own;
                level = own.getParentBeanFactory()) {
            for (Field field : readable(DefaultListableBeanFactory.class)) {
                if (field.getName().endsWith("BeanNamesByType")
                        && ReflectionUtils.getField(field, own) instanceof ConcurrentReferenceHashMap<?, ?> names) {
                    names.clear();
                }
            }
        }
        for (String name : factory.getSingletonNames()) {
            Object bean = factory.isCurrentlyInCreation(name) ? null : factory.getSingleton(name);
            if (bean != null && !(bean instanceof BeanFactory)) {
                caches.ahead.add(requireNonNullElse(AopProxyUtils.getSingletonTarget(bean), bean));
            }
        }
        for (String name : STATIC) {
            try {
                caches.readFields(
                        Class.forName("org.springframework." + name, false, BeanFactory.class.getClassLoader()), null);
            } catch (ClassNotFoundException ofAnotherVersion) {
                // It has no cache, then.
            }
        }
        while (!caches.ahead.isEmpty()) {
            try {
                caches.visit(caches.ahead.remove());
            } catch (ConcurrentModificationException inUse) {
                // The next sweep may have more luck.
            }
        }
    }

    private void offer(@Nullable Object value) {
        String name = value == null ? "" : value.getClass().getName();
        boolean holdsOthers = value instanceof Object[]
                || value instanceof Optional
                || value instanceof AtomicReference
                || PLAIN.matcher(name).matches()
                || FOLLOWED.matcher(name).matches();
        if (value != null && holdsOthers && !(value instanceof BeanFactory) && seen.add(value)) {
            ahead.add(value);
        }
    }

    private void visit(Object value) {
        String name = value.getClass().getName();
        if (value instanceof Object[] array) {
            offerAll(Arrays.asList(array));
        } else if (PLAIN.matcher(name).matches()) {
            offerAll(
                    value instanceof Map<?, ?> map
                            ? map.values()
                            : value instanceof Collection<?> many ? many : List.of());
        } else if (value instanceof Optional<?> optional) {
            offer(optional.orElse(null));
        } else if (value instanceof AtomicReference<?> reference) {
            offer(reference.get());
        } else if (!clearJacksons(value)) {
            for (Class<?> type = value.getClass(); type != null; type = type.getSuperclass()) {
                readFields(type, value);
            }
        }
    }

    private void offerAll(Collection<?> values) {
        if (values.size() <= LARGEST) {
            values.forEach(this::offer);
        }
    }

    private static boolean clearJacksons(Object value) {
        boolean serializers = value.getClass().getName().endsWith(".databind.ser.SerializerCache");
        boolean lookups = Stream.of(value.getClass().getInterfaces())
                .anyMatch(type -> type.getName().endsWith(".databind.util.LookupCache"));
        try {
            if (serializers || lookups) {
                Class<?> owner = serializers
                        ? value.getClass()
                        : Stream.of(value.getClass().getInterfaces())
                                .filter(type -> type.getName().endsWith("LookupCache"))
                                .findFirst()
                                .orElseThrow();
                owner.getMethod(serializers ? "flush" : "clear").invoke(value);
            }
        } catch (ReflectiveOperationException e) {
            throw new IllegalStateException(e);
        }
        return serializers || lookups;
    }

    /** @param owner null for the static ones */
    private void readFields(Class<?> type, @Nullable Object owner) {
        for (Field field : fields.computeIfAbsent(type, Caches::readable)) {
            if (Modifier.isStatic(field.getModifiers()) == (owner == null)) {
                Object value = ReflectionUtils.getField(field, owner);
                boolean cache = field.getName().toLowerCase(Locale.ROOT).contains("cache")
                        && FOLLOWED.matcher(type.getName()).matches();
                if ((cache && value instanceof ConcurrentReferenceHashMap)
                        || (value instanceof Map
                                && PLAIN_CACHES.contains(field.getName())
                                && FOLLOWED.matcher(type.getName()).matches())) {
                    ((Map<?, ?>) requireNonNull(value)).clear();
                } else if (cache && value instanceof ConcurrentLruCache<?, ?> recent) {
                    recent.clear();
                } else if (type == BeanUtils.class && field.getName().equals("unknownEditorTypes")) {
                    ((Set<?>) requireNonNull(value)).clear();
                } else {
                    offer(value);
                }
            }
        }
    }

    private static List<Field> readable(Class<?> type) {
        try {
            return Stream.of(type.getDeclaredFields())
                    .filter(field -> !field.getType().isPrimitive() && field.trySetAccessible())
                    .toList();
        } catch (LinkageError optionalClassIsAbsent) {
            return List.of();
        }
    }
}
