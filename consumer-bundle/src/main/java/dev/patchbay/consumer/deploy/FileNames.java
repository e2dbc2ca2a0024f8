package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the name under which a jar is put into a folder. Nothing from outside is taken that could leave the folder. */
final class FileNames {
    private static final Pattern PLAIN = Pattern.compile("\\w[\\w.+-]{0,190}\\.jar");
    private static final int MOST_ZEROS = 100;

    private FileNames() {}

    /**
     * Its own, if that is plain and may be used; else one of its plugin's name and version. Null if none is left.
     *
     * @param own where it was read
     */
    static @Nullable Path of(PluginJar jar, Path own, Path folder, Predicate<Path> mayReplace, Predicate<Path> isFree) {
        String given = String.valueOf(own.getFileName());
        if (PLAIN.matcher(given).matches()) {
            Path path = folder.resolve(given);
            if (fits(jar, path) && (isFree.test(path) || mayReplace.test(path))) {
                return path;
            }
        }
        String stem = jar.name().name().replaceAll("[^\\w.-]|^\\W", "_");
        String version = jar.name().spelling().replaceAll("[^\\w.+-]", "_");
        // Zeros in front of a version change the file's name, and not its place in the order.
        for (int zeros = 0; zeros < MOST_ZEROS; zeros++) {
            for (String spelling : List.of(version, version + ".0", "0.0")) {
                String name =
                        stem.substring(0, Math.min(stem.length(), 120)) + "-" + "0".repeat(zeros) + spelling + ".jar";
                if (PLAIN.matcher(name).matches()
                        && fits(jar, folder.resolve(name))
                        && isFree.test(folder.resolve(name))) {
                    return folder.resolve(name);
                }
            }
        }
        return null;
    }

    /** Whether the next start would take it for the same version of the same plugin. */
    private static boolean fits(PluginJar jar, Path path) {
        return jar.identity().isNamedAlikeAt(path, jar.file())
                && !PluginName.isAttachment(String.valueOf(path.getFileName()), List.of());
    }
}
