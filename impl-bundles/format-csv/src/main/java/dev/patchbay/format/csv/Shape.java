package dev.patchbay.format.csv;

import java.util.regex.Pattern;

/** What a cell looks like. All but the first two are data, which a name seldom is. */
enum Shape {
    EMPTY(""),
    TEXT(""),
    YEAR("(19|20)\\d\\d"),
    DATE("\\d{1,4}([-/.])\\d\\d?\\1\\d{1,4}([ T].*)?|\\d{4}-\\d\\d|\\d\\d?:\\d\\d(:[\\d.]+)?( ?[aApP][mM])?"
            + "|(?i:\\d\\d?\\.?[- ]\\p{L}{3,9}\\.?[- ]\\d{2,4}|\\p{L}{3,9}\\.? \\d\\d?,? \\d{4})( .*)?"),
    NUMBER(
            "[-+\u2212(]?(\\p{Sc} ?|[A-Z]{3} )?[-+]?\\.?\\d[\\d.,' \u00a0]*([eE][-+]?\\d+)?( ?[\\p{Sc}%]| [A-Z]{3})?[-)]?"),
    TRUTH("(?i)true|false"),
    ADDRESS("[^@\\s,;|]+@[^@\\s,;|]+\\.\\w+|https?://[^\\s,;|]+|\\p{XDigit}{8}-[-\\p{XDigit}]{27}");

    private static final int LONGEST = 200;

    private final Pattern pattern;

    Shape(String pattern) {
        this.pattern = Pattern.compile(pattern);
    }

    static Shape of(String cell) {
        String text = cell.length() > LONGEST ? "long" : cell.strip();
        for (Shape shape : values()) {
            if (shape.pattern.matcher(text).matches()) {
                return shape;
            }
        }
        return TEXT;
    }

    boolean isData() {
        return this != EMPTY && this != TEXT;
    }
}
