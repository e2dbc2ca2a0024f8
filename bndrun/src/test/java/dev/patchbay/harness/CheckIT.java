package dev.patchbay.harness;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The verdict of {@code check} on each runtime, against what a run then does there. */
class CheckIT {
    private static final String SLIPS = "dev.patchbay.fixture.slips.Slips$";
    private static final String LISTING = "META-INF/services/dev.patchbay.record.Enricher;literal='" + SLIPS;

    @TempDir
    Path folder;

    /** A jar with one of the fixture's classes, whose enricher marks each record with the jar's name. */
    private void jar(String name, String... instructions) throws Exception {
        Path jar = Fixtures.bundle(
                folder.resolve(name).resolve(name + ".jar"),
                "fixture.slips",
                Stream.concat(
                                Stream.of(
                                        "Bundle-SymbolicName", name, "-dsannotations", SLIPS.replace("$", "*") + name),
                                Stream.of(instructions))
                        .toArray(String[]::new));
        try (FileSystem zip = FileSystems.newFileSystem(jar);
                Stream<Path> classes = Files.list(zip.getPath("dev/patchbay/fixture/slips"))) {
            for (Path other : classes.filter(file -> !file.toString().matches(".*Slips(\\$" + name + ")?\\.class"))
                    .toList()) {
                Files.delete(other);
            }
        }
    }

    @Test
    void theVerdictIsWhatHappens() throws Exception {
        jar("Sound");
        jar("Listed", "-includeresource", LISTING + "Listed'", "-removeheaders", "Bundle-*");
        jar("Inheriting");
        jar("Unlisted");
        jar("Singleton", "-includeresource", LISTING + "Singleton'");
        jar("Throwing");
        jar("Framed");
        jar("Importing", "Import-Package", "com.acme;version='[1,2)', *");
        jar("Undescribed", "-dsannotations", "!*");
        jar("Fragment", "Fragment-Host", "Sound");
        List<String> names = Stream.of(folder.toFile().list()).sorted().toList();
        Command.Result check = Command.patchbay(
                        folder,
                        "check "
                                + names.stream()
                                        .map(name -> name + "/" + name + ".jar")
                                        .collect(joining(" ")))
                .end();
        String report = check.out().replace(SLIPS, "");
        assertEquals(List.of(1, ""), List.of(check.status(), check.err()));
        for (String advice : List.of(
                "Inheriting inherits dev.patchbay.record.Enricher, and so offers no service: write @Component(service = Enricher.class)",
                "Unlisted has @Key, but is no provider: add @Component, or list it in META-INF/services",
                "lists it, so it needs to be a public class with a public constructor without parameters",
                "Throwing: java.lang.IllegalStateException: no licence",
                "Framed: it takes a BundleContext, which needs an OSGi framework",
                "it imports com.acme 1.0.0 to below 2.0.0, which nothing exports: add the bundle that does, or embed the package",
                "Undescribed is a @Component without a descriptor: build the jar with bnd-maven-plugin",
                "it is a fragment, whose Service-Component header SCR ignores")) {
            assertTrue(report.contains(advice), () -> advice + " is not in\n" + report);
        }
        Files.writeString(folder.resolve("in.csv"), "a\n1\n");
        for (String runtime : List.of("felix", "equinox", "plain")) {
            Path together = Files.createDirectory(folder.resolve(runtime));
            // Those that end a run are tried alone.
            Map<String, String> outputs = new HashMap<>();
            for (String name : names) {
                if (name.matches("Singleton|Throwing|Framed|Importing")) {
                    outputs.put(name, run(runtime, name));
                } else {
                    Files.copy(folder.resolve(name).resolve(name + ".jar"), together.resolve(name + ".jar"));
                }
            }
            String shared = run(runtime, runtime);
            for (String name : names) {
                boolean works = report.split("(?m)^" + name + "/", 2)[1]
                        .lines()
                        .filter(line -> line.startsWith("  " + runtime))
                        .findFirst()
                        .orElseThrow()
                        .endsWith("works");
                assertEquals(
                        works,
                        outputs.getOrDefault(name, shared).contains('"' + name + '"'),
                        () -> name + " on " + runtime + "\n" + report);
            }
        }
    }

    private String run(String runtime, String plugins) throws Exception {
        return Command.patchbay(folder, "--runtime " + runtime + " --plugins " + plugins + " run in.csv")
                .end()
                .out();
    }

    @Test
    void eachRuntimeHasAJvmOfItsOwnWhichAPluginMayEnd() throws Exception {
        String listing = "META-INF/services/java.util.function.Supplier;literal='dev.patchbay.fixture.once.Once'";
        Fixtures.bundle(folder.resolve("once.jar"), "fixture.once", "-includeresource", listing);
        Fixtures.bundle(
                folder.resolve("exits.jar"),
                "fixture.once",
                "-includeresource",
                listing + ",exits;literal=''",
                "Bundle-SymbolicName",
                "exits");
        Command.Result check =
                Command.patchbay(folder, "check once.jar exits.jar").end();
        String ended =
                ": needs a change\n    the JVM has ended with the exit code 9 before the plugin was checked: see its messages above\n";
        assertEquals(
                "once.jar\n  felix: works\n  equinox: works\n  plain: works\nexits.jar\n  felix" + ended + "  equinox"
                        + ended + "  plain" + ended,
                check.out());
        assertEquals(1, check.status());
    }

    @Test
    void anApplicationsInterfaceIsNeverToBeEmbedded() throws Exception {
        Path app = Checkout.ROOT.resolve("examples/app");
        String plugin = " " + app.resolve("v1/target/french-1.0.0.jar");
        String alone = Command.patchbay(folder, "check" + plugin).end().out();
        assertTrue(
                alone.contains("if that is your application's, check or run it with the jar that has it")
                        && !alone.matches("(?s).*(embed|lib/).*"),
                alone);
        Command.patchbay(
                        folder,
                        "check" + plugin + " " + app.resolve("v2/target/french-2.0.0.jar") + " "
                                + app.resolve("target/greeter.jar"))
                .end()
                .okOut();
    }
}
