package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Manners;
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
 * The order in which providers that leave together are released, so that what a deactivation calls outlives it. Where no
 * known call decides, their {@link Turn} does; then those of plugins go before the application's, and the newest instance first,
 * since it was bound to older ones.
 */
final class ReleaseOrder {
    private final Map<ManagedProvider, Set<String>> called = new HashMap<>();

    /** For each service, the providers that are left and may call it. */
    private final Map<String, Set<ManagedProvider>> callers = new HashMap<>();

    /** As it was at first, since creation goes on if a call has outlasted the drain. */
    private final Map<ManagedProvider, Long> created = new HashMap<>();

    private final Map<ManagedProvider, Turn> turns = new HashMap<>();

    private enum Turn {
        /** It has a deactivate method, and the means to call anything. */
        SELECTS,
        DEACTIVATES,
        /** It has a deactivate method, and takes part in the calls to others. */
        WRAPS,
        /** Its release means nothing to it. */
        LAST
    }

    private ReleaseOrder() {}

    static List<ManagedProvider> of(List<ManagedProvider> providers, Source source) {
        if (providers.size() < 2) {
            return providers;
        }
        ReleaseOrder order = new ReleaseOrder();
        for (ManagedProvider provider : providers) {
            order.note(provider, source);
        }
        return order.sort(providers);
    }

    private void note(ManagedProvider provider, Source source) {
        Factory factory = provider.instances().factory();
        Set<String> services = new HashSet<>(source.calledBy(provider.description()));
        services.addAll(factory == null ? Set.of() : factory.references());
        called.put(provider, services);
        for (String service : services) {
            callers.computeIfAbsent(service, any -> new HashSet<>()).add(provider);
        }
        created.put(provider, provider.instances().createdAt());
        turns.put(
                provider,
                factory == null || !provider.instances().wasCreated()
                        ? Turn.LAST
                        : turnOf(provider.description(), factory));
    }

    private static Turn turnOf(Description provider, Factory factory) {
        String deactivation = factory.deactivation();
        try {
            if (deactivation == null || !Manners.hasMethod(factory.implementation(), deactivation)) {
                return Turn.LAST;
            }
            if (provider.services().stream()
                    .anyMatch(service ->
                            Description.isWrapper(service) || service.equals(TypeResolver.class.getName()))) {
                return Turn.WRAPS;
            }
            return Manners.selects(factory.implementation()) ? Turn.SELECTS : Turn.DEACTIVATES;
        } catch (ClassNotFoundException | LinkageError | IllegalStateException bundleHasGone) {
            return Turn.DEACTIVATES;
        }
    }

    private boolean isTold(ManagedProvider provider) {
        return turns.get(provider) != Turn.LAST;
    }

    private List<ManagedProvider> sort(List<ManagedProvider> providers) {
        Set<ManagedProvider> left = providers.stream()
                .sorted(Comparator.comparing((ManagedProvider provider) -> turns.getOrDefault(provider, Turn.LAST))
                        .thenComparing(
                                provider -> provider.description().source().id() == Origin.NO_ID)
                        .thenComparing(provider -> -created.getOrDefault(provider, 0L)))
                .collect(Collectors.toCollection(LinkedHashSet::new));
        List<ManagedProvider> order = new ArrayList<>();
        while (!left.isEmpty()) {
            // One whose turn is last goes only to free those that it may call. If all are called, some call each other.
            ManagedProvider next = left.stream()
                    .filter(provider -> !isCalled(provider) && (isTold(provider) || calls(provider)))
                    .findFirst()
                    .or(() -> left.stream().filter(this::calls).findFirst())
                    .orElse(null);
            if (next == null) {
                order.addAll(left);
                break;
            }
            left.remove(next);
            order.add(next);
            called.getOrDefault(next, Set.of())
                    .forEach(service -> requireNonNull(callers.get(service)).remove(next));
        }
        return order;
    }

    private boolean calls(ManagedProvider provider) {
        return !called.getOrDefault(provider, Set.of()).isEmpty();
    }

    private boolean isCalled(ManagedProvider provider) {
        for (String service : provider.description().services()) {
            Set<ManagedProvider> others = callers.getOrDefault(service, Set.of());
            if (others.size() > (others.contains(provider) ? 1 : 0)) {
                return true;
            }
        }
        return false;
    }
}
