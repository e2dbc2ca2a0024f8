package dev.patchbay.consumer.plugin;

import dev.patchbay.consumer.provider.Text;

/** A jar cannot be used. The message gives the cause and the fix, and leaves naming the jar to whoever reports it. */
public final class Refusal extends Exception {
    private static final long serialVersionUID = 1;

    private final boolean inActivation;

    public Refusal(String reason) {
        this(reason, false);
    }

    private Refusal(String reason, boolean inActivation) {
        super(reason, null, false, false);
        this.inActivation = inActivation;
    }

    /** The plugin's own code has failed, perhaps only because the old version holds a port or a lock. */
    public static Refusal inActivation(String reason) {
        return new Refusal(reason, true);
    }

    /** Whatever one jar makes a loader or a framework throw must refuse that jar alone. */
    public static Refusal of(Throwable failure) {
        return failure instanceof Refusal refusal
                ? refusal
                : new Refusal("it cannot be loaded: " + Text.cause(failure));
    }

    public boolean isInActivation() {
        return inActivation;
    }

    public String reason() {
        return String.valueOf(getMessage());
    }
}
