package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** A provider that one thread uses while another retires it. It is in {@link Guard}'s package to reach the steps of the protocol. */
final class Contested {
    private static final Description DESCRIPTION =
            new Description("provider", List.of(), Map.of(), Origin.registered(Origin.NO_ID, ""), false);

    /** Its source is only told that an instance was created, and does nothing. */
    private static final Registry REGISTRY = new Registry((Source) Proxy.newProxyInstance(
            Source.class.getClassLoader(), new Class<?>[] {Source.class}, (proxy, method, arguments) -> null));

    final ManagedProvider provider =
            new ManagedProvider(REGISTRY, DESCRIPTION, new InstanceFactory("instance", Map.of(), null));
    private final Absence absence = new Absence(new Drain(List.of(provider)), false, null);
    private final Set<Long> ids = Set.of(provider.id());
    private volatile boolean released;

    Contested() {
        provider.instances().take(List.of());
    }

    /** Lasts long enough for a retirer that has missed it to show. Gives 2 if the provider is released by then, and else 1. */
    int use() {
        for (int i = 0; i < 20 && !released; i++) {
            Thread.onSpinWait();
        }
        return released ? 2 : 1;
    }

    void retire() {
        provider.close(absence);
        while (!Guard.holders(ids).isEmpty()) {
            Thread.onSpinWait();
        }
        released = true;
    }
}
