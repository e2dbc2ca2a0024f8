package dev.patchbay;

import java.nio.file.Path;
import java.util.List;
import org.osgi.annotation.versioning.ProviderType;

/**
 * Lists, deploys and takes back the plugins of a folder. Get it from {@link Patchbay#plugins}, or have it injected.
 * Thread-safe.
 *
 * <p>The folder stays the truth: each method changes its files, and a restart finds what the method left. A method
 * that throws has changed nothing, though a trial that was under way may begin again.
 * A plugin may call them from inside a call, but not while it is being started,
 * probed or stopped.
 *
 * @since 1.2
 */
@ProviderType
public interface Plugins {
    /** {@return each version that runs or lies in the folder, by name, the running one first; none without a folder} */
    List<Plugin> list();

    /**
     * Proves some jars, copies them into the folder, and returns once they serve or are on trial. They are deployed
     * together or not at all. A jar replaces its plugin's running version even if that is newer, and loses any verdict
     * against it. In a framework, though, the versions of a library bundle stay side by side.
     *
     * @param jars one for each plugin; they may be deleted afterwards
     * @throws IllegalArgumentException if a jar cannot be read, or is refused
     * @throws IllegalStateException if there is no folder, or it cannot be written
     */
    void deploy(Path... jars);

    /**
     * Goes back to the version before, and turns the present one down: for good, if the folder can be written.
     * That is a deployment like any other,
     * but has no trial. If a version is on trial, it is that one which is turned down.
     *
     * @param name a plugin's {@linkplain Plugin#name name}
     * @throws IllegalArgumentException if no plugin has that name
     * @throws IllegalStateException if there is no folder or no earlier version, or that version is refused
     */
    void rollBack(String name);

    /**
     * Takes a plugin out, and deletes all its versions from the folder. Calls that are inside it may finish.
     *
     * @param name a plugin's {@linkplain Plugin#name name}
     * @throws IllegalArgumentException if no plugin has that name
     * @throws IllegalStateException if there is no folder, or it cannot be written, or another plugin needs this one
     */
    void remove(String name);
}
