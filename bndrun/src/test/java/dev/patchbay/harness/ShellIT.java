package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The Gogo shell and the watched folders, in both frameworks. */
class ShellIT {
    private static final Path V1 = Checkout.ROOT.resolve("examples/plugin/target/totals-1.0.0.jar");
    private static final Path V2 = Checkout.ROOT.resolve("examples/plugin/v2/target/totals-2.0.0.jar");

    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox"})
    @interface InBoth {}

    @TempDir
    Path folder;

    private int asked;

    private String ask(Command shell, String line) throws Exception {
        int before = shell.out().length();
        String mark = "done-" + ++asked;
        shell.type(line).type("echo " + mark).await(() -> shell.out().contains(mark));
        return shell.out().substring(before);
    }

    @InBoth
    void aStoppedFormatLeavesTheTableAndComesBack(String runtime) throws Exception {
        try (Command shell = Command.patchbay(folder, "--runtime " + runtime + " shell")) {
            assertFalse(ask(shell, "stop dev.patchbay.format.csv\npatchbay:providers")
                    .contains("CsvFormat"));
            assertTrue(ask(shell, "start dev.patchbay.format.csv\npatchbay:providers")
                    .contains("CsvFormat"));
            assertTrue(ask(shell, "patchbay:explain Format --key csv").contains("CsvFormat wins."));
            assertTrue(ask(shell, "patchbay:providers Format --json")
                    .startsWith("[{\"service\":\"dev.patchbay.record.Format\""));
            assertLinesMatch(
                    List.of("\\S+Z  added .*", "\\S+Z  removed .*", "\\S+Z  added .*", "done-.*"),
                    ask(shell, "patchbay:history CsvFormat").lines().toList());
            assertTrue(ask(shell, "help patchbay:run").contains("check, enrich and store"));
            Command.Result result = shell.type("patchbay:explain Nothing").end();
            assertEquals(
                    List.of(
                            2,
                            "patchbay: No service called \"Nothing\" has a provider. The command providers lists those that do.\n"),
                    List.of(result.status(), result.err()));
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "install nope.jar",
                "update dev.patchbay.format.xml nope.jar",
                "patchbay:swap nope.jar",
                "install a.jar\nstart fixture.faulty"
            })
    void aFailedCommandFailsAScript(String lines) throws Exception {
        Fixtures.bundle(folder.resolve("a.jar"), "fixture.faulty", "Import-Package", "com.acme");
        assertEquals(2, Command.patchbay(folder, "shell").type(lines).end().status());
    }

    @Test
    void theHistoryFileKeepsLinesAsTypedAndNoSecret() throws Exception {
        Map<String, String> typing =
                Map.of("HOME", folder.toString(), "JAVA_OPTS", "-XX:TieredStopAtLevel=1 -Dpatchbay.typing=true");
        Command.patchbay(folder, typing, "shell")
                .type("echo 'one!!'")
                .type("echo 'jdbc:x?password=hunter2'")
                .type("echo postgres://me:hunter2@db")
                .type("lb")
                .type("exit")
                .end()
                .okOut();
        assertLinesMatch(
                List.of("\\d+:echo 'one!!'", "\\d+:lb", "\\d+:exit"),
                Files.readAllLines(folder.resolve(".patchbay_history")));
    }

    @InBoth
    void aRefreshNeedsNoBundle(String runtime) throws Exception {
        assertEquals(
                new Command.Result(0, "", ""),
                Command.patchbay(folder, "--runtime " + runtime + " shell")
                        .type("refresh")
                        .end());
    }

    @Test
    void aMistypedBundleIsNamed() throws Exception {
        assertEquals(
                new Command.Result(2, "", """
        patchbay: no bundle is called "total". Give an id or a name that lb -s lists.
        patchbay: no bundle is called "v2/a.jar". Give an id or a name that lb -s lists; a file goes in install FILE or update BUNDLE FILE.
        """),
                Command.patchbay(folder, "shell")
                        .type("start total")
                        .type("update v2/a.jar")
                        .end());
    }

    /** Types the README's lines that begin with the prompt, and expects the records that it shows after them. */
    @InBoth
    void theReadmesWalkThroughWorks(String runtime) throws Exception {
        List<String> lines = Files.readAllLines(Checkout.ROOT.resolve("README.md"));
        try (Command shell = Command.patchbay(Checkout.ROOT, "--runtime " + runtime + " shell")) {
            String answer = "";
            int compared = 0;
            for (String line : lines.subList(lines.indexOf("$ ./patchbay shell"), lines.indexOf("g! exit"))) {
                if (line.startsWith("g! ")) {
                    answer = ask(shell, line.substring(3));
                } else if (line.startsWith("{")) {
                    assertTrue(
                            Pattern.compile(Pattern.quote(line).replace("...", "\\E.*\\Q"))
                                    .matcher(answer)
                                    .find(),
                            line + " is not in\n" + answer + shell.err());
                    compared++;
                }
            }
            assertEquals(
                    List.of(3, 0), List.of(compared, shell.type("exit").result().status()));
        }
    }

