package dev.patchbay.consumer.lifecycle;

import dev.patchbay.Plugins;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** What the engine needs from a runtime, besides the providers that it adds and retires. Called under no lock. */
public interface Source {
    /** Compiles an LDAP filter, or throws IllegalArgumentException. */
    Predicate<Map<String, Object>> filter(String ldapFilter);

    /** Adds the providers of a service that can only be found by asking for it. May be called more than once. */
    default void discover(String service) {}

    /** Whether {@link #discover} must wait for the first look-up, and not run when a selection is made. */
    default boolean discoversLate() {
        return false;
    }

    /** The services that have components, or may have providers to {@link #discover}. */
    Set<String> services();

    Plugins plugins();

    /** A class by this name, from any bundle. For tools. */
    @Nullable
    Class<?> findClass(String name);

    /**
     * Catches up with what the runtime does not announce, for these origins and for any that is not settled. It replaces
     * placeholders, and decides what has become of providers that are away or missing.
     */
    default void review(Set<Long> origins) {}

    /** The providers in bundles or modules that are there and not resolved. For explanations alone. */
    default List<Refusals.Refused> unresolved() {
        return List.of();
    }

    /** False while a bundle has started whose held-back components the engine may not know yet. */
    default boolean isSettled() {
        return true;
    }

    /** Whether the runtime has called this thread back, in a change that cannot go on until the thread returns. */
    default boolean isInCallback() {
        return false;
    }

    /** Whether this thread is the one that is stopping or starting an origin. */
    default boolean isChanging(long origin) {
        return false;
    }

    /** Whether a class belongs to a version of its bundle that has been updated or refreshed since. */
    default boolean isReplaced(Class<?> type) {
        return false;
    }

    /** The services that a plugin's provider may call, as far as its code shows. */
    default Set<String> calledBy(Description provider) {
        return Set.of();
    }

    /** Those among some providers of a service that the runtime keeps from the code of an origin. */
    default List<Candidate> hiddenFrom(long viewer, String service, List<Candidate> providers) {
        return List.of();
    }

    /** Whether {@link #rebind} may have anything to do. */
    default boolean hasFollowers() {
        return false;
    }

    /** Brings the components that follow providers up to date, where the runtime does not do that itself. */
    default void rebind() {}

    /** Tells that this thread has created a provider. */
    default void created() {}

    /** The bundle or plugin that has a class, for people. */
    default String ownerOf(Class<?> type) {
        return Text.printable(String.valueOf(type.getClassLoader()));
    }
}
