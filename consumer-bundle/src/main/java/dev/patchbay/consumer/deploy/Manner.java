package dev.patchbay.consumer.deploy;

/** How a deployment replaces a running version. */
public enum Manner {
    /** Beside it, unless it is exclusive. */
    BESIDE,
    /** In its place, whatever it says of itself. */
    IN_PLACE,
    /** The same, and its users stay on the old classes, as in a framework's own update. */
    UPDATE,
    /** Beside it and with no trial, since it has the same bytes. */
    RETURN
}
