package dev.patchbay.spring;

import static dev.patchbay.spring.Apps.all;
import static dev.patchbay.spring.Apps.greeters;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Interceptor;
import dev.patchbay.Intercepts;
import dev.patchbay.Patchbay;
import dev.patchbay.Profile;
import dev.patchbay.Ranking;
import dev.patchbay.Selection;
import dev.patchbay.SelectionException;
import dev.patchbay.consumer.call.View;
import dev.patchbay.spring.Apps.Greeter;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.annotation.Autowired;
import org.springframework.beans.factory.config.CustomScopeConfigurer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Import;
import org.springframework.context.annotation.Lazy;
import org.springframework.context.annotation.Scope;
import org.springframework.core.env.StandardEnvironment;
import org.springframework.core.env.SystemEnvironmentPropertySource;
import org.springframework.mock.web.MockHttpServletRequest;
import org.springframework.web.context.request.RequestContextHolder;
import org.springframework.web.context.request.RequestScope;
import org.springframework.web.context.request.ServletRequestAttributes;

/** What Boot's users take for granted. */
class ConventionsTest {
    static class Two {
        @Bean
        @Ranking(5)
        Greeter beta() {
            return () -> "beta";
        }

        @Bean
        Greeter stable() {
            return () -> "stable";
        }

        @Bean
        @Ranking(9)
        @Profile("dev")
        Greeter fake() {
            return () -> "fake";
        }
    }

    private static ConfigurableApplicationContext start(Map<String, Object> variables, String... properties) {
        StandardEnvironment environment = new StandardEnvironment();
        String name = StandardEnvironment.SYSTEM_ENVIRONMENT_PROPERTY_SOURCE_NAME;
        environment.getPropertySources().replace(name, new SystemEnvironmentPropertySource(name, variables));
        return Apps.builder(Two.class, properties).environment(environment).run();
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            PATCHBAY_PIN_GREETER                        | patchbay.pin.Greeter=beta    | stable
            PATCHBAY_PIN_DEV_PATCHBAY_SPRING_APPS_GREETER | a=b                        | stable
            PATCHBAY_PIN_GREETER                        | patchbay.pin[dev.patchbay.spring.Apps$Greeter]=beta | stable
            PATCHBAY_HOME                                | a=b                          | beta
            OTHER                                       | patchbay.pin.greeter=${other} | stable
            OTHER                                       | spring.profiles.default=dev  | fake
            """)
    void variablesAndProfilesCount(String variable, String property, String winner) {
        try (var context = start(Map.of(variable, "stable"), property)) {
            assertEquals(winner, greeters(context).call(Greeter::greet));
        }
    }

    @Test
    void anySpellingAndAnyDurationWill() {
        try (var context = start(
                Map.of("PATCHBAY_SWAP_DRAIN_MILLIS", "2m"),
                "patchbay.drain-millis=5s",
                "patchbay.graceMillis=70",
                "patchbay.swap.drain-millis=1",
                "management.health.defaults.enabled=false")) {
            var settings = ((View) context.getBean(Patchbay.class)).engine().settings();
            assertEquals(
                    List.of(5000L, 70L, 120_000L),
                    List.of(settings.drainMillis(), settings.graceMillis(), settings.swapDrainMillis()));
            assertFalse(context.containsBean("patchbayHealthIndicator"));
            assertTrue(context.getBeansOfType(Object.class).containsKey("stable"));
        }
    }

    @Retention(RetentionPolicy.RUNTIME)
    @interface Guarded {}

    @Intercepts(annotatedWith = Guarded.class)
    static class Guard implements Interceptor<Object> {
        @Override
        public Object intercept(Invocation invocation) throws Throwable {
            return "guarded " + invocation.proceed();
        }
    }

    static class Secret implements Greeter {
        @Override
        @Guarded
        public String greet() {
            return "secret";
        }
    }

    @Import(Guard.class)
    static class Hidden {
        @Bean
        Greeter a() {
            return (Greeter) new ProxyFactory(new Secret()).getProxy();
        }

        @Bean
        @Lazy
        Greeter b() {
            return (Greeter) new ProxyFactory(new Secret()).getProxy();
        }

        @Bean
        @Scope("prototype")
        Greeter c() {
            return new Secret();
        }

        @Bean
        @Lazy
        Greeter d() {
            return () -> "open";
        }
    }

    @Test
    void anInterceptorSeesAnnotationsBehindProxiesAndInterfaces() {
        try (var context = Apps.start(Hidden.class)) {
            assertEquals(List.of("guarded secret", "guarded secret", "guarded secret", "open"), all(greeters(context)));
            assertSame(context.getBean("d"), greeters(context).named("d").call(greeter -> greeter));
            assertEquals(true, greeters(context).named("a").call(greeter -> List.of(greeter)
                    .contains(greeter)));
        }
    }

    static class Counting implements FactoryBean<Greeter> {
        private int made;

        @Override
        public Greeter getObject() {
            String number = "number " + ++made;
            return () -> number;
        }

        @Override
        public Class<?> getObjectType() {
            return Greeter.class;
        }

        @Override
        public boolean isSingleton() {
            return false;
        }
    }

    @Test
    void aFactoryThatIsNoSingletonIsAskedForEachCall() {
        try (var context = Apps.start(Counting.class)) {
            // The first is made to find out about its order.
            assertEquals(
                    List.of(List.of("number 2"), List.of("number 3")),
                    List.of(all(greeters(context)), all(greeters(context))));
        }
    }

    static class PerRequest {
        @Bean
        static CustomScopeConfigurer scopes() {
            CustomScopeConfigurer scopes = new CustomScopeConfigurer();
            scopes.addScope("request", new RequestScope());
            return scopes;
        }

        @Bean
        @Scope("request")
        @Ranking(1)
        Greeter personal() {
            return () -> "personal";
        }

        @Bean
        Greeter general() {
            return () -> "general";
        }
    }

    @Test
    void aCallOutsideOfARequestDoesNotBreakTheBeanForRequests() {
        try (var context = Apps.start(PerRequest.class)) {
            String message = assertThrows(
                            SelectionException.class, () -> greeters(context).call(Greeter::greet))
                    .getMessage();
            assertTrue(message.startsWith("The bean \"personal\" cannot be had on this thread"), message);
            RequestContextHolder.setRequestAttributes(new ServletRequestAttributes(new MockHttpServletRequest()));
            assertEquals("personal", greeters(context).call(Greeter::greet));
        } finally {
            RequestContextHolder.resetRequestAttributes();
        }
    }

    static class OwnSelection {
        @Autowired
        Selection<Greeter> injected;

        @Bean
        static Selection<Greeter> own(Patchbay bay) {
            return bay.<Greeter>select(Greeter.class).orElse(() -> "own");
        }
    }

    @Test
    void aSelectionOfTheApplicationsOwnComesFirst() {
        try (var context = Apps.start(OwnSelection.class)) {
            assertEquals("own", context.getBean(OwnSelection.class).injected.call(Greeter::greet));
        }
    }
}
