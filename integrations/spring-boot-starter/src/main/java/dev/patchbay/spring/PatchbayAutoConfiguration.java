package dev.patchbay.spring;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Selection;
import dev.patchbay.consumer.container.Point;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.boot.autoconfigure.AutoConfiguration;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Scope;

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

    @Bean("patchbayInjections")
    static PlainInjections injections() {
        return new PlainInjections();
    }

    @Bean(HOST)
    static Host host(ConfigurableApplicationContext context, PlainInjections injections) {
        return new Host(context, injections);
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

    /** Null for code that fetches all beans. */
    @Bean(SELECTION)
    @Scope("prototype")
    @SuppressWarnings("unchecked") // It is the injection point's own type argument.
    static <S> @Nullable Selection<S> selection(ConfigurableListableBeanFactory factory) {
        Point point = Dependency.ofThisSelection();
        return point == null
                ? null
                : (Selection<S>) factory.getBean(HOST, Host.class).select(point);
    }
}
