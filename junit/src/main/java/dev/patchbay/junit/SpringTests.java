package dev.patchbay.junit;

import dev.patchbay.Patchbay;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Finds the Patchbay of a Spring test's application context. Spring is known by its names alone. */
final class SpringTests {
    private static final String EXTENSION = "org.springframework.test.context.junit.jupiter.SpringExtension";

    private SpringTests() {}

    /** Null unless Spring runs the test, and its context has one. */
    static @Nullable Patchbay patchbayOf(ExtensionContext test) throws ReflectiveOperationException {
        Class<?> spring = test.getRequiredTestInstances().getAllInstances().stream()
                .flatMap(instance -> extensionsOf(instance.getClass(), new HashSet<>()))
                .flatMap(extensions -> Stream.of(extensions.value()))
                .filter(extension -> extension.getName().equals(EXTENSION))
                .findFirst()
                .orElse(null);
        if (spring == null) {
            return null;
        }
        Method finder = spring.getMethod("getApplicationContext", ExtensionContext.class);
        Object context = finder.invoke(null, test);
        Method provider = finder.getReturnType().getMethod("getBeanProvider", Class.class);
        return (Patchbay)
                provider.getReturnType().getMethod("getIfAvailable").invoke(provider.invoke(context, Patchbay.class));
    }

    /** On a class, its supertypes and their annotations. JUnit's own search would make this bundle need the platform's. */
    private static Stream<ExtendWith> extensionsOf(@Nullable Class<?> type, Set<Class<?>> seen) {
        if (type == null || !seen.add(type)) {
            return Stream.empty();
        }
        List<ExtendWith> found = new ArrayList<>(List.of(type.getDeclaredAnnotationsByType(ExtendWith.class)));
        Stream.concat(
                        Stream.of(type.getDeclaredAnnotations()).map(Annotation::annotationType),
                        Stream.of(type.getInterfaces()))
                .forEach(other -> extensionsOf(other, seen).forEach(found::add));
        return Stream.concat(found.stream(), extensionsOf(type.getSuperclass(), seen));
    }
}
