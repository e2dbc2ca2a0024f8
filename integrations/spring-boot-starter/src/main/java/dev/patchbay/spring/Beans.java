package dev.patchbay.spring;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.ContainerBean;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Point;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.lang.reflect.Type;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.AopProxyUtils;
import org.springframework.aop.scope.ScopedProxyUtils;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.FactoryBean;
import org.springframework.beans.factory.NoSuchBeanDefinitionException;
import org.springframework.beans.factory.ObjectFactory;
import org.springframework.beans.factory.config.BeanDefinition;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.AbstractBeanDefinition;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.Lazy;
import org.springframework.core.Ordered;
import org.springframework.core.PriorityOrdered;
import org.springframework.core.annotation.OrderUtils;
import org.springframework.util.ClassUtils;

/** Describes the beans of a service, in the order of the list that Spring would inject. */
final class Beans {
    /** What puts a PriorityOrdered before all others. */
    private static final long PRIORITY = 1L << Integer.SIZE;

    private final ConfigurableListableBeanFactory factory;
    private final Function<String, Object> instances;
    private final Log log;

    /** Eager beans that were described by an interface alone, since they could not be created just then. */
    private final Set<String> unseen = ConcurrentHashMap.newKeySet();

    private record SpringBean(
            String name,
            Class<?> implementation,
            Type type,
            List<Annotation> annotations,
            Map<String, Object> properties,
            RootBeanDefinition definition,
            long order,
            boolean isVague,
            Supplier<Object> instances)
            implements Adapter.Bean {
        @Override
        public Object get() {
            return instances.get();
        }

        @Override
        public boolean isReserved() {
            return !definition.isDefaultCandidate();
        }

        @Override
        public @Nullable String shortScope() {
            return Beans.shortScope(definition);
        }

        @Override
        public Class<?> classOf(Object instance) {
            return AopProxyUtils.ultimateTargetClass(instance);
        }
    }

    Beans(ConfigurableListableBeanFactory factory, Function<String, Object> instances, Log log) {
        this.factory = factory;
        this.log = log;
        this.instances = instances;
    }

    static @Nullable String shortScope(BeanDefinition definition) {
        return definition.isSingleton() || definition.isPrototype() || "application".equals(definition.getScope())
                ? null
                : definition.getScope();
    }

    List<ContainerBean> of(Class<?> service) {
        List<SpringBean> beans = new ArrayList<>();
        for (String name : BeanFactoryUtils.beanNamesForTypeIncludingAncestors(factory, service)) {
            RootBeanDefinition definition = definition(name);
            if (definition.isAutowireCandidate() && !isNull(name, definition, service)) {
                beans.add(describe(name, definition, service));
            }
        }
        for (SpringBean bean : beans) {
            bean.properties.put("service.ranking", rank(bean, beans));
            // These win or lose a call, and keep their places in a list.
            if (bean.definition.isPrimary()) {
                bean.properties.put("patchbay.runs.after", namesOf(beans, other -> other.order < bean.order));
            } else if (bean.definition.isFallback()) {
                bean.properties.put("patchbay.runs.before", namesOf(beans, other -> other.order > bean.order));
            }
        }
        Object given = beans.isEmpty() ? givenWithoutABean(service) : null;
        return given == null
                ? List.copyOf(beans)
                : List.of(new SpringBean(
                        nameOfGiven(service),
                        service,
                        service,
                        List.of(),
                        Map.of(),
                        new RootBeanDefinition(),
                        0,
                        false,
                        () -> given));
    }

    /** Whether its method has returned null, for which Spring keeps a marker. */
    private boolean isNull(String name, RootBeanDefinition definition, Class<?> service) {
        Object instance =
                definition.isSingleton() && !Ordered.class.isAssignableFrom(service) && !factory.isFactoryBean(name)
                        ? peek(name, definition, requireNonNullElse(factory.getType(name), service))
                        : null;
        return instance != null && instance.getClass().getName().endsWith(".support.NullBean");
    }

    private static List<String> namesOf(List<SpringBean> beans, Predicate<SpringBean> which) {
        return beans.stream().filter(which).map(SpringBean::name).toList();
    }

    /** What Spring injects though it is no bean, such as the context as a publisher of events. */
    private @Nullable Object givenWithoutABean(Class<?> service) {
        return service.isInterface()
                        && service.getName().matches("(org\\.springframework|jakarta\\.servlet)\\..*")
                        && !ObjectFactory.class.isAssignableFrom(service)
                ? factory.resolveDependency(new Dependency(new Point(service, List.of(), ""), false), null)
                : null;
    }

    static String nameOfGiven(Class<?> service) {
        return ClassUtils.getShortNameAsProperty(service);
    }

    /** Beans with no order have rank 0, like plugins with no ranking, and each step forward in the order is one more. */
    private static int rank(SpringBean bean, List<SpringBean> all) {
        if (bean.definition.isPrimary() || bean.definition.isFallback()) {
            // The highest of all is left for a test's double.
            return bean.definition.isPrimary() ? Integer.MAX_VALUE - 1 : -1;
        }
        return (int) all.stream()
                .mapToLong(SpringBean::order)
                .filter(order -> order >= bean.order && order != Ordered.LOWEST_PRECEDENCE)
                .distinct()
                .count();
    }

