package dev.patchbay;

import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.osgi.annotation.versioning.ConsumerType;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Runs round the methods that its {@link Intercepts} annotation chooses, for callers that go through a
 * {@link Selection}. Interceptors lie outside decorators and are ordered as they are. A broken one fails the call.
 * Must be thread-safe.
 *
 * @param <S> the service interface that it applies to, or a supertype; {@code Object} for all
 */
@ConsumerType
public interface Interceptor<S> {
    /**
     * Takes the place of one call.
     *
     * @param invocation the call, valid until this returns
     * @return the call's result
     * @throws Throwable what the caller is to get
     */
    @Nullable
    Object intercept(Invocation invocation) throws Throwable;

    /** One intercepted call. */
    @ProviderType
    interface Invocation {
        /** {@return the provider that is being called} */
        Provider provider();

        /** {@return the service interface's method} */
        Method method();

        /** {@return the arguments; setting an element changes what {@link #proceed} passes on} */
        List<@Nullable Object> arguments();

        /**
         * Finds an annotation on the provider's method, else the interface's method, else the provider's class.
         *
         * @param <A> the annotation
         * @param type its class
         * @return the annotation, if there is one
         */
        <A extends Annotation> Optional<A> annotation(Class<A> type);

        /**
         * Goes on to the next interceptor, or the provider. May be called again, to retry.
         *
         * @return the result
         * @throws Throwable what the method threw
         */
        @Nullable
        Object proceed() throws Throwable;
    }
}
