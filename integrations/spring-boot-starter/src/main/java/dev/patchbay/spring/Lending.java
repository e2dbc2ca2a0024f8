package dev.patchbay.spring;

import dev.patchbay.consumer.container.Loans;
import java.io.Serializable;
import java.lang.reflect.Field;
import java.lang.reflect.InaccessibleObjectException;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.Stream;
import org.springframework.cglib.core.CodeGenerationException;
import org.springframework.cglib.core.SpringNamingPolicy;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.core.InfrastructureProxy;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ClassUtils;
import org.springframework.util.ReflectionUtils;

/** Puts a bean into a proxy that {@linkplain Loans runs its methods as the application's}. With Spring, that can be a subclass too. */
final class Lending {
    private static final SpringObjenesis INSTANCES = new SpringObjenesis();

    private Lending() {}

    /** The bean itself where no proxy can be of that type, as for a final class. */
    static Object lend(Object bean, Class<?> type, ClassLoader application) {
        InvocationHandler plain = Loans.handler(bean, application);
        // A transaction is bound to its DataSource, and Spring finds it through an InfrastructureProxy.
        InvocationHandler handler = (proxy, method, arguments) ->
                method.getDeclaringClass() == InfrastructureProxy.class && !(bean instanceof InfrastructureProxy)
                        ? bean
                        : plain.invoke(proxy, method, arguments);
        Class<?> own = ClassUtils.getUserClass(bean);
        try {
            // The application has only an empty subclass of a bean that it advises, too.
            if (canSubclass(own) && type.isAssignableFrom(own) && (own != bean.getClass() || hasNoFieldToMiss(own))) {
                Object proxy = subclass(own, application, handler);
                ReflectionUtils.doWithFields(
                        own,
                        field -> {
                            ReflectionUtils.makeAccessible(field);
                            field.set(proxy, field.get(bean));
                        },
                        field -> !Modifier.isStatic(field.getModifiers()));
                return proxy;
            }
        } catch (CodeGenerationException | IllegalArgumentException | InaccessibleObjectException e) {
            // An interface may still do.
        }
        return Loans.proxy(bean, type, application, handler, InfrastructureProxy.class);
    }

    private static Object subclass(Class<?> type, ClassLoader application, InvocationHandler handler) {
        Enhancer enhancer = new Enhancer();
        enhancer.setClassLoader(application);
        enhancer.setSuperclass(type);
        enhancer.setInterfaces(new Class<?>[] {Loans.Loan.class, InfrastructureProxy.class});
        enhancer.setNamingPolicy(SpringNamingPolicy.INSTANCE);
        enhancer.setCallbackType(MethodInterceptor.class);
        Class<?> subclass = enhancer.createClass();
        Factory proxy = (Factory) INSTANCES.newInstance(subclass);
        proxy.setCallback(0, (MethodInterceptor)
                (self, method, arguments, any) -> method.getName().equals("finalize") && arguments.length == 0
                        ? null
                        : handler.invoke(self, method, arguments));
        return proxy;
    }

    /** The subclass gets a copy of the fields. So each must never change, or be read only by the bean's own methods, which run on the bean. */
    private static boolean hasNoFieldToMiss(Class<?> type) {
        for (Class<?> owner = type; owner != Object.class; owner = owner.getSuperclass()) {
            boolean closed = owner.getDeclaredClasses().length == 0
                    && Stream.of(owner.getDeclaredMethods())
                            .noneMatch(method -> !method.isSynthetic()
                                    && (Modifier.isStatic(method.getModifiers())
                                            || List.of(method.getParameterTypes())
                                                    .contains(method.getDeclaringClass())));
            if (!Stream.of(owner.getDeclaredFields())
                    .allMatch(field -> isSettled(field) || (closed && Modifier.isPrivate(field.getModifiers())))) {
                return false;
            }
        }
        return !Serializable.class.isAssignableFrom(type);
    }

    private static boolean isSettled(Field field) {
        return Modifier.isFinal(field.getModifiers())
                || Modifier.isStatic(field.getModifiers())
                || Stream.of(field.getAnnotations()).anyMatch(one -> one.annotationType()
                        .getSimpleName()
                        .matches("Autowired|Value|Inject|Resource|PersistenceContext"));
    }

    /** A final method, or a field that can be reached, would find the subclass's own instance empty. */
    private static boolean canSubclass(Class<?> type) {
        if (Modifier.isFinal(type.getModifiers())
                || type.isSealed()
                || type.isHidden()
                || type.getModule().isNamed()
                || Proxy.isProxyClass(type)
                || Stream.of(type.getFields()).anyMatch(field -> !Modifier.isStatic(field.getModifiers()))) {
            return false;
        }
        return Stream.of(type.getMethods())
                .noneMatch(method -> Modifier.isFinal(method.getModifiers())
                        && !Modifier.isStatic(method.getModifiers())
                        && method.getDeclaringClass() != Object.class);
    }
}
