package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * To refuse a sound upgrade is a fault too. This upgrades real jars, which name optional classes all the time. The tests take the
 * first of the list, on a plain JVM; {@code -Dupgrades=all} takes all, and {@code -Druntimes} narrows that.
 */
class UpgradesIT {
    private static final boolean ALL = "all".equals(System.getProperty("upgrades"));

    @TempDir
    static Path jars;

    @TempDir
    Path scratch;

    private static List<String> lines() throws IOException {
        return Files.readAllLines(Path.of("src/test/resources/upgrades.txt")).stream()
                .filter(line -> !line.startsWith("#"))
                .limit(ALL ? Long.MAX_VALUE : 1)
                .toList();
    }

    @BeforeAll
    static void fetch() throws Exception {
        StringBuilder items = new StringBuilder();
        for (String jar : new TreeSet<>(List.of(String.join(" ", lines()).split(" ")))) {
            String[] parts = jar.split(":");
            for (String version : List.of(parts[2], parts[3])) {
                items.append(
                        "<artifactItem><groupId>%s</groupId><artifactId>%s</artifactId><version>%s</version></artifactItem>"
                                .formatted(parts[0], parts[1], version));
            }
        }
        Files.writeString(jars.resolve("pom.xml"), """
                <project><modelVersion>4.0.0</modelVersion><groupId>test</groupId><artifactId>test</artifactId><version>1</version>
                <build><plugins><plugin><artifactId>maven-dependency-plugin</artifactId><version>3.8.1</version><configuration>
                <outputDirectory>.</outputDirectory><artifactItems>%s</artifactItems></configuration></plugin></plugins></build></project>
                """.formatted(items));
        Command.run(
                        jars,
                        Path.of(System.getProperty("test.maven"), "bin/mvn"),
                        "-B",
                        "-q",
                        "-Dmaven.repo.local=" + System.getProperty("test.repository"),
                        "dependency:copy")
                .okOut();
    }

    static Stream<Arguments> upgrades() throws IOException {
        return lines().stream().flatMap(line -> Stream.of("plain", "felix", "equinox")
                .filter(runtime -> runtime.matches(System.getProperty("runtimes", ALL ? ".*" : "plain")))
                .map(runtime -> Arguments.of(Named.of(line.split(":")[1], line), runtime)));
    }

    @ParameterizedTest
    @MethodSource
    void upgrades(String line, String runtime) throws Exception {
        Path link = scratch.resolve("plugins");
        Files.createSymbolicLink(link, release(line, 2));
        Path later = release(line, 3);
        Path config = Files.createDirectory(scratch.resolve("config"));
        try (Served served = new Served(runtime, scratch, config, link)) {
            List<String> atTheStart = List.copyOf(served.said);
            served.said.clear();
            Files.move(Files.createSymbolicLink(scratch.resolve("next"), later), link, StandardCopyOption.ATOMIC_MOVE);
            List<String> files = List.of(later.toFile().list());
            long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(2);
            while (!files.stream().allMatch(file -> served.said.toString().contains(file))) {
                assertTrue(System.nanoTime() < deadline, served.said::toString);
                LockSupport.parkNanos(10_000_000);
            }
            String said = String.join("\n", atTheStart) + "\n--\n" + String.join("\n", served.said);
            assertFalse(said.contains("is not used"), said);
            // Some have changed their symbolic name on the way.
            assertTrue(said.contains("updated to") || said.contains("installed"), said);
            said.lines()
                    .filter(one -> one.contains("work in full"))
                    .forEach(one -> System.out.println(runtime + ": " + one));
        }
    }

    private Path release(String line, int column) throws IOException {
        Path release = Files.createTempDirectory(scratch, "release");
        for (String jar : line.split(" ")) {
            String file = jar.split(":")[1] + "-" + jar.split(":")[column] + ".jar";
            Files.copy(jars.resolve(file), release.resolve(file));
        }
        return release;
    }
}
