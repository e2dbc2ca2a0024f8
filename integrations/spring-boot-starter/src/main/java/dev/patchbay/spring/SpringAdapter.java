package dev.patchbay.spring;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.ContainerBean;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Point;
import java.lang.annotation.Annotation;
import java.net.URLClassLoader;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactoryUtils;
import org.springframework.beans.factory.NoUniqueBeanDefinitionException;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.SpringVersion;
import org.springframework.util.ClassUtils;

/** One application context, as Patchbay's engine asks it. Spring's own resolver says what is injected where. */
final class SpringAdapter implements Adapter {
    final ConfigurableApplicationContext context;
    final Beans beans;
    final ClassLoader loader;
    final Function<String, Object> instances;
    private final ConfigurableListableBeanFactory factory;
    private final PlainInjections plain;
    private final Log log = new Log();
    private final Judge judge;

    /** Only a subclass may ask Spring which of some candidates wins. */
    @SuppressWarnings("serial")
    private static final class Judge extends DefaultListableBeanFactory {
        Judge(ConfigurableListableBeanFactory parent) {
            super(parent);
            if (parent instanceof DefaultListableBeanFactory own) {
                setDependencyComparator(own.getDependencyComparator());
                setAutowireCandidateResolver(own.getAutowireCandidateResolver().cloneIfNecessary());
            }
        }

        @Nullable
        String winner(Set<String> names, DependencyDescriptor descriptor) {
            Map<String, Object> candidates = new LinkedHashMap<>();
            names.forEach(name ->
                    candidates.put(name, ClassUtils.getUserClass(requireNonNullElse(getType(name), Object.class))));
            try {
                return determineAutowireCandidate(candidates, descriptor);
            } catch (NoUniqueBeanDefinitionException severalPrimaries) {
                return null;
            }
        }
    }

    SpringAdapter(ConfigurableApplicationContext context, Function<String, Object> instances, PlainInjections plain) {
        this.context = context;
        this.instances = instances;
        this.plain = plain;
        factory = context.getBeanFactory();
        // The context's own answer is whatever the asking thread has.
        loader = requireNonNullElse(factory.getBeanClassLoader(), Host.class.getClassLoader());
        beans = new Beans(factory, instances, log);
        judge = new Judge(factory);
    }

    @Override
    public List<ContainerBean> apply(Class<?> service) {
        return beans.of(service);
    }

    @Override
    public List<Annotation> qualifiers(List<Annotation> annotations) {
        return annotations.stream()
                .filter(one -> one instanceof Qualifier
                        || Stream.of(one.annotationType().getAnnotations())
                                .anyMatch(meta -> meta instanceof Qualifier
                                        || meta.annotationType().getName().equals("jakarta.inject.Qualifier")))
                .toList();
    }

    @Override
    public Map<String, Integer> members(Point point) {
        return candidates(point, any -> true).stream().collect(Collectors.toMap(name -> name, name -> 0));
    }

    @Override
    public Set<String> rivals(Point point, Set<String> among) {
        Set<String> candidates = candidates(point, among::contains);
        String winner = candidates.size() < 2 ? null : judge.winner(candidates, new Dependency(point, false));
        return winner == null ? candidates : Set.of(winner);
    }

    /** As in Spring, a bean whose type arguments cannot be told counts only where no other does. */
    private Set<String> candidates(Point point, Predicate<String> among) {
        String[] names = BeanFactoryUtils.beanNamesForTypeIncludingAncestors(factory, point.service());
        if (names.length == 0) {
            return Set.of(Beans.nameOfGiven(point.service()));
        }
        Set<String> found = new LinkedHashSet<>();
        for (boolean fallback : new boolean[] {false, true}) {
            if (found.isEmpty()) {
                Stream.of(names)
                        .filter(among)
                        .filter(name -> factory.isAutowireCandidate(name, new Dependency(point, fallback)))
                        .forEach(found::add);
            }
        }
        return found;
    }

    @Override
    public @Nullable Manager manage(Outsider provider) {
        if (!SpringAnnotations.concern(provider.type())
                && !(provider.listed() && ProviderFactory.hasOnlyAConstructorToInject(provider.type()))) {
            return null;
        }
        if (!isInPlugin(provider.type())) {
            SpringAnnotations.unusedOn(provider.type(), Set.of(), context).ifPresent(log::once);
        }
        return new ProviderFactory(this, provider);
    }

    boolean isInPlugin(Class<?> type) {
        return !ClassUtils.isVisible(type, loader);
    }

    @Override
    public Object lend(Object bean, Class<?> type, ClassLoader application) {
        return Lending.lend(bean, type, application);
    }

    @Override
    public List<String> sharedWith(URLClassLoader plugin) {
        return Sharing.with(plugin);
    }

    @Override
    public List<String> review(Supplier<Contents> version) {
        Contents contents = version.get();
        contents.providers().values().forEach(plain::notePlugin);
        return Sharing.otherSpringIn(contents.loader())
                .map(own -> List.of(contents.file() + " embeds Spring " + own
                        + ", and keeps that copy, so it is no bean, and cannot catch the application's Spring exceptions. To share Spring, build it against "
                        + SpringVersion.getVersion() + "."))
                .orElseGet(() -> SpringAnnotations.review(contents, context));
    }

    @Override
    public void forgetClasses() {
        Caches.clear(factory);
    }
}
