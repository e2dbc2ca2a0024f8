package dev.patchbay.validation;

import static java.util.Objects.requireNonNull;

import java.io.Serializable;

/**
 * One thing that is wrong with a value.
 *
 * @param path where, such as {@code lines[2].price}; empty for the value as a whole
 * @param message what
 */
public record Violation(String path, String message) implements Serializable {
    /** Refuses null. */
    public Violation {
        requireNonNull(path, "path");
        requireNonNull(message, "message");
    }

    /** {@return a violation with this path and message} */
    public static Violation of(String path, String message) {
        return new Violation(path, message);
    }

    /** {@return {@code path: message}, or the message alone if the path is empty} */
    @Override
    public String toString() {
        return path.isEmpty() ? message : path + ": " + message;
    }
}
