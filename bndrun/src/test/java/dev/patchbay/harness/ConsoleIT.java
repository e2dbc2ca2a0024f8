package dev.patchbay.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** The page: its server on each runtime, and what it shows in a real browser. Screenshots go to the build folder. */
class ConsoleIT {
    private static final Path V1 = Checkout.ROOT.resolve("examples/plugin/target/totals-1.0.0.jar");
    private static final Path V2 = Checkout.ROOT.resolve("examples/plugin/v2/target/totals-2.0.0.jar");

    @TempDir
    Path folder;

    private static URI address(Command console) throws Exception {
        console.await(() -> console.err().contains("/\n"));
        return URI.create(console.err().replaceFirst("(?s).*the console is at (\\S+).*", "$1"));
    }

    private static String ask(int port, String request, String... headers) throws IOException {
        try (Socket socket = new Socket("127.0.0.1", port)) {
            socket.getOutputStream()
                    .write((request + " HTTP/1.0\r\n" + String.join("\r\n", headers) + "\r\n\r\n").getBytes(UTF_8));
            return new String(socket.getInputStream().readAllBytes(), UTF_8).substring("HTTP/1.1 ".length());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    void itAnswersOnlyGetUnderALoopbackName(String runtime) throws Exception {
        try (Command console = Command.patchbay(folder, "--runtime " + runtime + " --console 0")) {
            int port = address(console).getPort();
            String own = "Host: localhost:" + port;
            assertTrue(ask(port, "GET /", own).contains("<title>Patchbay</title>"));
            String state = ask(port, "GET /?view=state", own);
            assertTrue(
                    state.contains(
                            "\"kind\":\"key\",\"label\":\"csv\",\"winner\":\"dev.patchbay.format.csv.CsvFormat ["),
                    state);
            assertTrue(state.contains("\"kind\":\"added\""), state);
            assertEquals(
                    List.of("403", "403", "405", "404", "400"),
                    Stream.of(
                                    ask(port, "GET /", "Host: localhost.example:" + port),
                                    ask(port, "GET /", "Accept: */*"),
                                    ask(port, "POST /", own),
                                    ask(port, "GET /x", own),
                                    ask(port, "GET /?view=explain&service=Nothing", own))
                            .map(answer -> answer.substring(0, 3))
                            .toList());
            assertEquals(
                    new Command.Result(
                            2,
                            "",
                            "patchbay: cannot serve the console on port " + port
                                    + ": Address already in use. Give --console another port, or 0 for any free one.\n"),
                    Command.patchbay(folder, "--console " + port).end());
            console.process.destroy();
            assertEquals(0, console.result().status());
        }
    }

    private static ChromeDriver browser() {
        File chromium = new File("/usr/bin/chromium");
        File driver = new File("/usr/bin/chromedriver");
        assumeTrue(
                chromium.canExecute() && driver.canExecute(),
                "it needs Chromium: install the packages chromium and chromium-driver");
        return new ChromeDriver(
                new ChromeDriverService.Builder().usingDriverExecutable(driver).build(),
                new ChromeOptions()
                        .setBinary(chromium)
                        .addArguments(
                                "--headless",
                                "--no-sandbox",
                                "--disable-dev-shm-usage",
                                "--disable-background-networking",
                                "--window-size=1280,960"));
    }

    private static String text(ChromeDriver browser, String id) {
        return browser.findElement(By.id(id)).getText();
    }

    private static void shoot(ChromeDriver browser, String name) throws IOException {
        Files.write(Checkout.TARGET.resolve(name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
    }

    @Test
    void thePageFollowsASwapAndARefusalAndKeepsTextAsText() throws Exception {
        Path plugins = Files.createDirectory(folder.resolve("plugins"));
        Files.copy(V1, plugins.resolve("totals-1.0.0.jar"));
        ChromeDriver browser = browser();
        try (Command console = Command.patchbay(folder, "--plugins plugins --console 0")) {
            browser.get(address(console).toString());
            console.await(() -> text(browser, "services").contains("com.example.totals 1.0.0"));
            browser.executeScript("window.neverReloaded = true");
            Files.copy(V2, plugins.resolve("totals-2.0.0.jar"));
            console.await(() -> text(browser, "timeline").contains("it replaces com.example.totals 1.0.0"));
            Files.writeString(plugins.resolve("totals-3.0.0.jar"), "oops");
            console.await(() -> text(browser, "timeline").contains("cut short or corrupt"));
            console.await(
                    () -> text(browser, "services").matches("(?s)Jars that are not used.*com.example.totals 2.0.0.*"));

            browser.findElement(By.xpath("//button[.//code='csv']")).click();
            console.await(() -> text(browser, "answer").contains("CsvFormat wins."));
            browser.executeScript("scrollTo(0, 0)");
            shoot(browser, "console-wide");
            String key = "<img src=x onerror=alert(1)>${x}";
            browser.findElement(By.name("key")).clear();
            browser.findElement(By.name("key")).sendKeys(key + "\n");
            console.await(() -> text(browser, "answer").contains("for key \"" + key + "\"."));
            assertEquals(List.of(), browser.findElements(By.tagName("img")));

            browser.manage().window().setSize(new Dimension(420, 1200));
            shoot(browser, "console-narrow");
            assertEquals(
                    true,
                    browser.executeScript(
                            "return window.neverReloaded && document.documentElement.scrollWidth <= innerWidth"));

            Files.write(plugins.resolve("many.jar"), thousandProviders());
            console.await(() -> text(browser, "services").contains("Show more (989 left)"));
            browser.findElement(By.id("filter")).sendKeys("<b>777");
            console.await(() -> text(browser, "services").matches("(?s)Enricher.*key <b>777\\s+p777 many 1.0.0"));

        } finally {
            browser.quit();
        }
    }

    @Test
    void thePageShowsATrialUntilItIsTakenBack() throws Exception {
        Path plugins = Files.createDirectory(folder.resolve("plugins"));
        Files.copy(V1, plugins.resolve("totals-1.0.0.jar"));
        Path next = Fixtures.bundle(
                folder.resolve("totals-3.0.0.jar"),
                "fixture.unlucky",
                "Bundle-SymbolicName",
                "com.example.totals",
                "Bundle-Version",
                "3.0.0");
        Files.writeString(folder.resolve("sound.jsonl"), "{\"quantity\":1}\n".repeat(300));
        Files.writeString(folder.resolve("unlucky.jsonl"), "{\"quantity\":13}\n".repeat(1000));
        Map<String, String> trials = Map.of(
                "JAVA_OPTS",
                "-XX:TieredStopAtLevel=1 -Dpatchbay.swap.trial.percent=10 -Dpatchbay.swap.trial.millis=600000");
        ChromeDriver browser = browser();
        try (Command shell = Command.patchbay(folder, trials, "--plugins plugins --console 0 shell")) {
            browser.get(address(shell).toString());
            shell.await(() -> text(browser, "plugins").contains("RUNNINGcom.example.totals 1.0.0"));
            Files.move(next, plugins.resolve(next.getFileName()));
            shell.await(() -> text(browser, "timeline").contains("it gets 10% of the calls"));
            shell.type("patchbay:run sound.jsonl --to sound.db");
            shell.await(
                    () -> text(browser, "plugins")
                            .matches(
                                    "(?s).*ON TRIAL.*3.0.0.*on trial\\s+0.0% failed 0 of [1-9].*running\\s+0.0% failed 0 of 2\\d\\d.*"));
            shoot(browser, "console-trial");
            shell.type("patchbay:run unlucky.jsonl --to unlucky.db --rejects rejects.jsonl");
            shell.await(() -> text(browser, "plugins")
                            .matches("(?s).*TURNED DOWN.*3.0.0.*lost its trial.*there is no price for 13.*")
                    && text(browser, "timeline").contains("TAKEN BACK"));
            shoot(browser, "console-taken-back");
        } finally {
            browser.quit();
        }
    }

    private byte[] thousandProviders() throws IOException {
        Path copy = Files.copy(V1, folder.resolve("many.jar"));
        try (FileSystem jar = FileSystems.newFileSystem(copy)) {
            StringBuilder components = new StringBuilder("<all xmlns:d='http://www.osgi.org/xmlns/scr/v1.3.0'>");
            for (int i = 0; i < 1000; i++) {
                components
                        .append("<d:component name='p%d'><property name='patchbay.key' value='&lt;b>%<d'/>"
                                .formatted(i))
                        .append("<service><provide interface='dev.patchbay.record.Enricher'/></service>")
                        .append("<implementation class='com.example.totals.Totals'/></d:component>");
            }
            Files.writeString(jar.getPath("OSGI-INF/com.example.totals.Totals.xml"), components + "</all>");
            Path manifest = jar.getPath("META-INF/MANIFEST.MF");
            Files.writeString(
                    manifest,
                    Files.readString(manifest).replace("SymbolicName: com.example.totals", "SymbolicName: many"));
        }
        return Files.readAllBytes(copy);
    }

    @Test
    void theFelixWebConsoleShowsTheSamePage() throws Exception {
        Path plugins = folder.resolve("plugins");
        Checkout.copyTree(Checkout.TARGET.resolve("web-console"), plugins);
        Files.copy(Checkout.jar("integrations/webconsole", "patchbay-webconsole"), plugins.resolve("tab.jar"));
        Files.copy(Checkout.jar("impl-bundles/console", "patchbay-console"), plugins.resolve("page.jar"));
        int port = Checkout.freePort();
        String options =
                "-XX:TieredStopAtLevel=1 -Dorg.apache.felix.http.host=127.0.0.1 -Dorg.osgi.service.http.port=" + port;
        try (Command shell = Command.patchbay(folder, Map.of("JAVA_OPTS", options), "--plugins plugins shell")) {
            shell.type("echo up").await(() -> shell.out().contains("up"));
            String[] headers = {
                "Host: localhost",
                "Authorization: Basic " + Base64.getEncoder().encodeToString("admin:admin".getBytes(UTF_8))
            };
            String tab = "GET /system/console/patchbay";
            shell.await(() -> ask(port, tab, headers).contains("src='/system/console/patchbay/bay.page'"));
            assertTrue(ask(port, tab + "/bay.page", headers).contains("\r\n\r\n<!doctype html>"));
            String answer = ask(port, tab + "/bay.page?view=explain&service=Format&key=%24%7BpluginRoot%7D", headers);
            assertTrue(answer.contains("for key \\\"${pluginRoot}\\\"."), answer);
        }
    }
}
