package dev.patchbay.bench;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.Lease;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugin;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** Calls written as the docs show them, each against {@link #keyed}. */
public class Inline extends Shuffled {
    private record Words(String key, String unknown, String name, String filter) {}

    private final Map<String, Op> map = new HashMap<>();
    private Op fallback;
    private Selection<Op> ops;
    private Selection<Op> withDefault;
    private Selection<Op> decorated;
    private Selection<Op> intercepted;
    private Selection<Op> inFolder;
    private Selection<Op> onTrial;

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
}
