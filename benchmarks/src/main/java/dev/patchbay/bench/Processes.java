package dev.patchbay.bench;

import static java.util.stream.Collectors.joining;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** Times whole processes, in turns so that the machine's drift falls on all alike. */
public final class Processes {
    static final Path HOME = Path.of("../../bndrun/target/patchbay");
    static final String PATCHBAY = HOME.resolve("bin/patchbay").toString();
    static final String SCHEMA = "../../examples/orders/orders.schema.json";

    /** With the checks of the example's schema. */
    private static final String STRICT_TABLE = """
            create table orders (id integer not null, sku text not null check (sku glob '[0-9][0-9][0-9]'), item text,
              quantity integer not null check (quantity >= 1), price real not null check (price >= 0),
              ordered text check (date(ordered) is ordered), paid text check (paid in ('true', 'false'))) strict""";

    public static void main(String[] only) throws Exception {
        List<String> parts = only.length == 0 ? List.of("start", "example", "million") : List.of(only);
        if (parts.contains("start")) {
            compare(
                    "JVM start to first call",
                    30,
                    Map.of(
                            "Patchbay",
                                    java(
                                            "patchbay-api|patchbay-consumer|osgi.core|pf4j|spring-plugin",
                                            true,
                                            FirstCall.WithPatchbay.class),
                            "PF4J",
                                    java(
                                            "pf4j|semver|slf4j-api|slf4j-nop|spring-plugin",
                                            true,
                                            FirstCall.WithPf4j.class)));
        }
        if (parts.contains("example")) {
            Map<String, List<String>> commands = new TreeMap<>();
            for (String runtime : List.of("plain", "felix", "equinox")) {
                commands.put(runtime, load(runtime, "../../examples/orders/orders.csv"));
            }
            compare("The example", 12, commands);
        }
        if (parts.contains("million")) {
            String orders = Orders.write("csv", 1_000_000, true).toString();
            compare(
                    "A million rows",
                    5,
                    Map.of(
                            "felix",
                            load("felix", orders),
                            "plain",
                            load("plain", orders),
                            "sqlite3",
                            List.of("sqlite3", "out.db", STRICT_TABLE, ".import --csv --skip 1 " + orders + " orders"),
                            "straight line",
                            java(
                                    "fastcsv|json-schema|jackson|itu|snakeyaml|slf4j-api|slf4j-nop|sqlite",
                                    true,
                                    StraightLine.class,
                                    orders,
                                    SCHEMA,
                                    "out.db")));
            Files.delete(Path.of(orders));
        }
    }

    static List<String> load(String runtime, String file) {
        return List.of(
                PATCHBAY,
                "--runtime",
                runtime,
                "run",
                file,
                "--schema",
                SCHEMA,
                "--to",
                "out.db",
                "--rejects",
                "rejects.jsonl");
    }

    /** A command whose class path has only what that program needs, and whose JVM is set up as the launcher's is. */
    static List<String> java(String jars, boolean withProviders, Class<?> main, String... arguments) {
        String classPath = Stream.of(System.getProperty("java.class.path").split(File.pathSeparator))
                .filter(entry -> new File(entry).getName().matches("(classes|.*(" + jars + ").*)"))
                .collect(joining(
                        File.pathSeparator, "", withProviders ? File.pathSeparator + Generator.jar("ops") : ""));
        return Stream.concat(
                        Stream.of(
                                "java",
                                "-XX:+UseSerialGC",
                                "-XX:NewRatio=1",
                                "-XX:-UsePerfData",
                                "-cp",
                                classPath,
                                main.getName()),
                        Stream.of(arguments))
                .toList();
    }

    static void compare(String title, int rounds, Map<String, List<String>> commands) throws Exception {
        Map<String, List<Double>> times = new TreeMap<>();
        for (int round = 0; round <= rounds; round++) {
            for (String name : commands.keySet()) {
                double seconds = time(new ProcessBuilder(commands.get(name)), 0);
                if (round > 0) {
                    times.computeIfAbsent(name, any -> new ArrayList<>()).add(seconds);
                }
            }
        }
        System.out.println(title + ", mean and standard deviation of " + rounds);
        times.forEach((name, seconds) -> {
            double mean = seconds.stream().mapToDouble(time -> time).average().orElseThrow();
            double squares = seconds.stream()
                    .mapToDouble(time -> (time - mean) * (time - mean))
                    .sum();
            System.out.printf("  %-14s %7.3f s  +- %.3f%n", name, mean, Math.sqrt(squares / (rounds - 1)));
        });
    }

    /** Runs a command, whose standard error is left in last.log, and gives its seconds. */
    static double time(ProcessBuilder command, int status) throws Exception {
        long start = System.nanoTime();
        if (command.redirectError(new File("last.log")).start().waitFor() != status) {
            throw new IllegalStateException(command.command() + " failed: " + Files.readString(Path.of("last.log")));
        }
        double seconds = (System.nanoTime() - start) / 1e9;
        Files.deleteIfExists(Path.of("out.db"));
        Files.deleteIfExists(Path.of("rejects.jsonl"));
        return seconds;
    }
}
