package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Patchbay;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Jars that have only a services file. */
class ClassPathSpec extends Spec {
    private static final String LISTED = "dev.patchbay.fixture.listed.Listed";

    private Path jar(String name, byte[] services) throws IOException {
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(folder.resolve(name)))) {
            jar.putNextEntry(new JarEntry("META-INF/services/java.util.function.Supplier"));
            jar.write(services);
            for (String nested : List.of("", "$Alpha", "$Omega", "$Orphan", "$Throws", "$Static", "$Stripped")) {
                String entry = LISTED.replace('.', '/') + nested + ".class";
                jar.putNextEntry(new JarEntry(entry));
                Files.copy(Path.of("target/test-classes", entry), jar);
            }
        }
        return folder.resolve(name);
    }

    private Path jar(String name, String services) throws IOException {
        return jar(name, services.replace("$", LISTED + "$").getBytes(UTF_8));
    }

    private static void with(List<Path> jars, Consumer<Selection<Supplier<String>>> test) throws IOException {
        List<URL> urls = new ArrayList<>();
        for (Path jar : jars) {
            urls.add(jar.toUri().toURL());
        }
        try (URLClassLoader loader = new URLClassLoader(urls.toArray(URL[]::new), Patchbay.class.getClassLoader());
                Patchbay own = Patchbays.builder(ClassPathSpec.class)
                        .classLoader(loader)
                        .open()) {
            test.accept(own.select(Supplier.class));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Absent   | class Absent is missing
            Orphan   | class Absent is missing
            Throws   | java.lang.IllegalStateException: no licence
            Static   | java.lang.NumberFormatException: For input string: "eighty"
            Stripped | it is a component with references, properties or a life cycle, but its descriptor is missing: build it with bnd, and keep OSGI-INF/*.xml when repackaging
            """)
    void goodProvidersWorkOnBothSidesOfABadOne(String bad, String reason) throws IOException {
        with(List.of(jar("mixed.jar", "$Alpha\n$" + bad + "\n$Omega\n")), suppliers -> {
            List<String> called = new ArrayList<>();
            assertFails(
                    ProviderFailureException.class,
                    "1 provider of java.util.function.Supplier failed:\n  " + bad + " [mixed.jar] is broken: " + reason,
                    () -> suppliers.each(supplier -> called.add(supplier.get())));
            assertEquals(List.of("Alpha", "Omega"), called);
        });
    }

    @Test
    void aServicesFileMayHaveAMarkCommentsBlankLinesAndCrLf() throws IOException {
        with(
                List.of(jar("odd.jar", "\uFEFF$Omega # last\r\n\r\n# none\r\n\t$Alpha\r\n$Alpha")),
                suppliers -> assertEquals("Alpha Omega", names(suppliers)));
    }

    @Test
    void aLineThatIsNoClassNameNamesTheFile() throws IOException {
        with(List.of(jar("odd.jar", "two words\n")), suppliers -> assertText("""
                No provider of java.util.function.Supplier.
                  out     two words [odd.jar]: broken: META-INF/services/java.util.function.Supplier has a line that is no class name: write one name a line, in UTF-8
                """, suppliers.explain()));
    }

    @Test
    void twoJarsThatClaimOneKeyGiveOneAnswerInEitherOrder() throws IOException {
        Path first = jar("a.jar", "$Omega");
        Path second = jar("z.jar", "$Alpha");
        for (List<Path> order : List.of(List.of(first, second), List.of(second, first))) {
            with(order, suppliers -> assertEquals("Alpha", suppliers.key("k").call(Supplier::get)));
        }
    }

    @Test
    void aJdbcDriverIsSelectableAsItIs() throws SQLException {
        try (Patchbay own = Patchbays.builder(org.postgresql.Driver.class).open()) {
            assertTrue(own.select(java.sql.Driver.class)
                    .named("org.postgresql.Driver")
                    .<Boolean, SQLException>call(driver -> driver.acceptsURL("jdbc:postgresql:shop")));
        }
    }

    @Test
    void aDescriptorIsFoundInAJarWithNoHeaderAndNoEntryForItsFolder() throws IOException {
        Path jar = Files.write(
                folder.resolve("bare.jar"),
                new Jar()
                        .entry("META-INF/", "")
                        .fixture("listed")
                        .entry(
                                "OSGI-INF/a.xml",
                                "<component name='a'><service><provide interface='java.util.function.Supplier'/></service><implementation class='"
                                        + LISTED + "$Alpha'/></component>")
                        .bytes());
        with(List.of(jar), all -> assertEquals("a", names(all)));
    }
}
