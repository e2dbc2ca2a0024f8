package dev.patchbay.spring;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Loans;
import dev.patchbay.consumer.container.Point;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.BeanUtils;
import org.springframework.beans.TypeConverter;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.InitializingBean;
import org.springframework.beans.factory.UnsatisfiedDependencyException;
import org.springframework.beans.factory.annotation.AutowiredAnnotationBeanPostProcessor;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.context.annotation.AnnotationConfigUtils;
import org.springframework.context.annotation.CommonAnnotationBeanPostProcessor;
import org.springframework.context.expression.StandardBeanExpressionResolver;
import org.springframework.core.ResolvableType;
import org.springframework.util.ReflectionUtils;
import org.springframework.util.function.SingletonSupplier;

/**
 * Makes the instances of one provider into beans. It is a factory of its own beneath the application's, with its own post-processors, so
 * that what Spring learns of a plugin's classes goes when the plugin does.
 */
@SuppressWarnings("serial")
final class ProviderFactory extends DefaultListableBeanFactory implements Adapter.Manager {
    private static final Set<String> LIFE_CYCLE =
            Set.of("jakarta.annotation.PostConstruct", "jakarta.annotation.PreDestroy");

    private final SpringAdapter adapter;
    private final Adapter.Outsider provider;
    private final ConfigurableListableBeanFactory application;
    private final Supplier<Patchbay> view;
    private final Supplier<PropertyBinding> properties;
    private final boolean inPlugin;

    /** Whether this thread is injecting an instance, which will keep what it gets. */
    private final ThreadLocal<Boolean> injecting = new ThreadLocal<>();

    ProviderFactory(SpringAdapter adapter, Adapter.Outsider provider) {
        super(adapter.context.getBeanFactory());
        this.adapter = adapter;
        this.provider = provider;
        application = adapter.context.getBeanFactory();
        view = SingletonSupplier.of(provider.view());
        properties = SingletonSupplier.of(
                () -> new PropertyBinding(adapter.context, provider.type().getClassLoader()));
        inPlugin = adapter.isInPlugin(provider.type());
        copyConfigurationFrom(application);
        setBeanClassLoader(provider.type().getClassLoader());
        setBeanExpressionResolver(new StandardBeanExpressionResolver(getBeanClassLoader()));
        addEmbeddedValueResolver(application::resolveEmbeddedValue);
        // The one for the Aware interfaces keeps nothing, and gives the application's context.
        getBeanPostProcessors()
                .removeIf(processor -> !processor.getClass().getSimpleName().endsWith("ContextAwareProcessor"));
        if (PropertyBinding.concerns(provider.type())) {
            addBeanPostProcessor(properties.get().processor());
        }
        CommonAnnotationBeanPostProcessor common = new CommonAnnotationBeanPostProcessor();
        AutowiredAnnotationBeanPostProcessor autowired = new AutowiredAnnotationBeanPostProcessor();
        common.setBeanFactory(this);
        autowired.setBeanFactory(this);
        addBeanPostProcessors(List.of(common, autowired));
        if (application.containsBean(AnnotationConfigUtils.PERSISTENCE_ANNOTATION_PROCESSOR_BEAN_NAME)) {
            Object persistence = BeanUtils.instantiateClass(application
                    .getBean(AnnotationConfigUtils.PERSISTENCE_ANNOTATION_PROCESSOR_BEAN_NAME)
                    .getClass());
            ((BeanFactoryAware) persistence).setBeanFactory(application);
            addBeanPostProcessor((BeanPostProcessor) persistence);
        }
    }

    /** This factory would list none of the application's beans. */
    @Override
    @SuppressWarnings("deprecation") // It is so only for callers.
    public Object applyBeanPostProcessorsBeforeInitialization(Object instance, String name) {
        if (instance instanceof BeanFactoryAware aware) {
            aware.setBeanFactory(application);
        }
        return super.applyBeanPostProcessorsBeforeInitialization(instance, name);
    }

    static boolean hasOnlyAConstructorToInject(Class<?> type) {
        Constructor<?>[] constructors = type.getDeclaredConstructors();
        return constructors.length == 1 && constructors[0].getParameterCount() > 0 && !constructors[0].isSynthetic();
    }

    @Override
    public @Nullable Object construct() {
        Constructor<?>[] constructors = provider.type().getDeclaredConstructors();
        boolean ours = Stream.of(constructors).anyMatch(SpringAnnotations::isInjected)
                || hasOnlyAConstructorToInject(provider.type());
        return ours
                ? whileInjecting(
                        () -> createBeanInstance(provider.name(), new RootBeanDefinition(provider.type()), null)
                                .getWrappedInstance())
                : null;
    }

    @Override
    public Object initialize(Object instance) {
        whileInjecting(() -> {
            autowireBean(instance);
            return instance;
        });
        Object exposed = Transactions.areOn(adapter.context)
                ? Transactions.round(instance, provider.services(), adapter.context)
                : instance;
        initializeBean(instance, provider.name());
        return exposed;
    }

