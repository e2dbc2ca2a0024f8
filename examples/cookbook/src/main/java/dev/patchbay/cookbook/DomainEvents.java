package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Ranking;
import dev.patchbay.event.EventHandler;
import dev.patchbay.event.Events;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.osgi.service.component.annotations.Component;

/** Raise events that other bundles handle. */
public final class DomainEvents {
    public record OrderPlaced(int quantity, Queue<String> log) {}

    @Component
    @Ranking(1)
    public static final class Warehouse implements EventHandler<OrderPlaced> {
        @Override
        public void handle(OrderPlaced order) {
            if (order.quantity() > 10) {
                throw new IllegalStateException("out of stock");
            }
            order.log().add("picked");
        }
    }

    public static int now(Patchbay bay, OrderPlaced order) {
        Events events = bay.select(Events.class).proxy();
        return events.publish(order);
    }

    public static CompletableFuture<Integer> later(Patchbay bay, OrderPlaced order, Executor executor) {
        Events events = bay.select(Events.class).proxy();
        return events.publish(order, executor);
    }

    private DomainEvents() {}
}
