package dev.patchbay.bench;

import com.sun.management.OperatingSystemMXBean;
import com.sun.management.ThreadMXBean;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LongSummaryStatistics;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.logging.LogManager;
import java.util.stream.LongStream;

/** What a folder of 200 plugins costs while nothing changes, and how soon it then sees a change. */
public final class Idle {
    private static final int PLUGINS = 200;
    private static final int SECONDS = 60;
    private static final int CHANGES = 8;

    public static void main(String[] arguments) throws Exception {
        LogManager.getLogManager().reset();
        Path home = Files.createTempDirectory(Path.of("providers"), "idle");
        Path folder = Files.createDirectory(home.resolve("plugins"));
        for (int i = 0; i < PLUGINS; i++) {
            Swapping.write(folder, i, 1);
        }
        Path linked = Swapping.write(home, PLUGINS, 1);
        Files.createSymbolicLink(folder.resolve(linked.getFileName()), linked.toAbsolutePath());
        measureRest("Before Patchbay is opened");
        try (Patchbay bay = Patchbays.builder(Idle.class).plugins(folder).open()) {
            Selection<Op> ops = bay.select(Op.class);
            ops.each(op -> op.apply(1));
            measureRest("With the folder");
            LongSummaryStatistics added = new LongSummaryStatistics();
            LongSummaryStatistics unreported = new LongSummaryStatistics();
            for (int i = 1; i <= CHANGES; i++) {
                int number = PLUGINS + i;
                int version = i + 1;
                added.accept(millisUntil(() -> Swapping.write(folder, number, 1), () -> runs(ops, number, 1)));
                unreported.accept(
                        millisUntil(() -> Swapping.write(home, PLUGINS, version), () -> runs(ops, PLUGINS, version)));
            }
            System.out.printf("A new jar serves after %.0f ms, and %d at worst%n", added.getAverage(), added.getMax());
            System.out.printf(
                    "One that changes behind a link after %.0f ms, and %d at worst%n",
                    unreported.getAverage(), unreported.getMax());
        }
    }

    private static boolean runs(Selection<Op> ops, int number, int version) {
        return ops.key("op-" + number).providers().stream()
                .anyMatch(provider -> provider.origin().endsWith(" " + version + ".0.0"));
    }

    /** The whole process counts, with the JVM's own threads. */
    private static void measureRest(String when) {
        rest(10_000);
        OperatingSystemMXBean system = (OperatingSystemMXBean) ManagementFactory.getOperatingSystemMXBean();
        ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
        long[] ids = threads.getAllThreadIds();
        long bytes = sum(threads.getThreadAllocatedBytes(ids));
        long own = sum(threads.getThreadCpuTime(ids));
        long all = system.getProcessCpuTime();
        rest(SECONDS * 1000L);
        System.out.printf(
                "%s: %.2f%% of a core, of which Java's threads take %.2f%%; %d KB of garbage a second%n",
                when,
                (system.getProcessCpuTime() - all) / 1e7 / SECONDS,
                (sum(threads.getThreadCpuTime(ids)) - own) / 1e7 / SECONDS,
                (sum(threads.getThreadAllocatedBytes(ids)) - bytes) / 1000 / SECONDS);
    }

    private static long sum(long[] values) {
        return LongStream.of(values).filter(value -> value > 0).sum();
    }

    /** The pause lets the watcher come to rest, and the change fall early in its slow poll. */
    private static long millisUntil(Runnable change, BooleanSupplier seen) {
        rest(600);
        long start = System.nanoTime();
        change.run();
        while (!seen.getAsBoolean()) {
            rest(2);
        }
        return (System.nanoTime() - start) / 1_000_000;
    }

    private static void rest(long millis) {
        for (long end = System.nanoTime() + millis * 1_000_000; System.nanoTime() < end; ) {
            LockSupport.parkNanos(end - System.nanoTime());
        }
    }
}
