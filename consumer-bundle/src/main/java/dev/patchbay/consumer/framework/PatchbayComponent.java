package dev.patchbay.consumer.framework;

import dev.patchbay.Patchbay;
import dev.patchbay.consumer.call.View;
import org.osgi.service.component.ComponentContext;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ServiceScope;

/** The Patchbay service: one view for each user, whose registrations are services of that user's bundle. */
@Component(service = Patchbay.class, scope = ServiceScope.PROTOTYPE)
public final class PatchbayComponent extends View {
    @Activate
    public PatchbayComponent(ComponentContext context, @Reference EngineComponent engine) {
        super(
                engine.source.engine,
                context.getUsingBundle().getBundleId(),
                (service, instance, properties) ->
                        engine.source.register(context.getUsingBundle(), service, instance, properties));
    }

    @Deactivate
    void deactivate() {
        close();
    }
}
