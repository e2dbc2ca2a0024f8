package dev.patchbay.suite;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.fixture.api.Work;
import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plugins that are no single jar, and what lies in a folder and gives no provider. */
class FolderShapeSpec extends Folders {
    private static final String GUAVA = NEEDY + "WithGuava";

    @BeforeEach
    void takeDirectories() {
        bay.configure(Map.of("directories", true, "grace.millis", 200));
    }

    /** A component with the key x, and a listed provider that needs Guava. */
    private static Jar own(int number) {
        return new Jar()
                .fixture("puppet")
                .fixture("needy")
                .puppet("job", Work.class, "tag=v" + number, "patchbay.key=x")
                .entry("META-INF/services/" + Work.class.getName(), GUAVA);
    }

    private static Jar libraries(String folder) {
        return new Jar()
                .entry(folder + "guava.jar", bytes("guava"))
                .entry(folder + "failureaccess.jar", bytes("failureaccess"));
    }

    private static Jar shaped(String shape, int number) {
        return switch (shape) {
            case "jars" ->
                libraries("").entry("tax-" + number + ".0.jar", own(number).bytes());
            case "classes" -> libraries("lib/").with("", own(number));
            default -> libraries("tax/lib/").with("tax/classes/", own(number));
        };
    }

    /** Fills a directory out of sight, and moves it in. */
    private String deploy(String name, Jar content) {
        return saidOf(name, () -> {
            content.unpack(PLUGINS.resolve(".filling"));
            Files.move(PLUGINS.resolve(".filling"), PLUGINS.resolve(name));
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"jars", "classes", "wrapped"})
    void aDirectoryAndAZipAreEachOnePlugin(String shape) {
        assertEquals("installed tax 1.0.0, from tax-1.0.", deploy("tax-1.0", shaped(shape, 1)));
        assertEquals(List.of("v1", "abab"), List.of(call("x"), call("guava")));
        assertEquals("updated to tax 2.0.0, from tax-2.0.zip.", drop("tax-2.0.zip", shaped(shape, 2)));
        assertEquals(List.of("v2", "abab"), List.of(call("x"), call("guava")));
    }

    @Test
    void aDirectoryThatIsStillBeingFilledChangesNothing() throws IOException {
        byte[] limits = new Jar()
                .fixture("work")
                .component("limit", "dev.patchbay.fixture.work.Primary", Work.class.getName(), "patchbay.key=limit")
                .bytes();
        deploy("tax-1.0", shaped("jars", 1).entry("tax-1.0-limits.jar", limits).entry("h2.jar", bytes("h2")));
        Path next = PLUGINS.resolve("tax-2.0");
        String absent =
                "tax-2.0 is not used: it has no jar like tax-1.0-limits.jar, from which the version before it has providers: copy that in too. If it is meant so, deploy it as a zip"
                        + STAYS;
        assertEquals(absent, deploy("tax-2.0", new Jar().entry("h2.jar", bytes("h2"))));
        byte[] added = new Jar()
                .fixture("lasting")
                .component("added", "dev.patchbay.fixture.lasting.Lasting$Probing", Work.class.getName())
                .bytes();
        assertEquals(absent, saidOf("tax-2.0", () -> shaped("jars", 2)
                .entry("added.jar", added)
                .unpack(next)));
        assertEquals(
                "tax-2.0 is not used: its jar \"tax-2.0-limits.jar\" is cut short or corrupt: copy it again" + STAYS,
                saidOf("tax-2.0", () -> Files.write(next.resolve("tax-2.0-limits.jar"), Arrays.copyOf(limits, 100))));
        assertEquals("v1", call("x"));
        assertEquals("updated to tax 2.0.0, from tax-2.0. It drops org.h2.Driver.", saidOf("tax-2.0", () -> {
            Files.delete(next.resolve("h2.jar"));
            Files.write(next.resolve("tax-2.0-limits.jar"), limits);
        }));
    }

    @Test
    void librariesThatComeBeforeTheirClassesChangeNothing() {
        byte[] listing = new Jar()
                .fixture("work")
                .entry("META-INF/services/" + Work.class.getName(), "dev.patchbay.fixture.work.Primary")
                .bytes();
        drop("tax-1.0.zip", shaped("classes", 1).entry("lib/listing.jar", listing));
        assertEquals(
                "tax-2.0 is not used: it has no classes, from which the version before it has providers: copy that in too. If it is meant so, deploy it as a zip"
                        + STAYS,
                deploy("tax-2.0", libraries("lib/").entry("lib/listing.jar", listing)));
    }

    @Test
    void theWayBackAndAZipMayLackAJar() {
        deploy("tax-1.0", shaped("jars", 1));
        byte[] limits = new Jar()
                .fixture("work")
                .component("limit", "dev.patchbay.fixture.work.Primary", Work.class.getName())
                .bytes();
        drop("tax-2.0.zip", shaped("jars", 2).entry("limits.jar", limits));
        assertEquals(
                "updated to tax 1.0.0, from tax-1.0. It drops limit.",
                saidOf("tax-1.0", () -> Files.delete(PLUGINS.resolve("tax-2.0.zip"))));
        drop("tax-3.0.zip", shaped("jars", 3).entry("limits.jar", limits));
        assertEquals("updated to tax 4.0.0, from tax-4.0.zip. It drops limit.", drop("tax-4.0.zip", shaped("jars", 4)));
    }

    @Test
    void neitherAStrayClassNorALibrarysPlumbingHidesOrFaultsAProvider() {
        Jar content = new Jar()
                .entry("tax.jar", own(1).with("", libraries("lib/")).bytes())
                .entry("netty.jar", bytes("netty-common-4.1.118.Final"))
                .with("examples/", new Jar().fixture("shared"));
        drop("tax.zip", content);
        assertEquals(List.of("v1", "abab"), List.of(call("x"), call("guava")));
        drop("last.jar", new Jar().entry("a", ""));
        assertEquals(2, warnings.size(), warnings::toString);
    }

    @Test
    void aLinkToABuildsClassesFollowsEachCompileAndOutlastsAClean() throws IOException {
        Path classes = folder.resolve("classes");
        IntFunction<Jar> build =
                number -> new Jar().fixture("puppet").puppet("job", Work.class, "tag=v" + number, "patchbay.key=x");
        build.apply(1).unpack(classes);
        saidOf("installed tax", () -> Files.createSymbolicLink(PLUGINS.resolve("tax"), classes));
        saidOf("updated to tax", () -> build.apply(2).unpack(classes));
        assertTrue(saidOf("no such file", () -> delete(classes)).endsWith(STAYS));
        assertEquals("v2", call("x"));
        saidOf("updated to tax", () -> build.apply(3).unpack(classes));
        assertEquals("v3", call("x"));
    }

    @Test
    void aFaultyDirectoryOrZipReplacesNothing() throws IOException {
        drop("tax-1.0.zip", shaped("jars", 1));
        Path circle = Files.createDirectories(folder.resolve("circle/inner"));
        Files.createSymbolicLink(circle.resolve("up"), circle.getParent());
        Path large = Files.createDirectory(folder.resolve("large"));
        try (RandomAccessFile sparse =
                new RandomAccessFile(large.resolve("data").toFile(), "rw")) {
            sparse.setLength((1L << 30) + 1);
        }
        Jar crowded = new Jar();
        IntStream.range(0, 200_001).forEach(i -> crowded.entry("e/" + i, ""));
        saidOf("tax-4.0.zip", () -> {
            Files.createSymbolicLink(PLUGINS.resolve("tax-2.0"), circle.getParent());
            Files.createSymbolicLink(PLUGINS.resolve("tax-3.0"), large);
            put("tax-4.0.zip", crowded.bytes());
        });
        drop("tax-5.0.zip", shaped("jars", 5).entry("old/tax-1.0.jar", own(1).bytes()));
        assertEquals(
                List.of(
                        "tax-2.0 is not used: its link \"inner/up\" leads round in a circle: remove that link" + STAYS,
                        "tax-3.0 is not used: it unpacks to more than the limit of 1 GiB: take out what the plugin does not need"
                                + STAYS,
                        "tax-4.0.zip is not used: it has more than the limit of 200000 entries: take out what the plugin does not need"
                                + STAYS,
                        "tax-5.0.zip is not used: its jars \"old/tax-1.0.jar\" and \"tax-5.0.jar\" both have the provider WithGuava: remove the one that you do not want"
                                + STAYS),
                Stream.of("tax-2.0", "tax-3.0", "tax-4.0", "tax-5.0")
                        .map(this::firstSaidOf)
                        .toList());
        assertEquals("v1", call("x"));
    }

    private String firstSaidOf(String name) {
        await(() -> warnings.toString().contains(name));
        return warnings.stream()
                .filter(line -> line.contains(name))
                .findFirst()
                .orElseThrow()
                .replace(PLUGINS + File.separator, "");
    }

    @Test
    void anEntrysNameDecidesNoPlace() {
        String escape = "../".repeat(12) + folder.toString().substring(1);
        drop(
                "tax.zip",
                shaped("jars", 1).entry(escape + "/escaped.jar", bytes("h2")).entry(escape + "/escaped.txt", ""));
        assertEquals(List.of("v1", 0), List.of(call("x"), folder.toFile().list().length));
    }

    @Test
    void whateverGivesNoProviderIsToldWhatToDo() throws IOException {
        drop("parts.zip", libraries(""));
        bay.configure(Map.of("directories", false, "grace.millis", 200));
        Files.delete(PLUGINS.resolve("parts.zip"));
        Files.createDirectory(PLUGINS.resolve("folded"));
        put("zipped.zip", own(1).bytes());
        put("packed.war", own(1).bytes());
        put(
                "pf4j.jar",
                new Jar()
                        .fixture("puppet")
                        .entry("META-INF/extensions.idx", Jar.PUPPET)
                        .bytes());
        put("boot.jar", new Jar().with("BOOT-INF/classes/", own(1)).bytes());
        put("nested.jar", new Jar().entry("lib/tax.jar", own(1).bytes()).bytes());
        assertEquals(
                """
                parts.zip gives no provider: none of its jars declares one. Add @Component to a class, or list one in META-INF/services.
                folded is not used: it is a directory. To load it as one plugin, set directories to true.
                zipped.zip is not used: it is a zip. To load it as one plugin, set directories to true.
                packed.war is not used: only a file whose name ends in .jar is a plugin. Rename it, or move it away.
                pf4j.jar gives no provider: it is a PF4J plugin. List each extension in META-INF/services/INTERFACE, or make it a @Component.
                boot.jar gives no provider: it is a Spring Boot jar, whose classes no loader but Boot's can reach. Deploy the plain jar, with its libraries in its lib/.
                nested.jar gives no provider: it holds only other jars, and the providers of a plugin's libraries do not count. Name it .zip, and set directories to true.""",
                Stream.of("parts.", "folded", "zipped.", "packed.", "pf4j.", "boot.", "nested.")
                        .map(this::firstSaidOf)
                        .collect(joining("\n")));
    }

    @Test
    void aMisspeltServicesFileIsToldOf() {
        Jar jar = new Jar().fixture("needy").entry("META-INF/services/com.acme.Wrok", NEEDY + "Helped");
        assertEquals(
                "x.jar will not work in full: it declares Helped as a provider of com.acme.Wrok, which it does not implement and which is not"
                        + " there: correct that name, with $ before a nested interface's.",
                saidOf("in full", () -> put("x.jar", jar.bytes())));
    }

    @Test
    void aFragmentsProvidersComeAndGoWithIt() throws IOException {
        IntFunction<Jar> fragment = number -> new Jar()
                .header("Bundle-ManifestVersion", "2")
                .header("Bundle-SymbolicName", "engine")
                .header("Bundle-Version", "" + number)
                .header("Fragment-Host", "x")
                .fixture("needy")
                .entry("META-INF/services/" + Work.class.getName(), NEEDY + "Loading");
        drop("x.jar", version(1));
        drop("engine.jar", fragment.apply(1));
        assertEquals("0 0", call("codecs"));
        Jar next = fragment.apply(2).entry("META-INF/services/" + NEEDY + "Codec", NEEDY + "OwnCodec");
        assertEquals("updated to engine 2.0.0, from engine.jar.", drop("engine.jar", next));
        assertEquals(
                "updated to x 2.0.0, from x.jar.",
                saidOf("updated to x", () -> put("x.jar", version(2).bytes())));
        assertEquals(List.of("v2", "1 1"), List.of(call("x"), call("codecs")));
        saidOf("uninstalled engine", () -> Files.delete(PLUGINS.resolve("engine.jar")));
        assertEquals(List.of("v2", ""), List.of(call("x"), names(work.key("codecs"))));
    }
}
