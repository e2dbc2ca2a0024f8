package dev.patchbay.spring;

import dev.patchbay.consumer.container.Loans;
import java.lang.reflect.Modifier;
import java.lang.reflect.Proxy;
import java.util.Set;
import java.util.stream.Stream;
import org.aopalliance.intercept.MethodInterceptor;
import org.springframework.aop.RawTargetAccess;
import org.springframework.aop.framework.Advised;
import org.springframework.aop.framework.AopConfigException;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.core.InfrastructureProxy;
import org.springframework.util.ClassUtils;

/** Puts a bean into a proxy that {@linkplain Loans runs its methods as the application's}. */
final class Lending {
    private Lending() {}

    /** A transaction is bound to its DataSource, and Spring finds it through a proxy of this kind. */
    public interface Loan extends InfrastructureProxy, RawTargetAccess {
        @Override
        Object getWrappedObject();
    }

    /** The bean itself where no proxy can be of that type, as for a final class. */
    static Object lend(Object bean, Class<?> type, ClassLoader application) {
        boolean subclass = canSubclass(ClassUtils.getUserClass(bean));
        if (!Loans.needsProxy(bean) || !(subclass || (type.isInterface() && !type.isSealed()))) {
            return bean;
        }
        ProxyFactory proxy = new ProxyFactory();
        proxy.setTarget(bean);
        proxy.setOpaque(true);
        proxy.setProxyTargetClass(subclass);

        proxy.addInterface(Loan.class);
        for (Class<?> other : subclass ? Set.<Class<?>>of() : ClassUtils.getAllInterfacesAsSet(bean)) {
            if ((other == type || Modifier.isPublic(other.getModifiers()))
                    && !other.isSealed()
                    && other != Advised.class
                    && ClassUtils.isVisible(other, application)) {
                proxy.addInterface(other);
            }
        }
        proxy.addAdvice((MethodInterceptor) call ->
                InfrastructureProxy.class.isAssignableFrom(call.getMethod().getDeclaringClass())
                                && call.getMethod().getName().equals("getWrappedObject")
                        ? (bean instanceof InfrastructureProxy own ? own.getWrappedObject() : bean)
                        : Loans.call(application, call::proceed));
        try {
            return proxy.getProxy(application);
        } catch (AopConfigException | IllegalArgumentException e) {
            return bean;
        }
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
