package dev.patchbay.spring;

import java.util.Collection;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.springframework.beans.factory.config.BeanFactoryPostProcessor;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.config.DependencyDescriptor;
import org.springframework.beans.factory.support.DefaultListableBeanFactory;
import org.springframework.core.ResolvableType;
import org.springframework.util.ClassUtils;

/** Warns once of each service that a plugin provides, and that a bean injects without a Selection. */
final class PlainInjections implements BeanFactoryPostProcessor {
    /** By the name of what is injected, the first class that does so. */
    private final Map<String, String> injected = new ConcurrentHashMap<>();

    private final Set<String> provided = ConcurrentHashMap.newKeySet();
    private final Log log = new Log();

    @Override
    public void postProcessBeanFactory(ConfigurableListableBeanFactory factory) {
        if (factory instanceof DefaultListableBeanFactory own) {
            own.setAutowireCandidateResolver(new Candidates(own.getAutowireCandidateResolver(), this::noteInjection));
        }
    }

    private void noteInjection(DependencyDescriptor descriptor) {
        String owner = descriptor.getMember().getDeclaringClass().getName();
        if (!owner.startsWith("org.springframework.") && !(descriptor instanceof Dependency)) {
            String service = elementOf(descriptor.getResolvableType()).toClass().getName();
            if (injected.putIfAbsent(service, owner) == null) {
                warnOf(service);
            }
        }
    }

    static ResolvableType elementOf(ResolvableType type) {
        Class<?> raw = type.toClass();
        return type.isArray()
                ? type.getComponentType()
                : !raw.getName().startsWith("java.")
                        ? type
                        : Collection.class.isAssignableFrom(raw)
                                ? type.asCollection().getGeneric(0)
                                : raw == Map.class ? type.getGeneric(1) : type;
    }

    void notePlugin(Collection<String> services) {
        provided.addAll(services);
        services.forEach(this::warnOf);
    }

    private void warnOf(String service) {
        String owner = injected.get(service);
        if (owner != null && provided.contains(service)) {
            log.once("A plugin provides " + service + ", but " + owner
                    + " injects that itself, and so sees only beans. Inject a Selection<"
                    + ClassUtils.getShortName(service) + "> to reach plugins too.");
        }
    }
}
