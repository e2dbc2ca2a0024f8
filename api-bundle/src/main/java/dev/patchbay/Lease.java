package dev.patchbay;

import org.osgi.annotation.versioning.ProviderType;

/**
 * A provider that is kept from deactivation until {@link #close}. Keep leases short: one that is open delays an update
 * or a stop, for the drain time at most. Any thread may use or close it.
 *
 * @param <S> the service type
 */
@ProviderType
public interface Lease<S> extends AutoCloseable {
    /**
     * {@return the instance, with its decorators and interceptors round it}
     *
     * @throws IllegalStateException if the lease is closed
     */
    S get();

    /** {@return the provider behind the instance} */
    Provider provider();

    /** Lets the provider go. Closing twice does nothing. */
    @Override
    void close();
}
