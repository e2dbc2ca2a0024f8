package dev.patchbay.pipeline.store;

import static java.util.Objects.requireNonNull;

import dev.patchbay.pipeline.check.Checking;
import dev.patchbay.pipeline.check.Processing.Outcome;
import dev.patchbay.pipeline.convert.Conversion;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.validation.Violation;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import tools.jackson.databind.json.JsonMapper;

/** Gives rejects to a store as records. One that the store refuses is offered again in a plainer form, so that no reject can stop a run. */
final class SentRejects {
    /** A broker takes about a megabyte in one message. */
    private static final int LONGEST = 150_000;

    private static final int SHORT = 200;
    private static final int MOST_REASONS = 50;
    private static final int LONGEST_REASON = 500;

    private final Target target;
    private final JsonMapper json;
    private final Plugins plugins;

    /** From the fullest to the least. The wrapped one is for a table that has no column for raw text, and may not get one. */
    private enum Form {
        WHOLE,
        TEXT,
        WRAPPED,
        SHORTENED,
        BARE
    }

    SentRejects(Target target, JsonMapper json, Plugins plugins) {
        this.target = target;
        this.json = json;
        this.plugins = plugins;
    }

    void send(List<Outcome> rejected) {
        List<Outcome> left = rejected;
        String refusal = "";
        for (Form form : Form.values()) {
            if (left.isEmpty()) {
                return;
            }
            if (form.compareTo(Form.SHORTENED) >= 0) {
                plugins.note("--rejects does not take every reject whole (" + plain(refusal, SHORT)
                        + "), so some lack all or most of their content");
            }
            Map<String, FieldType> columns = new LinkedHashMap<>();
            List<Outcome> records = left.stream()
                    .map(outcome -> new Outcome(outcome.item(), "rejects", recordOf(outcome, form), new ArrayList<>()))
                    .toList();
            records.forEach(record -> requireNonNull(record.record())
                    .fields()
                    .keySet()
                    .forEach(field -> columns.putIfAbsent(field, Conversion.ANY)));
            target.append(new Checking.Checked(records, Map.of("rejects", columns), false, null), List::of, () -> {});
            List<Outcome> again = new ArrayList<>();
            for (int i = 0; i < records.size(); i++) {
                if (!records.get(i).reasons().isEmpty()) {
                    again.add(left.get(i));
                    refusal = records.get(i).reasons().get(0).toString();
                }
            }
            left = again;
        }
        if (!left.isEmpty()) {
            throw new Stop("--rejects does not take " + left.get(0).item().origin() + ", even without its content: "
                    + refusal + ". Name a file.");
        }
    }

    private DataRecord recordOf(Outcome outcome, Form form) {
        Map<String, Object> line = Rejects.line(outcome);
        boolean brief = form.compareTo(Form.SHORTENED) >= 0;
        line.put("type", plain(outcome.type(), SHORT));
        line.put("reasons", reasons(outcome.reasons(), brief ? 1 : MOST_REASONS, brief ? SHORT : LONGEST_REASON));
        String text = line.get("raw") instanceof String raw ? raw : json.writeValueAsString(line.get("record"));
        if (form == Form.WHOLE
                && line.containsKey("record")
                && text.length() <= LONGEST
                && !isDamaged(line.get("record"))) {
            try {
                return DataRecord.of("rejects", outcome.item().origin(), line);
            } catch (IllegalArgumentException beyondLimits) {
                // That may be why it was rejected.
            }
        }
        Map<String, Object> content = content(line, text, brief ? SHORT : LONGEST);
        line.keySet().removeAll(List.of("record", "raw", "base64", "cut"));
        line.putAll(
                switch (form) {
                    case WRAPPED -> Map.of("record", content);
                    case BARE -> Map.of();
                    default -> content;
                });
        return DataRecord.of("rejects", outcome.item().origin(), line);
    }

    private static Map<String, Object> content(Map<String, Object> line, String text, int longest) {
        Map<String, Object> content = new LinkedHashMap<>(Map.of("raw", plain(text, longest)));
        boolean cut = text.length() > longest || line.containsKey("cut");
        if (line.get("base64") instanceof String bytes) {
            // The bytes are what counts, and the text only gives an idea of them.
            content.put("raw", plain(text, Math.min(longest, LONGEST_REASON)));
            content.put("base64", bytes.substring(0, Math.min(bytes.length(), longest * 4)));
            cut = bytes.length() > longest * 4 || line.containsKey("cut");
        }
        if (cut) {
            content.put("cut", true);
        }
        return content;
    }

    private static List<Map<String, String>> reasons(List<Violation> all, int most, int longest) {
        List<Map<String, String>> reasons = new ArrayList<>();
        all.stream()
                .limit(most)
                .forEach(reason -> reasons.add(new TreeMap<>(
                        Map.of("field", plain(reason.path(), SHORT), "message", plain(reason.message(), longest)))));
        if (all.size() > most) {
            reasons.add(new TreeMap<>(Map.of("field", "", "message", "and " + (all.size() - most) + " more")));
        }
        return reasons;
    }

    private static boolean isDamaged(@Nullable Object value) {
        return value instanceof Map<?, ?> map
                ? (map.keySet().stream().anyMatch(SentRejects::isDamaged)
                        || map.values().stream().anyMatch(SentRejects::isDamaged))
                : value instanceof List<?> list
                        ? list.stream().anyMatch(SentRejects::isDamaged)
                        : (value instanceof String text && text.codePoints().anyMatch(SentRejects::isUnstorable));
    }

    private static boolean isUnstorable(int point) {
        return point == 0 || Character.getType(point) == Character.SURROGATE;
    }

    /** Its start, with JSON's escapes for a NUL and for half a surrogate pair, which a database would refuse or change. */
    private static String plain(String text, int longest) {
        StringBuilder plain = new StringBuilder();
        text.codePoints()
                .limit(longest)
                .forEach(point ->
                        plain.append(isUnstorable(point) ? "\\u%04X".formatted(point) : Character.toString(point)));
        return plain.toString();
    }
}
