package dev.patchbay.spring;

import dev.patchbay.Patchbay;
import dev.patchbay.consumer.inspect.Inspector;
import dev.patchbay.consumer.inspect.Json;
import dev.patchbay.micrometer.PatchbayMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.springframework.boot.actuate.endpoint.annotation.Endpoint;
import org.springframework.boot.actuate.endpoint.annotation.ReadOperation;
import org.springframework.boot.autoconfigure.condition.ConditionalOnBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnClass;
import org.springframework.boot.autoconfigure.condition.ConditionalOnMissingBean;
import org.springframework.boot.autoconfigure.condition.ConditionalOnProperty;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Condition;
import org.springframework.context.annotation.ConditionContext;
import org.springframework.context.annotation.Conditional;
import org.springframework.context.annotation.Configuration;
import org.springframework.core.env.Environment;
import org.springframework.core.type.AnnotatedTypeMetadata;

/** Metrics, an endpoint and a health indicator, each where the application has what it takes. */
final class Operations {

    private Operations() {}

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(MeterRegistry.class)
    @ConditionalOnProperty(name = "management.metrics.enable.patchbay", matchIfMissing = true)
    static final class Metrics {
        @Bean
        @ConditionalOnBean(MeterRegistry.class)
        @ConditionalOnMissingBean
        PatchbayMetrics patchbayMetrics(MeterRegistry registry) {
            return new PatchbayMetrics(registry);
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(Endpoint.class)
    static final class Endpoints {
        @Bean
        PatchbayEndpoint patchbayEndpoint(Patchbay bay) {
            return new PatchbayEndpoint(Inspector.of(bay));
        }
    }

    @Endpoint(id = "patchbay")
    record PatchbayEndpoint(Inspector inspector) {
        @ReadOperation
        public Map<String, Object> read() {
            return Map.of(
                    "providers",
                    inspector.inUse(),
                    "plugins",
                    inspector.plugins(),
                    "history",
                    inspector.history().stream().map(Json::fields).toList());
        }
    }

    // Spring Boot 4 has moved the types of health checks.

    static final class HealthIsOn implements Condition {
        @Override
        public boolean matches(ConditionContext context, AnnotatedTypeMetadata annotated) {
            Environment environment = context.getEnvironment();
            return environment.getProperty(
                    "management.health.patchbay.enabled",
                    Boolean.class,
                    environment.getProperty("management.health.defaults.enabled", Boolean.class, true));
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.actuate.health.HealthIndicator")
    @Conditional(HealthIsOn.class)
    static final class Boot3Health {
        @Bean
        org.springframework.boot.actuate.health.HealthIndicator patchbayHealthIndicator(Patchbay bay) {
            return () -> {
                Map<String, List<String>> details = details(bay);
                return org.springframework.boot.actuate.health.Health.status(status(details))
                        .withDetails(details)
                        .build();
            };
        }
    }

    @Configuration(proxyBeanMethods = false)
    @ConditionalOnClass(name = "org.springframework.boot.health.contributor.HealthIndicator")
    @Conditional(HealthIsOn.class)
    static final class Boot4Health {
        @Bean
        org.springframework.boot.health.contributor.HealthIndicator patchbayHealthIndicator(Patchbay bay) {
            return () -> {
                Map<String, List<String>> details = details(bay);
                return org.springframework.boot.health.contributor.Health.status(status(details))
                        .withDetails(details)
                        .build();
            };
        }
    }

    private static Map<String, List<String>> details(Patchbay bay) {
        Inspector inspector = Inspector.of(bay);
        Map<String, List<String>> details = new TreeMap<>();
        Stream.concat(inspector.faults().stream(), inspector.inUse().stream().filter(row -> row.state()
                        .matches("refused|unsatisfied")))
                .forEach(row -> details.computeIfAbsent(row.state(), any -> new ArrayList<>())
                        .add(row.name() + ": " + row.reason()));
        return details;
    }

    /** A refused jar has replaced nothing, and an unsatisfied component may be meant to wait. */
    private static String status(Map<String, List<String>> details) {
        return details.containsKey("broken") || details.containsKey("missing") ? "DOWN" : "UP";
    }
}
