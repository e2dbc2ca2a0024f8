package dev.patchbay.consumer.ds;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.StringReader;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads a {@code .cfg} or {@code .config} file in Felix File Install's syntax. The launcher calls it by reflection.
 *
 * <p>As there, a file is typed if all its values are. It departs from File Install only where that would destroy a value
 * that is plain text: one that merely looks typed, such as a filter, stays text, and so does a <code>${name}</code> that
 * stands for nothing. A value with a type letter counts as typed in any file, since it can mean nothing else.
 */
public final class ConfigFile {
    private static final String QUOTED = "\"((?:[^\"\\\\]++|\\\\.)*+)\"";
    private static final Pattern ELEMENT = Pattern.compile(QUOTED, Pattern.DOTALL);
    private static final Pattern TYPED = Pattern.compile(
            "([TILFDXSCBilfdxscb]?)(?:" + QUOTED + "|\\[\\s*(?:" + QUOTED + "\\s*,?\\s*)*+]|\\(\\s*(?:" + QUOTED
                    + "\\s*,?\\s*)*+\\))\\s*",
            Pattern.DOTALL);
    private static final Pattern VARIABLE = Pattern.compile("\\$\\{([^${}]+?)(?::-([^${}]*))?}");
    private static final int DEEPEST_SUBSTITUTION = 10;

    private ConfigFile() {}

    /** The pid that a file's name stands for, or null if it is no configuration. Throws for a kind that is not read. */
    public static @Nullable String pid(String fileName) {
        if (fileName.endsWith(".cfg.json") || fileName.matches("[^.].*\\.json")) {
            Warnings.warn(Text.printable(fileName)
                    + " is not read as a configuration: JSON is not supported. Write it as a .cfg file.");
        }
        return fileName.matches("[^.].*\\.(cfg|config)") ? fileName.substring(0, fileName.lastIndexOf('.')) : null;
    }

    /** Throws IllegalArgumentException for a value that is not of its type. */
    public static Map<String, Object> read(byte[] file) throws IOException {
        String text = ServicesFile.text(file);
        Properties plain = load(text);
        // Inside quotes, backslashes belong to the typed syntax; only one that continues a line is the file's.
        Properties raw = load(text.replaceAll("\\\\(?![\r\n])(.)", "\\\\\\\\$1"));
        boolean typed = raw.values().stream()
                .allMatch(value -> TYPED.matcher(value.toString()).matches());
        Map<String, Object> values = new TreeMap<>();
        for (String key : plain.stringPropertyNames()) {
            String written = raw.getProperty(key, plain.getProperty(key));
            Matcher value = TYPED.matcher(written);
            try {
                values.put(
                        key,
                        value.matches() && (typed || !value.group(1).isEmpty())
                                ? typed(written.substring(value.end(1)), value.group(1), plain)
                                : written.contains("$\\{")
                                        ? plain.getProperty(key)
                                        : substitute(plain.getProperty(key), plain, 0));
            } catch (NumberFormatException | IndexOutOfBoundsException e) {
                throw new IllegalArgumentException(
                        "the value of " + Text.quote(key) + " is not of the type " + value.group(1) + " that it names");
            }
        }
        return values;
    }

    private static Properties load(String text) throws IOException {
        Properties properties = new Properties();
        properties.load(new StringReader(text));
        return properties;
    }

    private static Object typed(String written, String letter, Properties file) throws IOException {
        List<Object> elements = new ArrayList<>();
        for (Matcher element = ELEMENT.matcher(written); element.find(); ) {
            String text = load("v=." + element.group(1)).getProperty("v").substring(1);
            elements.add(value(letter, element.group(1).contains("$\\{") ? text : substitute(text, file, 0)));
        }
        if (!written.startsWith("[")) {
            return written.startsWith("(") ? elements : elements.get(0);
        }
        Class<?> type = value(letter, "0").getClass();
        boolean primitive = !letter.isEmpty() && Character.isLowerCase(letter.charAt(0));
        Object array = Array.newInstance(
                primitive ? MethodType.methodType(type).unwrap().returnType() : type, elements.size());
        for (int i = 0; i < elements.size(); i++) {
            Array.set(array, i, elements.get(i));
        }
        return array;
    }

    /** A float or a double without a point is its bits, as Configuration Admin writes it. */
    private static Object value(String letter, String text) {
        return switch (letter.toUpperCase(Locale.ROOT)) {
            case "I" -> Integer.valueOf(text);
            case "L" -> Long.valueOf(text);
            case "S" -> Short.valueOf(text);
            case "X" -> Byte.valueOf(text);
            case "F" ->
                text.contains(".") ? Float.valueOf(text) : Float.valueOf(Float.intBitsToFloat(Integer.parseInt(text)));
            case "D" ->
                text.contains(".")
                        ? Double.valueOf(text)
                        : Double.valueOf(Double.longBitsToDouble(Long.parseLong(text)));
            case "B" -> Boolean.valueOf(text);
            case "C" -> Character.valueOf(text.charAt(0));
            default -> text;
        };
    }

    private static String substitute(String text, Properties file, int depth) {
        return depth == DEEPEST_SUBSTITUTION
                ? text
                : VARIABLE.matcher(text).replaceAll(variable -> {
                    String name = variable.group(1);
                    String own = file.getProperty(name);
                    String value = name.startsWith("env:")
                            ? System.getenv(name.substring("env:".length()))
                            : own != null && !own.contains(variable.group())
                                    ? substitute(own.replaceFirst("^\\w?\"(.*)\"$", "$1"), file, depth + 1)
                                    : System.getProperty(name);
                    return Matcher.quoteReplacement(
                            value != null ? value : requireNonNullElse(variable.group(2), variable.group()));
                });
    }
}
