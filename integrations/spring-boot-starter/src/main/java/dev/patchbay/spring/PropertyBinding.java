package dev.patchbay.spring;

import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.config.BeanPostProcessor;
import org.springframework.beans.factory.support.RootBeanDefinition;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.ConfigurationPropertiesBindingPostProcessor;
import org.springframework.boot.context.properties.ConstructorBound;
import org.springframework.boot.context.properties.bind.BindConstructorProvider;
import org.springframework.boot.context.properties.bind.BindMethod;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.annotation.CommonAnnotationBeanPostProcessor;
import org.springframework.context.support.GenericApplicationContext;
import org.springframework.core.annotation.AnnotatedElementUtils;

/** Binds a provider's {@code @ConfigurationProperties}, by Boot's own post-processor. That needs a context, and this one is the provider's alone. */
final class PropertyBinding {
    private final GenericApplicationContext context = new GenericApplicationContext();

    PropertyBinding(ConfigurableApplicationContext application, @Nullable ClassLoader loader) {
        // With the application for a parent, its listeners would hear of this context's start.
        context.getDefaultListableBeanFactory().setParentBeanFactory(application.getBeanFactory());
        context.getBeanFactory()
                .setConversionService(application.getBeanFactory().getConversionService());
        context.setEnvironment(application.getEnvironment());
        context.setClassLoader(loader);
        context.registerBean(CommonAnnotationBeanPostProcessor.class);
        ConfigurationPropertiesBindingPostProcessor.register(context);
        context.refresh();
    }

    static boolean concerns(Class<?> type) {
        return AnnotatedElementUtils.hasAnnotation(type, ConfigurationProperties.class);
    }

    BeanPostProcessor processor() {
        return context.getBean(ConfigurationPropertiesBindingPostProcessor.BEAN_NAME, BeanPostProcessor.class);
    }

    /** An instance of a class of properties, bound through its constructor or its setters as Boot would. */
    synchronized Object bound(Class<?> type) {
        String name = type.getName();
        if (!context.containsBeanDefinition(name)) {
            RootBeanDefinition definition = new RootBeanDefinition(type);
            boolean byConstructor = BindConstructorProvider.DEFAULT.getBindConstructor(type, false) != null;
            definition.setAttribute(
                    BindMethod.class.getName(), byConstructor ? BindMethod.VALUE_OBJECT : BindMethod.JAVA_BEAN);
            if (byConstructor) {
                definition.setInstanceSupplier(() -> ConstructorBound.from(context.getBeanFactory(), name, type));
            }
            context.registerBeanDefinition(name, definition);
        }
        return context.getBean(name);
    }
}
