package dev.patchbay.addon;

import dev.patchbay.cookbook.DomainEvents.OrderPlaced;
import dev.patchbay.event.EventHandler;
import org.osgi.service.component.annotations.Component;

/** Handles an event of another bundle. */
@Component
public final class Billing implements EventHandler<OrderPlaced> {
    @Override
    public void handle(OrderPlaced order) {
        order.log().add("billed");
    }
}
