package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The order in which providers that leave together are released, so that what one calls outlives it. Where that does not decide,
 * plugins go before the application's providers, and the newest instance first, since it was bound to older ones.
 */
final class ReleaseOrder {
    private final Map<Long, Set<String>> called;

    /** For each service, the providers that are left and may call it. */
    private final Map<String, Set<ManagedProvider>> callers = new HashMap<>();

    private final Map<ManagedProvider, Set<String>> references = new HashMap<>();

    private ReleaseOrder(Map<Long, Set<String>> called) {
        this.called = called;
    }

    /** @param called the services of others that the code of each plugin may call, by origin */
    static List<ManagedProvider> of(List<ManagedProvider> providers, Map<Long, Set<String>> called) {
        return providers.size() < 2 ? providers : new ReleaseOrder(called).sort(providers);
    }

    private List<ManagedProvider> sort(List<ManagedProvider> providers) {
        // Creation goes on meanwhile, if a call has outlasted the drain.
        Map<ManagedProvider, Long> created = new HashMap<>();
        for (ManagedProvider provider : providers) {
            created.put(provider, provider.instances().createdAt());
            Factory factory = provider.instances().factory();
            references.put(provider, factory == null ? Set.of() : factory.references());
            for (String service : calledBy(provider)) {
                callers.computeIfAbsent(service, any -> new HashSet<>()).add(provider);
            }
        }
        Set<ManagedProvider> left = providers.stream()
                .sorted(Comparator.comparing((ManagedProvider provider) -> created.getOrDefault(provider, 0L) == 0)
                        .thenComparing(provider -> originOf(provider) == Origin.NO_ID)
                        .thenComparing(provider -> -created.getOrDefault(provider, 0L)))
                .collect(Collectors.toCollection(LinkedHashSet::new));
        List<ManagedProvider> order = new ArrayList<>();
        while (!left.isEmpty()) {
            // If all are called, some call each other.
            ManagedProvider next = left.stream()
                    .filter(provider -> !isCalled(provider))
                    .findFirst()
                    .or(() -> left.stream()
                            .filter(provider -> !calledBy(provider).isEmpty())
                            .findFirst())
                    .orElseThrow();
            left.remove(next);
            order.add(next);
            calledBy(next)
                    .forEach(service -> requireNonNull(callers.get(service)).remove(next));
        }
        return order;
    }

    private static long originOf(ManagedProvider provider) {
        return provider.description().source().id();
    }

    private Set<String> calledBy(ManagedProvider provider) {
        Set<String> services = new HashSet<>(called.getOrDefault(originOf(provider), Set.of()));
        services.addAll(references.getOrDefault(provider, Set.of()));
        return services;
    }

    private boolean isCalled(ManagedProvider provider) {
        for (String service : provider.description().services()) {
            for (ManagedProvider caller : callers.getOrDefault(service, Set.of())) {
                if (caller != provider
                        && (originOf(caller) != originOf(provider)
                                || references.getOrDefault(caller, Set.of()).contains(service))) {
                    return true;
                }
            }
        }
        return false;
    }
}
