package dev.patchbay.validation;

import static java.util.stream.Collectors.joining;

import java.util.List;

/** A value is not valid. The message lists the violations. */
public final class ValidationException extends RuntimeException {
    private static final long serialVersionUID = 1;

    /** An array, since that is sure to be serializable. */
    private final Violation[] violations;

    /** Makes one from what is wrong. */
    public ValidationException(List<Violation> violations) {
        super(violations.stream().map(Violation::toString).collect(joining("; ")));
        this.violations = violations.toArray(Violation[]::new);
    }

    /** {@return what is wrong} */
    public List<Violation> violations() {
        return List.of(violations);
    }
}
