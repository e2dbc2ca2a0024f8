package dev.patchbay.consumer.container;

import dev.patchbay.consumer.call.Proxies;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.OwnCode;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.security.AccessController;
import java.security.PrivilegedAction;
import java.util.Collection;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Calls from a plugin into a bean, which must find the application's resources, and must tie no thread that it starts to the plugin. */
public final class Loans {
    /** Until then, a new thread keeps the protection domains, and so the loaders, of all code on its parent's stack. */
    private static final boolean THREADS_INHERIT = Runtime.version().feature() < 24;

    private static final Map<ClassLoader, Set<String>> LOCKED = Collections.synchronizedMap(new WeakHashMap<>());

    private Loans() {}

    /** A bean's method. */
    public interface Call {
        @Nullable
        Object run() throws Throwable;
    }

    /** What every proxy of a bean is. */
    public interface Loan {
        Object lentBean();
    }

    /** Whether a proxy would do good, and no harm. A collection is data; and a proxy has a monitor of its own, so a plugin that synchronizes on a bean needs the bean. */
    public static boolean needsProxy(Object bean, Class<?> type, ClassLoader plugin) {
        return !(bean instanceof Collection
                        || bean instanceof Map
                        || bean instanceof CharSequence
                        || bean instanceof Loan)
                && !(plugin instanceof ClassSpace version
                        && LOCKED.computeIfAbsent(plugin, any -> OwnCode.lockedTypes(version.jar()))
                                .contains(type.descriptorString()));
    }

    /** A proxy with the bean's public interfaces, and some more; or the bean, if its type is no interface. */
    public static Object proxy(
            Object bean, Class<?> type, ClassLoader application, InvocationHandler handler, Class<?>... more) {
        if (!type.isInterface() || type.isSealed()) {
            return bean;
        }
        Set<Class<?>> interfaces = new LinkedHashSet<>(List.of(type, Loan.class));
        interfaces.addAll(List.of(more));
        for (Class<?> own = bean.getClass(); own != null; own = own.getSuperclass()) {
            Stream.of(own.getInterfaces())
                    .filter(other -> Modifier.isPublic(other.getModifiers())
                            && !other.isSealed()
                            && other.getModule().isExported(other.getPackageName()))
                    .forEach(interfaces::add);
        }
        try {
            return Proxy.newProxyInstance(
                    application, interfaces.toArray(new Class<?>[0]), Proxies.transparent(handler));
        } catch (IllegalArgumentException notAllVisible) {
            return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, Proxies.transparent(handler));
        }
    }

    /** It is equal to its bean, and a bean that a plugin hands back through it arrives as itself. */
    public static InvocationHandler handler(Object bean, ClassLoader application) {
        return (proxy, method, arguments) -> {
            if (method.getDeclaringClass() == Loan.class) {
                return bean;
            }
            for (int i = 0; arguments != null && i < arguments.length; i++) {
                arguments[i] = arguments[i] instanceof Loan loan ? loan.lentBean() : arguments[i];
            }
            return call(application, () -> Proxies.invoke(bean, method, arguments));
        };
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
