package dev.patchbay.addon;

import dev.patchbay.cookbook.Anywhere.Metrics;
import org.osgi.service.component.annotations.Component;

/** An OSGi service in a framework, and a ServiceLoader provider outside one. */
@Component
public final class Counting implements Metrics {
    @Override
    public String count(String event) {
        return "counted " + event;
    }
}
