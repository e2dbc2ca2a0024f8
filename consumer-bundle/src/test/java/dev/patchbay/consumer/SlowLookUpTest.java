package dev.patchbay.consumer;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Selection;
import dev.patchbay.consumer.call.View;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.InstanceFactory;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** A whole update falls inside one look-up. Under load that is rare, and no real framework can be made to do it. */
class SlowLookUpTest {
    private static final Description OFFER = new Description(
            "handler", List.of(Consumer.class.getName()), Map.of(), new Origin("plugin", "1.0.0", 7), true);

    private final Engine engine = new Engine(new EmptySource(), Map.of());
    private ManagedProvider old;

    static class Handler implements Consumer<String> {
        @Override
        public void accept(String text) {}
    }

    /** The first reading of its class sees the update through, and then finds the old bundle gone. */
    private final class Overtaken implements Factory {
        private boolean asked;

        @Override
        public Class<?> load(String name) throws ClassNotFoundException {
            return Class.forName(name);
        }

        @Override
        public Class<?> implementation() {
            if (asked) {
                return Handler.class;
            }
            asked = true;
            engine.retire(List.of(old), List.of());
            engine.add(OFFER, new InstanceFactory(new Handler(), Map.of(), null));
            return Object.class;
        }

        @Override
        public Object create() {
            return new Handler();
        }
    }

    @Test
    void theProviderIsNotSkipped() {
        old = engine.add(OFFER, new Overtaken());
        Selection<Consumer<String>> all = new View(engine, Origin.NO_ID, null).select(Consumer.class);
        assertEquals(1, all.type(String.class).each("text", Consumer::accept));
        engine.close();
    }
}
