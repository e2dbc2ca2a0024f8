package dev.patchbay.consumer.lifecycle;

import dev.patchbay.Change;
import dev.patchbay.ChangeListener;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.history.Listeners;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** The providers of {@link ChangeListener}, as the history's audience. */
final class ListenerProviders implements Listeners.Audience, Executor {
    private static final long NOT_JUST_NOW_NANOS = 1_000_000;

    private final Registry registry;
    private final Service service;

    ListenerProviders(Registry registry) {
        this.registry = registry;
        service = registry.service(ChangeListener.class.getName());
    }

    @Override
    public void execute(Runnable deliveries) {
        Waits.daemon("patchbay-listener", deliveries).start();
    }

    @Override
    public Map<Long, Boolean> present() {
        Map<Long, Boolean> places = new HashMap<>();
        for (Candidate candidate : service.snapshot().all()) {
            Origin origin = candidate.description().source();
            places.put(Listing.of(candidate).provider().place(), origin.id() == Origin.NO_ID && !origin.isRegistered());
        }
        return places;
    }

    @Override
    public void deliver(long place, Change change, int lost) {
        ManagedProvider listener = null;
        try {
            listener = listener(place);
            if (listener != null && lost > 0) {
                Warnings.warn(listener.description() + " is too slow, and has lost " + lost + " changes.");
            }
            while (listener != null && !call(listener, change)) {
                listener = listener(place);
            }
        } catch (Throwable e) {
            if (listener != null && listener.isNews("threw " + e.getClass().getName())) {
                Warnings.warn(listener.description() + " threw while it heard of a change: "
                        + listener.description().hideSecrets(Text.cause(e)));
            }
        }
    }

    /** Null if it has gone, is disabled, or cannot be used. */
    private @Nullable ManagedProvider listener(long place) {
        Choice choice = new Choice(
                service.snapshot(),
                Query.all(ChangeListener.class.getName(), ChangeListener.class),
                registry.settings(),
                Map.of());
        for (Candidate candidate : choice.all()) {
            ManagedProvider provider = Listing.of(candidate).provider();
            if (provider.place() == place && !registry.isClosed()) {
                if (choice.unusable().contains(candidate)) {
                    provider.instances().retryIfDue();
                    return provider.obstacle() == null ? provider : null;
                }
                return choice.ranked().contains(candidate) ? provider : null;
            }
        }
        return null;
    }

    /** False if it is away just now. */
    private boolean call(ManagedProvider listener, Change change) {
        long[] slots = Guard.slots();
        int slot = Guard.top(slots);
        List<Runnable> afterUse = new ArrayList<>();
        try {
            Object instance = listener.admit(slots, slot) ? listener.instances().take(afterUse) : null;
            if (instance == null) {
                Waits.pause(NOT_JUST_NOW_NANOS);
                return false;
            }
            Thread.currentThread()
                    .setContextClassLoader(
                            listener.contextLoader() != null
                                    ? listener.contextLoader()
                                    : instance.getClass().getClassLoader());
            ((ChangeListener) instance).changed(change);
            return true;
        } finally {
            Thread.currentThread().setContextClassLoader(null);
            afterUse.forEach(Runnable::run);
            Guard.exitFrom(slots, slot);
        }
    }
}
