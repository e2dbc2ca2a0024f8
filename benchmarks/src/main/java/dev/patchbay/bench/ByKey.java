package dev.patchbay.bench;

import com.google.inject.Guice;
import com.google.inject.multibindings.MapBinder;
import com.google.inject.util.Types;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.dubbo.common.extension.ExtensionLoader;
import org.apache.dubbo.rpc.model.ApplicationModel;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;
import org.pf4j.DefaultPluginManager;
import org.springframework.plugin.core.PluginRegistry;

/** One call by key, on a plain JVM. */
public class ByKey extends Shuffled {
    private final Map<String, Op> map = new HashMap<>();
    private final Map<String, Op> fromPf4j = new HashMap<>();
    private Selection<Op> ops;
    private ExtensionLoader<Op> dubbo;
    private Map<String, Op> guice;
    private PluginRegistry<Op, String> spring;

    @Setup
    @SuppressWarnings("unchecked")
    public void find() throws Exception {
        shuffleKeys(Generator.COUNT);
        ClassLoader loader = ByKey.class.getClassLoader();
        for (int i = 0; i < Generator.COUNT; i++) {
            map.put("op-" + i, (Op) Generator.create(loader, "ops.Op" + i));
        }
        ops = Patchbays.open(ByKey.class).select(Op.class);

        dubbo = ApplicationModel.defaultModel().getDefaultModule().getExtensionLoader(Op.class);
        guice = (Map<String, Op>) Guice.createInjector(
                        binder -> map.forEach((key, op) -> MapBinder.newMapBinder(binder, String.class, Op.class)
                                .addBinding(key)
                                .toInstance(op)))
                .getInstance(com.google.inject.Key.get(Types.mapOf(String.class, Op.class)));
        spring = PluginRegistry.of(List.copyOf(map.values()));
        for (Op op : new DefaultPluginManager().getExtensions(Op.class)) {
            map.keySet().stream().filter(op::supports).forEach(key -> fromPf4j.put(key, op));
        }
    }

    @Benchmark
    public int hashMap() {
        return map.get(key()).apply(1);
    }

    @Benchmark
    public int patchbay() {
        return ops.key(key()).call(op -> op.apply(1));
    }

    @Benchmark
    public int dubbo() {
        return dubbo.getExtension(key()).apply(1);
    }

    /** The injected map, kept in a field. */
    @Benchmark
    public int guice() {
        return guice.get(key()).apply(1);
    }

    @Benchmark
    public int springPlugin() {
        return spring.getRequiredPluginFor(key()).apply(1);
    }

    /** PF4J has no keys, and its look-up is slow, so its users keep the extensions in a map of their own. */
    @Benchmark
    public int pf4j() {
        return fromPf4j.get(key()).apply(1);
    }
}
