package dev.patchbay.consumer.provider;

import dev.patchbay.SelectionException;

/** A provider cannot be created for this caller, such as a request's bean outside of a request. It still serves the others. */
public final class OutOfScope extends SelectionException {
    private static final long serialVersionUID = 1;

    public OutOfScope(String message, Throwable cause) {
        super(message);
        initCause(cause);
    }
}
