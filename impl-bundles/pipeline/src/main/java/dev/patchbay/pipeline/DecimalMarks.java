package dev.patchbay.pipeline;

import dev.patchbay.record.FieldType;
import dev.patchbay.record.FieldType.Kind;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What each input has shown of its decimal mark. It decides whether 1.234 is doubted, never how it is read. */
final class DecimalMarks {
    private final Set<Source> suspect = new HashSet<>();
    private final Map<Source, Set<Character>> shown = new HashMap<>();
    private final Set<List<Object>> surveyed = new HashSet<>();
    private List<Item> batch = List.of();

    void next(Intake.Batch next) {
        suspect.addAll(next.suspectOfCommas);
        batch = next.items;
        surveyed.clear();
    }

    boolean commasLikely(Source source, FieldType type) {
        Set<Character> marks = shown.computeIfAbsent(source, any -> new HashSet<>());
        if (surveyed.add(List.of(source, type))) {
            batch.stream()
                    .filter(item -> item.source().equals(source))
                    .forEach(item -> survey(item.fields(), type, marks));
        }
        return marks.contains(',') || (suspect.contains(source) && !marks.contains('.'));
    }

    private static void survey(Map<String, ?> fields, FieldType type, Set<Character> marks) {
        fields.forEach((name, value) -> {
            Kind kind = type.fields()
                    .getOrDefault(Conversion.nameIn(type, name, fields), Conversion.ANY)
                    .kind();
            if ((kind == Kind.DECIMAL || kind == Kind.INTEGER) && value instanceof String text) {
                marks.add(Numbers.evidentMark(text));
            }
        });
    }
}
