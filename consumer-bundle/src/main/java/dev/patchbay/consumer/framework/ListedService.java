package dev.patchbay.consumer.framework;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.ref.WeakReference;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceFactory;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWire;
import org.osgi.framework.wiring.BundleWiring;

/** Registers a class from a plugin's services file as a service of its bundle, so that components can refer to it too. */
final class ListedService implements ServiceFactory<Object> {
    /** The service property that leads back to this. */
    static final String PROPERTY = ".patchbay.listed";

    final ListedClass listed;
    private volatile @Nullable Object instance;
    private volatile @Nullable Throwable failure;

    private ListedService(ListedClass listed) {
        this.listed = listed;
    }

    /** Weak, since a framework's log keeps the properties of services that have long gone. */
    private static final class Mark extends WeakReference<ListedService> {
        Mark(ListedService service) {
            super(service);
        }

        @Override
        public String toString() {
            return "true";
        }
    }

    /** Given the value of a service's {@link #PROPERTY}. */
    static @Nullable ListedService of(@Nullable Object property) {
        return property instanceof Mark mark ? mark.get() : null;
    }

    static void registerAll(Bundle bundle) {
        BundleWiring wiring = bundle.adapt(BundleWiring.class);
        Set<String> entries = new LinkedHashSet<>(entriesOf(bundle));
        // A fragment cannot register anything itself.
        for (BundleWire fragment : wiring == null
                ? List.<BundleWire>of()
                : requireNonNullElse(wiring.getProvidedWires(BundleRevision.HOST_NAMESPACE), List.<BundleWire>of())) {
            entries.addAll(entriesOf(fragment.getRequirer().getBundle()));
        }
        if (entries.isEmpty()
                || wiring == null
                || Stream.of(requireNonNullElse(bundle.getRegisteredServices(), new ServiceReference<?>[0]))
                        .anyMatch(service -> service.getProperty(PROPERTY) != null)) {
            return;
        }
        for (String entry : entries) {
            String service = URLDecoder.decode(entry.split("=", 2)[0], UTF_8);
            ListedClass listed = new ListedClass(
                    URLDecoder.decode(entry.split("=", 2)[1], UTF_8),
                    wiring.getClassLoader(),
                    Components.origin(bundle),
                    ServicesFile.FOLDER + service,
                    true);
            ListedService factory = new ListedService(listed);
            Map<String, Object> properties =
                    new HashMap<>(listed.describe(service).properties());
            properties.put(PROPERTY, new Mark(factory));
            bundle.getBundleContext().registerService(service, factory, FrameworkUtil.asDictionary(properties));
        }
    }

    private static List<String> entriesOf(Bundle bundle) {
        String header = bundle.getHeaders("").get(BundleJar.LISTED);
        return header == null ? List.of() : List.of(header.split(",", -1));
    }

    /** One instance for all bundles, as on a plain JVM. */
    @Override
    public synchronized @Nullable Object getService(Bundle user, ServiceRegistration<Object> registration) {
        try {
            if (instance == null) {
                instance = listed.create();
            }
        } catch (Exception | LinkageError e) {
            failure = e;
        }
        return instance;
    }

    @Override
    public void ungetService(Bundle user, ServiceRegistration<Object> registration, Object service) {}

    /** Why the framework gave null, which it does not tell. */
    Unusable failure() {
        Throwable cause = failure;
        return new Unusable(cause == null ? "it does not implement its service" : Text.cause(cause));
    }
}
