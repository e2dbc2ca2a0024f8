package dev.patchbay.consumer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Selection;
import dev.patchbay.consumer.call.View;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.InstanceFactory;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntSupplier;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Look-ups fall inside one change. Once {@code providers()} has shown it, no call may get the answer from before. */
class SlowChangeTest {
    private static final String SERVICE = IntSupplier.class.getName();

    private final Engine engine = new Engine(new EmptySource(), Map.of());
    private final View bay = new View(engine, Origin.NO_ID, null);
    private final Selection<IntSupplier> held = bay.select(IntSupplier.class);

    @AfterEach
    void close() {
        engine.close();
    }

    private void add(int rank, List<String> services) {
        IntSupplier provider = () -> rank;
        engine.add(
                new Description("p" + rank, services, Map.of("service.ranking", rank), Origin.registered(7, ""), false),
                new InstanceFactory(provider, Map.of(), null));
    }

    private int listed() {
        return Integer.parseInt(held.providers().get(0).name().substring(1));
    }

    @Test
    void aCallFollowsAProviderThatIsListed() {
        // So many services that publishing them takes longer than a look-up.
        List<String> services = new ArrayList<>(List.of(SERVICE));
        for (int i = 0; i < 20_000; i++) {
            services.add("other" + i);
        }
        add(0, services);
        CompletableFuture<Void> adding = CompletableFuture.runAsync(() -> {
            for (int rank = 1; rank <= 20; rank++) {
                add(rank, services);
            }
        });
        while (!adding.isDone()) {
            int listed = listed();
            int called = held.call(IntSupplier::getAsInt);
            assertTrue(called >= listed, () -> "p" + listed + " was listed first, and then p" + called + " was called");
        }
        adding.join();
        assertEquals(20, held.call(IntSupplier::getAsInt));
    }

    @Test
    void aCallFollowsASettingThatIsShown() throws InterruptedException {
        add(0, List.of(SERVICE));
        add(1, List.of(SERVICE));
        assertEquals(1, held.call(IntSupplier::getAsInt));
        Thread configuring = new Thread(() -> bay.configure(Map.of("disabled", "p1")));
        configuring.start();
        while (configuring.isAlive()) {
            int listed = listed();
            assertTrue(held.call(IntSupplier::getAsInt) <= listed);
        }
        configuring.join();
        assertEquals(0, held.call(IntSupplier::getAsInt));
    }
}
