package dev.patchbay.spring;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import dev.patchbay.consumer.container.Generics;
import dev.patchbay.consumer.container.Point;
import java.lang.annotation.Annotation;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.InjectionPoint;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;

/** An injection point of Patchbay's, as Spring's resolvers take one; and the other way round. */
final class Dependency extends DependencyDescriptor {
    private static final long serialVersionUID = 1;

    /** Spring wants a member, and asks nothing of it that is not overridden here. */
    private static final Field MEMBER = requireNonNull(ReflectionUtils.findField(Dependency.class, "fallback"));

    private final transient Point point;
    private final boolean fallback;

    Dependency(Point point, boolean fallback) {
        super(MEMBER, false);
        this.point = point;
        this.fallback = fallback;
    }

    @Override
    public ResolvableType getResolvableType() {
        return ResolvableType.forType(point.type());
    }

    @Override
    public Class<?> getDependencyType() {
        return point.service();
    }

    @Override
    public Annotation[] getAnnotations() {
        return point.annotations().toArray(new Annotation[0]);
    }

    @Override
    public String getDependencyName() {
        return point.name();
    }

    @Override
    public boolean fallbackMatchAllowed() {
        return fallback;
    }

    /** The point of the Selection that Spring is injecting on this thread; null if it is merely fetching the bean. */
    static @Nullable Point ofThisSelection() {
        DependencyDescriptor current;
        try {
            // Spring tells only a constructor or a factory method, and fails one that asks when there is none.
            current = (DependencyDescriptor)
                    new DefaultListableBeanFactory().createBean(Asking.class).point();
        } catch (BeanCreationException none) {
            return null;
        }
        List<Annotation> annotations = new ArrayList<>(List.of(current.getAnnotations()));
        if (current.getMember() instanceof Method setter && setter.getReturnType() == void.class) {
            annotations.addAll(List.of(setter.getAnnotations()));
        }
        Point point = new Point(
                resolved(current.getResolvableType().as(Selection.class).getGeneric(0)), annotations, "");
        if (point.service() == Object.class) {
            throw new StartFailure("The Selection of " + current + " in "
                    + current.getMember().getDeclaringClass().getName()
                    + " names no service. Give it a type argument, as in Selection<Greeter>.");
        }
        return point;
    }

    record Asking(InjectionPoint point) {}

    /** With the type variables of a superclass filled in. */
    private static Type resolved(ResolvableType type) {
        if (type.getType() instanceof WildcardType wildcard) {
            Type[] lower = wildcard.getLowerBounds();
            return Generics.wildcard(
                    resolved(ResolvableType.forType(wildcard.getUpperBounds()[0], type)),
                    lower.length == 0 ? null : resolved(ResolvableType.forType(lower[0], type)));
        }
        ResolvableType[] arguments = type.getGenerics();
        // A raw type, or the bound of a variable, has its own variables for arguments.
        boolean open = type.getType() instanceof Class
                || (type.getType() instanceof TypeVariable && type.hasUnresolvableGenerics());
        return open
                ? type.toClass()
                : Generics.of(
                        type.toClass(),
                        Stream.of(arguments).map(Dependency::resolved).toList());
    }
}
