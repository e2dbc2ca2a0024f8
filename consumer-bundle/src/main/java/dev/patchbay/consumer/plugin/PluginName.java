package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.provider.Versions;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Path;
import java.util.Collection;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.jar.Attributes;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a plugin is known by: its symbolic name, else its module's name, else its file's name without the version.
 *
 * @param name in a form that a framework accepts, so that it is the same on every runtime
 * @param version in such a form too
 * @param spelling the version as its author wrote it, which decides the order
 * @param numbered whether both come from a file's name that ends in a bare number. That may be no version: iso-8601.jar.
 */
public record PluginName(String name, String version, String spelling, boolean numbered) {
    /** A number that is followed by a hyphen and a digit is part of the name, as in iso-8601-1.0.jar. */
    private static final Pattern VERSIONED = Pattern.compile("(.+?)[-_]v?(\\d+(?:[.+].*|[-_]\\D[^.]*)?)");

    private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})(?:\\.(\\d{1,9}))?(?:\\.(\\d{1,9}))?[.+_-]?(.*)");

    private static final List<String> CLASSIFIERS =
            List.of("-test-sources", "-test-javadoc", "-sources", "-javadoc", "-tests");

    public static PluginName ofFile(Path file) {
        String fileName = String.valueOf(file.getFileName());
        // A directory's name has no such end, and may have dots.
        String end = fileName.toLowerCase(Locale.ROOT);
        String stem = fileName.substring(
                0, fileName.length() - (end.endsWith(".jar") || end.endsWith(".zip") ? ".jar".length() : 0));
        Matcher parts = VERSIONED.matcher(stem);
        return parts.matches() ? of(parts.group(1), parts.group(2), isNumber(parts.group(2))) : of(stem, "0", false);
    }

    /** Whether a jar is what a build leaves beside another. The classifier must follow a version, or the other's name. */
    public static boolean isAttachment(String file, Collection<String> others) {
        for (String classifier : CLASSIFIERS) {
            if (file.endsWith(classifier + ".jar")) {
                // data-sources.jar may well be a plugin.
                String stem = file.substring(0, file.length() - classifier.length() - ".jar".length());
                return stem.matches(".*[-_]v?\\d.*") || others.contains(stem + ".jar");
            }
        }
        return false;
    }

    public static boolean isZip(Path file) {
        return file.toString().toLowerCase(Locale.ROOT).endsWith(".zip");
    }

    private static boolean isNumber(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (!Character.isDigit(text.charAt(i))) {
                return false;
            }
        }
        return true;
    }

    static PluginName of(Path file, Attributes headers, @Nullable ModuleDescriptor module) {
        PluginName byFile = ofFile(file);
        String symbolicName = headers.getValue("Bundle-SymbolicName");
        if (symbolicName != null) {
            String declared =
                    requireNonNullElse(headers.getValue("Bundle-Version"), "0").strip();
            // A build turns 1.0-SNAPSHOT into 1.0.0.202601011200, and may drop a fourth number. The file's name has
            // both.
            String[] parts = byFile.version.split("\\.", 4);
            boolean finer = parts.length == 4
                    && (version(declared) + ".").startsWith(parts[0] + "." + parts[1] + "." + parts[2] + ".");
            return new PluginName(
                    symbolicName.split(";", 2)[0].strip(),
                    version(declared),
                    finer ? byFile.spelling : declared,
                    false);
        }
        String name = module != null ? module.name() : headers.getValue("Automatic-Module-Name");
        String version = module != null ? module.rawVersion().orElse(null) : null;
        if (version == null) {
            version = byFile.version.equals("0.0.0") ? headers.getValue("Implementation-Version") : byFile.spelling;
        }
        return of(
                requireNonNullElse(name, byFile.name),
                requireNonNullElse(version, "0"),
                name == null && byFile.numbered);
    }

    private static PluginName of(String name, String version, boolean numbered) {
        StringBuilder token = new StringBuilder();
        for (int i = 0; i < name.length(); i++) {
            char c = name.charAt(i);
            boolean inner = c == '.' && !token.isEmpty() && token.charAt(token.length() - 1) != '.';
            // Spelled out, so that two names in another script stay apart.
            token.append(
                    c > 127
                            ? "_" + Integer.toHexString(c)
                            : inner || c == '-' || Character.isLetterOrDigit(c) ? String.valueOf(c) : "_");
        }
        return new PluginName(
                token.isEmpty() || token.charAt(token.length() - 1) == '.' ? token + "_" : token.toString(),
                version(version),
                version.strip(),
                numbered);
    }

    private static String version(String text) {
        Matcher parts = NUMBERS.matcher(text.strip());
        if (!parts.matches()) {
            return "0.0.0";
        }
        StringJoiner version = new StringJoiner(".");
        for (int i = 1; i <= 3; i++) {
            version.add(Integer.toString(Integer.parseInt(requireNonNullElse(parts.group(i), "0"))));
        }
        return parts.group(4).isEmpty()
                ? version.toString()
                : version + "." + parts.group(4).replaceAll("[^\\w-]", "_");
    }

    /** For a {@link #numbered} jar that is a plugin of its own. */
    public PluginName as(String other) {
        return new PluginName(other, version, spelling, numbered);
    }

    /** Older first, in Maven's order. */
    public int compareVersionTo(PluginName other) {
        return Versions.compare(spelling, other.spelling);
    }

    @Override
    public String toString() {
        return name + " " + version;
    }
}
