package dev.patchbay.consumer.classpath;

import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Generics;
import dev.patchbay.consumer.container.Point;
import dev.patchbay.consumer.ds.Descriptor.Dependency;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.reflect.AnnotatedElement;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Parameter;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Holds the references of one component to what its container would inject into a bean. Among other providers, rank decides as ever. */
final class BeanReferences {
    private final DeclaredComponent component;
    private final Adapter container;

    /** The refusal is why a bean would be refused here, if it would. */
    record Outcome(
            List<ManagedProvider> candidates, @Nullable String refusal) {}

    BeanReferences(DeclaredComponent component, Adapter container) {
        this.component = component;
        this.container = container;
    }

    static boolean isBean(ManagedProvider provider) {
        return provider.description().source().equals(Origin.CONTAINER);
    }

    /** Takes those that match the reference's service and target, best first. */
    Outcome narrow(Dependency reference, List<ManagedProvider> found) {
        List<ManagedProvider> beans = new ArrayList<>(found);
        beans.removeIf(provider -> !isBean(provider));
        Point point = beans.isEmpty() || reference.isAnyService() ? null : pointOf(reference);
        if (point == null) {
            return new Outcome(found, null);
        }
        // A target names what it wants more closely than a qualifier could.
        boolean targeted = component.target(reference) != null;
        if (reference.isMultiple() && !targeted) {
            Set<String> members = container.members(point).keySet();
            beans.removeIf(bean -> !members.contains(bean.description().name()));
        } else if (!reference.isMultiple() && (!targeted || beans.size() > 1)) {
            Set<String> rivals = container.rivals(point, namesOf(beans));
            if (!targeted || !rivals.isEmpty()) {
                beans.removeIf(bean -> !rivals.contains(bean.description().name()));
            }
        }
        String refusal = refusal(reference, beans);
        List<ManagedProvider> left = new ArrayList<>(found);
        left.removeIf(provider -> isBean(provider) && !beans.contains(provider));
        if (refusal == null) {
            return new Outcome(left, null);
        }
        boolean outranked = !reference.isMultiple()
                && left.get(0).description().rank() > beans.get(0).description().rank();
        left.removeAll(beans);
        return new Outcome(left, outranked ? null : "its reference " + Text.quote(reference.name()) + " " + refusal);
    }

    private @Nullable String refusal(Dependency reference, List<ManagedProvider> beans) {
        if (!reference.isMultiple() && beans.size() > 1) {
            if (!isRankedAbove(beans.get(0), beans.get(1))) {
                return "could mean any of the beans " + Text.few(namesOf(beans))
                        + ": give it a qualifier, or a target such as (component.name="
                        + beans.get(0).description().name() + ")";
            }
            beans.subList(1, beans.size()).clear();
        }
        for (ManagedProvider bean : component.isShared() ? beans : List.<ManagedProvider>of()) {
            if (bean.instances().factory() instanceof BeanFactory factory
                    && factory.bean instanceof Adapter.Bean known
                    && known.shortScope() != null) {
                return "would keep one instance of the bean " + Text.quote(known.name()) + ", whose scope is "
                        + known.shortScope() + ": give the bean a scoped proxy, or call it through a Selection";
            }
        }
        return null;
    }

    private static boolean isRankedAbove(ManagedProvider first, ManagedProvider second) {
        return first.description().rank() > second.description().rank()
                && Stream.of(first, second)
                        .anyMatch(bean ->
                                bean.instances().factory() instanceof BeanFactory factory && factory.isRanked());
    }

    private static Set<String> namesOf(List<ManagedProvider> beans) {
        return beans.stream().map(bean -> bean.description().name()).collect(Collectors.toCollection(TreeSet::new));
    }

    /** The field or parameter that takes a reference, with its type arguments and annotations. Null if the class is broken. */
    private @Nullable Point pointOf(Dependency reference) {
        try {
            Class<?> type = component.implementation();
            Class<?> service = component.load(reference.service());
            String field = reference.attribute("field");
            if (field != null) {
                Field member = Members.field(type, field);
                return point(
                        service, Generics.in(type, member.getDeclaringClass(), member.getGenericType()), member, field);
            }
            Parameter parameter = parameterOf(reference, type, service);
            return parameter == null
                    ? new Point(service, List.of(), reference.name())
                    : point(
                            service,
                            Generics.in(
                                    type,
                                    parameter.getDeclaringExecutable().getDeclaringClass(),
                                    parameter.getParameterizedType()),
                            parameter,
                            parameter.isNamePresent() ? parameter.getName() : reference.name());
        } catch (ClassNotFoundException | Unusable | LinkageError | TypeNotPresentException e) {
            return null;
        }
    }

    private @Nullable Parameter parameterOf(Dependency reference, Class<?> type, Class<?> service) throws Unusable {
        String index = reference.attribute("parameter");
        if (index != null) {
            Parameter[] parameters =
                    Members.constructor(type, component.descriptor).getParameters();
            return Integer.parseInt(index) < parameters.length ? parameters[Integer.parseInt(index)] : null;
        }
        String bind = reference.attribute("bind");
        Method method = bind == null
                ? null
                : Members.method(
                        type,
                        bind,
                        List.of(other -> other.isAssignableFrom(service), other -> other == Map.class),
                        false);
        return method == null
                ? null
                : Stream.of(method.getParameters())
                        .filter(one -> one.getType() == service)
                        .findFirst()
                        .orElse(null);
    }

    /** Looks inside a List or an Optional. */
    private static Point point(Class<?> service, Type declared, AnnotatedElement element, String name) {
        Type type = Stream.concat(Stream.of(declared), Generics.arguments(declared).stream())
                .filter(one -> Generics.erasure(one) == service)
                .findFirst()
                .orElse(service);
        return new Point(Generics.asked(type), List.of(element.getAnnotations()), name);
    }
}
