package dev.patchbay.consumer.framework;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.hooks.service.FindHook;

/** Holds each bundle's Patchbay to what others' find hooks let that bundle see, as regions and subsystems need. */
final class FindHooks {
    private static final ThreadLocal<Boolean> ASKING = new ThreadLocal<>();

    private final BundleContext context;
    private final Set<ServiceReference<?>> hooks = ConcurrentHashMap.newKeySet();

    FindHooks(BundleContext context) {
        this.context = context;
    }

    /** Our own hook is for those who use the registry directly, and must hide nothing from this. */
    static boolean isAsking() {
        return ASKING.get() != null;
    }

    /** Takes another bundle's service as it comes or goes. True if it is a hook. */
    boolean note(ServiceReference<?> service, boolean there) {
        boolean hook =
                List.of((String[]) service.getProperty(Constants.OBJECTCLASS)).contains(FindHook.class.getName());
        return hook && (there ? hooks.add(service) : hooks.remove(service));
    }

    Set<ServiceReference<?>> hiddenFrom(long viewer, String service) {
        Bundle bundle = hooks.isEmpty() ? null : context.getBundle(viewer);
        BundleContext theirs = bundle == null ? null : bundle.getBundleContext();
        if (theirs == null) {
            return Set.of();
        }
        ASKING.set(true);
        try {
            // In this order, one that leaves meanwhile does not pass for hidden, and so keeps its place.
            Set<ServiceReference<?>> seen = foundBy(theirs, service);
            Set<ServiceReference<?>> hidden = foundBy(context, service);
            hidden.removeAll(seen);
            return hidden;
        } catch (IllegalStateException | InvalidSyntaxException stopped) {
            return Set.of();
        } finally {
            ASKING.remove();
        }
    }

    private static Set<ServiceReference<?>> foundBy(BundleContext finder, String service)
            throws InvalidSyntaxException {
        ServiceReference<?>[] found = finder.getAllServiceReferences(service, null);
        return new HashSet<>(found == null ? List.of() : List.of(found));
    }
}
