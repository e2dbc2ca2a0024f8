package dev.patchbay.suite;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A random table as some program might export it: under a title, a preamble or comments, or with no header.
 *
 * @param rows by their lines
 * @param plain whether nobody could doubt its layout: it has a header, and that has a name over data
 */
record Export(String text, Map<Long, Map<String, Object>> rows, boolean plain, String kind) {
    private static final List<String> WORDS =
            List.of("lamp", "desk mat", "Oak", "North", "café", "Elm Street", "red", "rent");
    private static final List<String> AWKWARD =
            List.of("Oak, Al", "a;b", "x|y", "5\" disk", "two\nlines", "\"q\"", "", "tab\there");
    private static final List<String> TEXTS = List.of("name", "city", "note", "Unit name", "Größe", "Text, short");
    private static final List<String> DATA = List.of("id", "amount", "date", "Price, net", "booked", "fee");
    private static final List<String> TITLES = List.of(
            "Stock report",
            "Prices",
            "Sales report, March",
            "Statement, current account, 2026",
            "Export; all shops",
            "Orders | daily run",
            "Run on 2026-03-01, 09:30");

    private static <T> T any(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private static String line(List<String> cells, String delimiter, boolean always) {
        return cells.stream()
                .map(cell -> always || cell.contains(delimiter) || cell.matches("(?s).*[\"\n].*")
                        ? '"' + cell.replace("\"", "\"\"") + '"'
                        : cell)
                .collect(Collectors.joining(delimiter));
    }

    private static String cell(Random random, String name, int row, boolean commas) {
        String decimal = random.nextInt(3000) + (commas ? "," : ".") + (10 + random.nextInt(90));
        return switch (name) {
            case "id" -> String.valueOf(row + 1);
            case "amount", "Price, net" -> decimal;
            case "fee" -> "£" + decimal;
            case "date" -> "2026-03-" + (10 + random.nextInt(19));
            case "booked" -> (10 + random.nextInt(19)) + (commas ? ".03.2026" : " Nov 2025");
            default -> any(random, random.nextInt(6) == 0 ? AWKWARD : WORDS);
        };
    }

    static Export of(long seed) {
        Random random = new Random(seed * 7919L + 13);
        String delimiter = any(random, List.of(",", ",", ";", ";", "\t", "|"));
        boolean always = random.nextInt(5) == 0;
        boolean commas = !delimiter.equals(",") && random.nextBoolean();
        List<String> names = new ArrayList<>(TEXTS);
        boolean data = random.nextInt(8) > 0;
        names.addAll(data ? DATA : List.of());
        Collections.shuffle(names, random);
        names = new ArrayList<>(names.subList(0, 2 + random.nextInt(4)));
        if (data && Collections.disjoint(names, DATA)) {
            names.set(random.nextInt(names.size()), any(random, DATA));
        }
        String kind = any(
                random,
                data
                        ? List.of("bare", "title", "title", "padded", "pairs", "pairs", "comments", "headless")
                        : List.of("bare", "title", "comments"));
        StringBuilder text = new StringBuilder(top(random, kind, delimiter, names.size(), always));
        text.append(kind.equals("headless") ? "" : line(names, delimiter, always) + "\n");
        String end = random.nextInt(12) == 0 ? delimiter : "";
        Map<Long, Map<String, Object>> rows = new TreeMap<>();
        for (int row = 0, count = 2 + random.nextInt(random.nextBoolean() ? 4 : 40); row < count; row++) {
            List<String> cells = new ArrayList<>();
            Map<String, Object> fields = new HashMap<>();
            for (String name : names) {
                cells.add(cell(random, name, row, commas));
                fields.put(name, cells.get(cells.size() - 1));
            }
            fields.values().removeIf(""::equals);
            if (!fields.isEmpty()) {
                rows.put(text.chars().filter(c -> c == '\n').count() + 1, fields);
                text.append(line(cells, delimiter, always)).append(end).append('\n');
            }
        }
        return new Export(
                text.toString(),
                rows,
                data && !kind.equals("headless") && !(kind.equals("pairs") && names.size() == 2),
                kind);
    }

    private static String top(Random random, String kind, String delimiter, int width, boolean always) {
        String gap = random.nextBoolean() ? "\n" : "";
        String padding = random.nextBoolean() ? delimiter.repeat(width - 2) : "";
        return switch (kind) {
            case "title" -> any(random, TITLES) + "\n" + gap;
            case "padded" ->
                line(List.of(any(random, TITLES)), delimiter, always) + delimiter.repeat(width - 1) + "\n"
                        + (gap.isEmpty() ? "" : delimiter.repeat(width - 1) + "\n");
            case "pairs" ->
                Stream.of(
                                        List.of("Account", "Savings"),
                                        List.of("Balance", "1,200.00"),
                                        List.of("Updated", "2026-03-24"))
                                .limit(1 + random.nextInt(3))
                                .map(pair -> line(pair, delimiter, always) + padding + "\n")
                                .collect(Collectors.joining())
                        + (width == 2 ? "\n" : gap);
            case "comments" ->
                IntStream.range(0, 1 + random.nextInt(random.nextInt(5) == 0 ? 30 : 3))
                                .mapToObj(i -> "# " + any(random, TITLES) + "\n")
                                .collect(Collectors.joining())
                        + gap;
            default -> "";
        };
    }
}
