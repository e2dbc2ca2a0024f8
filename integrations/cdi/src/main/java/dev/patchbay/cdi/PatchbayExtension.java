package dev.patchbay.cdi;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Selection;
import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.consumer.container.Generics;
import dev.patchbay.consumer.container.Point;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.BeforeDestroyed;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.Initialized;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Default;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.AfterBeanDiscovery;
import jakarta.enterprise.inject.spi.AfterDeploymentValidation;
import jakarta.enterprise.inject.spi.Annotated;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.enterprise.inject.spi.ProcessBean;
import jakarta.enterprise.inject.spi.ProcessInjectionPoint;
import java.lang.annotation.Annotation;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Gives a container a {@link Patchbay} whose providers include its beans, and lets that, its {@link Plugins} and any {@code Selection<T>} be
 * injected. The container finds it. To add a plugins folder or settings, observe the {@link Patchbays.Builder}.
 *
 * @since 1.1
 */
public class PatchbayExtension implements Extension {
    private final Map<Bean<?>, Optional<Annotated>> beans = new ConcurrentHashMap<>();
    private final Set<Annotation> qualifiers = ConcurrentHashMap.newKeySet();
    private volatile @Nullable Beans container;
    private volatile @Nullable Patchbay bay;

    /** For the container. */
    public PatchbayExtension() {}

    void addProducers(@Observes BeforeBeanDiscovery discovery) {
        discovery.addAnnotatedType(Producers.class, Producers.class.getName()).add(Dependent.Literal.INSTANCE);
    }

    void noteSelection(@Observes ProcessInjectionPoint<?, ?> found) {
        InjectionPoint point = found.getInjectionPoint();
        if (Generics.erasure(point.getType()) == Selection.class && point(point).service() == Object.class) {
            found.addDefinitionError(new IllegalArgumentException("The Selection at " + point.getMember()
                    + " names no service. Give it a type argument, as in Selection<Greeter>."));
        }
        // It may be inside an Instance or a Provider.
        if (Stream.concat(Stream.of(point.getType()), Generics.arguments(point.getType()).stream())
                .anyMatch(type -> Generics.erasure(type) == Selection.class)) {
            qualifiers.addAll(point.getQualifiers());
        }
    }

    /** One bean serves every qualifier, but those that the application has a Selection of its own for. */
    void addSelections(@Observes AfterBeanDiscovery discovery) {
        for (Bean<?> bean : beans.keySet()) {
            if (bean.getTypes().stream().anyMatch(type -> Generics.erasure(type) == Selection.class)) {
                qualifiers.removeAll(bean.getQualifiers());
            }
        }
        qualifiers.addAll(List.of(Default.Literal.INSTANCE, Any.Literal.INSTANCE));
        discovery
                .addBean()
                .id(Selection.class.getName())
                .beanClass(Producers.class)
                .types(Generics.of(Selection.class, List.of(Selection.class.getTypeParameters())), Object.class)
                .qualifiers(qualifiers)
                .scope(Dependent.class)
                .produceWith(beans -> {
                    Patchbay open = bay();
                    return requireNonNull(container)
                            .select(
                                    open,
                                    point(beans.select(InjectionPoint.class).get()));
                });
    }

    void remember(@Observes ProcessBean<?> found) {
        if (!(found.getBean() instanceof jakarta.enterprise.inject.spi.Decorator
                || found.getBean() instanceof jakarta.enterprise.inject.spi.Interceptor)) {
            beans.put(found.getBean(), Optional.ofNullable(found.getAnnotated()));
        }
    }

    void open(@Observes AfterDeploymentValidation validation, BeanManager manager) {
        Patchbays.Builder builder = Patchbays.builder(PatchbayExtension.class);
        Optional.ofNullable(Thread.currentThread().getContextClassLoader()).ifPresent(builder::classLoader);
        try {
            manager.getEvent().fire(builder);
            Beans adapter = new Beans(beans, manager);
            container = adapter;
            bay = builder.beans(adapter).open();
        } catch (IllegalArgumentException e) {
            validation.addDeploymentProblem(e);
        }
    }

    /** The first look-up starts the plugins. */
    void start(@Observes @Priority(1) @Initialized(ApplicationScoped.class) Object event) {
        bay().select(TypeResolver.class).providers();
    }

    /** Drains after the application's own observers, while the beans still live. */
    void close(@Observes @Priority(Integer.MAX_VALUE) @BeforeDestroyed(ApplicationScoped.class) Object event) {
        if (bay != null) {
            bay.close();
        }
    }

    Patchbay bay() {
        return Objects.requireNonNull(
                bay, "The Patchbay is not open yet, so an observer of its builder cannot have it injected.");
    }

    private static Point point(InjectionPoint point) {
        List<Type> arguments = Generics.arguments(point.getType());
        return new Point(
                arguments.isEmpty() ? Object.class : arguments.get(0),
                // Every point with no qualifier has @Default, and only one that says so means it.
                point.getQualifiers().stream()
                        .filter(one -> !(one instanceof Default)
                                || (point.getAnnotated() != null
                                        && point.getAnnotated().isAnnotationPresent(Default.class)))
                        .toList(),
                "");
    }

    static class Producers {
        @Produces
        Patchbay patchbay(BeanManager manager) {
            return manager.getExtension(PatchbayExtension.class).bay();
        }

        @Produces
        Plugins plugins(Patchbay patchbay) {
            return patchbay.plugins();
        }
    }
}
