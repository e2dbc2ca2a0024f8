package dev.patchbay;

import org.osgi.annotation.versioning.ProviderType;

/** A provider added with {@link Patchbay#register}. Thread-safe. */
@ProviderType
public interface Registration extends AutoCloseable {
    /**
     * Withdraws the provider, and blocks until the calls inside it have returned or the drain time is over. No caller
     * waits for it to come back. A second close waits for the same calls, and does nothing more.
     */
    @Override
    void close();
}
