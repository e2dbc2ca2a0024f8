package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.provider.Annotations;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** One caller's Patchbay: the shared engine, and what this caller has added to it. */
public class View implements Patchbay {
    private final Engine engine;
    private final long viewer;
    private final Registrar registrar;
    private final Set<Registration> registrations = ConcurrentHashMap.newKeySet();
    private final Queue<Runnable> afterClose = new ConcurrentLinkedQueue<>();
    private final AtomicBoolean closed = new AtomicBoolean();

    /** Makes a registered instance known to the runtime, and so to the engine. */
    public interface Registrar {
        Registration register(String service, Object instance, Map<String, ?> properties);
    }

    /** @param viewer the plugin whose code has it, and sees its own version through it; or {@link Origin#NO_ID} */
    public View(Engine engine, long viewer, Registrar registrar) {
        this.viewer = viewer;
        this.engine = engine;
        this.registrar = registrar;
    }

    @Override
    public <S> Selection<S> select(Class<? super S> service) {
        ensureOpen();
        return LiveSelection.of(engine, service, viewer);
    }

    /** The selection for an injection point. */
    public Selection<?> select(Class<?> service, Query.Narrowing point) {
        ensureOpen();
        return LiveSelection.of(engine, service, viewer).at(point);
    }

    @Override
    public <S> Registration register(Class<S> service, S instance, Map<String, ?> properties) {
        ensureOpen();
        if (!service.isInstance(requireNonNull(instance, "instance"))) {
            throw new IllegalArgumentException(
                    instance.getClass().getName() + " does not implement " + service.getName() + ".");
        }
        Map<String, ?> all = Annotations.properties(instance.getClass(), Map.copyOf(properties));
        Registration registration = new Owned(registrar.register(service.getName(), instance, all));
        registrations.add(registration);
        if (closed.get()) {
            registration.close();
        }
        return registration;
    }

    @Override
    public void configure(Map<String, ?> settings) {
        ensureOpen();
        engine.override(this, settings);
    }

    @Override
    public Plugins plugins() {
        ensureOpen();
        return engine.source().plugins();
    }

    public Engine engine() {
        return engine;
    }

    /** Adds something to do once this is closed. */
    public View afterClose(Runnable action) {
        afterClose.add(action);
        return this;
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            try {
                // If this closes the engine, that drains under these very settings, and takes the registrations down
                // with the rest.
                afterClose.forEach(Runnable::run);
            } finally {
                registrations.forEach(Registration::close);
                engine.override(this, Map.of());
            }
        }
    }

    private void ensureOpen() {
        if (closed.get()) {
            throw new IllegalStateException("This Patchbay is closed. Open another.");
        }
    }

    /** Pins nothing once it is closed. */
    private final class Owned implements Registration {
        private volatile @Nullable Registration open;

        Owned(Registration inner) {
            open = inner;
        }

        @Override
        public void close() {
            // It stays here while it drains, so that a second closer waits too.
            Registration inner = open;
            if (inner != null) {
                inner.close();
                open = null;
                registrations.remove(this);
            }
        }
    }
}
