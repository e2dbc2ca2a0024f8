package dev.patchbay.spring;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugin;
import dev.patchbay.Provider;
import dev.patchbay.Selection;
import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.container.Point;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanCreationException;
import org.springframework.beans.factory.BeanCurrentlyInCreationException;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.SmartInitializingSingleton;
import org.springframework.beans.factory.config.ConfigurableListableBeanFactory;
import org.springframework.beans.factory.support.ScopeNotActiveException;
import org.springframework.context.ApplicationListener;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.context.event.ContextClosedEvent;

/** Opens a context's Patchbay, starts its plugins, and closes it before the beans that are its providers are destroyed. */
final class Host implements SmartInitializingSingleton, ApplicationListener<ContextClosedEvent>, DisposableBean {
    final Patchbay bay;
    private final ConfigurableListableBeanFactory factory;
    private final SpringAdapter adapter;
    private final Set<String> used = ConcurrentHashMap.newKeySet();
    private volatile @Nullable StartFailure cycle;

    Host(ConfigurableApplicationContext context, PlainInjections plain) {
        factory = context.getBeanFactory();
        adapter = new SpringAdapter(context, this::instance, plain);
        Patchbays.Builder builder = Patchbays.builder(Host.class).beans(adapter);
        Optional.ofNullable(factory.getBeanClassLoader()).ifPresent(builder::classLoader);
        try {
            bay = Options.apply(context.getEnvironment(), builder).open();
        } catch (IllegalArgumentException e) {
            throw new StartFailure(e.getMessage());
        }
    }

    Selection<?> select(Point point) {
        return adapter.select(bay, point);
    }

    private Object instance(String name) {
        try {
            Object bean = factory.getBean(name);
            if (used.add(name)) {
                factory.registerDependentBean(name, PatchbayAutoConfiguration.HOST);
            }
            return bean;
        } catch (ScopeNotActiveException e) {
            throw Adapter.outOfScope(name, e);
        } catch (BeanCreationException e) {
            if (!(e.getMostSpecificCause() instanceof BeanCurrentlyInCreationException waiting)) {
                throw e;
            }
            StartFailure failure = new StartFailure("There is a cycle: while the bean '" + waiting.getBeanName()
                    + "' is being created, it calls a provider that needs the bean '" + name
                    + "'. Keep the Selection, and call it once the application has started.");
            cycle = failure;
            throw failure;
        }
    }

    /** A provider on a cycle may have been passed over for another, so the start fails here if it has not yet. */
    @Override
    public void afterSingletonsInstantiated() {
        // The first look-up starts the plugins.
        bay.select(TypeResolver.class).providers();
        if (cycle != null) {
            throw cycle;
        }
        adapter.beans.demandNothingUnseen();
        for (Plugin plugin : bay.plugins().list()) {
            if (plugin.state() == Plugin.State.RUNNING) {
                Log.info("The plugin " + plugin.name() + " " + plugin.version() + " runs, with "
                        + (plugin.providers().isEmpty()
                                ? "no provider"
                                : plugin.providers().stream()
                                        .map(Provider::name)
                                        .collect(Collectors.joining(", ")))
                        + ".");
            }
        }
    }

    /** Lets beans call a Selection while they are destroyed, except where a provider would then be destroyed undrained. */
    @Override
    public void onApplicationEvent(ContextClosedEvent event) {
        for (String injected : List.of(PatchbayAutoConfiguration.PATCHBAY, PatchbayAutoConfiguration.SELECTION)) {
            for (String caller : factory.getDependentBeans(injected)) {
                if (!isNeededByProvider(caller, new HashSet<>())) {
                    factory.registerDependentBean(PatchbayAutoConfiguration.HOST, caller);
                }
            }
        }
    }

    private boolean isNeededByProvider(String name, Set<String> seen) {
        return used.contains(name)
                || (seen.add(name)
                        && Stream.of(factory.getDependentBeans(name)).anyMatch(next -> isNeededByProvider(next, seen)));
    }

    @Override
    public void destroy() {
        bay.close();
    }
}
