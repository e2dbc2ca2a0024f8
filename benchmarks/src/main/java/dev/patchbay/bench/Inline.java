package dev.patchbay.bench;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.Lease;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugin;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.micrometer.PatchbayMetrics;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;

/** Calls written as the docs show them, each against {@link #keyed}. */
public class Inline extends Shuffled {
    private record Words(String key, String unknown, String name, String filter) {}

    private final Map<String, Op> map = new HashMap<>();
    private final Map<String, Timer> timers = new HashMap<>();
    private Op fallback;
    private Selection<Op> ops;
    private Selection<Op> withDefault;
    private Selection<Op> decorated;
    private Selection<Op> intercepted;
    private Selection<Op> inFolder;
    private Selection<Op> onTrial;
    private Selection<Op> filtered;
    private Selection<Op> metered;
    private Timer timer;

    @Setup
    public void find() throws Exception {
        shuffle(IntStream.range(0, Generator.COUNT)
                .mapToObj(i -> new Words("op-" + i, "no-" + i, "ops.Op" + i, "(patchbay.key=op-" + i + ")"))
                .toList());
        for (int i = 0; i < Generator.COUNT; i++) {
            map.put("op-" + i, (Op) Generator.create(Inline.class.getClassLoader(), "ops.Op" + i));
        }
        fallback = map.get("op-0");
        ops = Patchbays.builder(Inline.class).open().select(Op.class);
        withDefault = ops.orElse(fallback);
        decorated = wrapped(Decorator.class, (Decorator<Op>) (inner, provider) -> new Doubling(inner));
        intercepted = wrapped(Interceptor.class, (Interceptor<Op>) Interceptor.Invocation::proceed);

        filtered = ops.where("(patchbay.key=*)");
        Patchbay measured = Patchbays.builder(Inline.class).open();
        new PatchbayMetrics(new SimpleMeterRegistry()).register(measured);
        metered = measured.select(Op.class);
        MeterRegistry registry = new SimpleMeterRegistry();
        for (String key : map.keySet()) {
            timers.put(key, registry.timer("calls", "key", key));
        }
        timer = registry.timer("calls", "key", "any");
        inFolder = withFolder().select(Op.class);
        Patchbay trying = withFolder();
        trying.configure(Map.of(
                "swap.trial.percent", 10, "swap.trial.calls", Integer.MAX_VALUE, "swap.trial.millis", 3_600_000));
        Path next = Files.copy(
                Generator.jar("ops"),
                Files.createTempDirectory(Path.of("providers"), "next").resolve("ops-2.jar"));
        try (FileSystem jar = FileSystems.newFileSystem(next)) {
            Files.writeString(jar.getPath("news.txt"), "other bytes");
        }
        trying.plugins().deploy(next);
        if (trying.plugins().list().stream().noneMatch(plugin -> plugin.state() == Plugin.State.ON_TRIAL)) {
            throw new IllegalStateException(
                    "There is no trial: " + trying.plugins().list());
        }
        onTrial = trying.select(Op.class);
    }

    private static Patchbay withFolder() throws IOException {
        Path folder = Files.createTempDirectory(Path.of("providers"), "folder");
        Files.copy(Generator.jar("ops"), folder.resolve("ops.jar"));
        ClassLoader withoutProviders = new ClassLoader(ClassLoader.getPlatformClassLoader()) {
            @Override
            protected Class<?> findClass(String name) throws ClassNotFoundException {
                return Class.forName(name.startsWith("ops.") ? "hidden" : name);
            }
        };
        return Patchbays.builder(Inline.class)
                .classLoader(withoutProviders)
                .plugins(folder)
                .open();
    }

    private static <W> Selection<Op> wrapped(Class<W> kind, W wrapper) {
        Patchbay bay = Patchbays.builder(Inline.class).open();
        bay.register(kind, wrapper, Map.of("patchbay.handles", Op.class));
        return bay.select(Op.class);
    }

    private record Doubling(Op inner) implements Op {
        @Override
        public int apply(int value) {
            return inner.apply(value) / 2;
        }

        @Override
        public boolean supports(String key) {
            return inner.supports(key);
        }
    }

    private Words words() {
        return (Words) next();
    }

    @Benchmark
    public int hashMap() {
        return map.get(words().key).apply(1);
    }

    @Benchmark
    public int keyed() {
        return ops.key(words().key).call(op -> op.apply(1));
    }

    @Benchmark
    public int inFolder() {
        return inFolder.key(words().key).call(op -> op.apply(1));
    }

    @Benchmark
    public int onTrial() {
        return onTrial.key(words().key).call(op -> op.apply(1));
    }

    @Benchmark
    public int orElse() {
        return ops.key(words().key).orElse(fallback).call(op -> op.apply(1));
    }

    @Benchmark
    public int unknownKey() {
        return withDefault.key(words().unknown).call(op -> op.apply(1));
    }

    @Benchmark
    public int named() {
        return ops.named(words().name).call(op -> op.apply(1));
    }

    @Benchmark
    public int where() {
        return ops.where(words().filter).call(op -> op.apply(1));
    }

    @Benchmark
    public int decorated() {
        return decorated.key(words().key).call(op -> op.apply(1));
    }

    @Benchmark
    public int intercepted() {
        return intercepted.key(words().key).call(op -> op.apply(1));
    }

    @Benchmark
    public int lease() {
        try (Lease<Op> lease = ops.key(words().key).lease()) {
            return lease.get().apply(1);
        }
    }

    @Benchmark
    public int leaseInFolder() {
        try (Lease<Op> lease = inFolder.key(words().key).lease()) {
            return lease.get().apply(1);
        }
    }

    /** Takes up the places that a thread has for its first few leases. */
    @State(Scope.Thread)
    public static class ManyLeases {
        private final List<Lease<Op>> open = new ArrayList<>();

        @Setup
        public void take(Inline calls) {
            for (int i = 0; i < 8; i++) {
                open.add(calls.ops.key("op-0").lease());
            }
        }
    }

    /** The general kind of lease, to show what the quick kind is worth. */
    @Benchmark
    public int leaseAmongMany(ManyLeases others) {
        return lease();
    }

    /** Under a filter, a key goes through the general cache. That shows what the table of keys is worth. */
    @Benchmark
    public int keyedByTheGeneralCache() {
        return filtered.key(words().key).call(op -> op.apply(1));
    }

    @Benchmark
    public int withMetrics() {
        return metered.key(words().key).call(op -> op.apply(1));
    }

    /** A keyed call that is timed by hand, with one timer for all keys. */
    @Benchmark
    public int withOneTimer() {
        return timer.record(this::keyed);
    }

    /** The same with a timer for each key, which tells what the metrics do. */
    @Benchmark
    public int withTimers() {
        String key = words().key;
        return timers.get(key).record(() -> (int) ops.key(key).call(op -> op.apply(1)));
    }
}
