package dev.patchbay.validation;

import java.util.List;
import org.osgi.annotation.versioning.ConsumerType;

/**
 * One check on values of a class and its subclasses. A {@code Validator<DataRecord>} takes part in the pipeline: with
 * a {@link dev.patchbay.Key} for records of that type, without one for all. Must be thread-safe.
 *
 * @param <T> what it checks
 */
@ConsumerType
public interface Validator<T> {
    /**
     * Checks a value.
     *
     * @param value the value
     * @return what is wrong with it; empty if nothing is
     */
    List<Violation> validate(T value);
}
