package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A runtime that can load plugins. */
public interface PluginHost {
    /**
     * Loads a version, and runs nothing of it.
     *
     * @param visible whether the new version will see the classes of an origin
     * @param old the version that it is to replace
     */
    Plugin load(PluginJar jar, PluginName name, LongPredicate visible, @Nullable Plugin old) throws Refusal;

    /** A running plugin of this name that an earlier follower of the folder, or the shell, has put there. */
    default @Nullable Plugin adopt(String name, Set<Long> except) {
        return null;
    }

    /** Whether starting any plugin runs its code, and several versions of a library can stay side by side. */
    boolean isFramework();

    /** Whether the runtime is shutting down, so that nothing more can be deployed. */
    default boolean isEnding() {
        return false;
    }

    /** Tells whether a class comes from outside the plugins, as things stand now. */
    Predicate<String> applicationsClasses();

    /**
     * Prepares to replace running plugins in place, and touches none of them yet.
     *
     * @param alone whether to leave their users on the old classes, as a framework's own update does
     */
    Places placesOf(List<Plugin> running, boolean alone) throws Refusal;

    /** One loaded version. */
    interface Plugin {
        /** That of its providers' origin. */
        long id();

        /** False once somebody else has taken it out. */
        boolean isInstalled();

        /** Its jar, which the caller must release. */
        PluginJar jar() throws Refusal;

        /** Resolves it, and runs none of its code. */
        ClassSpace classes() throws Refusal;

        /** Adds its providers to the engine. */
        void start() throws Refusal;

        /** Activates its immediate components, unless its start has. Call it when its companions have started too. */
        default void activate() {}

        /** Tells it that callers have it now. */
        default void serves() {}

        /** Its components that cannot run. */
        Map<Description, Obstacle> heldBack();

        /** The origins that it has taken classes from, or instances that no proxy can stand for. */
        Set<Long> lenders();

        /** The classes that it has asked for in vain. */
        default Set<String> missed() {
            return Set.of();
        }

        /** The origins that cannot be moved to another version of it while they run. */
        default Set<Long> dependents() {
            return Set.of();
        }

        /** Whether the runtime has run code of it by itself, such as an activator. */
        default boolean hasRunCode() {
            return false;
        }

        /** Whether its code may select when it is stopped, which the release of its providers does not bring about. */
        default boolean callsUntilItStops() {
            return false;
        }

        /** Stops such a version, and does not unload it. */
        default void stop() {}

        /** Unloads a version that has served. The classes of what it has given out stay usable. */
        default void retire() {
            uninstall();
        }

        /** Drains and releases what is left of its providers, and unloads it. */
        void uninstall();
    }

    /** The places of some running plugins, while those are replaced. Each list is in the order of theirs. */
    interface Places extends AutoCloseable {
        /** Stops them, the last first. Their providers keep their places. */
        void vacate();

        /** Updates them, from the first on, to versions that have been loaded and not started, and unloads those. */
        default void fill(List<Plugin> next) throws Refusal {}

        /** Undoes {@link #fill}, after which the originals can be started again. */
        default void restore() throws Refusal {}

        /** Starts whatever else had to go down with them. */
        default void resumeOthers() throws Refusal {}

        @Override
        default void close() {}
    }
}