    /** Spring's own message names the member, and its root only the type. */
    private Object whileInjecting(Supplier<Object> code) {
        injecting.set(true);
        try {
            return code.get();
        } catch (UnsatisfiedDependencyException e) {
            Throwable root = e.getMostSpecificCause();
            throw new IllegalStateException(
                    "Spring cannot inject its " + e.getInjectionPoint() + ": " + root.getMessage());
        } finally {
            injecting.remove();
        }
    }

    @Override
    public void destroy(Object instance) {
        destroyBean(instance);
    }

    @Override
    public boolean calls(Method method) {
        Class<?> type = provider.type();
        return Stream.of(method.getAnnotations())
                        .anyMatch(
                                one -> LIFE_CYCLE.contains(one.annotationType().getName()))
                || (method.getParameterCount() == 0
                        && ((method.getName().equals("afterPropertiesSet")
                                        && InitializingBean.class.isAssignableFrom(type))
                                || (method.getName().equals("destroy")
                                        && DisposableBean.class.isAssignableFrom(type))));
    }

    @Override
    public @Nullable Object doResolveDependency(
            DependencyDescriptor descriptor,
            @Nullable String bean,
            @Nullable Set<String> names,
            @Nullable TypeConverter converter) {
        Class<?> type = descriptor.getDependencyType();
        if (PropertyBinding.concerns(type)
                && BeanFactoryUtils.beanNamesForTypeIncludingAncestors(this, type).length == 0) {
            return properties.get().bound(type);
        }
        Set<String> found = new LinkedHashSet<>();
        Object resolved = super.doResolveDependency(descriptor, bean, found, converter);
        if (names != null) {
            names.addAll(found);
        }
        if (resolved == null || !inPlugin || getAutowireCandidateResolver().getSuggestedValue(descriptor) != null) {
            return resolved;
        }
        boolean assembled = resolved instanceof Stream
                || found.stream().anyMatch(name -> containsBean(name) && !isTypeMatch(name, type));
        return assembled ? lendAll(resolved, descriptor.getResolvableType()) : lend(resolved, type);
    }

    @Override
    public Object resolveBeanByName(String name, DependencyDescriptor descriptor) {
        Object resolved = super.resolveBeanByName(name, descriptor);
        return inPlugin ? lend(resolved, descriptor.getDependencyType()) : resolved;
    }

    /** For the list, map or stream that Spring has made of several beans. */
    @SuppressWarnings("unchecked") // Each element gives way to a proxy of its own type.
    private Object lendAll(Object resolved, ResolvableType type) {
        Class<?> element = PlainInjections.elementOf(type).toClass();
        if (resolved instanceof Stream<?> stream) {
            return stream.map(one -> lend(one, element));
        }
        if (element == type.toClass()) {
            return resolved;
        }
        if (resolved instanceof Object[] array) {
            Object[] lent = array.clone();
            Arrays.setAll(lent, i -> lend(array[i], element));
            return lent;
        }
        if (resolved instanceof Map) {
            Map<Object, Object> lent = new LinkedHashMap<>((Map<Object, Object>) resolved);
            lent.replaceAll((name, one) -> lend(one, element));
            return lent;
        }
        Collection<Object> lent = resolved instanceof Set ? new LinkedHashSet<>() : new ArrayList<>();
        ((Collection<Object>) resolved).forEach(one -> lent.add(lend(one, element)));
        return lent;
    }

    private Object lend(Object bean, Class<?> type) {
        return bean instanceof Selection
                        || bean instanceof Patchbay
                        || !Loans.needsProxy(bean, type, provider.type().getClassLoader())
                ? bean
                : Lending.lend(bean, type, adapter.loader);
    }

    /** Its Patchbay is that of its own version. Any other bean is created as the application's, and outlives it. */
    @Override
    @SuppressWarnings({"unchecked", "TypeParameterUnusedInFormals"}) // Spring has matched the type.
    protected <T> T doGetBean(
            String name, @Nullable Class<T> type, Object @Nullable [] arguments, boolean typeCheckOnly) {
        Point point = name.equals(PatchbayAutoConfiguration.SELECTION) ? Dependency.ofThisSelection() : null;
        if (point != null || name.equals(PatchbayAutoConfiguration.PATCHBAY)) {
            return (T) (point == null ? view.get() : adapter.select(view.get(), point));
        }
        if (typeCheckOnly || arguments != null || !application.containsBean(name)) {
            return super.doGetBean(name, type, arguments, typeCheckOnly);
        }
        String scope =
                injecting.get() != null && provider.shared() ? Beans.shortScope(adapter.beans.definition(name)) : null;
        if (scope != null) {
            throw new BeanCreationException("it would keep one instance of the bean '" + name + "', whose scope is "
                    + scope + ": give the bean a scoped proxy, or inject an ObjectProvider");
        }
        try {
            return (T) requireNonNull(Loans.call(adapter.loader, () -> adapter.instances.apply(name)));
        } catch (Throwable e) {
            ReflectionUtils.rethrowRuntimeException(e);
            throw new AssertionError(e);
        }
    }
}
