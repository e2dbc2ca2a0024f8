package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Lease;
import dev.patchbay.Registration;
import dev.patchbay.fixture.api.Work;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import dev.patchbay.record.Format;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.Driver;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.sql.DataSource;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.sqlite.SQLiteDataSource;

/** The same jar gives the same providers, or the same refusal, in the folder of every runtime. */
class FolderJarSpec extends Folders {
    private static Jar listing(String provider) {
        return new Jar().fixture("needy").entry("META-INF/services/" + Work.class.getName(), NEEDY + provider);
    }

    private static Jar asBundle(Jar jar, String name) {
        return jar.header("Bundle-ManifestVersion", "2")
                .header("Bundle-SymbolicName", name)
                .imports("dev.patchbay,dev.patchbay.fixture.api");
    }

    @Test
    void twoPluginsAndTheApplicationEachHaveTheirVersionOfALibrary() throws IOException {
        drop("plain-1.2.jar", listing("Versioned").entry("lib/picocli.jar", bytes("picocli-4.6.3")));
        assertEquals("4.6.3", call("library"));
        assertEquals("plain 1.2.0", work.key("library").providers().get(0).origin());
        drop(
                "bundle.jar",
                Jar.bundle("bundle", 1)
                        .fixture("needy")
                        .header("Bundle-ClassPath", ".,inside/cli.jar")
                        .entry("inside/cli.jar", bytes("picocli-4.7.0"))
                        .component("own", NEEDY + "Versioned", Work.class.getName(), "patchbay.key=own"));
        drop(
                "bare.jar",
                new Jar()
                        .fixture("needy")
                        .component("bare", NEEDY + "Versioned", Work.class.getName(), "patchbay.key=bare"));
        assertEquals(List.of("4.6.3", "4.7.0", "4.7.7"), List.of(call("library"), call("own"), call("bare")));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPluginEmbedsGuavaWithNoInstructions(boolean bundle) throws IOException {
        Jar jar = listing("WithGuava")
                .entry("lib/guava.jar", bytes("guava"))
                .entry("lib/odd, name;.jar", bytes("failureaccess"));
        drop("x.jar", bundle ? asBundle(jar, "x").imports("com.google.common.base,com.google.common.cache") : jar);
        assertEquals("abab", call("guava"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void serviceLoaderInsideAPluginFindsItsOwnEntries(boolean bundle) {
        Jar jar = listing("Loading").entry("META-INF/services/" + NEEDY + "Codec", NEEDY + "OwnCodec");
        drop("x.jar", bundle ? asBundle(jar, "x") : jar);
        ClassLoader callers = Thread.currentThread().getContextClassLoader();
        List<String> answers = new ArrayList<>(List.of(call("codecs"), call("codecs"), call("codecs")));
        work.key("codecs").each(one -> answers.add(one.perform(PAUSE)));
        try (Lease<Work> lease = work.key("codecs").lease()) {
            answers.add(lease.get().perform(PAUSE));
        }
        assertEquals(Collections.nCopies(5, "1 1"), answers);
        assertSame(callers, Thread.currentThread().getContextClassLoader());
    }

    @Test
    void aRealJdbcDriverIsSelectableAsItIs() throws Exception {
        saidOf("h2.jar", () -> put("h2.jar", bytes("h2")));
        String product = bay.select(Driver.class).named("org.h2.Driver").<String, SQLException>call(driver -> {
            try (Connection connection = driver.connect("jdbc:h2:mem:", new Properties())) {
                return connection.getMetaData().getDatabaseProductName();
            }
        });
        assertEquals("H2", product);
    }

    @Test
    void aPluginRefersToADataSourceOfTheApplications() {
        drop(
                "x.jar",
                new Jar()
                        .fixture("needy")
                        .component(
                                "query",
                                NEEDY + "Querying",
                                Work.class.getName(),
                                "patchbay.key=x",
                                "<reference name='database' field='database' interface='javax.sql.DataSource'/>"));
        SQLiteDataSource first = new SQLiteDataSource();
        try (Registration withdrawn = add(DataSource.class, "database", first)) {
            assertEquals("42", call("x"));
        }
        first.setUrl("closed");
        add(DataSource.class, "database", new SQLiteDataSource());
        assertEquals("42", call("x"));
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aCopyOfTheApplicationsApiIsIgnored(boolean bundle) throws Exception {
        Jar jar = new Jar()
                .fixture("steps")
                .fixture("api")
                .entry("lib/api.jar", Files.readAllBytes(Path.of("../.ci/baseline/patchbay-api.jar")))
                .entry("META-INF/services/" + Enricher.class.getName(), "")
                .component("stamp", "dev.patchbay.fixture.steps.Stamp", Enricher.class.getName(), "patchbay.key=x");
        drop("x.jar", bundle ? jar.header("Bundle-ManifestVersion", "2").header("Bundle-SymbolicName", "x") : jar);
        DataRecord record = DataRecord.of("x", new DataRecord.Origin("test", 1), Map.of());
        assertEquals(
                Map.of("stamp", "yes"),
                bay.select(Enricher.class)
                        .key("x")
                        .call(record, Enricher::enrich)
                        .fields());
    }

    @Test
    void aNewerVersionOfAShippedPluginWins() throws IOException {
        Path shipped = Path.of(
                "../impl-bundles/format-xml/target/patchbay-format-xml-" + System.getProperty("test.version") + ".jar");
        drop("xml.jar", Jar.of(shipped).header("Bundle-Version", "9.0.0"));
        try (Lease<Format> format = bay.select(Format.class).key("xml").lease()) {
            assertEquals("dev.patchbay.format.xml 9.0.0", format.provider().origin());
        }
        assertEquals(1, bay.select(Format.class).key("xml").providers().size());
    }

    static Stream<Arguments> faults() throws IOException {
        byte[] whole = version(2).bytes();
        byte[] future = Files.readAllBytes(Path.of("target/test-classes", Jar.PUPPET.replace('.', '/') + ".class"));
        future[7] = (byte) (44 + 99);
        String helper = NEEDY.replace('.', '/') + "OwnCodec.class";
        Jar crowded = version(2);
        IntStream.range(0, 200_000).forEach(i -> crowded.entry("e/" + i, ""));
        int java = Runtime.version().feature();
        return Stream.of(
                fault("cut short", Arrays.copyOf(whole, whole.length / 2), "it is cut short or corrupt: copy it again"),
                fault("empty", new byte[0], "it is cut short or corrupt: copy it again"),
                fault(
                        "too new",
                        version(2)
                                .entry(Jar.PUPPET.replace('.', '/') + ".class", future)
                                .bytes(),
                        "it is compiled for Java 99, and this is Java " + java + ": compile it with --release " + java
                                + ", or run a newer Java"),
                fault(
                        "lacking a class",
                        version(2)
                                .fixture("needy")
                                .without(helper)
                                .component("h", NEEDY + "Helped", Work.class.getName())
                                .bytes(),
                        "class OwnCodec is missing: add it, or put the jar that has it into the plugin's lib/"),
                fault(
                        "with a corrupt library",
                        version(2).entry("lib/a.jar", "half").bytes(),
                        "its library \"lib/a.jar\" is cut short or corrupt: build it again"),
                fault(
                        "unsatisfied",
                        version(2, Jar.UNMET).bytes(),
                        "job would not run: its reference \"db\" needs a provider of java.lang.Readable"),
                fault(
                        "unconfigured",
                        version(2, Jar.UNCONFIGURED).bytes(),
                        "job would not run: it needs a configuration: add job.cfg"),
                fault(
                        "crowded",
                        crowded.bytes(),
                        "it has more than the limit of 200000 entries: take out what the plugin does not need"),
                fault(
                        "a bomb",
                        claimingSize(whole, 1 << 30),
                        "it unpacks to more than the limit of 1 GiB: take out what the plugin does not need"),
                fault("a bomb that lies", claimingSize(whole, 1), "it is cut short or corrupt: copy it again"));
    }

    private static Arguments fault(String name, byte[] jar, String reason) {
        return Arguments.of(Named.of(name, jar), reason);
    }

    /** Rewrites the unpacked size of the last entry in the central directory. */
    private static byte[] claimingSize(byte[] jar, int size) {
        int header = new String(jar, ISO_8859_1).lastIndexOf("PK\1\2");
        return ByteBuffer.wrap(jar.clone())
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(header + 24, size)
                .array();
    }

    @ParameterizedTest
    @MethodSource("faults")
    void aFaultyJarIsToldOfOnceAndExplainedAndReplacesNothing(byte[] jar, String reason) {
        drop("x.jar", version(1));
        assertEquals("x.jar is not used: " + reason + STAYS, saidOf("x.jar", () -> put("x.jar", jar)));
        assertEquals("v1", call("x"));
        assertTrue(brief(work.explain()).contains("]: refused: " + reason), work.explain()::toString);
        drop("x.jar", version(3));
        assertFalse(work.explain().toString().contains("refused"));
        assertEquals(3, warnings.size(), warnings::toString);
    }

    @Test
    void anEntrysNameDecidesNoPlace() throws IOException {
        String escape = "../../../../../../../../"
                + folder.resolve("escaped.jar").toString().substring(1);
        drop("x.jar", version(1).entry(escape, bytes("failureaccess")).header("Bundle-ClassPath", ".," + escape));
        assertFalse(Files.exists(folder.resolve("escaped.jar")));
    }
}
