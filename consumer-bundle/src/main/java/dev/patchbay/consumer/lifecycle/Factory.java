package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.provider.Obstacle;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** How one provider is loaded, created and let go. All of it may run foreign code, so it is called under no lock. */
public interface Factory {
    /** Throws if it is plain, without creating it, that the provider is broken. */
    default void check() throws Exception {}

    /** Loads a class as the provider sees it. */
    Class<?> load(String className) throws ClassNotFoundException;

    /** The provider's own class, without creating it. */
    Class<?> implementation() throws ClassNotFoundException;

    /** Whether an instance may turn out to be of a subclass of that. */
    default boolean isVague() {
        return false;
    }

    /** The class that somebody wrote, of an instance that may be a container's proxy. */
    default Class<?> classOf(Object instance) {
        return instance.getClass();
    }

    /** Creates the provider. Null means "not just now": it may be on its way out, so ask again shortly. */
    @Nullable
    Object create() throws Exception;

    /** Why {@link #create} keeps giving null. */
    default String refusal() {
        return "the framework gives no instance of it, and no cause: check that it has the methods that its descriptor names";
    }

    /** Lets go of what {@link #create} gave. */
    default void release(Object instance) {}

    /** The name of the method that its release calls, if its class has one. */
    default @Nullable String deactivation() {
        return null;
    }

    /** The services that it has references to, unless its runtime sees to it that those outlive it. */
    default Set<String> references() {
        return Set.of();
    }

    /** Why the provider cannot be used at present, if it cannot. */
    default @Nullable Obstacle obstacle() {
        return null;
    }

    /** Whether it only holds the place of a component that its runtime holds back, until the real one is added. */
    default boolean isPlaceholder() {
        return false;
    }

    /** Whether it, or a sibling, can change without an event, so that the source must be asked from time to time. */
    default boolean isPolled() {
        return isPlaceholder();
    }

    /** The thread's context class loader while the provider is created or called; null to leave the caller's. */
    default @Nullable ClassLoader contextLoader() {
        return null;
    }
}
