package dev.patchbay.consumer.call;

import java.lang.reflect.Method;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A call of a Kotlin suspend function that has suspended, as a future. Kotlin is known by its names alone. */
final class Suspension extends CompletableFuture<@Nullable Object> {
    private static final String CONTINUATION = "kotlin.coroutines.Continuation";

    /** What tells the caller that it has suspended. */
    private @Nullable Object marker;

    private Suspension() {}

    /** Calls a method. If that suspends, the result is one of these, which {@link #plain} turns back. */
    @SuppressWarnings("FutureReturnValueIgnored") // The engine finds the future in the result.
    static @Nullable Object invoke(Object target, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        Object caller = arguments == null ? null : arguments[arguments.length - 1];
        Class<?> type = caller == null ? Object.class : method.getParameterTypes()[method.getParameterCount() - 1];
        if (arguments == null || caller == null || !type.getName().equals(CONTINUATION)) {
            return Proxies.invoke(target, method, arguments);
        }
        Suspension suspension = new Suspension();
        @Nullable Object[] ours = arguments.clone();
        ours[ours.length - 1] = Proxies.create(type, (proxy, asked, given) -> {
            if (!asked.getName().equals("resumeWith")) {
                return asked.getName().equals("equals") ? proxy == given[0] : Proxies.invoke(caller, asked, given);
            }
            suspension.end(given[0]);
            // A tail call leaves it to its continuation to go back to the caller's dispatcher.
            Method intercepted = Class.forName("kotlin.coroutines.intrinsics.IntrinsicsKt", true, type.getClassLoader())
                    .getMethod("intercepted", type);
            intercepted.setAccessible(true);
            return Proxies.invoke(intercepted.invoke(null, caller), asked, given);
        });
        Object result = Proxies.invoke(target, method, ours);
        if (!(result instanceof Enum<?> constant && constant.name().equals("COROUTINE_SUSPENDED"))) {
            return result;
        }
        suspension.marker = result;
        return suspension;
    }

    private void end(@Nullable Object result) throws ReflectiveOperationException {
        if (result != null && result.getClass().getName().equals("kotlin.Result$Failure")) {
            completeExceptionally(
                    (Throwable) result.getClass().getField("exception").get(result));
        } else {
            complete(null);
        }
    }

    static @Nullable Object plain(@Nullable Object result) {
        return result instanceof Suspension suspension ? suspension.marker : result;
    }
}
