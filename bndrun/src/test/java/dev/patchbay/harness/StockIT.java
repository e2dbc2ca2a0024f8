package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The library in containers that it has not started. */
@Timeout(100)
class StockIT {
    @Retention(RetentionPolicy.RUNTIME)
    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox"})
    @interface InBoth {}

    @TempDir
    Path home;

    private Path version(int number, String fixture, String... more) throws Exception {
        return Fixtures.bundle(
                home.resolve("v" + number + ".jar"),
                "fixture." + fixture,
                Stream.concat(
                                Stream.of("Bundle-SymbolicName", "greeter", "Bundle-Version", number + ".0.0"),
                                Stream.of(more))
                        .toArray(String[]::new));
    }

    private static void assertRuns(int number, Stock stock) throws Exception {
        stock.shell.await(() -> !stock.ask("test:round").equals("[]"));
        assertEquals(
                "[v%d] [%<d.0.0 active]".formatted(number),
                stock.ask("test:round") + " " + stock.ask("test:greeters"),
                stock.shell.err());
    }

    @InBoth
    void aSwapOutlastsARestartAndAKillLeavesTheVersionThatServed(String runtime) throws Exception {
        try (Stock stock = new Stock(runtime, home, List.of(version(2, "greeter")))) {
            assertRuns(2, stock);
            stock.ask("test:load");
            stock.ask("patchbay:swap " + version(1, "greeter"));
            assertEquals("[[v1], [v2]]", stock.ask("test:seen"));
            stock.restart();
            assertRuns(1, stock);

            for (String exclusive : List.of("false", "true")) {
                stock.shell.type(
                        "patchbay:swap " + version(3, "greeter", "Hangs", "yes", "Patchbay-Exclusive", exclusive));
                stock.shell.await(() -> stock.shell.err().contains("it hangs"));
                stock.kill();
                assertRuns(1, stock);
            }

            stock.ask("test:hold");
            String said = stock.ask("patchbay:swap " + version(4, "greeter"));
            assertTrue(said.contains("It serves from a stand-in"), said + stock.shell.err());
            assertEquals("[v4]", stock.ask("test:round"));
            stock.kill();
            assertRuns(4, stock);
        }
    }

    @InBoth
    void whatASwapHasInstalledStaysThoughItIsStoppedButNotIfItNeverServed(String runtime) throws Exception {
        try (Stock stock = new Stock(runtime, home, List.of())) {
            stock.shell.type("patchbay:swap "
                    + version(
                            1, "greeter", "Hangs", "yes", "Bundle-Activator", "dev.patchbay.fixture.greeter.Greeter"));
            stock.shell.await(() -> stock.shell.err().contains("it hangs"));
            stock.kill();
            assertEquals("[]", stock.ask("test:greeters"));
            stock.ask("patchbay:swap " + version(2, "greeter"));
            stock.ask("test:halt");
            stock.restart();
            assertEquals("[2.0.0 stopped elsewhere]", stock.ask("test:greeters"));
        }
    }

    private Path blueprint(int number, String answer) throws Exception {
        Path xml = Files.writeString(home.resolve("beans.xml"), """
                <blueprint xmlns="http://www.osgi.org/xmlns/blueprint/v1.0.0">
                  <bean id="bean" class="dev.patchbay.fixture.bean.Bean"><argument value="%s"/></bean>
                  <service ref="bean" interface="java.util.function.Supplier">
                    <service-properties><entry key="patchbay.key" value="greeter"/></service-properties>
                  </service>
                </blueprint>""".formatted(answer));
        return version(number, "bean", "-includeresource", "OSGI-INF/blueprint/beans.xml=" + xml);
    }

    @InBoth
    void blueprintLosesNoCallInAnUpdateOrASwap(String runtime) throws Exception {
        List<Path> bundles = new ArrayList<>();
        Stream.of(
                        "slf4j-api",
                        "slf4j-nop",
                        "org.apache.aries.proxy",
                        "org.apache.aries.blueprint.api",
                        "org.apache.aries.blueprint.core")
                .forEach(name -> bundles.add(Stock.JARS.resolve(name + ".jar")));
        Checkout.DISTRIBUTION.jars("osgi/services").stream()
                .filter(jar -> jar.getFileName().toString().startsWith("asm"))
                .forEach(bundles::add);
        bundles.add(0, blueprint(1, "v1"));
        try (Stock stock = new Stock(runtime, home, bundles)) {
            assertRuns(1, stock);
            stock.ask("test:load");
            stock.ask("update 1 " + blueprint(2, "v2").toUri());
            assertRuns(2, stock);
            stock.ask("patchbay:swap " + blueprint(3, "v3"));
            assertRuns(3, stock);
            String said = stock.ask("patchbay:swap " + blueprint(4, "broken")) + stock.shell.err();
            assertTrue(said.contains("v4.jar is not used"), said);
            assertEquals("[[v1], [v2], [v3]]", stock.ask("test:seen"));
        }
    }
}
