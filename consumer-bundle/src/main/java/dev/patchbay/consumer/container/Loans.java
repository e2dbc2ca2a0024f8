package dev.patchbay.consumer.container;

import dev.patchbay.consumer.call.Proxies;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Calls from a plugin into a bean, which must find the application's resources, and must tie no thread that it starts to the plugin. */
public final class Loans {
    /** Until then, a new thread keeps the protection domains, and so the loaders, of all code on its parent's stack. */
    private static final boolean THREADS_INHERIT = Runtime.version().feature() < 24;

    private Loans() {}

    /** A bean's method. */
    public interface Call {
        @Nullable
        Object run() throws Throwable;
    }

    /** Whether a proxy could do any good. A collection is data, and only the JDK's code runs in it. */
    public static boolean needsProxy(Object bean) {
        return !(bean instanceof Collection || bean instanceof Map || bean instanceof CharSequence);
    }

    static Object lend(Object bean, Class<?> type, ClassLoader application) {
        if (!type.isInterface() || type.isSealed() || !needsProxy(bean)) {
            return bean;
        }
        return Proxies.standIn(
                type,
                bean,
                (proxy, method, arguments) -> call(application, () -> Proxies.invoke(bean, method, arguments)));
    }

    @SuppressWarnings("removal") // Nothing else cuts the stack short.
    public static @Nullable Object call(ClassLoader application, Call call) throws Throwable {
        Thread thread = Thread.currentThread();
        ClassLoader callers = thread.getContextClassLoader();
        thread.setContextClassLoader(application);
        try {
            if (!THREADS_INHERIT) {
                return call.run();
            }
            @Nullable Throwable[] thrown = new Throwable[1];
            Object result = AccessController.doPrivileged((PrivilegedAction<@Nullable Object>) () -> {
                try {
                    return call.run();
                } catch (Throwable e) {
                    thrown[0] = e;
                    return null;
                }
            });
            if (thrown[0] != null) {
                throw thrown[0];
            }
            return result;
        } finally {
            thread.setContextClassLoader(callers);
        }
    }
}
