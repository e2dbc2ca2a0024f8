package dev.patchbay.consumer.plugin;

import org.jspecify.annotations.Nullable;

/** The classes that one loaded version of a plugin sees. */
public interface ClassSpace {
    PluginJar jar();

    ClassLoader loader();

    /** Whether it uses its own copy of a class that its jar or one of its libraries has. */
    boolean owns(String className);

    /** The plugin to which a loader belongs, if it does to one. */
    @Nullable
    ClassSpace of(ClassLoader other);
}
