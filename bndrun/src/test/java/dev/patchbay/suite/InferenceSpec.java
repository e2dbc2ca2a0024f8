package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A file that is loaded with the schema inferred from it rejects nothing, and changes no value. */
class InferenceSpec extends Runs {
    private static final List<List<String>> KINDS = List.of(
            List.of("1", "20", "-3", "0"),
            List.of("007", "8", "+1", "-0"),
            List.of("4.1", "4.10", "4.2"),
            List.of("2.50", "10.00", "3"),
            List.of("51.507", "7.128", "-2.352"),
            List.of("1.234", "2.5", "-0.0", "1e3"),
            List.of("1,5", "1,234", "12"),
            List.of("true", "false"),
            List.of("2026-02-01", "2026-12-31", "2026-02-30"),
            List.of("2026-02-01T09:30:00Z", "2026-02-01T09:30:00.500+01:00", "2026-02-01T09:30:00+00:00"),
            List.of("123456789012345678901234567890", "5", "0.12345678901234567890123"),
            List.of("lamp", " 5 ", "[1]", "{a", "null"));

    private static <T> T any(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String cell(Random random, List<String> kind) {
        return random.nextInt(8) == 0 ? "" : any(random, random.nextInt(15) == 0 ? any(random, KINDS) : kind);
    }

    private static String csv(Random random, List<List<String>> kinds) {
        String delimiter = any(random, List.of(";", "\t"));
        return "id" + delimiter + "a" + delimiter + "b" + delimiter + "c\n"
                + IntStream.range(0, 1 + random.nextInt(6))
                        .mapToObj(row -> row + delimiter
                                + kinds.stream().map(kind -> cell(random, kind)).collect(Collectors.joining(delimiter))
                                + "\n")
                        .collect(Collectors.joining());
    }

    private static String elements(Random random, String name, List<String> kind, int depth) {
        return IntStream.range(0, any(random, List.of(0, 1, 1, 1, 2, 3)))
                .mapToObj(any -> "<" + name + (random.nextInt(10) == 0 ? " u='" + cell(random, kind) + "'>" : ">")
                        + (depth > 0 ? elements(random, "x", kind, depth - 1) : cell(random, kind)) + "</" + name + ">")
                .collect(Collectors.joining());
    }

    private static String xml(Random random, List<List<String>> kinds) {
        return IntStream.range(0, 2 + random.nextInt(3))
                .mapToObj(row -> "<r id='" + row + "'>" + elements(random, "a", kinds.get(0), 0)
                        + elements(random, "b", kinds.get(1), 1) + "</r>")
                .collect(Collectors.joining("\n", "<all>", "</all>"));
    }

    private static String jsonValue(Random random, List<String> kind, int depth) {
        String cell = cell(random, kind);
        return switch (random.nextInt(depth > 0 ? 8 : 6)) {
            case 0 -> "null";
            case 1, 2 -> cell.matches("true|false|-?(0|[1-9]\\d*)(\\.\\d+)?") ? cell : "1";
            case 6 -> "[" + jsonValue(random, kind, depth - 1) + "," + jsonValue(random, kind, depth - 1) + "]";
            case 7 -> "{\"x\":" + jsonValue(random, kind, depth - 1) + "}";
            default -> '"' + cell + '"';
        };
    }

    private static String json(Random random, List<List<String>> kinds) {
        return IntStream.range(0, 1 + random.nextInt(3))
                .mapToObj(row -> "{\"a\":" + jsonValue(random, kinds.get(0), 0) + ",\"b\":"
                        + jsonValue(random, kinds.get(1), 2) + "}\n")
                .collect(Collectors.joining());
    }

    @ParameterizedTest
    @ValueSource(strings = {"csv", "xml", "jsonl"})
    void aFileFitsItsOwnSchema(String format) {
        for (int seed = 0; seed < Integer.getInteger("tables", 60); seed++) {
            Random random = new Random(seed * 7919L + 1);
            List<List<String>> kinds = List.of(any(random, KINDS), any(random, KINDS), any(random, KINDS));
            String text = format.equals("csv")
                    ? csv(random, kinds)
                    : format.equals("xml") ? xml(random, kinds) : json(random, kinds);
            String input = file("t." + format, text);
            String summary = run(input);
            String asText = output();
            run(input, "infer-schema", "true");
            String story = "seed " + seed + "\n" + text + "\n" + output().replaceAll("\\s", "");
            assertEquals(
                    summary, run(input, "schema", file("s.json", output().replace('\'', '"'))), () -> story + rejects);
            assertEquals(asText.replace("'", ""), output().replace("'", ""), story);
        }
    }

    @Test
    void codesStayTextSinceATableWouldMakeOneNumberOfThem() {
        String input = file("t.csv", "section,price\n4.1,1.0\n4.10,2.25\n");
        run(input, "infer-schema", "true");
        run(input, "schema", file("s.json", output().replace('\'', '"')));
        assertEquals("{'section':'4.1','price':1.0}\n{'section':'4.10','price':2.25}", output());
    }
}
