package dev.patchbay.consumer.lifecycle;

import dev.patchbay.Change.Kind;
import dev.patchbay.consumer.history.History;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Puts what happens to providers into the {@link History}. */
final class Recorder {
    private final History history;
    private final Predicate<String> selected;

    /** @param selected whether anybody has asked for a service */
    Recorder(History history, Predicate<String> selected) {
        this.history = history;
        this.selected = selected;
    }

    void record(Kind kind, ManagedProvider provider, String cause, long nanos) {
        Description description = provider.description();
        if (isOfInterest(description)) {
            history.record(kind, description.label(), description, cause, nanos);
        }
    }

    /** A framework has many services that nobody selects, and shell commands are services too. */
    private boolean isOfInterest(Description provider) {
        if (provider.properties().containsKey("osgi.command.scope")
                || provider.source().name().equals("dev.patchbay.consumer")) {
            return false;
        }
        boolean wanted = provider.isComponent() || provider.source().isRegistered();
        for (String service : provider.services()) {
            wanted |= selected.test(service) || (provider.isDeclared() && !isPlumbing(service));
        }
        return wanted || provider.source().equals(Origin.CONTAINER);
    }

    private static boolean isPlumbing(String service) {
        for (String prefix : List.of("java.", "javax.", "jakarta.", "org.codehaus.stax2.", "org.slf4j.", "org.osgi.")) {
            if (service.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    /**
     * Records what one write to the registry has done.
     *
     * @param began the {@link System#nanoTime} at which the swap began, if it is one
     * @param why overrules the cause of a swap
     */
    void published(List<ManagedProvider> removed, Collection<ManagedProvider> added, long began, @Nullable String why) {
        Map<Long, ManagedProvider> left = new LinkedHashMap<>();
        for (ManagedProvider provider : removed) {
            left.put(provider.place(), provider);
        }
        for (ManagedProvider provider : added) {
            ManagedProvider old = left.remove(provider.place());
            if (old == null) {
                record(Kind.ADDED, provider, arrival(provider.description().source()), 0);
            } else {
                succeeded(old, provider, began, why);
            }
        }
        for (ManagedProvider provider : left.values()) {
            record(
                    Kind.REMOVED,
                    provider,
                    provider.description().source().isRegistered()
                            ? "its registration was closed"
                            : added.isEmpty()
                                    ? "its plugin has stopped, or has withdrawn it"
                                    : "the new version does not have it",
                    0);
        }
    }

    private static String arrival(Origin origin) {
        if (origin.isRegistered()) {
            return "it was registered";
        }
        return origin.id() == Origin.NO_ID ? "it was found in the application" : "its plugin provides it";
    }

    private void succeeded(ManagedProvider old, ManagedProvider next, long began, @Nullable String why) {
        Absence absence = old.absence();
        long nanos = System.nanoTime() - (absence == null || absence.began() - began > 0 ? began : absence.began());
        boolean restart = old.description().source().equals(next.description().source());
        if (old.state() == State.MISSING && !next.isPlaceholder()) {
            record(Kind.RECOVERED, next, "it is back", nanos);
        } else if (restart && next.isPlaceholder() && !old.isPlaceholder()) {
            Obstacle obstacle = next.obstacle();
            record(Kind.SWAPPED, next, "it is held back" + (obstacle == null ? "" : ": " + obstacle.reason()), nanos);
        } else if (!restart || !old.isPlaceholder()) {
            String cause = restart
                    ? "it has started anew"
                    : "it replaces " + old.description().origin();
            record(Kind.SWAPPED, next, why != null ? why : cause, nanos);
        }
    }
}
