package dev.patchbay.consumer.folder;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A runtime that can load plugins. */
public interface PluginHost {
    /**
     * Loads a version and starts nothing of it.
     *
     * @param old the running version that it is to replace
     */
    Plugin install(PluginJar jar, @Nullable Plugin old) throws Refusal;

    /** A running plugin of this name that an earlier follower of the folder, or the shell, has put there. */
    default @Nullable Plugin adopt(String name, Set<Long> except) {
        return null;
    }

    /** Whether plugins can each use another version of one library jar. */
    default boolean keepsLibraryVersionsApart() {
        return false;
    }

    /** Whether starting a plugin runs its code, which may hang. */
    default boolean startsRunCode() {
        return false;
    }

    /** One loaded version. */
    interface Plugin {
        /** That of its providers' origin. */
        long id();

        /** False once somebody else has taken it out. */
        boolean isInstalled();

        /** Links it, without running any of its code. */
        ClassLoader resolve() throws Refusal;

        /** Adds its providers to the engine. */
        void start() throws Refusal;

        /** Its components that cannot run, by label. */
        Map<String, Obstacle> heldBack();

        /** False if another version cannot run beside it. */
        boolean canRunTwice();

        /** Makes sure that {@link #replaceInPlace} can be undone, and gives the jar that undoes it. Release that. */
        PluginJar backUp() throws Refusal;

        /** Stops it, while its providers keep their places, and starts another jar under the same id. */
        void replaceInPlace(PluginJar jar) throws Refusal;

        /** Drains and releases what is left of its providers, and unloads it. */
        void uninstall();
    }
}
