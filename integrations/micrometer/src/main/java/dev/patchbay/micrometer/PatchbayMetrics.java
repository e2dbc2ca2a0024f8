package dev.patchbay.micrometer;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Change;
import dev.patchbay.ChangeListener;
import dev.patchbay.Interceptor;
import dev.patchbay.Intercepts;
import dev.patchbay.Patchbay;
import dev.patchbay.Ranking;
import dev.patchbay.Registration;
import io.micrometer.core.instrument.Clock;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAdder;
import org.jspecify.annotations.Nullable;

/**
 * Measures every call and lease, and counts changes. Callers still get the provider itself, and no proxy. It is an interceptor and a listener: {@link #register} it, or
 * make it a bean. Thread-safe.
 *
 * @since 1.1
 */
@Ranking(Integer.MAX_VALUE)
// The engine takes this name for all of a call, and then makes no proxy.
@Intercepts(named = "<call>")
public final class PatchbayMetrics implements Interceptor<Object>, ChangeListener {
    private final MeterRegistry registry;
    private final Clock clock;
    private final Map<Change.Kind, Counter> changes = new EnumMap<>(Change.Kind.class);

    /** By the names of service and provider, so that a provider's figures run on through its swaps. */
    private final Map<String, Map<String, Meters>> meters = new ConcurrentHashMap<>();

    private final AtomicLong retained = new AtomicLong();

    private record Meters(Timer successes, Timer failures, LongAdder inFlight) {}

    /**
     * Makes the meters of changes, at zero. Those of a provider come with its first call.
     *
     * @param registry where they go
     */
    public PatchbayMetrics(MeterRegistry registry) {
        this.registry = registry;
        clock = registry.config().clock();
        Gauge.builder("patchbay.retained", retained, AtomicLong::doubleValue)
                .description("Versions of plugins that have gone, and that collections have not freed")
                .register(registry);
        for (Change.Kind kind : Change.Kind.values()) {
            changes.put(
                    kind,
                    Counter.builder("patchbay.changes")
                            .description("Changes to providers and jars")
                            .tag("kind", kind.name().toLowerCase(Locale.ROOT))
                            .register(registry));
        }
    }

    /**
     * Starts measuring.
     *
     * @param bay whose providers to measure
     * @return the means to stop
     */
    public Registration register(Patchbay bay) {
        Registration listening = bay.register(ChangeListener.class, this, Map.of());
        Registration timing = bay.register(Interceptor.class, this, Map.of());
        return () -> {
            timing.close();
            listening.close();
        };
    }

    @Override
    public void changed(Change change) {
        Objects.requireNonNull(changes.get(change.kind())).increment();
        if (change.kind() == Change.Kind.RETAINED) {
            retained.incrementAndGet();
        } else if (change.kind() == Change.Kind.FREED) {
            // It may have been retained before this began to listen.
            retained.updateAndGet(count -> Math.max(0, count - 1));
        }
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // The caller gets the provider's own future.
    public @Nullable Object intercept(Invocation invocation) throws Throwable {
        Meters own = meters(service(invocation), invocation.provider().name());
        long began = clock.monotonicTime();
        own.inFlight.increment();
        Object result;
        try {
            result = invocation.proceed();
        } catch (Throwable e) {
            end(own, began, false);
            throw e;
        }
        if (result instanceof CompletionStage<?> future) {
            future.whenComplete((value, failure) -> end(own, began, failure == null));
        } else if (Boolean.FALSE.equals(result)) {
            // It has given a publisher, which counts when somebody subscribes.
            own.inFlight.decrement();
        } else {
            end(own, began, true);
        }
        return result;
    }

    private static String service(Invocation invocation) {
        return ((Class<?>) requireNonNull(invocation.arguments().get(0))).getName();
    }

    private void end(Meters own, long began, boolean worked) {
        (worked ? own.successes : own.failures).record(clock.monotonicTime() - began, TimeUnit.NANOSECONDS);
        own.inFlight.decrement();
    }

    private Meters meters(String service, String provider) {
        Map<String, Meters> ofService = meters.computeIfAbsent(service, any -> new ConcurrentHashMap<>());
        Meters known = ofService.get(provider);
        return known != null ? known : ofService.computeIfAbsent(provider, any -> make(service, provider));
    }

    private Meters make(String service, String provider) {
        Tags tags = Tags.of("service", service, "provider", provider);
        LongAdder inFlight = new LongAdder();
        Gauge.builder("patchbay.inflight", inFlight, LongAdder::doubleValue)
                .description("Calls that have begun and not ended")
                .tags(tags)
                .register(registry);
        return new Meters(timer(tags.and("outcome", "success")), timer(tags.and("outcome", "failure")), inFlight);
    }

    private Timer timer(Tags tags) {
        return Timer.builder("patchbay.calls")
                .description("Calls into a provider")
                .tags(tags)
                .register(registry);
    }
}
