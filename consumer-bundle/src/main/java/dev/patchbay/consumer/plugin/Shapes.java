package dev.patchbay.consumer.plugin;

import org.jspecify.annotations.Nullable;

/** Knows the jars that are meant as plugins, and that give no provider here. */
public final class Shapes {
    private Shapes() {}

    /** The cause and the fix; null if it has providers, or may well be a library. */
    public static @Nullable String whyItGivesNothing(PluginJar jar) {
        if (jar.hasEntry(name -> name.startsWith("BOOT-INF/classes/"))) {
            return "it is a Spring Boot jar, whose classes no loader but Boot's can reach. Deploy the plain jar, with its libraries in its lib/";
        }
        if (!jar.version().providers().isEmpty()) {
            return null;
        }
        if (jar.hasEntry(Packing.EXTENSIONS) || !jar.header("Plugin-Id").isEmpty()) {
            return "it is a PF4J plugin. List each extension in META-INF/services/INTERFACE, or make it a @Component";
        }
        if (!jar.version().isLibrary() || !jar.version().classes().isEmpty()) {
            return null;
        }
        if (!jar.version().shape().jars().isEmpty()) {
            return "none of its jars declares one. Add @Component to a class, or list one in META-INF/services";
        }
        return jar.hasEntry(name -> name.endsWith(".jar")) && jar.classPath().size() == 1
                ? "it holds only other jars, and the providers of a plugin's libraries do not count. Name it .zip, and set directories to true"
                : null;
    }
}
