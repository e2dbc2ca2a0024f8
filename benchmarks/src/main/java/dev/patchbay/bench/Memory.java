package dev.patchbay.bench;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Loads half a million and five million records of each format under a small heap: all stored, then all rejected. */
public final class Memory {
    public static void main(String[] arguments) throws Exception {
        for (String format : List.of("csv", "json", "xml")) {
            for (boolean valid : List.of(true, false)) {
                for (int count : List.of(500_000, 5_000_000)) {
                    Path orders = Orders.write(format, count, valid);
                    ProcessBuilder command = new ProcessBuilder(Processes.load("felix", orders.toString()));
                    command.environment().put("JAVA_OPTS", "-Xmx128m");
                    double seconds = Processes.time(command, valid ? 0 : 1);
                    List<String> log = Files.readAllLines(Path.of("last.log"));
                    System.out.printf("%-5s %6.1f s  %s%n", format, seconds, log.get(log.size() - 1));
                    Files.delete(orders);
                }
            }
        }
    }
}
