package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.provider.Origin;
import java.lang.module.ModuleDescriptor;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.jar.Attributes;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * What a plugin is known by: its symbolic name, else its module's name, else its file's name without the version. Both
 * parts are in a form that a framework accepts, so that they are the same on every runtime.
 */
public record PluginName(String name, String version) {
    /** A number that is followed by a hyphen and a digit is part of the name, as in iso-8601-1.0.jar. */
    private static final Pattern VERSIONED = Pattern.compile("(.+?)[-_]v?(\\d+(?:[.+].*|[-_]\\D[^.]*)?)");

    private static final List<String> PRE_RELEASES = List.of("snapshot", "alpha", "beta", "rc", "cr");
    private static final Pattern NUMBERS = Pattern.compile("(\\d{1,9})(?:\\.(\\d{1,9}))?(?:\\.(\\d{1,9}))?[.+_-]?(.*)");

    public static PluginName ofFile(Path file) {
        String fileName = String.valueOf(file.getFileName());
        String stem = fileName.substring(0, fileName.contains(".") ? fileName.lastIndexOf('.') : fileName.length());
        Matcher parts = VERSIONED.matcher(stem);
        return parts.matches() ? of(parts.group(1), parts.group(2)) : of(stem, "0");
    }

    static PluginName of(Path file, Attributes headers, @Nullable ModuleDescriptor module) {
        String symbolicName = headers.getValue("Bundle-SymbolicName");
        if (symbolicName != null) {
            return new PluginName(
                    symbolicName.split(";", 2)[0].strip(),
                    version(requireNonNullElse(headers.getValue("Bundle-Version"), "0")));
        }
        PluginName byFile = ofFile(file);
        String name = module != null ? module.name() : headers.getValue("Automatic-Module-Name");
        String version = module != null ? module.rawVersion().orElse(null) : null;
        if (version == null) {
            version = byFile.version.equals("0.0.0") ? headers.getValue("Implementation-Version") : byFile.version;
        }
        return of(requireNonNullElse(name, byFile.name), requireNonNullElse(version, "0"));
    }

    private static PluginName of(String name, String version) {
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
                version(version));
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

    /** As OSGi orders versions; but in Maven's way a snapshot or a release candidate comes before its release. */
    public int compareVersionTo(PluginName other) {
        String release = release(version);
        String others = release(other.version);
        int order = Origin.compareVersions(release, others);
        order = order != 0 ? order : Boolean.compare(release.equals(version), others.equals(other.version));
        return order != 0 ? order : Origin.compareVersions(version, other.version);
    }

    private static String release(String version) {
        String last = version.substring(version.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT);
        for (String mark : PRE_RELEASES) {
            if (last.startsWith(mark)) {
                return version.substring(0, version.lastIndexOf('.'));
            }
        }
        return version;
    }

    @Override
    public String toString() {
        return name + " " + version;
    }
}
