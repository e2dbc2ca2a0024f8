package dev.patchbay.spring;

import dev.patchbay.consumer.container.Loans;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.stream.Stream;
import org.springframework.cglib.core.CodeGenerationException;
import org.springframework.cglib.core.SpringNamingPolicy;
import org.springframework.cglib.proxy.Enhancer;
import org.springframework.cglib.proxy.Factory;
import org.springframework.cglib.proxy.MethodInterceptor;
import org.springframework.core.InfrastructureProxy;
import org.springframework.objenesis.SpringObjenesis;
import org.springframework.util.ClassUtils;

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
            if (canSubclass(own) && type.isAssignableFrom(own)) {
                return subclass(own, application, handler);
            }
        } catch (CodeGenerationException | IllegalArgumentException e) {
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
