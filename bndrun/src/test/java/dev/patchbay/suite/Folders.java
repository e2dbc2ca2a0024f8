package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;

import dev.patchbay.Selection;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Comparator;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.function.Executable;

/** What the specs of the plugins folder share. They use the very folder that the suite itself runs from. */
abstract class Folders extends Spec {
    static final Path PLUGINS = Path.of(System.getProperty("test.plugins"));
    static final String NEEDY = "dev.patchbay.fixture.needy.Needy$";
    static final String IDLE =
            " It declares no provider, and no plugin names its classes. Unless it is a library, add @Component to a class, or list one in META-INF/services.";
    static final String STAYS = ". The version that is running stays.";
    static final Runnable PAUSE = Thread::yield;

    final Selection<Work> work = bay.select(Work.class);
    Set<Path> before;

    @BeforeEach
    void noteTheFolder() throws IOException {
        before = files();
        bay.configure(Map.of("grace.millis", 200));
        Life.CALLS_ON_THE_DEAD.set(0);
    }

    @AfterEach
    void restoreTheFolder() throws IOException {
        Life.ON_ACTIVATION.set(Life.FAIL_IF_TOLD);
        bay.configure(Map.of("grace.millis", 200));
        // The watcher has seen all go once it has seen a last one come and go.
        for (Path file : files()) {
            if (!before.contains(file) && !file.toString().matches(".*\\.(verdict|trial|patchbay-.*)")) {
                delete(file);
            }
        }
        drop("zz-last.jar", new Jar().entry("last", ""));
        Files.delete(PLUGINS.resolve("zz-last.jar"));
        await(() -> warnings.stream().anyMatch(message -> message.startsWith("uninstalled zz-last")));
        for (Path file : files()) {
            if (!before.contains(file)) {
                Files.deleteIfExists(file);
            }
        }
        awaitTheDrains();
    }

    static void awaitTheDrains() {
        await(() -> Thread.getAllStackTraces().keySet().stream()
                .noneMatch(thread -> thread.getName().equals("patchbay-drain")));
    }

    /** Whether a thread of a deployment is waiting for something. */
    static boolean waitsIn(String threadName) {
        return Thread.getAllStackTraces().entrySet().stream()
                .filter(thread -> thread.getKey().getName().equals(threadName))
                .flatMap(thread -> Stream.of(thread.getValue()))
                .anyMatch(frame -> frame.getClassName().endsWith(".lifecycle.Waits")
                        && frame.getMethodName().equals("pause"));
    }

    static void delete(Path tree) throws IOException {
        try (Stream<Path> files = Files.walk(tree)) {
            for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(file);
            }
        }
    }

    private static Set<Path> files() throws IOException {
        try (Stream<Path> files = Files.list(PLUGINS)) {
            return files.collect(Collectors.toSet());
        }
    }

    static Jar version(int number, String... parts) {
        return Jar.bundle("x", number)
                .puppet(
                        "job",
                        Work.class,
                        Stream.concat(Stream.of("tag=v" + number, "patchbay.key=x"), Stream.of(parts))
                                .toArray(String[]::new));
    }

    static Path library(String name) {
        return Path.of("target/test-libraries", name + ".jar");
    }

    static byte[] bytes(String library) {
        return assertDoesNotThrow(() -> Files.readAllBytes(library(library)));
    }

    /** A library of the application's own. */
    static byte[] shipped(String name) throws IOException {
        try (Stream<Path> jars = Files.list(Path.of("target/patchbay/lib"))) {
            return Files.readAllBytes(
                    jars.filter(jar -> jar.getFileName().toString().startsWith(name))
                            .findFirst()
                            .orElseThrow());
        }
    }

    String call(String key) {
        return work.key(key).call(one -> one.perform(PAUSE));
    }

    void put(String name, byte[] bytes) {
        assertDoesNotThrow(() -> Files.move(
                Files.write(PLUGINS.resolve(".copying"), bytes),
                PLUGINS.resolve(name),
                StandardCopyOption.ATOMIC_MOVE));
    }

    /** Puts a jar into the folder, and gives what is said of it. */
    String drop(String name, Jar jar) {
        return saidOf(name, () -> put(name, jar.bytes()));
    }

    String saidOf(String subject, Executable change) {
        int earlier = warnings.size();
        assertDoesNotThrow(change);
        Supplier<Optional<String>> said = () -> warnings.stream()
                .skip(earlier)
                .filter(message -> message.contains(subject))
                .findFirst();
        await(() -> said.get().isPresent());
        return said.get().orElseThrow().replace(PLUGINS + File.separator, "");
    }
}
