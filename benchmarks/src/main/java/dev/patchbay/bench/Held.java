package dev.patchbay.bench;

import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Threads;

/** Calls through selections and proxies that the caller keeps. */
public class Held extends Shuffled {
    private record Both(Selection<Op> selection, Op proxy) {}

    /** One engine for all threads. */
    @State(Scope.Benchmark)
    public static class Shared {
        Selection<Op> all;
        Selection<Op> one;

        @Setup
        public void find() {
            all = Patchbays.open(Held.class).select(Op.class);
            one = all.key("op-1");
        }
    }

    @Setup
    public void hold(Shared shared) {
        shuffle(IntStream.range(0, Generator.COUNT)
                .mapToObj(i -> shared.all.key("op-" + i))
                .map(selection -> new Both(selection, selection.proxy()))
                .toList());
    }

    @Benchmark
    public int call() {
        return ((Both) next()).selection().call(op -> op.apply(1));
    }

    @Benchmark
    public int proxy() {
        return ((Both) next()).proxy().apply(1);
    }

    @Benchmark
    public int oneThread(Shared shared) {
        return shared.one.call(op -> op.apply(1));
    }

    @Benchmark
    @Threads(2)
    public int twoThreads(Shared shared) {
        return oneThread(shared);
    }
}
