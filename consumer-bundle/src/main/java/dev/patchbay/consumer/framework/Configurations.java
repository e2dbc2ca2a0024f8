package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.lifecycle.Waits;
import java.lang.reflect.Proxy;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;

/** What a swap must know of Configuration Admin. That is optional, so it is called by reflection. */
final class Configurations {
    private static final String CM = "org.osgi.service.cm.";

    private Configurations() {}

    /** Whether a service is there to be given a configuration. */
    static boolean isTarget(ServiceReference<?> service) {
        return Stream.of((String[]) service.getProperty(Constants.OBJECTCLASS))
                .anyMatch(name -> name.startsWith(CM + "ManagedService"));
    }

    /** Whether a configuration would reach no bundle but this one. True if that cannot be told. */
    static boolean areBoundTo(Bundle bundle, BundleContext context) {
        try {
            for (ServiceReference<?> reference : admins(context)) {
                Object admin = context.getService(reference);
                try {
                    Class<?> configuration = reference.getBundle().loadClass(CM + "Configuration");
                    Object[] all = (Object[]) reference
                            .getBundle()
                            .loadClass(CM + "ConfigurationAdmin")
                            .getMethod("listConfigurations", String.class)
                            .invoke(admin, (Object) null);
                    for (Object one : all == null ? new Object[0] : all) {
                        if (bundle.getLocation()
                                        .equals(configuration
                                                .getMethod("getBundleLocation")
                                                .invoke(one))
                                || String.valueOf(configuration
                                                .getMethod("getPid")
                                                .invoke(one))
                                        .contains("|" + bundle.getLocation())) {
                            return true;
                        }
                    }
                } finally {
                    context.ungetService(reference);
                }
            }
            return false;
        } catch (ReflectiveOperationException | InvalidSyntaxException | RuntimeException changedMeanwhile) {
            return true;
        }
    }

    /** Waits until a bundle's managed services have their configurations. Those are delivered in turn, so it queues up behind them. */
    static void awaitDelivery(Bundle bundle, BundleContext context, long millis) {
        try {
            boolean managed = Stream.of(
                            Objects.requireNonNullElse(bundle.getRegisteredServices(), new ServiceReference<?>[0]))
                    .anyMatch(Configurations::isTarget);
            if (managed && admins(context).length > 0) {
                Class<?> type = bundle.loadClass(CM + "ManagedService");
                CountDownLatch reached = new CountDownLatch(1);
                Object last = Proxy.newProxyInstance(
                        type.getClassLoader(), new Class<?>[] {type}, (proxy, method, arguments) -> {
                            if (method.getDeclaringClass() == Object.class) {
                                return method.invoke(reached, arguments);
                            }
                            reached.countDown();
                            return null;
                        });
                ServiceRegistration<?> registration = context.registerService(
                        type.getName(),
                        last,
                        FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_PID, "dev.patchbay.queue")));
                Waits.await(reached, millis);
                registration.unregister();
            }
        } catch (ClassNotFoundException | InvalidSyntaxException | IllegalStateException stopped) {
            // The proof tells what has become of the bundle.
        }
    }

    private static ServiceReference<?>[] admins(BundleContext context) throws InvalidSyntaxException {
        return Objects.requireNonNullElse(
                context.getAllServiceReferences(CM + "ConfigurationAdmin", null), new ServiceReference<?>[0]);
    }
}
