package dev.patchbay.consumer.classpath;

import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.FrameworkUtil;

/** A component's ComponentContext, as far as that has a meaning with no framework. It is a proxy, since the API's jar is optional. */
final class Context implements InvocationHandler {
    static final String TYPE = "org.osgi.service.component.ComponentContext";

    private final DeclaredComponent component;
    private final Activation activation;

    private Context(DeclaredComponent component, Activation activation) {
        this.component = component;
        this.activation = activation;
    }

    static Object of(Class<?> type, DeclaredComponent component, Activation activation) {
        return Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, new Context(component, activation));
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] arguments) {
        Object first = arguments == null ? null : arguments[0];
        List<Object> located =
                method.getName().startsWith("locateService") ? activation.servicesOf(String.valueOf(first)) : List.of();
        return switch (method.getName() + "/" + method.getParameterCount()) {
            case "getProperties/0" -> FrameworkUtil.asDictionary(component.properties);
            case "locateService/1" -> located.isEmpty() ? null : located.get(0);
            case "locateServices/1" -> located.isEmpty() ? null : located.toArray();
            case "getComponentInstance/0" -> of(method.getReturnType(), component, activation);
            case "getInstance/0" -> activation.instance();
            case "equals/1" -> proxy == first;
            case "hashCode/0" -> System.identityHashCode(proxy);
            case "toString/0" -> "the context of " + component;
            default ->
                throw new UnsupportedOperationException(
                        method.getDeclaringClass().getSimpleName() + "." + method.getName()
                                + " needs an OSGi framework, and " + component + " runs on a plain JVM.");
        };
    }
}
