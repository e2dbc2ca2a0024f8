package dev.patchbay;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Wraps every provider of one service, for callers that go through a {@link Selection}. Decorators are ordered as
 * {@link Selection#each} orders providers, the first outermost. A broken one fails the call rather than be left out.
 *
 * @param <S> the service interface that it wraps
 */
@ConsumerType
public interface Decorator<S> {
    /**
     * Wraps one instance. The result is reused until the provider or its wrappers change; first calls that race may
     * each make one, of which one is kept.
     *
     * @param delegate the provider, or the next decorator
     * @param provider the provider at the centre
     * @return the wrapper, or the delegate to leave it as it is
     */
    S decorate(S delegate, Provider provider);
}
