package dev.patchbay.spring;

import java.lang.reflect.Method;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.springframework.aop.framework.ProxyFactory;
import org.springframework.aop.support.AopUtils;
import org.springframework.context.ApplicationContext;
import org.springframework.transaction.annotation.AnnotationTransactionAttributeSource;
import org.springframework.transaction.annotation.Transactional;
import org.springframework.transaction.interceptor.RollbackRuleAttribute;
import org.springframework.transaction.interceptor.TransactionAttribute;
import org.springframework.transaction.interceptor.TransactionAttributeSource;
import org.springframework.transaction.interceptor.TransactionAttributeSourceAdvisor;
import org.springframework.transaction.interceptor.TransactionInterceptor;
import org.springframework.util.ClassUtils;

/** Gives a provider's {@code @Transactional} methods the application's transactions. */
final class Transactions {
    private static final String INTERCEPTOR = "transactionInterceptor";

    private Transactions() {}

    static boolean areOn(ApplicationContext application) {
        return application.containsBean(INTERCEPTOR);
    }

    static Object round(Object instance, List<Class<?>> services, ApplicationContext application) {
        return Advice.round(instance, services, application);
    }

    /** Apart, since the application may lack these classes. */
    private static final class Advice {
        private Advice() {}

        /** The application's own interceptor would keep the plugin's methods for good, so this is a copy of it. */
        static Object round(Object instance, List<Class<?>> services, ApplicationContext application) {
            TransactionInterceptor theirs = application.getBean(INTERCEPTOR, TransactionInterceptor.class);
            AnnotationTransactionAttributeSource attributes = new AnnotationTransactionAttributeSource(false);
            attributes.setEmbeddedValueResolver(application.getEnvironment()::resolvePlaceholders);
            if (rollsBackOnAnyException(theirs.getTransactionAttributeSource())) {
                attributes.addDefaultRollbackRule(RollbackRuleAttribute.ROLLBACK_ON_ALL_EXCEPTIONS);
            }
            TransactionInterceptor ours = new TransactionInterceptor();
            ours.setTransactionAttributeSource(attributes);
            ours.setTransactionManager(theirs.getTransactionManager());
            ours.setBeanFactory(application.getAutowireCapableBeanFactory());
            TransactionAttributeSourceAdvisor advisor = new TransactionAttributeSourceAdvisor(ours);
            if (!AopUtils.canApply(advisor, instance.getClass())) {
                return instance;
            }
            ProxyFactory proxy = new ProxyFactory(instance);
            // Interfaces come first, since a provider's class or methods may well be final.
            proxy.setProxyTargetClass(services.stream().anyMatch(service -> !service.isInterface()));
            proxy.addAdvisor(advisor);
            return proxy.getProxy(instance.getClass().getClassLoader());
        }

        private static boolean rollsBackOnAnyException(@Nullable TransactionAttributeSource source) {
            Method sample = ClassUtils.getMethod(Sample.class, "run");
            TransactionAttribute attribute =
                    source == null ? null : source.getTransactionAttribute(sample, Sample.class);
            return attribute != null && attribute.rollbackOn(new Exception());
        }
    }

    /** What the application makes of this shows its default rule. */
    interface Sample {
        @Transactional
        void run();
    }
}
