package dev.patchbay.consumer.call;

import dev.patchbay.Lease;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.State;
import java.util.EnumSet;
import org.jspecify.annotations.Nullable;

/** Holds one provider as it is: staged or not, and without its wrappers. */
public final class BareLease {
    private BareLease() {}

    /** Null if it has gone, or cannot be created. */
    public static @Nullable Lease<?> on(ManagedProvider provider, Class<?> service) {
        Chain chain = new Chain(provider);
        while (true) {
            if (chain.<Object, String, String, RuntimeException>call(service, "", "", null) instanceof Lease<?> lease) {
                return lease;
            }
            if (provider.obstacle() != null
                    || !EnumSet.of(State.STAGED, State.READY, State.ACTIVE).contains(provider.state())
                    || Thread.currentThread().isInterrupted()) {
                return null;
            }
        }
    }
}
