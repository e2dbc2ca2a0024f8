package dev.patchbay.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;

/** A process of the test's own. Its streams go to files, so that a test can wait for what it prints. */
final class Command implements AutoCloseable {
    static final String JAVA =
            Path.of(System.getProperty("java.home"), "bin", "java").toString();

    final Process process;
    private final Path out;
    private final Path err;

    record Result(int status, String out, String err) {
        String lastError() {
            return err.substring(err.stripTrailing().lastIndexOf('\n') + 1).strip();
        }

        String okOut() {
            assertEquals(0, status, this::toString);
            return out.strip();
        }
    }

    Command(Path directory, Map<String, String> environment, List<?> words) throws IOException {
        out = Files.createTempFile("out", ".txt");
        err = Files.createTempFile("err", ".txt");
        ProcessBuilder builder = new ProcessBuilder(
                        words.stream().map(Object::toString).toList())
                .directory(directory.toFile())
                .redirectOutput(out.toFile())
                .redirectError(err.toFile());
        builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
        // Few of these processes live long enough for the second JIT tier to pay.
        builder.environment().put("JAVA_OPTS", "-XX:TieredStopAtLevel=1");
        builder.environment().put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC");
        builder.environment()
                .put("XDG_CACHE_HOME", Checkout.TARGET.resolve("cache").toString());
        builder.environment()
                .put("PATH", Path.of("src/test/bin").toAbsolutePath() + File.pathSeparator + System.getenv("PATH"));
        builder.environment().putAll(environment);
        process = builder.start();
    }

    /** Starts the launcher, with words that have no spaces in them. */
    static Command patchbay(Path directory, String words) throws IOException {
        return patchbay(directory, Map.of(), words);
    }

    static Command patchbay(Path directory, Map<String, String> environment, String words) throws IOException {
        return new Command(
                directory,
                environment,
                Stream.concat(Stream.of(Checkout.ROOT.resolve("patchbay")), Stream.of(words.split(" +")))
                        .toList());
    }

    static Result run(Path directory, Object... words) throws Exception {
        return new Command(directory, Map.of(), List.of(words)).end();
    }

    Command type(String text) throws IOException {
        process.getOutputStream().write((text + "\n").getBytes(UTF_8));
        process.getOutputStream().flush();
        return this;
    }

    String out() throws IOException {
        return new String(Files.readAllBytes(out), UTF_8);
    }

    String err() throws IOException {
        return new String(Files.readAllBytes(err), UTF_8);
    }

    void await(Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (!condition.call()) {
            if (process.waitFor(10, TimeUnit.MILLISECONDS) || System.nanoTime() > deadline) {
                assertTrue(condition.call(), "it printed:\n" + out() + err());
            }
        }
    }

    /** Ends its input, and waits for it. */
    Result end() throws Exception {
        process.getOutputStream().close();
        return result();
    }

    Result result() throws Exception {
        try (this) {
            assertTrue(process.waitFor(8, TimeUnit.MINUTES), "it never ended");
            return new Result(process.exitValue(), out(), err());
        }
    }

    @Override
    public void close() throws IOException {
        process.destroyForcibly();
        Files.deleteIfExists(out);
        Files.deleteIfExists(err);
    }
}
