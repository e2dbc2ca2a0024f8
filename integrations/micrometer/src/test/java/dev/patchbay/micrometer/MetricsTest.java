package dev.patchbay.micrometer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.patchbay.Change;
import dev.patchbay.Lease;
import dev.patchbay.Patchbay;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.MockClock;
import io.micrometer.core.instrument.simple.SimpleConfig;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class MetricsTest {
    public interface Job {
        Object run(Supplier<Object> body);
    }

    private final MockClock clock = new MockClock();
    private final MeterRegistry registry = new SimpleMeterRegistry(SimpleConfig.DEFAULT, clock);
    private final Patchbay bay = Patchbays.builder(getClass()).open();
    private final Selection<Job> jobs = bay.select(Job.class);
    private Registration metrics;

    @BeforeEach
    void measure() {
        metrics = new PatchbayMetrics(registry).register(bay);
        bay.register(
                Job.class, Supplier::get, Map.of("component.name", "job", "patchbay.key", "k", "password", "hunter2"));
    }

    @AfterEach
    void close() {
        bay.close();
    }

    private long calls(String outcome) {
        return registry.get("patchbay.calls").tags("outcome", outcome).timer().count();
    }

    private double inFlight() {
        return registry.get("patchbay.inflight").gauge().value();
    }

    @Test
    void callsAreCountedAndTimedUnderTheProvidersNameAlone() {
        Object inside = jobs.key("k").call(job -> job.run(this::inFlight));
        assertEquals(1.0, inside);
        jobs.run(job -> job.run(() -> clock.addSeconds(3)));
        assertThrows(NumberFormatException.class, () -> jobs.run(job -> job.run(() -> Integer.valueOf("x"))));
        assertEquals(List.of(2L, 1L, 0.0), List.of(calls("success"), calls("failure"), inFlight()));
        var timer = registry.get("patchbay.calls").tags("outcome", "success").timer();
        assertEquals(3, timer.totalTime(TimeUnit.SECONDS));
        assertEquals(
                "[tag(outcome=success), tag(provider=job), tag(service=" + Job.class.getName() + ")]",
                timer.getId().getTags().toString());
        metrics.close();
        jobs.run(job -> job.run(() -> 1));
        assertEquals(2, calls("success"));
    }

    @Test
    void aFutureIsInFlightUntilItCompletes() {
        CompletableFuture<String> future = new CompletableFuture<>();
        assertSame(future, jobs.call(job -> job.run(() -> future)));
        assertEquals(1, inFlight());
        future.completeExceptionally(new IllegalStateException());
        assertEquals(List.of(0L, 1L, 0.0), List.of(calls("success"), calls("failure"), inFlight()));
    }

    @Test
    void changesAreCountedByKind() {
        bay.register(Job.class, Supplier::get, Map.of()).close();
        while (registry.get("patchbay.changes")
                        .tags("kind", "removed")
                        .counter()
                        .count()
                < 1) {
            Thread.yield();
        }
        assertEquals(
                0,
                registry.get("patchbay.changes")
                        .tags("kind", "refused")
                        .counter()
                        .count());
    }

    @Test
    void versionsThatStayInMemoryAreAGauge() {
        SimpleMeterRegistry own = new SimpleMeterRegistry();
        PatchbayMetrics listener = new PatchbayMetrics(own);
        List<Double> seen = new ArrayList<>();
        for (Change.Kind kind :
                List.of(Change.Kind.FREED, Change.Kind.RETAINED, Change.Kind.RETAINED, Change.Kind.FREED)) {
            listener.changed((Change) Proxy.newProxyInstance(
                    Change.class.getClassLoader(), new Class<?>[] {Change.class}, (proxy, method, arguments) -> kind));
            seen.add(own.get("patchbay.retained").gauge().value());
        }
        assertEquals(List.of(0.0, 1.0, 2.0, 1.0), seen);
    }

    @Test
    void aCallerGetsTheProviderItselfAndALeaseIsOneCall() {
        Job own = Supplier::get;
        bay.register(Job.class, own, Map.of("component.name", "job", "patchbay.key", "own"));
        assertSame(own, jobs.key("own").call(job -> job));
        try (Lease<Job> lease = jobs.key("own").lease()) {
            assertSame(own, lease.get());
            assertEquals(1, inFlight());
        }
        jobs.key("own").each(job -> assertSame(own, job));
        assertEquals(List.of(3L, 0.0), List.of(calls("success"), inFlight()));
    }
}
