package dev.patchbay.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.patchbay.Patchbay;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.fixture.storing.Storing;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.ref.WeakReference;
import java.net.URL;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What swaps and processes leave behind. The system properties {@code swaps} and {@code runtimes} vary it. */
class LeaksIT {
    private static final int SWAPS = Integer.getInteger("swaps", 8);
    private static final int FEW = 5;

    @TempDir
    Path scratch;

    private Path plugins;
    private Path temporary;

    @BeforeEach
    void makeFolders() throws IOException {
        plugins = Files.createDirectory(scratch.resolve("plugins"));
        temporary = Files.createDirectory(scratch.resolve("temporary"));
    }

    /** A plugin that embeds H2, asks DriverManager for it, and returns objects of its own. */
    private void deploy(int number) throws IOException {
        Map<String, byte[]> entries = new HashMap<>(Map.of(
                "lib/h2.jar",
                Files.readAllBytes(Checkout.TARGET.resolve("test-libraries/h2.jar")),
                "META-INF/services/" + Supplier.class.getName(),
                Storing.class.getName().getBytes(UTF_8),
                "number",
                Integer.toString(number).getBytes(UTF_8)));
        for (Class<?> type : List.of(Storing.class, Storing.Session.class)) {
            String path = type.getName().replace('.', '/') + ".class";
            entries.put(
                    path,
                    Files.readAllBytes(Checkout.TARGET.resolve("test-classes").resolve(path)));
        }
        try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(plugins.resolve(".next")))) {
            jar.setLevel(0);
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                jar.putNextEntry(new JarEntry(entry.getKey()));
                jar.write(entry.getValue());
            }
        }
        Files.move(plugins.resolve(".next"), plugins.resolve("store.jar"), StandardCopyOption.ATOMIC_MOVE);
    }

    private record Left(long loaders, long openFiles, long threads, long temporaryFiles) {
        boolean isWithin(Left other) {
            return loaders <= other.loaders
                    && openFiles <= other.openFiles
                    && threads <= other.threads
                    && temporaryFiles <= other.temporaryFiles;
        }
    }

    private Left left(List<WeakReference<ClassLoader>> loaders, Set<Thread> others) {
        System.gc();
        return new Left(
                loaders.stream().filter(loader -> !loader.refersTo(null)).count(),
                Stream.of(requireNonNullElse(new File("/proc/self/fd").listFiles(), new File[0]))
                        .filter(this::leadsToTheScratch)
                        .count(),
                Thread.getAllStackTraces().keySet().stream()
                        .filter(thread -> !others.contains(thread) && !isPooled(thread))
                        .count(),
                filesIn(temporary.toFile()));
    }

    /** Equinox's resolver has a pool, which starts and ends threads as it pleases. */
    private static boolean isPooled(Thread thread) {
        return thread.getName().startsWith("Equinox resolver");
    }

    private boolean leadsToTheScratch(File descriptor) {
        try {
            return Files.readSymbolicLink(descriptor.toPath()).startsWith(scratch);
        } catch (IOException closedMeanwhile) {
            return false;
        }
    }

    /** Equinox saves its own state now and then, in a few files whose number has nothing to do with the swaps. */
    private static long filesIn(File file) {
        if (file.getName().equals(".manager") || file.getName().startsWith("framework.info")) {
            return 0;
        }
        File[] inside = file.listFiles();
        return inside == null
                ? 1
                : Stream.of(inside).mapToLong(LeaksIT::filesIn).sum();
    }

    private static void await(BooleanSupplier condition, Supplier<Object> state) {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (!condition.getAsBoolean()) {
            assertTrue(System.nanoTime() < deadline, () -> state.get().toString());
            LockSupport.parkNanos(20_000_000);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    void manySwapsLeaveNoMoreThanAFew(String runtime) throws Exception {
        assumeTrue(runtime.matches(System.getProperty("runtimes", ".*")));
        deploy(0);
        Set<Thread> others = Thread.getAllStackTraces().keySet();
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        String before = System.setProperty("java.io.tmpdir", temporary.toString());
        try (Served served =
                new Served(runtime, temporary, Files.createDirectory(scratch.resolve("config")), plugins)) {
            Left afterAFew = null;
            for (int swap = 1; swap <= SWAPS; swap++) {
                served.each(
                        Supplier.class,
                        store -> loaders.add(
                                new WeakReference<>(store.get().getClass().getClassLoader())));
                deploy(swap);
                int said = swap;
                await(() -> served.said.size() == said, () -> served.said);
                if (swap == FEW) {
                    await(() -> left(loaders, others).loaders == 0 && !isBusy(), () -> left(loaders, others));
                    afterAFew = left(loaders, others);
                }
            }
            Left few = afterAFew;
            await(() -> left(loaders, others).isWithin(few), () -> left(loaders, others) + " against " + few);
            assertEquals(List.of(SWAPS, SWAPS), List.of(loaders.size(), (int) served.said.stream()
                    .filter(line -> line.startsWith("updated to store"))
                    .count()));
            System.out.printf("%s: after %d swaps %s, after %d %s%n", runtime, FEW, few, SWAPS, left(loaders, others));
        } finally {
            System.setProperty("java.io.tmpdir", before);
        }
    }

    private static boolean isBusy() {
        return Thread.getAllStackTraces().keySet().stream()
                .anyMatch(thread -> thread.getName().matches("patchbay-(drain|remains|deploy)"));
    }

    /** Never closes its Patchbay, and calls a plugin in a shutdown hook, once Patchbay's own has ended. */
    static final class Application {
        private Application() {}

        public static void main(String[] words) throws IOException {
            Patchbay bay = Patchbays.builder(Application.class)
                    .plugins(Path.of("plugins"))
                    .open();
            Class<?> type = bay.<Supplier<?>>select(Supplier.class)
                    .call(store -> store.get().getClass());
            URL resource = type.getResource("/number");
            Thread main = Thread.currentThread();
            Runtime.getRuntime().addShutdownHook(new Thread(() -> {
                while (main.getState() != Thread.State.WAITING
                        || Thread.getAllStackTraces().keySet().stream()
                                .anyMatch(thread -> thread.getName().equals("patchbay-scratch"))) {
                    Thread.yield();
                }
                try (InputStream in = resource.openStream()) {
                    System.out.println(new String(in.readAllBytes(), UTF_8));
                } catch (IOException e) {
                    System.out.println(e);
                }
            }));
            System.out.println("open");
            System.exit(System.in.read() + 1);
        }
    }

    private Command application() throws Exception {
        String path = Stream.of(Application.class, Patchbay.class, Patchbays.class, org.osgi.framework.Bundle.class)
                .map(type -> Checkout.jarOf(type).toString())
                .collect(joining(File.pathSeparator));
        Command command = new Command(
                scratch,
                Map.of(),
                List.of(Command.JAVA, "-Djava.io.tmpdir=" + temporary, "-cp", path, Application.class.getName()));
        command.await(() -> command.out().contains("open"));
        return command;
    }

    private Command shell() throws Exception {
        Command command = Command.patchbay(
                scratch, Map.of("JAVA_OPTS", "-Djava.io.tmpdir=" + temporary), "shell --plugins plugins");
        command.type("echo open").await(() -> command.out().contains("open"));
        return command;
    }

    private Set<String> folders() {
        return Set.of(temporary.toFile().list());
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void copiesLastThroughAShutdownAndThoseOfAKilledProcessGoAtALaterStart(boolean launcher) throws Exception {
        deploy(7);
        try (Command living = launcher ? shell() : application()) {
            Set<String> alive = folders();
            try (Command killed = launcher ? shell() : application()) {
                killed.process.destroyForcibly().waitFor();
            }
            Set<String> left = new HashSet<>(folders());
            assertTrue(left.removeAll(alive) && !left.isEmpty());
            try (Command later = launcher ? shell() : application()) {
                later.await(() -> Collections.disjoint(left, folders()));
                later.end().okOut();
            }
            assertEquals(alive, folders());
            assertEquals(launcher ? "open" : "open\n7", living.end().okOut());
        }
        assertEquals(Set.of(), folders());
    }
}
