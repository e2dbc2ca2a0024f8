package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.consumer.Patchbays;

/** A library that is no component, and must run anywhere. */
public final class Anywhere implements AutoCloseable {
    public interface Metrics {
        String count(String event);
    }

    private final Patchbay bay = Patchbays.open(Anywhere.class);
    private final Metrics metrics =
            bay.select(Metrics.class).orElse(event -> "not counted").proxy();

    public String work() {
        return metrics.count("work");
    }

    @Override
    public void close() {
        bay.close();
    }
}
