package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.record.Format;
import dev.patchbay.record.Store;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Rows that follow one with the same names are read by position. A spacer between each two sends them all the general way. */
class ByPositionSpec extends Runs {
    private static final String SPACER = "spacer";
    private static final List<String> NAMES = List.of("a", "A", "b", "B", "c", "d", "e.f", "kind", "#name", "");
    private static final List<String> RULES = List.of(
            "{}",
            "{'type':'string','maxLength':3}",
            "{'type':'integer','minimum':2}",
            "{'type':'number'}",
            "{'type':'number'}",
            "{'type':'boolean'}",
            "{'type':'string','format':'date'}",
            "{'type':'string','format':'date-time'}",
            "{'type':['integer','null']}",
            "{'anyOf':[{'type':'integer'},{'type':'boolean'}]}",
            "{'type':'array','items':{'type':'integer'}}");
    private static final List<List<String>> CELLS = List.of(
            List.of("", " ", "NULL", "x", "1", "[1, 2]", "\ud800"),
            List.of("1", "007", " 12 ", "-3", "99999999999999999999"),
            List.of("1.234", "1,234", "1.5", "2,5", "1.234.567", "1e3"),
            List.of("true", "No", "ja"),
            List.of("2026-02-01", "01/02/2026", "25/02/2026", "02/25/2026", "2026-02-01 09:30", "2026-02-30"));
    private static final List<List<String>> FLAGS = List.of(
            List.of("null", "NULL"),
            List.of("decimal", "comma"),
            List.of("dates", "dmy"),
            List.of("zone", "UTC"),
            List.of("key", "a"),
            List.of("type-field", "kind"));

    private final Random random = new Random(1);
    private final List<Map<String, String>> rows = new ArrayList<>();
    private final List<String> stored = new ArrayList<>();

    @Test
    void aRowGivesTheSameByPositionAsByName() {
        add(Format.class, "rows", this::read, "patchbay.key", List.of("rows", "spaced"));
        add(Store.class, "kept", this::keep, "patchbay.key", "kept");
        int records = 0;
        int faults = 0;
        for (int round = 0; round < 100; round++) {
            makeRows();
            List<String> options = makeOptions();
            List<List<String>> general = outcome("spaced", options);
            assertEquals(general, outcome("rows", options), () -> options + " " + rows);
            records += general.get(0).size();
            faults += general.get(1).size();
        }
        assertTrue(records > 300 && faults > 300, records + " records, and " + faults + " faults");
    }

    private <T> T any(List<T> values) {
        return values.get(random.nextInt(values.size()));
    }

    private List<String> someNames() {
        List<String> names = new ArrayList<>(NAMES);
        Collections.shuffle(names, random);
        return names.subList(0, 1 + random.nextInt(4));
    }

    /** Two runs of rows, each under a header of its own. */
    private void makeRows() {
        rows.clear();
        for (List<String> header : List.of(someNames(), someNames())) {
            List<List<String>> columns = header.stream().map(name -> any(CELLS)).toList();
            for (int count = 0; count < 10; count++) {
                Map<String, String> row = new LinkedHashMap<>();
                for (int i = 0; i < header.size(); i++) {
                    row.put(header.get(i), any(random.nextInt(6) == 0 ? any(CELLS) : columns.get(i)));
                }
                rows.add(row);
            }
        }
    }

    private List<String> makeOptions() {
        List<String> declared = someNames();
        String schema = declared.stream()
                .map(name -> "'" + name + "':" + any(RULES))
                .collect(Collectors.joining(
                        ",",
                        "{'properties':{",
                        random.nextInt(4) == 0 ? "},'required':['" + any(declared) + "']}" : "}}"));
        List<String> options =
                new ArrayList<>(List.of("to", "x.kept", "schema", file("s.json", schema.replace('\'', '"'))));
        FLAGS.stream().filter(flag -> random.nextInt(5) == 0).forEach(options::addAll);
        return options;
    }

    private void read(Format.Input input, Format.Sink sink) {
        IntStream.range(0, rows.size()).forEach(i -> {
            sink.textRecord(i + 1, rows.get(i));
            if (input.key().equals("spaced")) {
                sink.textRecord(0, Map.of(SPACER, ""));
            }
        });
    }

    private void keep(Store.Batch batch) {
        batch.option("key");
        batch.records().stream().filter(record -> record.origin().line() > 0).forEach(record -> {
            record.fields()
                    .forEach((name, value) -> stored.add(record.origin().line() + " " + record.type() + " " + name + "="
                            + value + " " + (value == null ? "" : value.getClass())));
            stored.add(new TreeSet<>(batch.declared(record)).toString());
        });
    }

    private List<List<String>> outcome(String format, List<String> options) {
        stored.clear();
        List<String> all = new ArrayList<>(options);
        Collections.addAll(all, "format", format);
        String summary = run(file("in", ""), all.toArray(String[]::new));
        assertTrue(!summary.contains(";"), summary);
        return List.of(
                List.copyOf(stored),
                rejects.stream().filter(reject -> !reject.startsWith("in:0:")).toList());
    }
}
