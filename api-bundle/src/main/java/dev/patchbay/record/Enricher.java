package dev.patchbay.record;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Changes valid records before they are stored: with a {@link dev.patchbay.Key} those of that type, without one all.
 * Enrichers run in the order of {@link dev.patchbay.Selection#each}. Must be thread-safe.
 */
@ConsumerType
public interface Enricher {
    /**
     * {@return the record to go on with}
     *
     * @throws Exception to reject the record
     */
    DataRecord enrich(DataRecord record) throws Exception;
}
