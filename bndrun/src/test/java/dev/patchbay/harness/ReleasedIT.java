package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.spi.ToolProvider;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Programs and plugins that are compiled against a release, and what one has stored, on the jars of this build. */
class ReleasedIT {
    private static final Path SOURCES = Path.of("src/test/released");

    @TempDir
    Path folder;

    private static void run(String tool, Object... words) {
        assertEquals(
                0,
                ToolProvider.findFirst(tool)
                        .orElseThrow()
                        .run(
                                System.out,
                                System.err,
                                Stream.of(words).map(Object::toString).toArray(String[]::new)));
    }

    private static String path(Stream<Path> entries) {
        return entries.map(Path::toString).collect(Collectors.joining(File.pathSeparator));
    }

    private static Stream<Path> filesIn(Path folder) {
        return Stream.of(folder.toFile().listFiles()).map(File::toPath);
    }

    private static Stream<Path> released(String version) {
        return filesIn(Checkout.ROOT.resolve(".ci/released").resolve(version));
    }

    private static void compile(Path classes, Stream<Path> against, Stream<Path> sources) {
        List<Object> words = new ArrayList<>(
                List.of("-nowarn", "-proc:none", "--release", "17", "-cp", path(against), "-d", classes));
        sources.filter(file -> file.toString().endsWith(".java")).forEach(words::add);
        run("javac", words.toArray());
    }

    /** Makes {@code plugins/old.jar} in a folder. */
    static Path compile(Path folder) throws IOException {
        Path classes = folder.resolve("old");
        compile(classes, released("1.0.0"), filesIn(SOURCES.resolve("1.0.0")));
        Path services = Files.createDirectories(classes.resolve("META-INF/services"));
        Files.writeString(services.resolve("dev.patchbay.record.Store"), "com.example.old.Old$Text");
        Files.writeString(services.resolve("dev.patchbay.record.Format"), "com.example.old.Old$Lines");
        Path jar = Files.createDirectories(folder.resolve("plugins")).resolve("old.jar");
        run("jar", "cf", jar, "-C", classes, ".");
        return jar;
    }

    @Test
    void aProgramRunsUnchanged() throws Exception {
        String path = compile(folder)
                + File.pathSeparator
                + Checkout.DISTRIBUTION.home().resolve("lib") + "/*";
        assertEquals(
                "[registered, fallback, registered, 1, ONLY_MATCH, 1]",
                Command.run(folder, Command.JAVA, "-cp", path, "com.example.old.Old")
                        .okOut());
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    void aFormatAndAStoreRunUnchanged(String runtime) throws Exception {
        compile(folder);
        Files.writeString(folder.resolve("in.old"), "a\nb\n");
        Command.patchbay(folder, "--runtime " + runtime + " --plugins plugins run in.old --to out.old")
                .end()
                .okOut();
        assertEquals("{line=a}\n{line=b}\n", Files.readString(folder.resolve("out.old")));
    }

    /** The release itself shows what the answers must be. */
    @ParameterizedTest
    @CsvSource({"Shop, 1.1.0", "Shop, today", "SpringShop, 1.1.0", "SpringShop, today"})
    void anApplicationWithAFolderRunsUnchanged(String application, String library) throws Exception {
        List<Path> others =
                new ArrayList<>(filesIn(Checkout.TARGET.resolve("spring")).toList());
        others.add(Checkout.DISTRIBUTION.home().resolve("lib/osgi.core.jar"));
        Path classes = folder.resolve("classes");
        compile(classes, Stream.concat(released("1.1.0"), others.stream()), filesIn(SOURCES.resolve("1.1.0")));
        makePlugins(classes);
        others.add(classes);
        Stream<Path> jars = !library.equals("today")
                ? released(library)
                : Stream.of(
                        Checkout.jar("api-bundle", "patchbay-api"),
                        Checkout.jar("consumer-bundle", "patchbay-consumer"),
                        Checkout.jar("integrations/micrometer", "patchbay-micrometer"),
                        Checkout.jar("integrations/spring-boot-starter", "patchbay-spring-boot-starter"));
        assertEquals(
                "none, 8 by 1.0\nSWAPPED, 8 by 2.0\nREFUSED, 8 by 2.0",
                Command.run(
                                folder,
                                Command.JAVA,
                                "-cp",
                                path(Stream.concat(jars, others.stream())),
                                "com.example.shop." + application)
                        .okOut());
    }

    /** Takes the plugin's class out of the application's. Its first version is in the folder, and a good and a bad one beside that. */
    private void makePlugins(Path classes) throws IOException {
        Path own = Files.createDirectories(folder.resolve("vat/com/example"));
        Files.move(classes.resolve("com/example/vat"), own.resolve("vat"));
        Path manifest = Files.writeString(folder.resolve("manifest"), "Service-Component: vat.xml\n");
        for (String version : List.of("1.0", "2.0")) {
            Files.writeString(
                    folder.resolve("vat/vat.xml"),
                    Files.readString(SOURCES.resolve("1.1.0/vat.xml")).replace("VERSION", version));
            run("jar", "cfm", folder.resolve("vat-" + version + ".jar"), manifest, "-C", folder.resolve("vat"), ".");
        }
        Files.move(
                folder.resolve("vat-1.0.jar"),
                Files.createDirectory(folder.resolve("plugins")).resolve("vat-1.0.jar"));
        Files.writeString(folder.resolve("vat-3.0.jar"), "half");
    }

    @Test
    void aLoadGoesOnFromAStoredPosition() throws Exception {
        // Only the first row, which is stored already, shows that the month comes first.
        Path file = Files.writeString(
                folder.resolve("t.csv"),
                IntStream.rangeClosed(2, 7000)
                        .mapToObj(n -> n + ",02/03/2026\n")
                        .collect(Collectors.joining("", "n,day\n1,02/25/2026\n", "")));
        Files.writeString(
                folder.resolve("s.json"),
                "{\"properties\": {\"n\": {\"type\": \"integer\"}, \"day\": {\"format\": \"date\"}}}");
        String database = "jdbc:sqlite:" + folder.resolve("x.db");
        try (Connection connection = new org.sqlite.JDBC().connect(database, new Properties())) {
            connection
                    .createStatement()
                    .executeUpdate(Files.readString(SOURCES.resolve("1.1.0/positions.sql"))
                            .replace("'FILE'", "'" + file.toRealPath() + "'"));
        }
        assertEquals(
                "read 2000, stored 2000, rejected 0",
                Command.patchbay(folder, "--runtime plain run t.csv --schema s.json --resume --to x.db")
                        .end()
                        .lastError());
        assertEquals(
                "7000 7000 6999",
                Tables.value(
                        database,
                        "select count(*) || ' ' || count(distinct n) || ' ' || sum(day = '2026-02-03') from t"));
    }
}
