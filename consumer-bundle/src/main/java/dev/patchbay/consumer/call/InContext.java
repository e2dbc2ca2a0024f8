package dev.patchbay.consumer.call;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import org.jspecify.annotations.Nullable;

/** Runs an instance's methods with a plugin's loader as the context class loader. Its proxy is {@linkplain Proxies#transparent transparent}. */
final class InContext implements InvocationHandler {
    private final Object instance;
    private final ClassLoader context;

    /** The instance itself where no proxy can stand for it. */
    final Object proxy;

    InContext(Class<?> service, Object instance, ClassLoader context) {
        this.instance = instance;
        this.context = context;
        // Whoever sees a plugin's own interface sees its classes too, and may cast.
        proxy = !service.isInterface() || service.isSealed() || service.getClassLoader() == context
                ? instance
                : Proxies.create(service, this);
    }

    boolean isFor(Object other, ClassLoader loader) {
        return instance == other && context == loader;
    }

    @Override
    public @Nullable Object invoke(Object self, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        if (Proxies.isComparedWithItself(self, method, arguments)) {
            return true;
        }
        Thread thread = Thread.currentThread();
        ClassLoader callers = thread.getContextClassLoader();
        thread.setContextClassLoader(context);
        try {
            return Proxies.invoke(instance, method, arguments);
        } catch (Throwable e) {
            throw Proxies.declaredBy(method, e);
        } finally {
            thread.setContextClassLoader(callers);
        }
    }
}
