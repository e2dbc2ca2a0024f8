package dev.patchbay.consumer.framework;

import dev.patchbay.Plugins;
import dev.patchbay.consumer.deploy.PluginControl;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The Plugins service. */
@Component(service = Plugins.class)
public final class PluginsComponent extends PluginControl {
    @Activate
    public PluginsComponent(@Reference EngineComponent engine) {
        super(engine.source.engine, () -> engine.source.site);
    }
}
