package dev.patchbay.spring;

import dev.patchbay.Selection;
import java.lang.annotation.Annotation;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.beans.factory.BeanFactoryAware;
import org.springframework.beans.factory.annotation.QualifierAnnotationAutowireCandidateResolver;
import org.springframework.beans.factory.config.BeanDefinitionHolder;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.AutowireCandidateResolver;
import org.springframework.context.annotation.ContextAnnotationAutowireCandidateResolver;

/**
 * Stands round a factory's resolver. It lets the one Selection bean be injected under any qualifier, and notes who injects a
 * service itself, and so will never see a plugin's.
 */
final class Candidates extends ContextAnnotationAutowireCandidateResolver {
    private final AutowireCandidateResolver inner;
    private final Consumer<DependencyDescriptor> injections;

    Candidates(AutowireCandidateResolver inner, Consumer<DependencyDescriptor> injections) {
        this.inner = inner;
        this.injections = injections;
    }

    /** Only as a fallback, so that a Selection bean of the application's own comes first. */
    @Override
    public boolean isAutowireCandidate(BeanDefinitionHolder bean, DependencyDescriptor descriptor) {
        return bean.getBeanName().equals(PatchbayAutoConfiguration.SELECTION)
                ? descriptor.fallbackMatchAllowed()
                        && descriptor.getResolvableType().toClass() == Selection.class
                : inner.isAutowireCandidate(bean, descriptor);
    }

    @Override
    public @Nullable Object getSuggestedValue(DependencyDescriptor descriptor) {
        injections.accept(descriptor);
        return inner.getSuggestedValue(descriptor);
    }

    @Override
    public void addQualifierType(Class<? extends Annotation> type) {
        if (inner instanceof QualifierAnnotationAutowireCandidateResolver qualifying) {
            qualifying.addQualifierType(type);
        }
    }

    @Override
    public void setBeanFactory(BeanFactory factory) {
        super.setBeanFactory(factory);
        if (inner instanceof BeanFactoryAware aware) {
            aware.setBeanFactory(factory);
        }
    }

    @Override
    public boolean isRequired(DependencyDescriptor descriptor) {
        return inner.isRequired(descriptor);
    }

    @Override
    public boolean hasQualifier(DependencyDescriptor descriptor) {
        return inner.hasQualifier(descriptor);
    }

    @Override
    public @Nullable String getSuggestedName(DependencyDescriptor descriptor) {
        return inner.getSuggestedName(descriptor);
    }

    @Override
    public @Nullable Object getLazyResolutionProxyIfNecessary(DependencyDescriptor descriptor, @Nullable String bean) {
        return inner.getLazyResolutionProxyIfNecessary(descriptor, bean);
    }

    @Override
    public @Nullable Class<?> getLazyResolutionProxyClass(DependencyDescriptor descriptor, @Nullable String bean) {
        return inner.getLazyResolutionProxyClass(descriptor, bean);
    }

    /** A copy is for a plugin's factory, of which nothing must be kept. */
    @Override
    public AutowireCandidateResolver cloneIfNecessary() {
        return new Candidates(inner.cloneIfNecessary(), any -> {});
    }
}
