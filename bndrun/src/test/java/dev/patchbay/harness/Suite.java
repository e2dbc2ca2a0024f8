package dev.patchbay.harness;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.patchbay.launcher.FrameworkHost;
import dev.patchbay.launcher.Host;
import dev.patchbay.launcher.PlainHost;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.platform.engine.TestExecutionResult;
import org.junit.platform.engine.discovery.DiscoverySelectors;
import org.junit.platform.launcher.TestExecutionListener;
import org.junit.platform.launcher.TestIdentifier;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleWiring;

/**
 * Runs the package {@code dev.patchbay.suite} inside one runtime of the distribution, as one more plugin, and reports each result as a
 * test. Each runtime has a subclass, so that the three can run side by side. The system property {@code specs} narrows it, by a regular expression.
 */
abstract class Suite {
    private static final List<String> SHARED = List.of(
            "org.junit.jupiter.api",
            "org.junit.jupiter.api.extension",
            "org.junit.jupiter.api.function",
            "org.junit.jupiter.api.io",
            "org.junit.jupiter.params",
            "org.junit.jupiter.params.provider");

    @TempDir
    static Path scratch;

    @BeforeAll
    static void prepare() throws Exception {
        Fixtures.plugins(scratch.resolve("plugins"));
        Fixtures.loose(scratch.resolve("loose"));
        Checkout.copyTree(Checkout.ROOT.resolve("examples/cookbook/config"), scratch.resolve("config"));
        Checkout.copyTree(Path.of("src/test/config"), scratch.resolve("config"));
        System.setProperty("test.postgres", Postgres.newDatabase() + "postgres");
        System.setProperty("test.plugins", scratch.resolve("plugins").toString());
        System.setProperty("test.loose", scratch.resolve("loose").toString());
    }

    @AfterAll
    static void forgetTheConfiguration() {
        System.clearProperty("patchbay.config");
    }

    static List<DynamicTest> onAPlainJvm() throws Exception {
        ClassLoader junitAlone = new ClassLoader(ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                if (!name.startsWith("org.junit.") && !name.startsWith("org.opentest4j.")) {
                    throw new ClassNotFoundException(name);
                }
                return Test.class.getClassLoader().loadClass(name);
            }
        };
        try (PlainHost host = new PlainHost(Checkout.DISTRIBUTION, junitAlone)) {
            start(host);
            return run("plain", suiteLoader(host.loader()));
        }
    }

    /** Asks the suite's one provider of Callable, through an API whose classes are the runtime's own. */
    private static ClassLoader suiteLoader(ClassLoader library) throws Exception {
        Class<?> api = library.loadClass("dev.patchbay.Patchbay");
        try (AutoCloseable bay = (AutoCloseable) library.loadClass("dev.patchbay.consumer.Patchbays")
                .getMethod("open", Class.class)
                .invoke(null, api)) {
            Object selection = api.getMethod("select", Class.class).invoke(bay, Callable.class);
            return (ClassLoader) ((Callable<?>) library.loadClass("dev.patchbay.Selection")
                            .getMethod("proxy")
                            .invoke(selection))
                    .call();
        }
    }

    static List<DynamicTest> inFramework(String name) throws Exception {
        String exports = SHARED.stream()
                .map(shared -> shared + ";version=" + Test.class.getPackage().getImplementationVersion())
                .collect(joining(","));
        try (FrameworkHost host = new FrameworkHost(
                Checkout.DISTRIBUTION,
                name,
                scratch.resolve(name),
                Map.of(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, exports))) {
            start(host);
            Bundle suite = Stream.of(host.context().getBundles())
                    .filter(bundle -> "suite".equals(bundle.getSymbolicName()))
                    .findFirst()
                    .orElseThrow();
            return run(name, suite.adapt(BundleWiring.class).getClassLoader());
        }
    }

    private static void start(Host host) throws Exception {
        List<String> messages = new CopyOnWriteArrayList<>();
        Logger log = Logger.getLogger("dev.patchbay");
        assertTrue(
                host.start(scratch.resolve("config"), scratch.resolve("plugins"), false, message -> {
                    messages.add(message);
                    log.warning(message);
                }),
                messages::toString);
    }

    private static List<DynamicTest> run(String runtime, ClassLoader suite) throws Exception {
        System.setProperty("test.runtime", runtime);
        LauncherDiscoveryRequestBuilder request = LauncherDiscoveryRequestBuilder.request()
                .configurationParameter(
                        "junit.jupiter.execution.timeout.default",
                        System.getProperty("steps", System.getProperty("swaps")) == null ? "5 m" : "2 h");
        for (String file : new TreeSet<>(List.of(Checkout.TARGET
                .resolve("test-classes/dev/patchbay/suite")
                .toFile()
                .list()))) {
            if (file.matches("(" + System.getProperty("specs", "\\w+") + ")Spec\\.class")) {
                request.selectors(DiscoverySelectors.selectClass(
                        suite.loadClass("dev.patchbay.suite." + file.replace(".class", ""))));
            }
        }
        List<DynamicTest> results = new ArrayList<>();
        List<String> times = new ArrayList<>();
        LauncherFactory.create().execute(request.build(), new TestExecutionListener() {
            private final Map<TestIdentifier, Long> began = new HashMap<>();

            @Override
            public void executionStarted(TestIdentifier test) {
                began.put(test, System.nanoTime());
            }

            @Override
            public void executionFinished(TestIdentifier test, TestExecutionResult result) {
                if (test.isTest() || result.getThrowable().isPresent()) {
                    String name = runtime + " "
                            + test.getUniqueId().replaceAll(".*suite\\.(\\w+)]/\\[[\\w-]+:(\\w+).*", "$1.$2")
                            + (test.getDisplayName().startsWith("[") ? " " + test.getDisplayName() : "");
                    results.add(dynamicTest(name, () -> replay(name, result)));
                    times.add("%6d ms %s".formatted((System.nanoTime() - began.get(test)) / 1_000_000, name));
                }
            }
        });
        times.sort(Comparator.reverseOrder());
        Files.write(Checkout.TARGET.resolve("times-" + runtime + ".txt"), times);
        assertFalse(results.isEmpty(), "no spec ran");
        return results;
    }

    private static void replay(String name, TestExecutionResult result) {
        assumeFalse(result.getStatus() == TestExecutionResult.Status.ABORTED, "not for this runtime");
        result.getThrowable().ifPresent(failure -> {
            throw new AssertionError(name + ": " + failure, failure);
        });
    }
}
