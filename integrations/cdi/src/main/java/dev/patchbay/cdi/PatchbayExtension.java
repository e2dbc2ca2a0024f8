package dev.patchbay.cdi;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Selection;
import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.Patchbays;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ApplicationScoped;
import jakarta.enterprise.context.BeforeDestroyed;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.Initialized;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.enterprise.inject.spi.AfterDeploymentValidation;
import jakarta.enterprise.inject.spi.Annotated;
import jakarta.enterprise.inject.spi.Bean;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.BeforeBeanDiscovery;
import jakarta.enterprise.inject.spi.Extension;
import jakarta.enterprise.inject.spi.InjectionPoint;
import jakarta.enterprise.inject.spi.ProcessBean;
import jakarta.enterprise.inject.spi.ProcessInjectionPoint;
import java.lang.reflect.ParameterizedType;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Gives a container a {@link Patchbay} whose providers include its beans, and lets that, its {@link Plugins} and any {@code Selection<T>} be
 * injected. The container finds it. To add a plugins folder or settings, observe the {@link Patchbays.Builder}.
 *
 * @since 1.1
 */
public class PatchbayExtension implements Extension {
    private final Map<Bean<?>, Optional<Annotated>> beans = new ConcurrentHashMap<>();
    private volatile @Nullable Patchbay bay;

    /** For the container. */
    public PatchbayExtension() {}

    void addProducers(@Observes BeforeBeanDiscovery discovery) {
        discovery.addAnnotatedType(Producers.class, Producers.class.getName()).add(Dependent.Literal.INSTANCE);
    }

    void refuseRaw(@Observes ProcessInjectionPoint<?, ?> found) {
        InjectionPoint point = found.getInjectionPoint();
        if (CdiBean.raw(point.getType()) == Selection.class && service(point) == Object.class) {
            found.addDefinitionError(new IllegalArgumentException("The Selection at " + point.getMember()
                    + " names no service. Give it a type argument, as in Selection<Greeter>."));
        }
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
            bay = builder.beans(service -> CdiBean.of(service, beans, manager)).open();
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

    private static Class<?> service(InjectionPoint point) {
        return point.getType() instanceof ParameterizedType generic
                ? CdiBean.raw(generic.getActualTypeArguments()[0])
                : Object.class;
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

        @Produces
        @SuppressWarnings("unchecked") // It is the injection point's own type argument.
        <S> Selection<S> selection(InjectionPoint point, Patchbay patchbay) {
            return patchbay.select((Class<S>) service(point));
        }
    }
}
