package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import java.nio.charset.Charset;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

/** Random tables in random dialects. Each is read as the same table, or refused in whole or in part; never as another. */
class DialectsSpec extends Runs {
    private static final List<String> CELLS = List.of(
            "lamp",
            "desk mat",
            "12",
            "007",
            "2,50",
            "a;b",
            "x|y",
            "Oak, Al",
            "5\" disk",
            "two\nlines",
            "\"q\"",
            "café",
            "",
            "",
            "tab\there",
            "2026-02-01");
    private static final List<String> NAMES = List.of("id", "name", "unit price", "größe", "note", "net, gross", "a;b");

    private static <T> T any(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String line(List<String> cells, String delimiter, boolean always) {
        return cells.stream()
                .map(cell -> always
                                || cell.contains(delimiter)
                                || cell.matches("(?s).*[\"\n].*")
                                || (cells.size() == 1 && cell.matches(".*[,;|\t].*"))
                        ? '"' + cell.replace("\"", "\"\"") + '"'
                        : cell)
                .collect(Collectors.joining(delimiter));
    }

    @Test
    void aTableIsNeverReadAsAnother() {
        List<DataRecord> stored = new ArrayList<>();
        add(Enricher.class, "collector", record -> {
            stored.add(record);
            return record;
        });
        int tables = Integer.getInteger("tables", 400);
        int whole = 0;
        for (int seed = 0; seed < tables; seed++) {
            stored.clear();
            notes.clear();
            whole += roundTrip(seed, stored) ? 1 : 0;
        }

        assertTrue(whole > tables * 0.8, "only " + whole + " were read whole");
    }

    @Test
    void anExportGivesItsTableOrAQuestion() {
        Map<Long, Map<String, Object>> stored = new TreeMap<>();
        add(Enricher.class, "collector", record -> {
            stored.put(record.origin().line(), record.fields());
            return record;
        });
        for (int seed = 0; seed < Integer.getInteger("tables", 400); seed++) {
            Export export = Export.of(seed);
            stored.clear();
            String summary = run(file("t.csv", export.text()));
            String story = "seed " + seed + ": " + summary + " " + rejects + "\n" + export.text();
            if (!export.plain()
                    && summary.matches("read 0, .*; .*the first row is \\[.*--(header-line|no-header|delimiter).*")) {
                continue;
            }
            assertEquals(export.rows(), stored, story);
            assertEquals(List.of(), rejects, story);
        }
    }

    private boolean roundTrip(int seed, List<DataRecord> stored) {
        Random random = new Random(seed * 7919L);
        List<String> names = new ArrayList<>(NAMES);
        Collections.shuffle(names, random);
        names = names.subList(0, 1 + random.nextInt(5));
        String delimiter = any(random, List.of(",", ";", "\t", "|"));
        boolean always = random.nextInt(4) == 0;
        String title = names.size() > 1 && random.nextInt(4) == 0
                ? any(
                        random,
                        List.of(
                                "Stock report\n",
                                "Stock report\n\n",
                                "Stock report" + delimiter.repeat(names.size() - 1) + "\n"))
                : "";
        StringBuilder text = new StringBuilder(title + line(names, delimiter, always) + "\n");
        String end = any(random, List.of("\n", "\r\n", "\r"));
        Map<Long, Map<String, Object>> rows = new TreeMap<>();
        for (int left = 1 + random.nextInt(25); left > 0; left--) {
            List<String> cells = new ArrayList<>();
            Map<String, Object> fields = new HashMap<>();
            for (String name :
                    names.subList(0, random.nextInt(6) == 0 ? 1 + random.nextInt(names.size()) : names.size())) {
                cells.add(name.equals("id") ? String.valueOf(left) : any(random, CELLS));
                fields.put(name, cells.get(cells.size() - 1).replace("\n", end));
            }
            if (fields.values().removeIf(""::equals) && fields.isEmpty()) {
                text.append('\n');
                continue;
            }
            rows.put(text.chars().filter(c -> c == '\n').count() + 1, fields);
            text.append(line(cells, delimiter, always))
                    .append(random.nextInt(10) == 0 && names.size() > 1 ? delimiter + "\n" : "\n");
        }
        String charset = any(random, List.of("UTF-8", "UTF-16", "windows-1252", "X-UTF-32LE-BOM"));
        String summary = run(file("t.csv", text.toString().replace("\n", end).getBytes(Charset.forName(charset))));

        String story = "seed " + seed + ": " + summary + " " + rejects + notes + "\n" + text;
        Set<Long> accounted = new TreeSet<>();
        for (DataRecord record : stored) {
            assertEquals(rows.get(record.origin().line()), record.fields(), story);
            accounted.add(record.origin().line());
        }
        if (summary.contains(";")) {
            assertTrue(summary.matches(".*; .*--(delimiter|header-line|encoding).*") && stored.isEmpty(), story);
            return false;
        }
        rejects.forEach(reject -> accounted.add(Long.valueOf(reject.split(":")[1])));
        assertEquals(rows.keySet(), accounted, story);
        assertEquals(!title.isEmpty(), notes.toString().contains("line 1 is skipped: Stock report"), story);
        return rejects.isEmpty();
    }
}
