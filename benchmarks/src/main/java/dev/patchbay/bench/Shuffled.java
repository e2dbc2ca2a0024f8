package dev.patchbay.bench;

import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/** The settings of all benchmarks of calls, and their walk through inputs in a shuffled order. */
@State(Scope.Thread)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 4, time = 1)
@Measurement(iterations = 5, time = 1)
@Fork(
        value = 3,
        jvmArgsAppend = {"-Xms512m", "-Xmx512m", "-XX:+AlwaysPreTouch", "--add-opens=java.base/java.net=ALL-UNNAMED"})
public abstract class Shuffled {
    private static final int LENGTH = 1 << 14;

    private final Object[] inputs = new Object[LENGTH];
    private int at;

    final void shuffle(List<?> values) {
        Arrays.setAll(inputs, i -> values.get(i % values.size()));
        Collections.shuffle(Arrays.asList(inputs), new Random(1));
    }

    /** Keys that equal the providers', as a caller's would, and are not the same objects. */
    final void shuffleKeys(int count) {
        shuffle(IntStream.range(0, count).mapToObj(i -> "op-" + i).toList());
    }

    final Object next() {
        return inputs[at++ & (LENGTH - 1)];
    }

    final String key() {
        return (String) next();
    }
}
