package dev.patchbay.consumer.classpath;

import dev.patchbay.ContainerBean;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.provider.Annotations;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.TypeArguments;
import dev.patchbay.consumer.provider.Unusable;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** A provider that an injection container creates and owns. */
final class BeanFactory implements Factory {
    final ContainerBean bean;
    private final ClassLoader loader;

    BeanFactory(ContainerBean bean, ClassLoader loader) {
        this.bean = bean;
        this.loader = loader;
    }

    /** @param component what a descriptor says of the same class, if one does */
    Description describe(String service, @Nullable Description component) {
        Class<?> type = Annotations.userClass(bean.implementation());
        Map<String, Object> properties = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        List<Class<?>> declared = TypeArguments.ofDeclared(bean.type(), service);
        if (declared.size() > TypeArguments.of(type, service, false).size()) {
            properties.put(Description.HANDLES, declared);
        }
        properties.putAll(bean.properties());
        properties.putAll(component == null ? Map.of() : component.properties());
        properties.putAll(Annotations.properties(type, Map.of()));
        properties.putAll(Annotations.properties(bean.annotations(), Map.of()));
        properties.put("component.name", bean.name());
        if (bean instanceof Adapter.Bean known) {
            properties.put(Description.RESERVED, known.isReserved());
            properties.put(Description.PLACE, known.place());
        }
        return new Description(type.getName(), List.of(service), properties, Origin.CONTAINER, false);
    }

    @Override
    public Class<?> load(String className) throws ClassNotFoundException {
        Class<?> supertype = TypeArguments.supertype(bean.implementation(), className);
        return supertype != null ? supertype : Class.forName(className, false, loader);
    }

    @Override
    public Class<?> implementation() {
        return bean.implementation();
    }

    @Override
    public boolean isVague() {
        return bean instanceof Adapter.Bean known
                ? known.isVague()
                : Modifier.isAbstract(bean.implementation().getModifiers());
    }

    @Override
    public Class<?> classOf(Object instance) {
        Class<?> real = bean instanceof Adapter.Bean known ? known.classOf(instance) : instance.getClass();
        return bean.implementation().isAssignableFrom(real) && !Proxy.isProxyClass(real) ? real : bean.implementation();
    }

    /** Whether Patchbay's own annotation has given it its rank. */
    boolean isRanked() {
        return Annotations.properties(bean.annotations(), Annotations.properties(bean.implementation(), Map.of()))
                .containsKey(Description.RANKING);
    }

    @Override
    public Object create() throws Unusable {
        Object instance = bean.get();
        Set<String> unseen = new TreeSet<>(
                Annotations.properties(classOf(instance), Map.of()).keySet());
        unseen.removeAll(Annotations.properties(bean.implementation(), Map.of()).keySet());
        unseen.removeAll(Annotations.properties(bean.annotations(), Map.of()).keySet());
        if (!unseen.isEmpty()) {
            bean.release(instance);
            throw new Unusable(
                    "its class " + Annotations.userClass(classOf(instance)).getName() + " sets "
                            + String.join(", ", unseen) + ", which nothing showed before it was created:"
                            + " declare it with that class, or annotate the method that makes it");
        }
        return instance;
    }

    @Override
    public void release(Object instance) {
        bean.release(instance);
    }

    /** The application's, since a plugin's reference may be what creates it. */
    @Override
    public ClassLoader contextLoader() {
        return loader;
    }
}
