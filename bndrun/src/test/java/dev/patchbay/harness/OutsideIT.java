package dev.patchbay.harness;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Projects outside the checkout, built by Maven against the jars of this build. */
class OutsideIT {
    private static final String ANSWER = "[Bonjour, world!, Ahoy, world]";

    @TempDir
    static Path folder;

    private static Path repository;
    private static Path app;

    /** A repository with this build's jars, and links to all else, so that the user's own is not installed into. */
    @BeforeAll
    static void install() throws Exception {
        repository = Files.createDirectory(folder.resolve("repository"));
        for (File group : new File(System.getProperty("test.repository"))
                .listFiles(file -> !file.getName().equals("dev"))) {
            Files.createSymbolicLink(repository.resolve(group.getName()), group.toPath());
        }
        for (Map.Entry<String, String> module : Map.of(
                        ".",
                        "parent",
                        "bom",
                        "bom",
                        "api-bundle",
                        "api",
                        "consumer-bundle",
                        "consumer",
                        "junit",
                        "junit")
                .entrySet()) {
            String artifact = "patchbay-" + module.getValue();
            Path versions =
                    Files.createDirectories(repository.resolve("dev/patchbay/" + artifact + "/" + Checkout.VERSION));
            Files.copy(
                    Checkout.ROOT.resolve(module.getKey()).resolve("pom.xml"),
                    versions.resolve(artifact + "-" + Checkout.VERSION + ".pom"));
            Path jar = Checkout.jar(module.getKey(), artifact);
            if (Files.exists(jar)) {
                Files.copy(jar, versions.resolve(jar.getFileName()));
            }
        }
        app = maven(Path.of("src/it/app"), "app").resolve("target");
    }

    private static Path maven(Path project, String name) throws Exception {
        Checkout.copyTree(project, folder.resolve(name));
        return build(folder.resolve(name));
    }

    private static Path build(Path project) throws Exception {
        Command.run(
                        project,
                        Path.of(System.getProperty("test.maven"), "bin/mvn"),
                        "-B",
                        "-q",
                        "-Dmaven.repo.local=" + repository,
                        "package")
                .okOut();
        return project;
    }

    private static String with(String first) {
        return Stream.concat(
                        Stream.of(
                                app.resolve(first), repository.resolve("org/osgi/osgi.core/8.0.0/osgi.core-8.0.0.jar")),
                        Stream.of(
                                Checkout.jar("api-bundle", "patchbay-api"),
                                Checkout.jar("consumer-bundle", "patchbay-consumer")))
                .map(Path::toString)
                .collect(joining(File.pathSeparator));
    }

    private static void assertAnswers(Object... words) throws Exception {
        assertEquals(
                new Command.Result(0, ANSWER + "\n", ""),
                Command.run(
                        folder,
                        Stream.concat(Stream.of(Command.JAVA), Stream.of(words)).toArray()));
    }

    @Test
    void onTheClassPath() throws Exception {
        assertAnswers("-cp", with("app-1.jar"), "com.example.app.App");
    }

    @Test
    void fromClassFolders() throws Exception {
        assertAnswers("-cp", with("classes"), "com.example.app.App");
    }

    @Test
    void onTheModulePath() throws Exception {
        assertAnswers("-p", with("app-1.jar"), "-m", "com.example.app/com.example.app.App");
    }

    @Test
    void inAShadedJar() throws Exception {
        assertAnswers("-cp", app.resolve("app-1-shaded.jar"), "com.example.app.App");
    }

    @Test
    void inASpringBootJar() throws Exception {
        assertAnswers("-jar", app.resolve("app-1-boot.jar"));
    }

    @Test
    void theGradleExampleBuildsAndRuns() throws Exception {
        Path gradle = Stream.of(System.getenv("PATH").split(File.pathSeparator))
                .map(entry -> Path.of(entry, "gradle"))
                .filter(Files::isExecutable)
                .findFirst()
                .orElse(null);
        assumeTrue(gradle != null, "Gradle is not on the PATH.");
        Path project = folder.resolve("gradle");
        Checkout.copyTree(Checkout.ROOT.resolve("examples/gradle"), project);
        Command.run(
                        project,
                        gradle,
                        "--quiet",
                        "--no-daemon",
                        "-Dorg.gradle.jvmargs=-Xmx768m -XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
                        "-Dmaven.repo.local=" + repository,
                        "build")
                .okOut();
        assertEquals(
                new Command.Result(0, "Bonjour, Gradle\nHello, gradle\n", ""),
                Command.run(project, Command.JAVA, "-jar", "app/build/libs/app-all.jar", "plugin/build/libs"));
    }

    @Test
    void lostDescriptorsAreReported() throws Exception {
        Path stripped = Files.copy(app.resolve("app-1-shaded.jar"), folder.resolve("stripped.jar"));
        try (FileSystem jar = FileSystems.newFileSystem(stripped);
                Stream<Path> descriptors = Files.list(jar.getPath("OSGI-INF"))) {
            for (Path descriptor : descriptors.filter(Files::isRegularFile).toList()) {
                Files.delete(descriptor);
            }
        }
        Command.Result result = Command.run(folder, Command.JAVA, "-cp", stripped, "com.example.app.App");
        assertTrue(result.status() != 0 && result.err().contains("but its descriptor is missing"), result::toString);
    }

    /** Its first build leaves a descriptor behind, which no runtime may take for a component. */
    @Test
    void theTemplateBuildsWhenCopiedOutAndRenamed() throws Exception {
        Path mine = maven(Checkout.ROOT.resolve("examples/plugin"), "mine");
        Path source = mine.resolve("src/main/java/com/example/totals/Totals.java");
        Path services = mine.resolve("src/main/resources/META-INF/services/dev.patchbay.record.Enricher");
        Files.writeString(
                source.resolveSibling("Sums.java"), Files.readString(source).replace("Totals", "Sums"));
        Files.delete(source);
        Files.writeString(services, "com.example.totals.Sums");
        build(mine);
        for (String runtime : List.of("felix", "plain")) {
            String table = Command.patchbay(mine, "--runtime " + runtime + " --plugins target providers Enricher")
                    .end()
                    .okOut();
            assertTrue(table.contains("totals.Sums") && !table.contains("totals.Totals"), table);
        }
    }
}
