package dev.patchbay.consumer.call;

import dev.patchbay.Interceptor;
import dev.patchbay.Provider;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One call or lease, as an interceptor sees it that only watches, such as Patchbay's metrics. No proxy is made for that, so the caller gets
 * the provider itself. Its invocation has the service's class as its one argument, and proceeds to the future that ends the call; to null if that has ended; or to false if it does not count.
 */
final class Observation<X extends Throwable> implements Interceptor.Invocation, Consumer<CompletionStage<?>> {
    /** In place of the names of methods, this marks such an interceptor. */
    static final String WHOLE_CALLS = "<call>";

    /** The end of a call that gives a publisher. Each subscription is a call of its own, and there may be none. */
    static final CompletionStage<?> NOT_BEGUN = new CompletableFuture<>();

    private final List<ManagedProvider> observers;
    private final Class<?> service;
    private final Provider provider;
    private final Body<X> body;
    private int next;
    private @Nullable Object result;
    private @Nullable CompletionStage<?> end;

    /** The call itself. */
    interface Body<X extends Throwable> {
        /** Makes the call, and hands on the future that ends it, if there is one. */
        @Nullable
        Object run(Consumer<CompletionStage<?>> ends) throws X;
    }

    private Observation(List<ManagedProvider> observers, Class<?> service, Provider provider, Body<X> body) {
        this.observers = observers;
        this.service = service;
        this.provider = provider;
        this.body = body;
    }

    static <X extends Throwable> @Nullable Object round(
            List<ManagedProvider> observers, Class<?> service, Provider provider, Body<X> body) throws X {
        Observation<X> observation = new Observation<>(observers, service, provider, body);
        try {
            observation.proceed();
        } catch (Throwable e) {
            throw Proxies.<X>unwrap(e);
        }
        return observation.result;
    }

    /** One that is broken or has gone is passed over. */
    @Override
    public @Nullable Object proceed() throws Throwable {
        while (next < observers.size()) {
            ManagedProvider observer = observers.get(next++);
            Object live = observer.live();
            Object instance = live != null ? live : observer.instances().take(new ArrayList<>());
            if (instance != null) {
                return ((Interceptor<?>) instance).intercept(this);
            }
        }
        result = body.run(this);
        if (NOT_BEGUN.equals(end)) {
            return false;
        }
        return end;
    }

    @Override
    public void accept(CompletionStage<?> future) {
        end = future;
    }

    @Override
    public Provider provider() {
        return provider;
    }

    @Override
    public Method method() {
        throw new UnsupportedOperationException("A whole call has no one method.");
    }

    @Override
    public List<@Nullable Object> arguments() {
        return Collections.singletonList(service);
    }

    @Override
    public <A extends Annotation> Optional<A> annotation(Class<A> type) {
        return Optional.empty();
    }
}
