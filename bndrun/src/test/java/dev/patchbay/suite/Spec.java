package dev.patchbay.suite;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Patchbay;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.logging.Handler;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

/** What every spec has: a Patchbay, the engine's warnings, and a way to compare whole messages. */
abstract class Spec {
    /** A framework's engine outlives each test. This makes the plain one do so too. */
    private static final Patchbay KEPT_OPEN = Patchbays.open(Spec.class);

    /**
     * Milliseconds beyond a test's time limit, so that a needless wait fails it. Only just beyond, since the limit cannot
     * interrupt the engine's waits.
     */
    static final int FOR_EVER = 330_000;

    private static final Logger LOG = Logger.getLogger("dev.patchbay");

    final Patchbay bay = Patchbays.open(Spec.class);
    final List<String> warnings = new CopyOnWriteArrayList<>();

    @TempDir
    Path folder;

    private final Handler listener = new Handler() {
        @Override
        public void publish(LogRecord warning) {
            // This comes whenever the collector has run, and so may be about an earlier test's plugin. The history has
            // it too.
            if (!warning.getMessage().contains(" is retained: ")) {
                warnings.add(brief(warning.getMessage()));
            }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    @BeforeEach
    void listen() {
        LOG.setUseParentHandlers(false);
        LOG.addHandler(listener);
    }

    @AfterEach
    void close() {
        bay.close();
        LOG.removeHandler(listener);
    }

    static boolean inFramework() {
        return !System.getProperty("test.runtime").equals("plain");
    }

    /** A message without the suite's own package and outer class. */
    static String brief(Object message) {
        return message.toString().replaceAll("dev\\.patchbay\\.(suite|fixture\\.\\w+)\\.(\\w+\\$)?", "");
    }

    static void assertText(String expected, Object actual) {
        assertEquals(expected.stripTrailing(), brief(actual));
    }

    static <X extends Throwable> X assertFails(Class<X> type, String message, Executable action) {
        X failure = assertThrows(type, action);
        assertText(message, failure.getMessage());
        return failure;
    }

    static String names(Selection<?> selection) {
        return selection.providers().stream()
                .map(provider -> brief(provider.name()))
                .collect(joining(" "));
    }

    /** Registers under a name, with more properties as pairs. */
    <S> Registration add(Class<S> service, String name, S instance, Object... pairs) {
        Map<String, Object> properties = new HashMap<>(Map.of("component.name", name));
        for (int i = 0; i < pairs.length; i += 2) {
            properties.put((String) pairs[i], pairs[i + 1]);
        }
        return bay.register(service, instance, properties);
    }

    static void await(BooleanSupplier condition) {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (!condition.getAsBoolean()) {
            assertTrue(System.nanoTime() < deadline, "the condition never came true");
            LockSupport.parkNanos(1_000_000);
        }
    }

    static void await(CountDownLatch latch) {
        await(() -> latch.getCount() == 0);
    }

    static <T> CompletableFuture<T> inThread(String name, Supplier<T> task) {
        return CompletableFuture.supplyAsync(task, job -> new Thread(job, name).start());
    }

    static long usedMemory() {
        System.gc();
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }
}
