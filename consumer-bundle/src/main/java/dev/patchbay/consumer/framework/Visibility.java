package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Stage;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.bundle.CollisionHook;
import org.osgi.framework.hooks.resolver.ResolverHook;
import org.osgi.framework.hooks.resolver.ResolverHookFactory;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.osgi.framework.hooks.service.FindHook;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;

/**
 * Holds a framework to what {@link Stage} says that each version may see. Without that, a new version would be wired or bound
 * to the old one, and restarted when that goes; and a running bundle could be wired to a version that is then refused.
 */
final class Visibility implements AutoCloseable {
    private final Engine engine;
    private final Bundle own;
    private final List<ServiceRegistration<?>> hooks = new ArrayList<>();
    private final Set<Thread> installers = ConcurrentHashMap.newKeySet();

    /** The locations of bundles that are installed, and may have no stage yet. */
    final Set<String> arriving = ConcurrentHashMap.newKeySet();

    /** The bundles that are being updated in place, whose users must be wired to them again. */
    final Set<Long> inPlace = ConcurrentHashMap.newKeySet();

    /** Those who use the registry directly stay with the original until it has the proved bytes. The value is the original. */
    final Map<Long, Long> standIns = new ConcurrentHashMap<>();

    Visibility(BundleContext context, Engine engine) {
        this.engine = engine;
        own = context.getBundle();
        hooks.add(context.registerService(
                CollisionHook.class,
                (operation, target, collisions) -> {
                    if (installers.contains(Thread.currentThread())) {
                        collisions.clear();
                    }
                },
                null));
        hooks.add(context.registerService(
                FindHook.class,
                (finder, name, filter, all, found) ->
                        found.removeIf(service -> !FindHooks.isAsking() && isHidden(service, finder)),
                null));
        hooks.add(context.registerService(
                EventListenerHook.class,
                (event, listeners) -> {
                    // Whoever has found a service must hear that it goes.
                    if (event.getType() != ServiceEvent.UNREGISTERING) {

                        listeners.keySet().removeIf(listener -> isHidden(event.getServiceReference(), listener));
                    }
                },
                null));
        hooks.add(context.registerService(ResolverHookFactory.class, triggers -> new Resolving(), null));
    }

    interface Installation {
        Bundle run() throws BundleException, IOException;
    }

    /** Lets a bundle be installed or updated though another has its name and version. */
    Bundle allowingCollisions(Installation installation) throws BundleException, IOException {
        installers.add(Thread.currentThread());
        try {
            return installation.run();
        } finally {
            installers.remove(Thread.currentThread());
        }
    }

    /** Unless it is a stand-in, a staged version is hidden only from its own plugin: no event could tell others of it at the switch. */
    private boolean isHidden(ServiceReference<?> service, BundleContext context) {
        Bundle owner = service.getBundle();
        Bundle viewer;
        try {
            viewer = context.getBundle();
        } catch (IllegalStateException stopped) {
            return false;
        }
        if (owner == null || viewer.equals(own)) {
            return false;
        }
        if (standIns.containsKey(owner.getBundleId()) && !owner.equals(viewer) && !Configurations.isTarget(service)) {
            return true;
        }
        Stage owners = engine.stageOf(owner.getBundleId());
        Stage viewers = engine.stageOf(viewer.getBundleId());
        if (owners != null && owners.isCompanionOf(viewer.getBundleId())) {
            return false;
        }
        return (owners != null && owners.isLeaving() && !standIns.containsValue(owner.getBundleId()))
                || (viewers != null && viewers.isRivalOf(owner.getBundleId()))
                || ((owners != null || viewers != null)
                        && Objects.equals(owner.getSymbolicName(), viewer.getSymbolicName()));
    }

    boolean mayWire(Bundle user, Bundle provider) {
        long id = provider.getBundleId();
        return user.equals(provider)
                || inPlace.contains(id)
                || (engine.sees(user.getBundleId(), id)
                        && (engine.isStaged(id) || !arriving.contains(provider.getLocation())));
    }

    @Override
    public void close() {
        hooks.forEach(ServiceRegistration::unregister);
    }

    private final class Resolving implements ResolverHook {
        @Override
        public void filterMatches(BundleRequirement requirement, Collection<BundleCapability> candidates) {
            Bundle user = requirement.getRevision().getBundle();
            // A host takes classes from its fragments, though the requirement is theirs.
            boolean fragment = requirement.getNamespace().equals(BundleRevision.HOST_NAMESPACE);
            candidates.removeIf(offer -> {
                Bundle provider = offer.getRevision().getBundle();
                return fragment ? !mayWire(provider, user) : !mayWire(user, provider);
            });
            if (!fragment && BundleHost.isPlugin(user)) {
                // A resolver prefers what is resolved already, and would keep a plugin on a library's old version.
                List<Bundle> offered = candidates.stream()
                        .map(offer -> offer.getRevision().getBundle())
                        .filter(BundleHost::isPlugin)
                        .toList();
                candidates.removeIf(offer -> isOvertaken(offer.getRevision().getBundle(), offered));
            }
        }

        private boolean isOvertaken(Bundle library, List<Bundle> offered) {
            return offered.contains(library)
                    && offered.stream()
                            .anyMatch(other -> Objects.equals(other.getSymbolicName(), library.getSymbolicName())
                                    && other.getVersion().compareTo(library.getVersion()) > 0);
        }

        @Override
        public void filterResolvable(Collection<BundleRevision> candidates) {}

        /** A singleton's new version is resolved beside the old, to check its links. It is never started there. */
        @Override
        public void filterSingletonCollisions(BundleCapability singleton, Collection<BundleCapability> collisions) {
            collisions.removeIf(other -> isStaged(singleton) || isStaged(other));
        }

        private boolean isStaged(BundleCapability capability) {
            return engine.isStaged(capability.getRevision().getBundle().getBundleId());
        }

        @Override
        public void end() {}
    }
}
