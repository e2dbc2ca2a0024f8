package dev.patchbay.consumer.call;

import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.lifecycle.Guard;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Description;
import org.jspecify.annotations.Nullable;

/**
 * The short cut of an {@code each} that has one provider and nothing to report, as most events have. It needs none of a
 * {@link Round}'s memory of who has had a turn, and so allocates nothing.
 *
 * @param version the service's version for which that holds
 */
record Solo(long version, ManagedProvider provider, Description description, Query query) {
    /** False if the provider has not been called, since it is leaving. A {@link Round} must then take over. */
    <S, F, A extends @Nullable Object, X extends Throwable> boolean run(
            F function, A argument, Round.Step<S, F, A, X> step) throws X {
        try {
            return visit(function, argument, step);
        } catch (OutOfMemoryError e) {
            throw e;
        } catch (Throwable e) {
            Failures failures = new Failures();
            // As in a round, where only the way to a plugin restores what a proxy has wrapped.
            failures.threw(description, provider.contextLoader() == null ? e : Proxies.unwrapped(e));
            failures.<X>raise(query);
            return true;
        }
    }

    @SuppressWarnings("unchecked") // The instance's class has been checked.
    private <S, F, A extends @Nullable Object, X extends Throwable> boolean visit(
            F function, A argument, Round.Step<S, F, A, X> step) throws X {
        long[] slots = Guard.slots();
        int slot = Guard.enter(slots, provider.id());
        if (slot == Guard.FULL) {
            return false;
        }
        try {
            S instance = (S) provider.live();
            if (instance != null) {
                step.applyWith(provider.contextLoader(), instance, description, function, argument);
            }
            return instance != null;
        } finally {
            try {
                Guard.exit(slots, slot);
            } catch (StackOverflowError e) {
                slots[slot] = 0;
            }
        }
    }
}
