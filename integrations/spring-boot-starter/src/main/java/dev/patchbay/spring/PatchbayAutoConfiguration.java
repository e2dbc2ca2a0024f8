package dev.patchbay.spring;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Selection;
import org.springframework.beans.factory.InjectionPoint;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Scope;
import org.springframework.core.ResolvableType;
import org.springframework.core.env.Environment;

/**
 * Gives each application context a Patchbay of its own, and lets it, its {@link Plugins} and any {@code Selection<T>} be injected.
 *
 * @since 1.1
 */
@AutoConfiguration(
        afterName = {
            "org.springframework.boot.actuate.autoconfigure.metrics.CompositeMeterRegistryAutoConfiguration",
            "org.springframework.boot.micrometer.metrics.autoconfigure.CompositeMeterRegistryAutoConfiguration"
        })
@Import({
    Operations.Metrics.class,
    Operations.Endpoints.class,
    Operations.Boot3Health.class,
    Operations.Boot4Health.class
})
public final class PatchbayAutoConfiguration {
    static final String HOST = "patchbayHost";
    static final String PATCHBAY = "patchbay";
    static final String SELECTION = "patchbaySelection";

    PatchbayAutoConfiguration() {}

    @Bean(HOST)
    static Host host(ConfigurableListableBeanFactory factory, Environment environment) {
        return new Host(factory, environment);
    }

    // These fetch the host, since having it injected would settle the order of destruction, which is its own job.

    @Bean(name = PATCHBAY, destroyMethod = "")
    static Patchbay patchbay(ConfigurableListableBeanFactory factory) {
        return factory.getBean(HOST, Host.class).bay;
    }

    @Bean("patchbayPlugins")
    static Plugins plugins(ConfigurableListableBeanFactory factory) {
        return patchbay(factory).plugins();
    }

    @Bean(SELECTION)
    @Scope("prototype")
    @SuppressWarnings("unchecked") // It is the injection point's own type argument.
    static <S> Selection<S> selection(InjectionPoint point, ConfigurableListableBeanFactory factory) {
        ResolvableType argument = ((DependencyDescriptor) point)
                .getResolvableType()
                .as(Selection.class)
                .getGeneric(0);
        Class<?> service = argument.resolve(Object.class);
        if (service == Object.class) {
            throw new StartFailure("The Selection of " + point + " in "
                    + point.getMember().getDeclaringClass().getName()
                    + " names no service. Give it a type argument, as in Selection<Greeter>.");
        }
        return patchbay(factory).select((Class<S>) service);
    }
}
