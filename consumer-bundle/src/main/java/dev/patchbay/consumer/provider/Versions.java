package dev.patchbay.consumer.provider;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Maven's order of versions: 1.2.3.9 before 1.2.3.10, and alpha, beta, milestone, rc and snapshot before the release. */
public final class Versions {
    /** Any other qualifier comes after these, by its text. */
    private static final List<String> QUALIFIERS = List.of("alpha", "beta", "milestone", "rc", "snapshot", "", "sp");

    private Versions() {}

    /** From the lowest, where two versions differ in the kind of a part. */
    private enum Kind {
        QUALIFIER,
        NUMBER_AFTER_HYPHEN,
        NUMBER_AFTER_DOT
    }

    /** @param text empty for the number 0 and for the qualifier of a release */
    private record Part(Kind kind, String text) {}

    /** Older first. */
    public static int compare(String one, String other) {
        if (one.equals(other)) {
            return 0;
        }
        List<Part> first = parts(one);
        List<Part> second = parts(other);
        for (int i = 0; i < Math.max(first.size(), second.size()); i++) {
            Part a = i < first.size() ? first.get(i) : new Part(second.get(i).kind, "");
            Part b = i < second.size() ? second.get(i) : new Part(a.kind, "");
            int order = a.kind != b.kind ? a.kind.compareTo(b.kind) : Integer.compare(weight(a), weight(b));
            order = order != 0 ? order : a.text.compareTo(b.text);
            if (order != 0) {
                return order;
            }
        }
        return 0;
    }

    private static int weight(Part part) {
        if (part.kind != Kind.QUALIFIER) {
            return part.text.length();
        }
        return QUALIFIERS.contains(part.text) ? QUALIFIERS.indexOf(part.text) : QUALIFIERS.size();
    }

    private static List<Part> parts(String version) {
        List<Part> parts = new ArrayList<>();
        Matcher token = Pattern.compile("(\\d+)|(\\p{L}+)(?=(\\d)?)").matcher(version.toLowerCase(Locale.ROOT));
        while (token.find()) {
            boolean dotted = token.start() == 0 || version.charAt(token.start() - 1) == '.';
            Part part = token.group(1) != null
                    ? new Part(
                            dotted ? Kind.NUMBER_AFTER_DOT : Kind.NUMBER_AFTER_HYPHEN,
                            token.group(1).replaceFirst("^0+", ""))
                    : new Part(Kind.QUALIFIER, qualifier(token.group(2), token.group(3) != null));
            if (part.kind != Kind.NUMBER_AFTER_DOT) {
                dropEmptyEnd(parts);
            }
            parts.add(part);
        }
        dropEmptyEnd(parts);
        return parts;
    }

    private static String qualifier(String word, boolean beforeADigit) {
        return switch (word) {
            case "a" -> beforeADigit ? "alpha" : word;
            case "b" -> beforeADigit ? "beta" : word;
            case "m" -> beforeADigit ? "milestone" : word;
            case "cr" -> "rc";
            case "ga", "final", "release" -> "";
            default -> word;
        };
    }

    /** So 1.0.0-rc1 is 1-rc1, and 1.0.Final is 1. */
    private static void dropEmptyEnd(List<Part> parts) {
        while (parts.size() > 1 && parts.get(parts.size() - 1).text.isEmpty()) {
            parts.remove(parts.size() - 1);
        }
    }
}
