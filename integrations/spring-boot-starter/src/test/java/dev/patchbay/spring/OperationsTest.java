package dev.patchbay.spring;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.consumer.inspect.Inspector;
import dev.patchbay.spring.Apps.Greeter;
import io.micrometer.core.instrument.MeterRegistry;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Lazy;

@Timeout(60)
class OperationsTest {
    static class Flaky {
        volatile boolean down = true;

        @Bean
        @Lazy
        Greeter flaky() {
            if (down) {
                throw new IllegalStateException("cannot reach jdbc:x://db?password=hunter2");
            }
            return () -> "hello";
        }
    }

    /** By reflection, since the types differ between the versions of Spring Boot. */
    private static String health(ConfigurableApplicationContext context) throws Exception {
        Object indicator = context.getBean("patchbayHealthIndicator");
        return indicator
                .getClass()
                .getInterfaces()[0]
                .getMethod("health")
                .invoke(indicator)
                .toString();
    }

    @Test
    void healthNamesWhatIsBrokenUntilItRecovers() throws Exception {
        try (ConfigurableApplicationContext context = Apps.start(Flaky.class)) {
            assertEquals("UP {}", health(context));
            assertThrows(NoProviderException.class, () -> Apps.greeters(context).run(Greeter::greet));
            assertEquals(
                    "DOWN {broken=[flaky: broken: java.lang.IllegalStateException: cannot reach jdbc:x://db?password=***]}",
                    health(context));
            context.getBean(Flaky.class).down = false;
            while (!health(context).equals("UP {}")) {
                Thread.yield();
            }
            assertEquals("hello", Apps.greeters(context).call(Greeter::greet));
            assertEquals(
                    1,
                    context.getBean(MeterRegistry.class)
                            .get("patchbay.calls")
                            .tags("provider", "flaky", "outcome", "success")
                            .timer()
                            .count());
            String read =
                    context.getBean(Operations.PatchbayEndpoint.class).read().toString();
            assertTrue(read.contains("kind=failed, name=flaky") && read.contains("kind=recovered, name=flaky"), read);
            assertFalse(read.contains("hunter2"), read);
        }
    }

    @Test
    void aJarThatIsRefusedAtTheStartIsCountedAndNamed(@TempDir Path folder) throws Exception {
        Files.writeString(folder.resolve("bad.jar"), "oops");
        try (ConfigurableApplicationContext context = Apps.start(Flaky.class, "patchbay.plugins=" + folder)) {
            assertTrue(health(context).matches("UP \\{refused=.*bad\\.jar.*"), health(context));
            while (context.getBean(MeterRegistry.class)
                            .get("patchbay.changes")
                            .tags("kind", "refused")
                            .counter()
                            .count()
                    < 1) {
                Thread.yield();
            }
        }
    }

    @Test
    void aPluginThatTheApplicationDeploysIsInTheEndpoint(@TempDir Path folder, @TempDir Path uploads) throws Exception {
        Apps.plugin(uploads);
        try (ConfigurableApplicationContext context = Apps.start(Apps.Empty.class, "patchbay.plugins=" + folder)) {
            context.getBean(Patchbay.class).register(Apps.Clock.class, () -> "noon", Map.of());
            context.getBean(Plugins.class).deploy(uploads.resolve("punctual.jar"));
            assertEquals(
                    List.of(new Inspector.Version(
                            "punctual", "0.0.0", "running", "", "punctual.jar", List.of("punctual"), null)),
                    context.getBean(Operations.PatchbayEndpoint.class).read().get("plugins"));
        }
    }
}
