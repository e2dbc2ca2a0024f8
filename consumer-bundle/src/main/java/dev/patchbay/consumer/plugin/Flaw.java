package dev.patchbay.consumer.plugin;

import dev.patchbay.consumer.provider.Text;
import java.lang.invoke.MethodType;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Something that a version names and that is not there.
 *
 * @param subject the same for the same flaw in another version
 * @param text the cause and the fix
 * @param sure whether calls will fail for it. If not, it may be in code that is never run.
 * @param absent the class that is absent and not optional, if that is the flaw
 * @param ofLibrary whether a library of the plugin's names it, under a condition
 */
public record Flaw(
        String subject, String text, boolean sure, @Nullable String absent, boolean ofLibrary) {
    /** The subject of the flaws of a jar's declarations, which hide providers, begins with this. */
    private static final String DECLARATION = "declaration ";

    private static final String SERVICE = "service ";

    static Flaw ofDeclaration(String text) {
        return new Flaw(DECLARATION + text, text, true, null, false);
    }

    /** Libraries name classes of other libraries all the time, which they use only if asked to. */
    public boolean isCommonplace() {
        return ofLibrary && !sure && absent != null;
    }

    public boolean isOfDeclaration() {
        return subject.startsWith(DECLARATION);
    }

    static Flaw ofService(String service) {
        return new Flaw(SERVICE + service, PluginJar.lacksService(service), false, null, false);
    }

    static Flaw ofMisspeltService(String service, String provider) {
        return new Flaw(
                SERVICE + service,
                "it declares " + provider + " as a provider of " + service
                        + ", which it does not implement and which is not there: correct that name, with $ before a nested interface's",
                false,
                null,
                false);
    }

    /** Whether the interface of one of the jar's services is not there. */
    public boolean isOfService() {
        return subject.startsWith(SERVICE);
    }

    /** Whether an earlier version has the class, so that it was most likely left out by mistake. */
    public boolean isAbsentOnlySince(List<PluginJar> earlier, @Nullable ClassSpace running) {
        if (absent == null) {
            return false;
        }
        if (earlier.stream()
                .anyMatch(jar -> jar.version().classes().contains(absent)
                        || jar.libraryPackages().contains(SharedTypes.packageOf(absent)))) {
            return true;
        }
        try {
            return running != null && Class.forName(absent, false, running.loader()) != null;
        } catch (ClassNotFoundException | LinkageError e) {
            return false;
        }
    }

    /** A field or a method as Java source would have it, given {@code name:descriptor}. */
    static String member(String owner, String member) {
        String name = member.substring(0, member.lastIndexOf(':'));
        List<String> types = new ArrayList<>();
        Matcher type = Pattern.compile("(\\[*)(?:L([^;]*);|([A-Z]))").matcher(member.substring(name.length()));
        while (type.find()) {
            String element = type.group(2) != null
                    ? Text.simpleName(type.group(2).replace('/', '.'))
                    : MethodType.fromMethodDescriptorString("()" + type.group(3), null)
                            .returnType()
                            .getName();
            types.add(element + "[]".repeat(type.group(1).length()));
        }
        String result = types.remove(types.size() - 1);
        String parameters = member.contains("(") ? "(" + String.join(", ", types) + ")" : "";
        return name.equals("<init>") ? "new " + owner + parameters : result + " " + owner + "." + name + parameters;
    }
}
