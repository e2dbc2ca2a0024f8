package dev.patchbay.consumer.folder;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a new version must show before it replaces an old one: whatever the old one served and the new one declares is
 * satisfied, and each provider whose predecessor had been created is created.
 */
final class Proof {
    private static final long PAUSE_NANOS = 5_000_000;

    private final Engine engine;
    private final PluginJar jar;
    private final List<Description> served = new ArrayList<>();
    private final Set<String> created = new HashSet<>();
    private final Set<String> heldBackBefore;

    Proof(Engine engine, PluginHost.Plugin old, PluginJar jar) {
        this.jar = jar;
        this.engine = engine;
        heldBackBefore = Set.copyOf(old.heldBack().keySet());
        for (ManagedProvider provider : engine.providersOf(old.id())) {
            Obstacle obstacle = provider.obstacle();
            if (!provider.isPlaceholder() && (obstacle == null || obstacle.isFault())) {
                served.add(provider.description());
                if (provider.instances().wasCreated()) {
                    created.add(provider.description().identity());
                }
            }
        }
    }

    void demandOf(PluginHost.Plugin next, Stage stage) throws Refusal {
        // A configuration, or a service that an activator registers, may come a moment after the start.
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().graceMillis());
        String unsatisfied = unsatisfied(next.heldBack(), stage);
        while (unsatisfied != null && System.nanoTime() - deadline < 0) {
            Waits.pause(PAUSE_NANOS);
            unsatisfied = unsatisfied(next.heldBack(), stage);
        }
        if (unsatisfied != null) {
            throw new Refusal(unsatisfied);
        }
        for (ManagedProvider provider : stage.providers()) {
            if (created.contains(provider.description().identity()) && provider.obstacle() == null) {
                create(provider);
            }
        }
    }

    /** Creates what had been created, for a version that is put back, and so must be taken as it is. */
    void warmUp(Stage stage) {
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().graceMillis());
        while (served.stream().anyMatch(provider -> isRegisteredByCode(provider) && !isIn(stage, provider))
                && System.nanoTime() - deadline < 0) {
            Waits.pause(PAUSE_NANOS);
        }
        for (ManagedProvider provider : stage.providers()) {
            if (created.contains(provider.description().identity()) && provider.obstacle() == null) {
                provider.instances().prove();
            }
        }
    }

    private @Nullable String unsatisfied(Map<String, Obstacle> heldBack, Stage stage) throws Refusal {
        for (Map.Entry<String, Obstacle> component : heldBack.entrySet()) {
            if (component.getValue().rule() == Rule.BROKEN && !heldBackBefore.contains(component.getKey())) {
                throw failure(component.getKey(), component.getValue().reason());
            }
        }
        for (Description provider : served) {
            // Without any configuration, a factory's component goes by its bare name.
            Obstacle obstacle = heldBack.getOrDefault(provider.label(), heldBack.get(provider.name()));
            if (obstacle != null && obstacle.rule() != Rule.DISABLED && obstacle.rule() != Rule.BROKEN) {
                return provider.label() + " would not run: " + obstacle.reason();
            }
            if (obstacle == null && isInTheJar(provider) && !isIn(stage, provider)) {
                return provider.label() + " would not run: "
                        + (provider.isComponent()
                                ? "SCR has refused its descriptor: see SCR's log"
                                : "its class is still there, and the new version has not registered it");
            }
        }
        return null;
    }

    /** Nothing declares a service that code registers. That its class is still there is the nearest thing. */
    private boolean isInTheJar(Description provider) {
        if (!provider.isComponent()) {
            return isRegisteredByCode(provider) && jar.hasClass(provider.className());
        }
        return jar.components().stream()
                .anyMatch(component -> component.name().equals(provider.name())
                        && !component.services().isEmpty()
                        && !component.attributes().containsKey("factory"));
    }

    private static boolean isRegisteredByCode(Description provider) {
        return !provider.isDeclared()
                && !provider.source().isRegistered()
                && !provider.properties().containsKey("component.name");
    }

    private static boolean isIn(Stage stage, Description old) {
        return stage.providers().stream()
                .map(ManagedProvider::description)
                .anyMatch(next -> next.name().equals(old.name())
                        && (old.isComponent() || next.services().equals(old.services())));
    }

    private static void create(ManagedProvider provider) throws Refusal {
        while (!provider.instances().prove()) {
            Failure failure = provider.failure();
            if (failure != null || provider.state() != State.STAGED) {
                throw failure(
                        provider.description().label(),
                        failure == null ? "it was withdrawn meanwhile" : failure.reason());
            }
            Waits.pause(PAUSE_NANOS);
        }
    }

    private static Refusal failure(String label, String reason) {
        return Refusal.inActivation(label + " failed to activate: " + reason);
    }
}
