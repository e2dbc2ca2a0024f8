package dev.patchbay.launcher;

/** The command cannot run. The message is one line for the user. */
public final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    Refusal(String message) {
        super(message);
    }
}
