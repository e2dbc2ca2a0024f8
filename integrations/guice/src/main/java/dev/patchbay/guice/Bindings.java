package dev.patchbay.guice;

import com.google.inject.BindingAnnotation;
import com.google.inject.Injector;
import com.google.inject.Key;
import com.google.inject.OutOfScopeException;
import com.google.inject.Provider;
import com.google.inject.ProvisionException;
import com.google.inject.Scopes;
import com.google.inject.spi.ConstructorBinding;
import com.google.inject.spi.InstanceBinding;
import dev.patchbay.ContainerBean;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Point;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** An injector's bindings as providers, the elements of sets and maps included. It creates no instance to describe them. */
final class Bindings implements Adapter {
    private final Provider<Injector> injector;
    private final Map<Class<?>, List<Bound>> known = new ConcurrentHashMap<>();
    private volatile @Nullable IllegalStateException cycle;

    Bindings(Provider<Injector> injector) {
        this.injector = injector;
    }

    @Override
    public List<ContainerBean> apply(Class<?> service) {
        return List.copyOf(of(service));
    }

    private List<Bound> of(Class<?> service) {
        return known.computeIfAbsent(service, this::find);
    }

    /** Bindings that give one and the same thing are one provider. */
    private List<Bound> find(Class<?> service) {
        Map<Object, List<Route>> bySource = new LinkedHashMap<>();
        List<Route> all = Route.allTo(service, injector.get());
        for (Route route : all) {
            Route plain = all.stream().filter(route::repeats).findFirst().orElse(route);
            List<Route> same = bySource.computeIfAbsent(plain.identity(), any -> new ArrayList<>());
            // The first gives the instance.
            same.add(
                    route.place() == 0 && same.stream().allMatch(other -> other.repeats(route)) ? 0 : same.size(),
                    route);
        }
        Set<String> names = new HashSet<>();
        List<Bound> found = new ArrayList<>();
        for (List<Route> routes : bySource.values()) {
            String wanted = routes.stream()
                    .map(Route::ownName)
                    .filter(Objects::nonNull)
                    .findFirst()
                    .orElse(routes.get(0).defaultName());
            String name = wanted;
            for (int copy = 2; !names.add(name); copy++) {
                name = wanted + "#" + copy;
            }
            found.add(new Bound(name, routes, this));
        }
        return found;
    }

    @Override
    public List<Annotation> qualifiers(List<Annotation> annotations) {
        return annotations.stream()
                .filter(one -> one.annotationType().isAnnotationPresent(BindingAnnotation.class)
                        || one.annotationType().isAnnotationPresent(jakarta.inject.Qualifier.class))
                .toList();
    }

    @Override
    public Map<String, Integer> members(Point point) {
        Map<String, Integer> members = new HashMap<>();
        Key<?> qualifier = qualifierOf(point);
        for (Bound bound : of(point.service())) {
            for (Route route : bound.routes) {
                if (route.gives(point.type())
                        && (route.isQualifiedBy(qualifier)
                                || (qualifier.getAnnotationType() == null
                                        && (route.isNamedOrKeyed() || bound.hasKey())))) {
                    members.merge(
                            bound.name,
                            route.isQualifiedBy(qualifier) ? route.place() : 0,
                            (first, second) -> first > 0 ? first : second);
                }
            }
        }
        return members;
    }

    @Override
    public Set<String> rivals(Point point, Set<String> among) {
        Key<?> qualifier = qualifierOf(point);
        return of(point.service()).stream()
                .filter(bound -> among.contains(bound.name)
                        && bound.routes.stream()
                                .anyMatch(route -> route.place() == 0
                                        && route.gives(point.type())
                                        && route.isQualifiedBy(qualifier)))
                .map(Bound::name)
                .collect(Collectors.toSet());
    }

    /** A binding of an annotation's type serves each value of it that has none of its own. */
    private Key<?> qualifierOf(Point point) {
        List<Annotation> qualifiers = qualifiers(point.annotations());
        Key<?> exact = qualifiers.isEmpty() ? Key.get(Object.class) : Key.get(Object.class, qualifiers.get(0));
        boolean bound = of(point.service()).stream()
                .flatMap(one -> one.routes.stream())
                .anyMatch(route -> route.isQualifiedBy(exact) && route.gives(point.type()));
        return bound || !exact.hasAttributes() ? exact : exact.withoutAttributes();
    }

    private Object instance(String name, Route route) {
        try {
            Object instance = route.binding().getProvider().get();
            if (!Scopes.isCircularProxy(instance)) {
                return instance;
            }
        } catch (ProvisionException e) {
            if (e.getCause() instanceof OutOfScopeException) {
                throw Adapter.outOfScope(name, e);
            }
            if (e.getErrorMessages().stream()
                    .noneMatch(error -> error.getMessage().contains("circular dependency"))) {
                throw e;
            }
        }
        IllegalStateException failure = new IllegalStateException(
                "There is a cycle: while " + route.target().getKey().getTypeLiteral()
                        + " is being created, it calls a provider that needs it. Keep the Selection, and call it once the injector is ready.");
        cycle = failure;
        throw failure;
    }

    /** A provider on a cycle may have been passed over for another, which must not go unnoticed. */
    void demandNoCycle() {
        if (cycle != null) {
            throw cycle;
        }
    }

    private record Bound(String name, List<Route> routes, Bindings owner) implements Adapter.Bean {
        @Override
        public Class<?> implementation() {
            return routes.get(0).implementation();
        }

        @Override
        public Type type() {
            return routes.get(0).binding().getKey().getTypeLiteral().getType();
        }

        @Override
        public List<Annotation> annotations() {
            Method method = routes.get(0).method();
            return method == null ? List.of() : List.of(method.getAnnotations());
        }

        @Override
        public Map<String, ?> properties() {
            Map<String, Object> properties = new HashMap<>();
            properties.put("service.scope", Scopes.isSingleton(routes.get(0).binding()) ? "singleton" : "prototype");
            List<String> keys =
                    routes.stream().map(Route::mapKey).filter(Objects::nonNull).toList();
            if (!keys.isEmpty()) {
                properties.put("patchbay.key", keys);
            }
            return properties;
        }

        boolean hasKey() {
            return implementation().isAnnotationPresent(dev.patchbay.Key.class)
                    || annotations().stream().anyMatch(dev.patchbay.Key.class::isInstance);
        }

        @Override
        public int place() {
            return routes.stream()
                    .filter(route -> route.isQualifiedBy(Key.get(Object.class)))
                    .mapToInt(Route::place)
                    .filter(place -> place > 0)
                    .findFirst()
                    .orElse(0);
        }

        @Override
        public @Nullable String shortScope() {
            return routes.get(0).shortScope();
        }

        @Override
        public boolean isVague() {
            return !(routes.get(0).target() instanceof InstanceBinding
                    || routes.get(0).target() instanceof ConstructorBinding);
        }

        @Override
        public Object get() {
            return owner.instance(name, routes.get(0));
        }
    }
}
