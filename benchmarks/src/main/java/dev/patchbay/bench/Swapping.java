package dev.patchbay.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAccumulator;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.IntConsumer;
import java.util.function.IntSupplier;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.logging.LogManager;
import org.pf4j.DefaultPluginManager;
import org.pf4j.PluginManager;

/** A plugins folder beside PF4J's: what callers meet while a plugin is replaced, and the start with 20 plugins. */
public final class Swapping {
    static final Path OURS = Path.of("providers/patchbay-plugins");
    static final Path THEIRS = Path.of("providers/pf4j-plugins");
    private static final int PLUGINS = 20;
    private static final int SWAPS = 50;

    public static void main(String[] arguments) throws Exception {
        for (int i = 0; i < PLUGINS; i++) {
            write(OURS, i, 1);
            write(THEIRS, i, 1);
        }
        Processes.compare(
                "JVM start to first call, with " + PLUGINS + " plugins",
                30,
                Map.of(
                        "Patchbay",
                                Processes.java(
                                        "patchbay-api|patchbay-consumer|osgi.core|pf4j|spring-plugin",
                                        false,
                                        WithPatchbay.class),
                        "PF4J",
                                Processes.java(
                                        "pf4j|semver|slf4j-api|slf4j-nop|spring-plugin", false, WithPf4j.class)));
        LogManager.getLogManager().reset();
        try (Patchbay bay = Patchbays.builder(Swapping.class).plugins(OURS).open()) {
            Selection<Op> op = bay.select(Op.class).key("op-0");
            measure("Patchbay", () -> op.call(one -> one.apply(1)), version -> {
                write(OURS, 0, version);
                while (!op.providers().get(0).origin().endsWith(" " + version + ".0.0")) {
                    LockSupport.parkNanos(1_000_000);
                }
            });
        }
        PluginManager manager = new DefaultPluginManager(THEIRS);
        manager.loadPlugins();
        manager.startPlugins();
        measure("PF4J", () -> manager.getExtensions(Op.class, "op0").get(0).apply(1), version -> {
            manager.unloadPlugin("op0");
            manager.startPlugin(manager.loadPlugin(write(THEIRS, 0, version)));
        });
    }

    /** One jar that both take: a services file and a PF4J index, and a manifest with PF4J's headers. */
    static Path write(Path folder, int number, int version) {
        Manifest manifest = new Manifest();
        Map.of(
                        "Manifest-Version",
                        "1.0",
                        "Plugin-Id",
                        "op" + number,
                        "Plugin-Version",
                        version + ".0.0",
                        "Implementation-Version",
                        version + ".0.0")
                .forEach(manifest.getMainAttributes()::putValue);
        String className = "ops.Op" + number;
        String classFile = className.replace('.', '/') + ".class";
        try {
            Path hidden = Files.createDirectories(folder).resolve(".next");
            try (JarOutputStream jar = new JarOutputStream(Files.newOutputStream(hidden), manifest)) {
                for (String index : List.of("META-INF/extensions.idx", "META-INF/services/" + Op.class.getName())) {
                    jar.putNextEntry(new JarEntry(index));
                    jar.write(className.getBytes(UTF_8));
                }
                jar.putNextEntry(new JarEntry(classFile));
                Files.copy(Path.of("providers/many", classFile), jar);
            }
            return Files.move(hidden, folder.resolve("op" + number + ".jar"), StandardCopyOption.ATOMIC_MOVE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Two threads call, each 0.1 ms after its last call, while the plugin is swapped five times a second. */
    private static void measure(String who, IntSupplier call, IntConsumer swap) throws InterruptedException {
        LongAdder calls = new LongAdder();
        LongAdder lost = new LongAdder();
        LongAccumulator longest = new LongAccumulator(Math::max, 0);
        call.getAsInt();
        ExecutorService callers = Executors.newCachedThreadPool();
        for (int i = 0; i < 2; i++) {
            callers.execute(() -> {
                while (!Thread.currentThread().isInterrupted()) {
                    long start = System.nanoTime();
                    try {
                        call.getAsInt();
                    } catch (RuntimeException | LinkageError e) {
                        lost.increment();
                    }
                    longest.accumulate(System.nanoTime() - start);
                    calls.increment();
                    LockSupport.parkNanos(100_000);
                }
            });
        }
        for (int version = 2; version < 2 + SWAPS; version++) {
            long start = System.nanoTime();
            swap.accept(version);
            LockSupport.parkNanos(start + 200_000_000 - System.nanoTime());
        }
        callers.shutdownNow();
        callers.awaitTermination(1, TimeUnit.MINUTES);
        System.out.printf(
                "%-9s %d swaps: %d calls, %d lost, the longest %.1f ms%n",
                who, SWAPS, calls.sum(), lost.sum(), longest.get() / 1e6);
    }

    /** Starts, loads the plugins and calls one. */
    public static final class WithPatchbay {
        public static void main(String[] arguments) {
            System.exit(Patchbays.builder(WithPatchbay.class)
                    .plugins(Path.of("providers/patchbay-plugins"))
                    .open()
                    .select(Op.class)
                    .key("op-10")
                    .call(op -> op.apply(-10)));
        }
    }

    /** The same, with PF4J. */
    public static final class WithPf4j {
        public static void main(String[] arguments) {
            PluginManager manager = new DefaultPluginManager(Path.of("providers/pf4j-plugins"));
            manager.loadPlugins();
            manager.startPlugins();
            for (Op op : manager.getExtensions(Op.class)) {
                if (op.supports("op-10")) {
                    System.exit(op.apply(-10));
                }
            }
            System.exit(1);
        }
    }
}
