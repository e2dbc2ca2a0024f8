package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.choice.Candidate;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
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

    List<Candidate> hiddenFrom(long viewer, String service, List<Candidate> providers) {
        Bundle bundle = hooks.isEmpty() || providers.isEmpty() ? null : context.getBundle(viewer);
        BundleContext theirs = bundle == null ? null : bundle.getBundleContext();
        if (theirs == null) {
            return List.of();
        }
        ASKING.set(true);
        try {
            // In this order, one that leaves meanwhile does not pass for hidden, and so keeps its place.
            Set<Object> seen = idsOf(theirs, service);
            Set<Object> hidden = idsOf(context, service);
            hidden.removeAll(seen);
            return providers.stream()
                    .filter(provider ->
                            hidden.contains(provider.description().properties().get(Constants.SERVICE_ID)))
                    .toList();
        } catch (IllegalStateException | InvalidSyntaxException stopped) {
            return List.of();
        } finally {
            ASKING.remove();
        }
    }

    private static Set<Object> idsOf(BundleContext finder, String service) throws InvalidSyntaxException {
        Set<Object> ids = new HashSet<>();
        for (ServiceReference<?> found :
                Objects.requireNonNullElse(finder.getAllServiceReferences(service, null), new ServiceReference<?>[0])) {
            ids.add(found.getProperty(Constants.SERVICE_ID));
        }
        return ids;
    }
}
