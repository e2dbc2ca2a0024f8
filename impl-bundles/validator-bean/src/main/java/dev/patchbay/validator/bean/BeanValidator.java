package dev.patchbay.validator.bean;

import dev.patchbay.Key;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import jakarta.validation.Constraint;
import jakarta.validation.Path;
import jakarta.validation.TraversableResolver;
import java.lang.annotation.Annotation;
import java.lang.annotation.ElementType;
import java.lang.reflect.AnnotatedElement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import org.glassfish.expressly.ExpressionFactoryImpl;
import org.hibernate.validator.HibernateValidator;
import org.hibernate.validator.HibernateValidatorConfiguration;
import org.hibernate.validator.messageinterpolation.ResourceBundleMessageInterpolator;
import org.hibernate.validator.resourceloading.PlatformResourceBundleLocator;
import org.osgi.service.component.annotations.Component;

/** Checks an object's constraint annotations. Its key keeps it out of the pipeline, whose records have none. */
@Component
@Key("bean")
public final class BeanValidator implements Validator<Object> {
    /** One for each class, and kept by that class: a shared one would pin every bundle that it had seen. */
    private final ClassValue<jakarta.validation.Validator> validators = new ClassValue<>() {
        @Override
        protected jakarta.validation.Validator computeValue(Class<?> type) {
            demandOurApi(type);
            return validatorFor(type.getClassLoader());
        }
    };

    @Override
    public List<Violation> validate(Object value) {
        ClassLoader owner = value.getClass().getClassLoader();
        if (owner == null || owner == ClassLoader.getPlatformClassLoader() || value instanceof Object[]) {
            return List.of();
        }
        // Hibernate and the expression language find their own parts through the context class loader.
        Thread thread = Thread.currentThread();
        ClassLoader before = thread.getContextClassLoader();
        thread.setContextClassLoader(ExpressionFactoryImpl.class.getClassLoader());
        try {
            return validators.get(value.getClass()).validate(value).stream()
                    .map(violation -> Violation.of(
                            violation.getPropertyPath().toString().replaceAll("\\.?<[a-z ]+>", ""),
                            violation.getMessage()))
                    .sorted(Comparator.comparing(Violation::toString))
                    .toList();
        } finally {
            thread.setContextClassLoader(before);
        }
    }

    /** Hibernate knows a constraint by its name, and then fails on one from another copy of the API, or takes it for none. */
    private static void demandOurApi(Class<?> type) {
        List<AnnotatedElement> elements = new ArrayList<>();
        for (Class<?> each = type; each != null; each = each.getSuperclass()) {
            elements.add(each);
            Collections.addAll(elements, each.getDeclaredFields());
            Collections.addAll(elements, each.getDeclaredMethods());
        }
        for (AnnotatedElement element : elements) {
            for (Annotation annotation : element.getAnnotations()) {
                for (Annotation mark : annotation.annotationType().getAnnotations()) {
                    if (mark.annotationType().getName().equals(Constraint.class.getName())
                            && !(mark instanceof Constraint)) {
                        throw new IllegalStateException(
                                type.getName()
                                        + " takes its constraints from a second copy of jakarta.validation, so they"
                                        + " cannot be checked. Leave that API and its implementation out of the plugin, or share their packages.");
                    }
                }
            }
        }
    }

    private static jakarta.validation.Validator validatorFor(ClassLoader owner) {
        HibernateValidatorConfiguration configuration = jakarta.validation.Validation.byProvider(
                        HibernateValidator.class)
                .providerResolver(() -> List.of(new HibernateValidator()))
                .configure();
        return configuration
                .ignoreXmlConfiguration()
                .externalClassLoader(owner)
                .traversableResolver(new NoCascade(configuration.getDefaultTraversableResolver()))
                .messageInterpolator(new ResourceBundleMessageInterpolator(
                        new PlatformResourceBundleLocator("ValidationMessages", owner),
                        Set.of(),
                        Locale.getDefault(),
                        context -> context.getDefaultLocale(),
                        false,
                        true,
                        // The shorter constructor takes a factory too, and ignores it.
                        new UncachedExpressions()))
                .buildValidatorFactory()
                .getValidator();
    }

    /** Validation visits the parts itself, so following {@code @Valid} would report them twice. */
    private record NoCascade(TraversableResolver standard) implements TraversableResolver {
        @Override
        public boolean isReachable(Object owner, Path.Node property, Class<?> root, Path path, ElementType kind) {
            // Where there is JPA, this leaves out what has not been loaded.
            return standard.isReachable(owner, property, root, path, kind);
        }

        @Override
        public boolean isCascadable(Object owner, Path.Node property, Class<?> root, Path path, ElementType kind) {
            return false;
        }
    }
}
