package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Text;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleActivator;
import org.osgi.framework.BundleException;
import org.osgi.framework.BundleListener;
import org.osgi.framework.FrameworkListener;
import org.osgi.framework.ServiceListener;
import org.osgi.framework.hooks.bundle.EventHook;

/** What this thread is in the middle of, which no event tells. Mostly that is read from its stack. */
final class Callers {
    private static final StackWalker STACK = StackWalker.getInstance(
            Set.of(StackWalker.Option.RETAIN_CLASS_REFERENCE, StackWalker.Option.SHOW_HIDDEN_FRAMES));

    private static final List<Class<?>> CALLBACKS = List.of(
            BundleListener.class,
            BundleActivator.class,
            FrameworkListener.class,
            ServiceListener.class,
            EventHook.class);

    /** What this thread is stopping a bundle for, where its stack would not tell. */
    private static final ThreadLocal<Operation> DECLARED_OPERATION = new ThreadLocal<>();

    /** What a bundle is being stopped for. */
    enum Operation {
        UPDATE,
        REFRESH,
        UNINSTALL,
        OTHER
    }

    private Callers() {}

    /** Stops a bundle as the first step of an operation. For an update or a refresh, its providers keep their places. */
    static void stopFor(Operation operation, Bundle bundle, int options) {
        DECLARED_OPERATION.set(operation);
        try {
            if (!BundleHost.isFragment(bundle)) {
                bundle.stop(options);
            }
        } catch (BundleException e) {
            Warnings.warn(bundle.getSymbolicName() + " failed to stop: " + Text.cause(e));
        } finally {
            DECLARED_OPERATION.remove();
        }
    }

    /** The one that was declared, or else the innermost operation of the framework. */
    static Operation operation(Bundle system) {
        Operation declared = DECLARED_OPERATION.get();
        DECLARED_OPERATION.remove();
        if (declared != null) {
            return declared;
        }
        return STACK.walk(
                frames -> frames.filter(frame -> frame.getDeclaringClass().getClassLoader()
                                == system.getClass().getClassLoader())
                        .map(Callers::operation)
                        .flatMap(Optional::stream)
                        .findFirst()
                        .orElse(Operation.OTHER));
    }

    private static Optional<Operation> operation(StackWalker.StackFrame frame) {
        String method = frame.getMethodName();
        if (method.equals("refresh") || method.equals("refreshPackages")) {
            return Optional.of(Operation.REFRESH);
        }
        return !Bundle.class.isAssignableFrom(frame.getDeclaringClass())
                ? Optional.empty()
                : switch (method) {
                    case "update" -> Optional.of(Operation.UPDATE);
                    case "uninstall" -> Optional.of(Operation.UNINSTALL);
                    case "start", "stop" -> Optional.of(Operation.OTHER);
                    default -> Optional.empty();
                };
    }

    /** Whether this thread has been called back by a framework that is changing a bundle, a service or a configuration. */
    static boolean isInCallback() {
        return STACK.walk(frames -> frames.anyMatch(frame ->
                // By name, since Configuration Admin is optional.
                frame.getMethodName().equals("configurationEvent")
                        || CALLBACKS.stream()
                                .anyMatch(callback -> callback.isAssignableFrom(frame.getDeclaringClass()))));
    }
}
