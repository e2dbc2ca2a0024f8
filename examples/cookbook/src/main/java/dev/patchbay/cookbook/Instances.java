package dev.patchbay.cookbook;

import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.ConfigurationPolicy;
import org.osgi.service.component.annotations.ServiceScope;

/** A fresh instance, one built from arguments, and one for each configuration. */
public final class Instances {
    public interface Counter {
        int next();
    }

    @Component(scope = ServiceScope.PROTOTYPE)
    public static final class FromOne implements Counter {
        private int count;

        @Override
        public int next() {
            return ++count;
        }
    }

    public interface CounterFactory {
        Counter startingAt(int first);
    }

    @Component
    @Key("even")
    public static final class EvenCounters implements CounterFactory {
        @Override
        public Counter startingAt(int first) {
            AtomicInteger count = new AtomicInteger(first);
            return () -> count.getAndAdd(2);
        }
    }

    public interface Shop {
        String currency();
    }

    /** One for each file {@code shop~<name>.cfg}, which also sets its {@code patchbay.key}. */
    @Component(configurationPid = "shop", configurationPolicy = ConfigurationPolicy.REQUIRE)
    public static final class ConfiguredShop implements Shop {
        public @interface Config {
            String currency();
        }

        private final Config config;

        @Activate
        public ConfiguredShop(Config config) {
            this.config = config;
        }

        @Override
        public String currency() {
            return config.currency();
        }
    }

    public static List<Object> run(Patchbay bay) {
        Selection<Counter> counters = bay.select(Counter.class);
        return List.of(
                counters.call(Counter::next),
                counters.call(Counter::next),
                bay.select(CounterFactory.class).key("even").call(factory -> factory.startingAt(40)
                        .next()),
                bay.select(Shop.class).key("zurich").call(Shop::currency),
                bay.select(Shop.class).key("paris").call(Shop::currency));
    }

    private Instances() {}
}
