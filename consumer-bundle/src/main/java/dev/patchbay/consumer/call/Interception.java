package dev.patchbay.consumer.call;

import dev.patchbay.Interceptor;
import dev.patchbay.Provider;
import dev.patchbay.SelectionException;
import dev.patchbay.consumer.provider.Annotations;
import dev.patchbay.consumer.provider.Description;
import java.lang.annotation.Annotation;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One interceptor round one instance. */
final class Interception implements InvocationHandler {
    private static final Object[] NONE = {};

    private final Object delegate;
    private final Provider provider;
    private final Interceptor<?> interceptor;
    private final Map<Method, List<Annotation>> chosen;

    /** The latest method, as the proxy passes it, to spare the next call a comparison of signatures. A race only loses it. */
    private @Nullable Latest latest;

    private record Latest(Method method, @Nullable List<Annotation> annotations) {}

    private Interception(
            Object delegate, Provider provider, Interceptor<?> interceptor, Map<Method, List<Annotation>> chosen) {
        this.delegate = delegate;
        this.provider = provider;
        this.interceptor = interceptor;
        this.chosen = chosen;
    }

    static Object wrap(
            Class<?> service,
            Object delegate,
            Class<?> implementation,
            Provider provider,
            Interceptor<?> interceptor,
            Description rule) {
        if (service.isSealed()) {
            throw new SelectionException(rule + " cannot intercept " + service.getName()
                    + ", which is sealed. Use a Decorator, or unseal it.");
        }
        Map<Method, List<Annotation>> chosen = chosen(rule, service, implementation);
        return chosen.isEmpty()
                ? delegate
                : Proxies.createTransparent(service, new Interception(delegate, provider, interceptor, chosen));
    }

    /** The methods that an interceptor's properties choose, each with its annotations, nearest first. */
    static Map<Method, List<Annotation>> chosen(Description interceptor, Class<?> service, Class<?> actual) {
        Class<?> implementation = Annotations.userClass(actual);
        List<String> names = interceptor.strings(Description.INTERCEPTS_NAMED);
        List<String> marks = interceptor.strings(Description.INTERCEPTS_ANNOTATED);
        Map<Method, List<Annotation>> chosen = new HashMap<>();
        for (Method method : service.getMethods()) {
            List<Annotation> annotations = new ArrayList<>();
            for (Method own : implementation.getMethods()) {
                if (own.getName().equals(method.getName())
                        && Arrays.equals(own.getParameterTypes(), method.getParameterTypes())) {
                    annotations.addAll(Annotations.on(own));
                }
            }
            annotations.addAll(Annotations.on(method));
            annotations.addAll(Annotations.on(implementation));
            if (!Modifier.isStatic(method.getModifiers())
                    && (names.isEmpty() || names.contains(method.getName()))
                    && (marks.isEmpty()
                            || annotations.stream()
                                    .anyMatch(mark ->
                                            marks.contains(mark.annotationType().getName())))) {
                chosen.put(method, annotations);
            }
        }
        return chosen;
    }

    @Override
    @SuppressWarnings("ReferenceEquality") // The very object; any other is looked up.
    public @Nullable Object invoke(Object proxy, Method method, @Nullable Object @Nullable [] given) throws Throwable {
        Latest known = latest;
        if (known == null || known.method != method) {
            known = new Latest(method, chosen.get(method));
            latest = known;
        }
        List<Annotation> annotations = known.annotations;
        if (annotations == null) {
            return Proxies.invoke(delegate, method, given);
        }
        return interceptor.intercept(new Call(delegate, provider, method, given == null ? NONE : given, annotations));
    }

    @SuppressWarnings("ArrayRecordComponent") // It is never compared.
    private record Call(
            Object delegate,
            Provider provider,
            Method method,
            @Nullable Object[] given,
            List<Annotation> annotations) implements Interceptor.Invocation {
        @Override
        public List<@Nullable Object> arguments() {
            return Arrays.asList(given);
        }

        @Override
        public <A extends Annotation> Optional<A> annotation(Class<A> type) {
            return annotations.stream().filter(type::isInstance).map(type::cast).findFirst();
        }

        @Override
        public @Nullable Object proceed() throws Throwable {
            return Proxies.invoke(delegate, method, given);
        }
    }
}
