package com.example.prices;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The shop's fat jar, called over HTTP from several threads while its plugin comes, is swapped 50 times, and goes. */
class ShopIT {
    private static final int SWAPS = 50;
    private static final String FLAT = "200 {\"cents\":1000}";
    private static final String LISTED = "200 {\"item\":\"tea\",\"cents\":405}";

    private final HttpClient http =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();
    private final Set<String> answers = ConcurrentHashMap.newKeySet();
    private volatile boolean over;

    @TempDir
    Path folder;

    @Test
    @Timeout(300)
    void noRequestFails() throws Exception {
        Path plugins = Files.createDirectory(folder.resolve("plugins"));
        Process shop = new ProcessBuilder(
                        Path.of(System.getProperty("java.home"), "bin", "java").toString(),
                        "-XX:TieredStopAtLevel=1",
                        "-jar",
                        Path.of("../target/shop-app.jar").toAbsolutePath().toString(),
                        "--server.port=0",
                        "--patchbay.grace.millis=300")
                .directory(folder.toFile())
                .redirectErrorStream(true)
                .redirectOutput(folder.resolve("log").toFile())
                .start();
        ExecutorService callers = Executors.newCachedThreadPool();
        try {
            URI shopUrl = URI.create("http://127.0.0.1:" + awaitLog(shop, "started on port (\\d+)"));
            awaitLog(shop, "(Started Shop)");
            List<Future<?>> load = new ArrayList<>();
            for (int i = 0; i < 4; i++) {
                load.add(callers.submit(() -> callUntilOver(shopUrl)));
            }
            awaitAnswer(shopUrl, FLAT);
            publish(plugins, 1, "cents");
            awaitAnswer(shopUrl, LISTED);
            for (int version = 2; version <= SWAPS + 1; version++) {
                publish(plugins, version, "cents");
                awaitLog(shop, "(updated to \\S+ " + version + "\\.0\\.0)");
            }
            publish(plugins, 99, "sense");
            awaitLog(shop, "(price-list\\.jar is not used: .*failed to activate.*SENSE)");
            assertEquals(LISTED, get(shopUrl, "/price/tea"));
            while (loadersIn(shop) > 1) {
                jcmd(shop, "GC.run");
            }
            assertEquals(1, loadersIn(shop));
            Files.delete(plugins.resolve("price-list.jar"));
            awaitAnswer(shopUrl, FLAT);
            over = true;
            for (Future<?> caller : load) {
                caller.get();
            }
            answers.removeAll(Set.of(FLAT, LISTED));
            assertEquals(Set.of(), answers);
        } finally {
            callers.shutdownNow();
            shop.destroy();
            shop.waitFor();
        }
    }

    private int callUntilOver(URI shop) throws Exception {
        int calls = 0;
        do {
            answers.add(get(shop, "/price/tea"));
            calls++;
        } while (!over);
        return calls;
    }

    private String get(URI shop, String path) throws Exception {
        HttpResponse<String> response =
                http.send(HttpRequest.newBuilder(shop.resolve(path)).build(), HttpResponse.BodyHandlers.ofString());
        return response.statusCode() + " " + response.body();
    }

    private long loadersIn(Process shop) throws Exception {
        return jcmd(shop, "VM.classloader_stats")
                .lines()
                .filter(line -> line.contains("PluginClassLoader"))
                .count();
    }

    private static String jcmd(Process shop, String command) throws Exception {
        String tool = Path.of(System.getProperty("java.home"), "bin", "jcmd").toString();
        Process jcmd = new ProcessBuilder(tool, Long.toString(shop.pid()), command).start();
        return new String(jcmd.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    }

    private void awaitAnswer(URI shop, String wanted) throws Exception {
        for (String answer = ""; !answer.equals(wanted); answers.add(answer)) {
            answer = get(shop, "/price/tea");
        }
    }

    private String awaitLog(Process shop, String pattern) throws Exception {
        while (true) {
            String log = new String(Files.readAllBytes(folder.resolve("log")), StandardCharsets.UTF_8);
            Matcher found = Pattern.compile(pattern).matcher(log);
            if (found.find()) {
                return found.group(1);
            }
            assertFalse(shop.waitFor(50, TimeUnit.MILLISECONDS), log);
        }
    }

    /** Puts a version of the plugin into the folder, which reads its prices from a column of five letters. */
    private void publish(Path plugins, int version, String column) throws IOException {
        Path copy = Files.copy(Path.of("target/price-list-1.0.0.jar"), folder.resolve("next.jar"));
        try (FileSystem jar = FileSystems.newFileSystem(copy)) {
            Path manifest = jar.getPath("META-INF/MANIFEST.MF");
            Path code = jar.getPath(PriceList.class.getName().replace('.', '/') + ".class");
            Files.writeString(
                    manifest,
                    Files.readString(manifest).replace("Bundle-Version: 1.0.0", "Bundle-Version: " + version + ".0.0"));
            Files.writeString(
                    code, Files.readString(code, ISO_8859_1).replace("select cents", "select " + column), ISO_8859_1);
        }
        Files.move(copy, plugins.resolve("price-list.jar"), StandardCopyOption.ATOMIC_MOVE);
    }
}
