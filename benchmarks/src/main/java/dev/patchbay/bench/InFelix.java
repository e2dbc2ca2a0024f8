package dev.patchbay.bench;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.launcher.Distribution;
import dev.patchbay.launcher.FrameworkHost;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.TearDown;
import org.osgi.framework.Bundle;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.util.tracker.ServiceTracker;

/** One call by key, with the engine and the providers as bundles. */
public class InFelix extends Shuffled {
    private final Map<String, Op> tracked = new ConcurrentHashMap<>();
    private FrameworkHost felix;
    private Selection<Op> ops;

    static FrameworkHost withProviders() throws Exception {
        Distribution distribution = new Distribution(Processes.HOME);
        FrameworkHost felix = new FrameworkHost(
                distribution,
                "felix",
                Files.createTempDirectory(Path.of("providers"), "felix"),
                Map.of(Constants.FRAMEWORK_SYSTEMPACKAGES_EXTRA, "dev.patchbay;version=1.2.0," + Generator.API));
        List<Bundle> bundles = new ArrayList<>();
        for (Path jar : Stream.of(
                        distribution.jars("osgi/services"), distribution.jars("lib"), List.of(Generator.jar("ops")))
                .flatMap(List::stream)
                .toList()) {
            if (jar.getFileName().toString().matches("org.osgi.*|.*felix.scr.*|patchbay-consumer.*|ops.jar")) {
                bundles.add(felix.context().installBundle(jar.toUri().toString()));
            }
        }
        for (Bundle bundle : bundles) {
            bundle.start();
        }
        return felix;
    }

    static Selection<Op> select(FrameworkHost felix) {
        return felix.context()
                .getService(felix.context().getServiceReference(Patchbay.class))
                .select(Op.class);
    }

    @Setup
    public void start() throws Exception {
        shuffleKeys(Generator.COUNT);
        felix = withProviders();
        ops = select(felix);
        new ServiceTracker<Op, Op>(felix.context(), Op.class, null) {
            @Override
            public Op addingService(ServiceReference<Op> reference) {
                Op op = super.addingService(reference);
                Object key = reference.getProperty("patchbay.key");
                tracked.put(key instanceof String[] keys ? keys[0] : (String) key, op);
                return op;
            }
        }.open();
    }

    @TearDown
    public void stop() throws IOException {
        felix.close();
    }

    @Benchmark
    public int patchbay() {
        return ops.key(key()).call(op -> op.apply(1));
    }

    /** A tracker that fills a map, with no guard. */
    @Benchmark
    public int serviceTracker() {
        return tracked.get(key()).apply(1);
    }
}
