package dev.patchbay.junit;

import dev.patchbay.Patchbay;
import java.lang.reflect.Method;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.platform.commons.support.AnnotationSupport;

/** Finds the Patchbay of a Spring test's application context. Spring is known by its names alone. */
final class SpringTests {
    private static final String EXTENSION = "org.springframework.test.context.junit.jupiter.SpringExtension";

    private SpringTests() {}

    /** Null unless Spring runs the test, and its context has one. */
    static @Nullable Patchbay patchbayOf(ExtensionContext test) throws ReflectiveOperationException {
        Class<?> spring = test.getRequiredTestInstances().getAllInstances().stream()
                .flatMap(instance ->
                        AnnotationSupport.findRepeatableAnnotations(instance.getClass(), ExtendWith.class).stream())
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
}
