package dev.patchbay.junit;

import dev.patchbay.Patchbay;
import dev.patchbay.Registration;
import dev.patchbay.consumer.Patchbays;
import java.lang.reflect.Field;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.BeforeTestExecutionCallback;
import org.junit.jupiter.api.extension.ExtensionConfigurationException;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives each test a {@link Patchbay} of its own, as a parameter of the test and of its {@code @BeforeEach} and
 * {@code @AfterEach} methods. It finds the providers on the test's class path, and shares no instance, registration or
 * setting with any other. {@link TestDouble} fields are registered after the {@code @BeforeEach} methods have run.
 * In a Spring test, they are registered with the application context's Patchbay too. After the test, all is withdrawn and deactivated.
 */
public final class PatchbayExtension
        implements BeforeEachCallback, BeforeTestExecutionCallback, AfterEachCallback, ParameterResolver {
    private static final ExtensionContext.Namespace OURS = ExtensionContext.Namespace.create(PatchbayExtension.class);

    /** For JUnit. */
    public PatchbayExtension() {}

    @Override
    public void beforeEach(ExtensionContext test) {
        test.getStore(OURS)
                .put(
                        Patchbay.class,
                        Patchbays.builder(test.getRequiredTestClass()).open());
    }

    @Override
    public void beforeTestExecution(ExtensionContext test) throws ReflectiveOperationException {
        Patchbay springs = SpringTests.patchbayOf(test);
        List<Registration> doubles = new ArrayList<>();
        test.getStore(OURS).put(Registration.class, (Registration) () -> doubles.forEach(Registration::close));
        for (Object instance : test.getRequiredTestInstances().getAllInstances()) {
            for (Class<?> type = instance.getClass(); type != null; type = type.getSuperclass()) {
                for (Field field : type.getDeclaredFields()) {
                    TestDouble marked = field.getAnnotation(TestDouble.class);
                    if (marked != null) {
                        field.setAccessible(true);
                        register(bay(test), field.getType(), field.get(instance), field, marked);
                        if (springs != null) {
                            doubles.add(register(springs, field.getType(), field.get(instance), field, marked));
                        }
                    }
                }
            }
        }
    }

    private static <S> Registration register(
            Patchbay bay, Class<S> service, @Nullable Object value, Field field, TestDouble marked) {
        if (value == null) {
            throw new ExtensionConfigurationException(
                    "The @TestDouble " + field.getName() + " is null. Set it where it is declared, or in @BeforeEach.");
        }
        List<Type> handles = new ArrayList<>(List.of(marked.handles()));
        if (handles.isEmpty() && field.getGenericType() instanceof ParameterizedType generic) {
            Stream.of(generic.getActualTypeArguments())
                    .map(argument -> argument instanceof ParameterizedType inner ? inner.getRawType() : argument)
                    .takeWhile(Class.class::isInstance)
                    .forEach(handles::add);
        }
        Map<String, Object> properties = new HashMap<>(Map.of(
                "component.name",
                field.getName(),
                "service.ranking",
                Integer.MAX_VALUE,
                "patchbay.key",
                marked.key(),
                "patchbay.handles",
                handles.toArray(),
                "patchbay.annotations",
                Stream.of(field.getAnnotations())
                        .filter(one -> !one.equals(marked))
                        .map(Object::toString)
                        .toArray()));
        // What is not said here is left to the annotations of the double's class.
        properties.values().removeIf(given -> given instanceof Object[] array && array.length == 0);
        return bay.register(service, service.cast(value), properties);
    }

    @Override
    public void afterEach(ExtensionContext test) {
        Registration doubles = test.getStore(OURS).remove(Registration.class, Registration.class);
        if (doubles != null) {
            doubles.close();
        }
        Patchbay bay = test.getStore(OURS).remove(Patchbay.class, Patchbay.class);
        if (bay != null) {
            bay.close();
        }
    }

    @Override
    public boolean supportsParameter(ParameterContext parameter, ExtensionContext test) {
        return parameter.getParameter().getType() == Patchbay.class;
    }

    @Override
    public Patchbay resolveParameter(ParameterContext parameter, ExtensionContext test) {
        return bay(test);
    }

    private static Patchbay bay(ExtensionContext test) {
        Patchbay bay = test.getStore(OURS).get(Patchbay.class, Patchbay.class);
        if (bay == null) {
            throw new ParameterResolutionException(
                    "A Patchbay belongs to one test. Take it in a @Test or @BeforeEach method.");
        }
        return bay;
    }
}
