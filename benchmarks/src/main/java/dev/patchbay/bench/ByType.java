package dev.patchbay.bench;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.bench.api.Typed;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.event.Events;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Setup;

/** One call by the class of a value, and one event to its one handler. */
public class ByType extends Shuffled {
    private final com.google.common.eventbus.EventBus guava = new com.google.common.eventbus.EventBus();
    private final org.greenrobot.eventbus.EventBus greenrobot =
            org.greenrobot.eventbus.EventBus.builder().build();
    private ClassValue<Typed<?, ?>> byClass;
    private Selection<Typed<?, ?>> typed;
    private Selection<Events> events;

    @Setup
    public void find() throws Exception {
        ClassLoader loader = Generator.loader("typed");
        Map<Class<?>, Typed<?, ?>> providers = new HashMap<>();
        List<Object> values = new ArrayList<>();
        for (int i = 0; i < Generator.COUNT; i++) {
            Typed<?, ?> provider = (Typed<?, ?>) Generator.create(loader, "typed.Typed" + i);
            values.add(Generator.create(loader, "typed.Typed" + i + "$Value"));
            providers.put(values.get(i).getClass(), provider);
            guava.register(provider);
            greenrobot.register(provider);
        }
        shuffle(values);
        byClass = new ClassValue<>() {
            @Override
            protected Typed<?, ?> computeValue(Class<?> type) {
                return providers.get(type);
            }
        };
        Patchbay bay = Patchbays.builder(ByType.class).classLoader(loader).open();
        typed = bay.select(Typed.class);
        events = bay.select(Events.class);
        if (eventPatchbay() != 1) {
            throw new IllegalStateException("An event must reach exactly one handler.");
        }
    }

    @Benchmark
    public int classValue() {
        Object value = next();
        return byClass.get(value.getClass()).apply(value);
    }

    @Benchmark
    public int oneType() {
        Object value = next();
        return typed.forValues(value).call(value, Typed::apply);
    }

    @Benchmark
    public int twoTypes() {
        Object value = next();
        return typed.forValues(value, value).call(value, Typed::apply);
    }

    @Benchmark
    public int eventPatchbay() {
        return events.call(next(), Events::publish);
    }

    @Benchmark
    public void eventGreenrobot() {
        greenrobot.post(next());
    }

    @Benchmark
    public void eventGuava() {
        guava.post(next());
    }
}
