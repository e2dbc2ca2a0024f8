package dev.patchbay.cdi;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Key;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Generics;
import jakarta.annotation.Priority;
import jakarta.enterprise.context.ContextNotActiveException;
import jakarta.enterprise.context.Dependent;
import jakarta.enterprise.context.spi.CreationalContext;
import jakarta.enterprise.inject.Alternative;
import jakarta.enterprise.inject.Any;
import jakarta.enterprise.inject.Specializes;
import jakarta.enterprise.inject.spi.Annotated;
import jakarta.enterprise.inject.spi.AnnotatedMember;
import jakarta.enterprise.inject.spi.BeanManager;
import jakarta.enterprise.inject.spi.Prioritized;
import java.lang.annotation.Annotation;
import java.lang.reflect.AnnotatedType;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One bean, as a provider of one of its types. */
final class CdiBean implements Adapter.Bean {
    private final jakarta.enterprise.inject.spi.Bean<?> bean;
    private final Type type;
    private final @Nullable Annotated source;
    private final BeanManager manager;
    private final Map<Object, CreationalContext<?>> dependents = Collections.synchronizedMap(new IdentityHashMap<>());
    private String name;

    private CdiBean(
            jakarta.enterprise.inject.spi.Bean<?> bean, Type type, @Nullable Annotated source, BeanManager manager) {
        this.bean = bean;
        this.type = type;
        this.source = source;
        this.manager = manager;
        name = bean.getName() != null
                ? bean.getName()
                : bean.getBeanClass().getName()
                        + (source instanceof AnnotatedMember<?> producer
                                ? "." + producer.getJavaMember().getName()
                                : "");
    }

    /** Of those with one name, such as an alternative and the bean that it replaces, the one that CDI prefers keeps it. */
    static List<CdiBean> of(
            Class<?> service,
            Map<jakarta.enterprise.inject.spi.Bean<?>, Optional<Annotated>> beans,
            BeanManager manager) {
        List<CdiBean> found = new ArrayList<>();
        beans.forEach((bean, source) -> bean.getTypes().stream()
                .filter(type -> Generics.erasure(type) == service)
                .findFirst()
                .ifPresent(type -> found.add(new CdiBean(bean, type, source.orElse(null), manager))));
        // Weld announces a bean that another specializes, and then never injects it.
        if (beans.values().stream()
                .flatMap(Optional::stream)
                .anyMatch(source -> source.isAnnotationPresent(Specializes.class))) {
            found.removeIf(one -> !one.isAlternative()
                    && !manager.getBeans(Object.class, Any.Literal.INSTANCE).contains(one.bean));
        }
        found.sort(Comparator.comparing(CdiBean::isAlternative)
                .thenComparingInt(CdiBean::rank)
                .reversed()
                .thenComparing(one -> one.bean.toString()));
        Set<String> names = new HashSet<>();
        for (CdiBean one : found) {
            String wanted = one.name;
            for (int copy = 2; !names.add(one.name); copy++) {
                one.name = wanted + "#" + copy;
            }
        }
        return found;
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public Class<?> implementation() {
        return Generics.erasure(source == null ? type : source.getBaseType());
    }

    @Override
    public Type type() {
        return type;
    }

    @Override
    public List<Annotation> annotations() {
        return source instanceof AnnotatedMember<?> producer ? List.copyOf(producer.getAnnotations()) : List.of();
    }

    @Override
    public Map<String, ?> properties() {
        return Map.of(
                "service.scope",
                bean.getScope() == Dependent.class ? "prototype" : "singleton",
                "service.ranking",
                rank());
    }

    boolean gives(Type wanted) {
        return Generics.isAssignable(wanted, type);
    }

    boolean has(Annotation qualifier) {
        return bean.getQualifiers().stream().anyMatch(own -> manager.areQualifiersEquivalent(own, qualifier));
    }

    boolean isNamedOrKeyed() {
        return bean.getName() != null || !keys().isEmpty();
    }

    private List<String> keys() {
        Key key = source != null && source.isAnnotationPresent(Key.class)
                ? source.getAnnotation(Key.class)
                : implementation().getAnnotation(Key.class);
        return key == null ? List.of() : List.of(key.value());
    }

    boolean replaces(CdiBean other) {
        return isAlternative()
                && !equals(other)
                && (other.keys().isEmpty()
                        ? Objects.equals(bean.getName(), other.bean.getName())
                        : keys().containsAll(other.keys()));
    }

    boolean isAlternative() {
        return bean.isAlternative()
                || (source instanceof AnnotatedMember<?> producer
                        && find(producer.getDeclaringType().getAnnotations(), Alternative.class) != null);
    }

    /** Its own, its stereotype's, or for an alternative's producer that of the class. */
    @Nullable
    Integer priority() {
        Priority priority = source == null ? null : find(source.getAnnotations(), Priority.class);
        if (priority == null && source instanceof AnnotatedMember<?> producer && isAlternative()) {
            priority = find(producer.getDeclaringType().getAnnotations(), Priority.class);
        }
        return priority != null
                ? Integer.valueOf(priority.value())
                : bean instanceof Prioritized synthetic ? Integer.valueOf(synthetic.getPriority()) : null;
    }

    /** An alternative with no priority is still meant to win. */
    int rank() {
        return requireNonNullElse(priority(), isAlternative() ? 1 : 0);
    }

    private <A extends Annotation> @Nullable A find(Set<Annotation> annotations, Class<A> wanted) {
        return Stream.concat(
                        annotations.stream().filter(wanted::isInstance).map(wanted::cast),
                        annotations.stream()
                                .filter(one -> manager.isStereotype(one.annotationType()))
                                .map(one -> find(manager.getStereotypeDefinition(one.annotationType()), wanted))
                                .filter(Objects::nonNull))
                .findFirst()
                .orElse(null);
    }

    @Override
    public boolean isVague() {
        return !(source instanceof AnnotatedType);
    }

    /** A producer's client proxy hides the class of what it makes. */
    @Override
    public Class<?> classOf(Object instance) {
        try {
            return isVague() && manager.isNormalScope(bean.getScope())
                    ? contextual(bean).getClass()
                    : instance.getClass();
        } catch (ContextNotActiveException later) {
            return instance.getClass();
        }
    }

    private <T> T contextual(jakarta.enterprise.inject.spi.Bean<T> own) {
        return manager.getContext(own.getScope()).get(own, manager.createCreationalContext(own));
    }

    @Override
    public Object get() {
        CreationalContext<?> context = manager.createCreationalContext(bean);
        Object instance = manager.getReference(bean, type, context);
        if (bean.getScope() == Dependent.class) {
            dependents.put(instance, context);
        }
        return instance;
    }

    @Override
    public void release(Object instance) {
        CreationalContext<?> context = dependents.remove(instance);
        if (context != null) {
            context.release();
        }
    }
}
