package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.lang.reflect.UndeclaredThrowableException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reflective calls through a service interface. */
public final class Proxies {
    private Proxies() {}

    static Object create(Class<?> service, InvocationHandler handler) {
        if (!service.isInterface()) {
            throw new IllegalArgumentException(
                    service.getName() + " is not an interface, so it has no proxy. Use call or run.");
        }
        return Proxy.newProxyInstance(service.getClassLoader(), new Class<?>[] {service}, handler);
    }

    /** A proxy that is equal to itself, and whose undeclared checked exceptions, as Kotlin and Lombok throw them, {@link #unwrap} can restore. */
    static Object createTransparent(Class<?> service, InvocationHandler handler) {
        return create(service, transparent(handler));
    }

    public static InvocationHandler transparent(InvocationHandler handler) {
        return (proxy, method, arguments) -> {
            try {
                return isComparedWithItself(proxy, method, arguments) ? true : handler.invoke(proxy, method, arguments);
            } catch (Throwable e) {
                throw declaredBy(method, e);
            }
        };
    }

    /** What a proxy's method may throw in place of a failure. */
    static Throwable declaredBy(Method method, Throwable failure) {
        return failure instanceof RuntimeException
                        || failure instanceof Error
                        || Stream.of(method.getExceptionTypes()).anyMatch(declared -> declared.isInstance(failure))
                ? failure
                : new Undeclared(failure);
    }

    static boolean isComparedWithItself(Object proxy, Method method, @Nullable Object @Nullable [] arguments) {
        return method.getDeclaringClass() == Object.class && arguments != null && arguments[0] == proxy;
    }

    /** What the JDK would have made of it, but known to be our proxy's doing. */
    static final class Undeclared extends UndeclaredThrowableException {
        private static final long serialVersionUID = 1;

        private Undeclared(Throwable cause) {
            super(cause);
        }
    }

    @SuppressWarnings("unchecked") // The provider threw it without declaring it, and so do we.
    static <X extends Throwable> RuntimeException unwrap(Throwable failure) throws X {
        throw (X) unwrapped(failure);
    }

    static Throwable unwrapped(Throwable failure) {
        return failure instanceof Undeclared undeclared ? undeclared.getUndeclaredThrowable() : failure;
    }

    /** An instance whose every method is one call on a selection. */
    static <S> Object of(Class<?> service, Selection<S> selection) {
        return create(service, (proxy, method, arguments) -> {
            if (method.getDeclaringClass() != Object.class) {
                return forward(selection, method, arguments);
            }
            return switch (method.getName()) {
                case "equals" -> proxy == arguments[0];
                case "hashCode" -> System.identityHashCode(proxy);
                default -> "proxy of " + selection;
            };
        });
    }

    @SuppressWarnings("NullAway") // It does not follow a nullable type argument into a lambda.
    private static <S> @Nullable Object forward(
            Selection<S> selection, Method method, @Nullable Object @Nullable [] arguments) throws Throwable {
        return Suspension.plain(selection.call(provider -> Suspension.invoke(provider, method, arguments)));
    }

    /** Calls a method, and throws what it throws. */
    public static @Nullable Object invoke(Object target, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        try {
            return method.invoke(target, arguments);
        } catch (InvocationTargetException e) {
            throw Proxies.<Throwable>unwrap(requireNonNull(e.getCause()));
        } catch (IllegalAccessException e) {
            if (!method.trySetAccessible()) {
                throw new IllegalStateException(
                        "Cannot call " + method
                                + " through a proxy. Export its package to the module dev.patchbay.consumer.",
                        e);
            }
            return invoke(target, method, arguments);
        }
    }
}
