package dev.patchbay;

import org.osgi.annotation.versioning.ConsumerType;

/**
 * Checks a plugin's new version before any caller has it. A probe is an ordinary provider, of the application or of a
 * plugin, and is matched to its service as a {@link Decorator} is. One that is broken or missing refuses the version
 * rather than be left out.
 *
 * @param <S> the service interface whose providers it checks
 * @since 1.2
 */
@ConsumerType
public interface Probe<S> {
    /**
     * Checks one provider, within {@code swap.drain.millis}. If a new version fails, the running one is probed too,
     * to tell a bad version from an outage. So a probe should change nothing.
     *
     * @param candidate the provider itself, without decorators or interceptors; do not keep it
     * @param provider its name, keys and properties
     * @throws Exception to refuse the version; so does an error, such as that of a failed assertion
     */
    void probe(S candidate, Provider provider) throws Exception;
}
