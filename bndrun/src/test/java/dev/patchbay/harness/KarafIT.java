package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The features, in a real Karaf. That is large, so the run in it needs {@code -Dkaraf}. */
class KarafIT {
    private static final String KARAF = "4.4.8";
    private static final Path FEATURES = Checkout.ROOT.resolve("integrations/karaf/src/main/feature/features.xml");

    @TempDir
    Path scratch;

    private Path home;
    private Command karaf;
    private int asked;

    private static String features() throws IOException {
        return Files.readString(FEATURES).replace("${project.version}", Checkout.VERSION);
    }

    @Test
    void theFeaturesHaveTheDistributionsBundlesButForThoseOfKarafItself() throws IOException {
        assertEquals(
                Checkout.DISTRIBUTION.jars("lib").stream()
                        .map(jar -> jar.getFileName().toString())
                        .filter(name -> !name.matches("(osgi|org.osgi|slf4j).*"))
                        .sorted()
                        .toList(),
                Pattern.compile("mvn:[^/]+/([^/]+)/([^<]+)<")
                        .matcher(features())
                        .results()
                        .map(url -> url.group(1) + "-" + url.group(2) + ".jar")
                        .sorted()
                        .toList());
    }

    private void publish(String group, String artifact, String version, Path jar) throws IOException {
        Files.copy(
                jar,
                Files.createDirectories(
                                home.resolve("system/" + group.replace('.', '/') + "/" + artifact + "/" + version))
                        .resolve(artifact + "-" + version + ".jar"));
    }

    /** It listens on no port. */
    private void unpack() throws Exception {
        Command.run(
                        scratch,
                        Path.of(System.getProperty("test.maven"), "bin", "mvn"),
                        "-B",
                        "-q",
                        "-Dmaven.repo.local=" + System.getProperty("test.repository"),
                        "org.apache.maven.plugins:maven-dependency-plugin:3.8.1:unpack",
                        "-Dartifact=org.apache.karaf:apache-karaf:" + KARAF + ":tar.gz",
                        "-DoutputDirectory=.")
                .okOut();
        home = scratch.resolve("apache-karaf-" + KARAF);
        Path boot = home.resolve("etc/org.apache.karaf.features.cfg");
        Files.writeString(boot, Files.readString(boot).replaceAll(" +(ssh|management)/.*\\R", ""));
        Files.writeString(
                home.resolve("etc/custom.properties"),
                "\nkaraf.shutdown.port=-1\nkaraf.delay.console=true\n",
                StandardOpenOption.APPEND);
        // The jars under test go before any that were installed earlier.
        for (Path jar : Checkout.DISTRIBUTION.jars("lib")) {
            String name = jar.getFileName().toString().replace("-" + Checkout.VERSION + ".jar", "");
            if (name.startsWith("patchbay-")) {
                publish("dev.patchbay", name, Checkout.VERSION, jar);
            }
        }
        publish("test", "driver", "1", Fixtures.bundle(scratch.resolve("driver.jar"), "fixture.driver"));
        for (String version : List.of("1", "2")) {
            publish(
                    "test",
                    "greeter",
                    version,
                    Fixtures.bundle(
                            scratch.resolve("greeter.jar"),
                            "fixture.greeter",
                            "Bundle-SymbolicName",
                            "greeter",
                            "Bundle-Version",
                            version));
        }
        Files.writeString(
                scratch.resolve("features.xml"),
                features()
                        .replace(
                                "</features>",
                                "<feature name='greeting'><bundle>mvn:test/driver/1</bundle><bundle>mvn:test/greeter/1</bundle></feature></features>"));
    }

    private void start() throws Exception {
        karaf = new Command(home, Map.of("JAVA_HOME", System.getProperty("java.home")), List.of("sh", "bin/karaf"));
        karaf.await(() -> karaf.out().contains("karaf@root"));
        // Its prompt may come before its commands do.
        while (!karaf.out().contains("itisup")) {
            int before = karaf.out().length();
            karaf.type("feature:list | shell:wc -l; shell:printf 'itis%s' up")
                    .await(() -> karaf.out().substring(before).matches("(?s).*(itisup|Command not found).*"));
        }
    }

    private String ask(String line) throws Exception {
        int before = karaf.out().length();
        String mark = "done" + ++asked;
        karaf.type(line).type("shell:printf 'do%s' ne" + asked).await(() -> karaf.out()
                .contains(mark));
        return karaf.out().substring(before);
    }

    private void expect(String answer, String line) throws Exception {
        String said = ask(line);
        assertTrue(said.contains(answer), said + karaf.err());
    }

    @Test
    @Timeout(240)
    void aFileIsLoadedAndAFeaturesBundleIsSwappedForGood() throws Exception {
        assumeTrue(Boolean.getBoolean("karaf"), "it fetches Karaf: add -Dkaraf");
        unpack();
        Path orders = Checkout.ROOT.resolve("examples/orders");
        String load = "patchbay:run " + orders.resolve("orders.csv") + " --schema "
                + orders.resolve("orders.schema.json") + " --to " + scratch.resolve("orders.db");
        start();
        try {
            ask("feature:repo-add " + scratch.resolve("features.xml").toUri());
            ask("feature:install patchbay-pipeline greeting");
            karaf.await(() -> ask("test:round").contains("[v1]"));
            assertTrue((ask(load) + karaf.err()).contains("read 3, stored 3, rejected 0"), karaf.out() + karaf.err());
            ask("test:load");
            expect("updated to greeter 2.0.0, from mvn:test/greeter/2.", "patchbay:swap mvn:test/greeter/2");
            expect("[[v1], [v2]]", "test:seen");
            karaf.type("system:shutdown -f").result();
            start();
            karaf.await(() -> ask("test:round").contains("[v"));
            expect("[v2]", "test:round");
            expect("[2.0.0 active]", "test:greeters");
            assertTrue((ask(load) + karaf.err()).contains("read 3, stored 3, rejected 0"), karaf.out() + karaf.err());
        } finally {
            karaf.close();
        }
    }
}