    private SpringBean describe(String name, RootBeanDefinition definition, Class<?> service) {
        String behindProxy = ScopedProxyUtils.getTargetBeanName(name);
        String target = factory.containsBean(behindProxy) ? behindProxy : name;
        RootBeanDefinition own = definition(target);
        Class<?> declared = Objects.requireNonNullElse(factory.getType(target), service);
        Method method = own.getResolvedFactoryMethod();
        Object instance =
                target.equals(name) || Ordered.class.isAssignableFrom(declared) ? peek(target, own, declared) : null;
        Class<?> implementation = implementation(own, declared, instance, service);
        Map<String, Object> properties = new HashMap<>();
        properties.put("service.scope", factory.isSingleton(name) ? "singleton" : "prototype");
        long order = order(own, implementation, instance);
        boolean vague = instance == null
                && (method != null
                        || own.getInstanceSupplier() != null
                        || Modifier.isAbstract(implementation.getModifiers())
                        || Ordered.class.isAssignableFrom(implementation));
        return new SpringBean(
                name,
                implementation,
                method == null ? implementation : method.getGenericReturnType(),
                method == null ? List.of() : List.of(method.getAnnotations()),
                properties,
                definition,
                order,
                vague,
                () -> vague ? withNoHiddenOrder(name, own, order) : instances.apply(name));
    }

    /** A mock of an interface stands for the class that it replaces. */
    private Class<?> implementation(
            RootBeanDefinition definition, Class<?> declared, @Nullable Object instance, Class<?> service) {
        Class<?> actual = instance == null ? declared : AopProxyUtils.ultimateTargetClass(instance);
        Method method = definition.getResolvedFactoryMethod();
        String className = definition.getFactoryMethodName() == null ? definition.getBeanClassName() : null;
        Class<?> defined = method != null
                ? method.getReturnType()
                : definition.hasBeanClass() && className != null
                        ? definition.getBeanClass()
                        : className != null && ClassUtils.isPresent(className, factory.getBeanClassLoader())
                                ? ClassUtils.resolveClassName(className, factory.getBeanClassLoader())
                                : actual;
        return service.isAssignableFrom(defined)
                        && !defined.isAssignableFrom(actual)
                        && !FactoryBean.class.isAssignableFrom(defined)
                ? defined
                : actual;
    }

    /** Spring's sources of an order, in Spring's order. */
    private static long order(RootBeanDefinition definition, Class<?> implementation, @Nullable Object instance) {
        Method method = definition.getResolvedFactoryMethod();
        Integer order = definition.getAttribute(AbstractBeanDefinition.ORDER_ATTRIBUTE) instanceof Integer given
                ? given
                : method == null ? null : OrderUtils.getOrder(method);
        Class<?> maker = definition.getTargetType();
        if (order == null && maker != null && FactoryBean.class.isAssignableFrom(maker)) {
            order = OrderUtils.getOrder(maker);
        }
        if (order == null) {
            order = instance instanceof Ordered ordered
                    ? ordered.getOrder()
                    : OrderUtils.getOrder(implementation, Ordered.LOWEST_PRECEDENCE);
        }
        return PriorityOrdered.class.isAssignableFrom(implementation) ? order - PRIORITY : order;
    }

    /** An order that shows only now comes too late, which must not go unnoticed. */
    private Object withNoHiddenOrder(String name, RootBeanDefinition definition, long assumed) {
        Object instance = instances.apply(name);
        Class<?> real = AopProxyUtils.ultimateTargetClass(instance);
        if (order(definition, real, instance) != assumed) {
            log.once("The bean '" + name
                    + "' has an order that did not show before it was created, so Patchbay has ranked it without. Make its @Bean method return "
                    + real.getName() + ", or put @Order on that method.");
        }
        return instance;
    }

    /** The bean itself if it exists, or if it tells more than its declaration does. One that is marked lazy is made only for its order. */
    private @Nullable Object peek(String name, RootBeanDefinition definition, Class<?> declared) {
        if (factory.containsSingleton(BeanFactoryUtils.transformedBeanName(name)) && factory.isSingleton(name)) {
            return factory.isCurrentlyInCreation(name) ? null : factory.getBean(name);
        }
        boolean eager = definition.isSingleton()
                && (!definition.isLazyInit() || factory.findAnnotationOnBean(name, Lazy.class, false) == null);
        if (!Ordered.class.isAssignableFrom(declared) && !(eager && Modifier.isAbstract(declared.getModifiers()))) {
            return null;
        }
        try {
            return factory.getBean(name);
        } catch (BeanCreationException notYet) {
            // Spring tries it again, and fails the start if it is broken.
            if (declared.isInterface() && definition.isSingleton() && !definition.isLazyInit()) {
                unseen.add(name);
            }
            return null;
        }
    }

    void demandNothingUnseen() {
        for (String name : unseen) {
            Class<?> real = AopProxyUtils.ultimateTargetClass(factory.getBean(name));
            if (Stream.of(real.getAnnotations())
                    .anyMatch(found -> found.annotationType().getPackage().equals(Patchbay.class.getPackage()))) {
                throw new StartFailure(
                        "The bean '" + name + "' was looked up before it could be created, so the annotations of "
                                + real.getName() + " were not seen. Make its @Bean method return that class.");
            }
        }
    }

    RootBeanDefinition definition(String name) {
        try {
            return (RootBeanDefinition) factory.getMergedBeanDefinition(name);
        } catch (NoSuchBeanDefinitionException registeredAsAnInstance) {
            return new RootBeanDefinition();
        }
    }
}