    @InBoth
    void pluginsAreListedAndRolledBack(String runtime) throws Exception {
        Path plugins = Files.createDirectory(folder.resolve("plugins"));
        Files.copy(V1, plugins.resolve("totals-1.0.0.jar"));
        Files.copy(V2, plugins.resolve("totals-2.0.0.jar"));
        try (Command shell = Command.patchbay(folder, "--runtime " + runtime + " --plugins plugins shell")) {
            assertTrue(ask(shell, "patchbay:plugins --json")
                    .startsWith("[{\"name\":\"com.example.totals\",\"version\":\"2.0.0\",\"state\":\"running\""));
            assertEquals("""
                    com.example.totals is rolled back to 1.0.0.
                    PLUGIN              VERSION  STATE        PROVIDERS  FILE
                    com.example.totals  1.0.0    running      1          totals-1.0.0.jar
                    com.example.totals  2.0.0    turned_down  0          totals-2.0.0.jar
                        it was rolled back to 1.0.0
                    done-2
                    """, ask(shell, "patchbay:rollback com.example.totals\npatchbay:plugins"));
            Command.Result result = shell.type("patchbay:rollback totals").end();
            assertEquals(2, result.status());
            assertTrue(result.lastError().startsWith("patchbay: No plugin is called \"totals\"."), result::toString);
        }
    }

    @InBoth
    void aFaultyJarInTheFolderIsToldOfOnceAndReplacesNothing(String runtime) throws Exception {
        Path jar =
                Files.copy(V1, Files.createDirectory(folder.resolve("plugins")).resolve("totals.jar"));
        Path unresolvable = Fixtures.bundle(
                folder.resolve("a.jar"),
                "fixture.faulty",
                "Bundle-SymbolicName",
                "com.example.totals",
                "Import-Package",
                "com.acme",
                "-includeresource",
                "META-INF/services/dev.patchbay.record.Enricher;literal=com.acme.Totals");
        Path explosive = Fixtures.bundle(
                folder.resolve("b.jar"),
                "fixture.explosive",
                "Bundle-SymbolicName",
                "com.example.totals",
                "Bundle-Activator",
                "dev.patchbay.fixture.explosive.Explosive");
        try (Command shell = Command.patchbay(folder, "--runtime " + runtime + " --plugins plugins shell")) {
            int told = 0;
            for (byte[] faulty : List.of(
                    Arrays.copyOf(Files.readAllBytes(V2), 1500),
                    Files.readAllBytes(unresolvable),
                    Files.readAllBytes(explosive))) {
                assertTrue(ask(shell, "patchbay:explain Enricher")
                        .contains("first   com.example.totals.Totals [com.example.totals 1.0.0]"));
                Files.write(jar, faulty);
                int expected = ++told;
                shell.await(() -> shell.err().lines().count() == expected);
            }
            assertTrue(ask(shell, "patchbay:explain Enricher").contains("totals 1.0.0]"));
            Files.write(jar, Files.readAllBytes(V2));
            shell.await(() -> shell.err().contains("updated"));
            assertTrue(ask(shell, "patchbay:explain Enricher").contains("totals 2.0.0]"));
            Files.delete(jar);
            shell.await(() -> shell.err().contains("uninstalled"));
            Files.copy(V1, jar);
            shell.await(() -> shell.err().contains(": installed"));
            assertEquals("""
                    patchbay: plugins/totals.jar is not used: it is cut short or corrupt: copy it again. The version that is running stays.
                    patchbay: plugins/totals.jar is not used: it imports com.acme, which nothing exports: add the bundle that does, or embed the package. The version that is running stays.
                    patchbay: plugins/totals.jar is not used: it failed to start: java.lang.IllegalStateException: will not start. If it cannot run beside its old version, name com.example.totals in the setting exclusive. The version that is running stays.
                    patchbay: updated to com.example.totals 2.0.0, from plugins/totals.jar.
                    patchbay: uninstalled com.example.totals 2.0.0, since plugins/totals.jar has gone.
                    patchbay: installed com.example.totals 1.0.0, from plugins/totals.jar.
                    """, shell.end().err());
        }
    }

