package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.NoProviderException;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Obstacle;
import java.lang.ref.Reference;
import java.lang.ref.WeakReference;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A DS reference to a provider that can be swapped: a proxy that enters the guard for each call, and finds the provider's
 * successor after a swap. So no component has to be restarted for another's sake. Like SCR, it adds no wrappers.
 */
public final class LiveReference implements InvocationHandler {
    /** Whether this thread is taking a component down, whose last calls may pass through others. */
    private static final ThreadLocal<Boolean> LETTING_GO = new ThreadLocal<>();

    private final Engine engine;
    private final long viewer;
    private final Class<?> service;
    private final Supplier<@Nullable ManagedProvider> finder;
    private final String name;
    private volatile @Nullable Bound bound;
    /** The instance that it was made for. Weak, since a static reference outlives it. */
    private Reference<?> first = new WeakReference<>(null);
    /** What it has last stood for. */
    private volatile @Nullable ManagedProvider last;

    private volatile @Nullable Thread unbinder;
    private boolean dynamic;

    private record Bound(Chain chain, long version) {}

    private LiveReference(
            Engine engine, long viewer, Class<?> service, Supplier<@Nullable ManagedProvider> finder, String name) {
        this.engine = engine;
        this.viewer = viewer;
        this.service = service;
        this.finder = finder;
        this.name = name;
    }

    /**
     * Creates the provider, as binding does in SCR, and gives the proxy; null if it cannot be created.
     *
     * @param viewer the origin of the component that has the reference
     * @param finder gives the provider that the reference stands for now
     * @param name the reference, for messages
     */
    public static @Nullable Object bind(
            Engine engine,
            long viewer,
            Class<?> service,
            Supplier<@Nullable ManagedProvider> finder,
            String name,
            boolean dynamic) {
        LiveReference reference = new LiveReference(engine, viewer, service, finder, name);
        reference.dynamic = dynamic;
        try {
            reference.call(
                    name, name, (instance, function, argument) -> reference.first = new WeakReference<>(instance));
        } catch (NoProviderException unusable) {
            return null;
        }
        return Proxies.create(service, reference);
    }

    /** Runs code that unbinds some services, or deactivates their user. That code can still call those that are leaving. */
    public static void letGo(Runnable code, List<Object> services) {
        List<LiveReference> references = services.stream()
                .filter(service -> Proxy.isProxyClass(service.getClass()))
                .map(Proxy::getInvocationHandler)
                .filter(LiveReference.class::isInstance)
                .map(LiveReference.class::cast)
                .filter(reference -> reference.unbinder == null)
                .toList();
        references.forEach(reference -> reference.unbinder = Thread.currentThread());
        boolean outermost = !services.isEmpty() && LETTING_GO.get() == null;
        if (outermost) {
            LETTING_GO.set(true);
        }
        try {
            code.run();
        } finally {
            if (outermost) {
                LETTING_GO.remove();
            }
            references.forEach(reference -> reference.unbinder = null);
        }
    }

    @Override
    @SuppressWarnings("NullAway") // It does not follow a nullable type argument into a method reference.
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        return switch (method.getDeclaringClass() == Object.class ? method.getName() : "") {
            case "equals" -> proxy == requireNonNull(arguments)[0];
            case "hashCode" -> System.identityHashCode(proxy);
            default -> {
                Object own = LETTING_GO.get() != null ? departing() : null;
                yield own != null
                        ? Proxies.invoke(own, method, arguments)
                        : Suspension.plain(call(method, arguments, Suspension::invoke));
            }
        };
    }

    private <F, A extends @Nullable Object, X extends Throwable> @Nullable Object call(
            F function, A argument, Use<Object, F, A, ?, X> use) throws X {
        while (true) {
            Chain chain = current();
            chain.provider.instances().retryIfDue();
            Object result = chain.call(service, function, argument, use);
            if (!(result instanceof Chain.Refusal)) {
                return result;
            }
            Obstacle obstacle = chain.provider.obstacle();
            if (obstacle != null || !engine.awaitSuccessor(chain.provider)) {
                throw new NoProviderException(name + " is bound to " + chain.description + ", which "
                        + (obstacle != null
                                ? obstacle.complaint()
                                : chain.provider.wentBeforeThisDeactivation()
                                        ? "has been deactivated."
                                        : "is away for an update that cannot end before this call does."));
            }
            bound = null;
        }
    }

    /** Null if a call can take the usual way. */
    private @Nullable Object departing() {
        ManagedProvider before = last;
        if (dynamic && Thread.currentThread().equals(unbinder)) {
            return first.get();
        }
        return finder.get() == null && before != null && before.instances().hasInstance()
                ? before.instances().take(new ArrayList<>())
                : null;
    }

    private Chain current() {
        long version = engine.referenceVersion();
        Bound known = bound;
        if (known == null || known.version != version) {
            ManagedProvider provider = finder.get();
            if (provider == null) {
                throw new NoProviderException(
                        name + " has lost its provider of " + service.getName() + ". Put the plugin back.");
            }
            last = provider;
            known = new Bound(new Chain(provider), version);
            bound = engine.isDraining(viewer) ? null : known;
        }
        return known.chain;
    }
}
