package dev.patchbay.bench;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** Calls and registrations, as the providers grow many. */
public class Growth extends Shuffled {
    @Param({"100", "1000", "10000"})
    public int providers;

    private final Map<String, Op> map = new HashMap<>();
    private ClassLoader empty;
    private Selection<Op> ops;

    @Setup
    public void fill() throws Exception {
        shuffleKeys(providers);
        ClassLoader loader = Generator.loader("ops");
        for (int i = 0; i < providers; i++) {
            map.put("op-" + i, (Op) Generator.create(loader, "ops.Op" + i % Generator.COUNT));
        }
        empty = new ClassLoader(null) {};
        ops = registerAll();
        // As in a program that has run for a while: every key has been used, and the collector has been by.
        map.keySet().forEach(key -> ops.key(key).run(op -> op.apply(1)));
        System.gc();
    }

    @Benchmark
    public int hashMap() {
        return map.get(key()).apply(1);
    }

    @Benchmark
    public int patchbay() {
        return ops.key(key()).call(op -> op.apply(1));
    }

    /** From an empty engine to the first call. */
    @Benchmark
    @OutputTimeUnit(TimeUnit.MILLISECONDS)
    public Selection<Op> registerAll() {
        Patchbay bay = Patchbays.builder(Growth.class).classLoader(empty).open();
        Selection<Op> all = bay.select(Op.class);
        map.forEach((key, op) -> bay.register(Op.class, op, Map.of("patchbay.key", key)));
        all.key("op-1").run(op -> op.apply(1));
        return all;
    }
}