    @InBoth
    void swapAndUpdateLoseNoVersionToAJarThatDoesNotWork(String runtime) throws Exception {
        Path explosive = Fixtures.bundle(
                folder.resolve("bad.jar"),
                "fixture.explosive",
                "Bundle-SymbolicName",
                "com.example.totals",
                "Bundle-Activator",
                "dev.patchbay.fixture.explosive.Explosive");
        try (Command shell = Command.patchbay(folder, "--runtime " + runtime + " shell")) {
            assertTrue(ask(shell, "patchbay:swap " + V1).startsWith("installed com.example.totals 1.0.0, from "));
            String listed = ask(shell, "lb -s totals");
            for (String command : List.of("patchbay:swap ", "update com.example.totals ")) {
                assertTrue(ask(shell, command + explosive.getFileName() + "\npatchbay:explain Enricher")
                        .contains("first   com.example.totals.Totals [com.example.totals 1.0.0]"));
            }
            assertEquals(
                    listed.replace("1.0.0", "2.0.0").replaceAll("done.*", ""),
                    ask(shell, "update com.example.totals " + V2 + "\nlb -s totals")
                            .replaceAll("done.*", ""));
            assertTrue(ask(shell, "patchbay:swap " + V1 + "\npatchbay:explain Enricher")
                    .contains("first   com.example.totals.Totals [com.example.totals 1.0.0]"));
            assertEquals("""
                    patchbay: bad.jar is not used: it failed to start: java.lang.IllegalStateException: will not start. If it cannot run beside its old version, name com.example.totals in the setting exclusive. The version that is running stays.
                    patchbay: bad.jar is not used: it failed to start: java.lang.IllegalStateException: will not start. The version that is running stays.
                    """, shell.end().err());
        }
    }

    @InBoth
    void aNewEngineTakesTheFolderOverAndARefusedJarShows(String runtime) throws Exception {
        Files.copy(V1, folder.resolve("a.jar"));
        try (Command shell = Command.patchbay(folder, "--runtime " + runtime + " --plugins . shell")) {
            ask(shell, "update dev.patchbay.consumer");
            Files.copy(V2, folder.resolve("a.jar"), StandardCopyOption.REPLACE_EXISTING);
            shell.await(() -> ask(shell, "patchbay:explain Enricher").contains("totals 2.0.0]: the only match\ndone"));
            Files.writeString(folder.resolve("b.jar"), "half");
            shell.await(() -> ask(shell, "patchbay:providers")
                    .matches("(?s).*b\\.jar .* refused .*it is cut short or corrupt.*"));
        }
    }

    @InBoth
    void settingsFollowTheirFileAndShutdownWaitsOutNoGrace(String runtime) throws Exception {
        Path settings = Files.writeString(folder.resolve("dev.patchbay.cfg"), "disabled = CsvFormat");
        try (Command shell = Command.patchbay(folder, "--runtime " + runtime + " --config . shell")) {
            assertTrue(ask(shell, "patchbay:explain Format --key csv").contains("disabled by a setting"));
            Files.writeString(settings, "grace.millis = 3600000");
            shell.await(() -> ask(shell, "patchbay:explain Format --key csv").contains("CsvFormat wins."));
            assertEquals(0, shell.end().status());
        }
    }

    @Test
    void aSignalInMidCommandEndsTheShellThoughItsInputStaysOpen() throws Exception {
        try (Command shell = Command.patchbay(folder, "shell")) {
            shell.type("echo busy; while { true } { }");
            shell.await(() -> shell.out().contains("busy"));
            shell.type("echo too late");
            shell.process.toHandle().destroy();
            assertFalse(shell.result().out().contains("too late"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "plain"})
    void pluginsAreThereBeforeARunAndAFaultyOneStopsIt(String runtime) throws Exception {
        Checkout.copyTree(Checkout.ROOT.resolve("examples/orders"), folder);
        Files.copy(V1, folder.resolve("a.jar"));
        Files.copy(V2, folder.resolve("b.jar"));
        String words = "--runtime " + runtime + " --plugins . run orders.csv --schema orders.schema.json";
        assertTrue(Command.patchbay(folder, words).end().okOut().contains("\"discount\":5.88,\"total\":52.92"));
        Files.writeString(folder.resolve("c.jar"), "half");
        assertEquals(
                new Command.Result(2, "", """
                patchbay: ./a.jar is not used: ./b.jar is a newer version of com.example.totals. Remove the one that you do not want.
                patchbay: ./c.jar is not used: it is cut short or corrupt: copy it again.
                patchbay: nothing was run, since a plugin cannot be used. Mend it, or take it out of the folder.
                """), Command.patchbay(folder, words).end());
    }
}
