package dev.patchbay.consumer.classpath;

import dev.patchbay.ContainerBean;
import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.plugin.OwnAnnotations;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.provider.Annotations;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** An injection container, which is not asked for anything before the first look-up. */
final class Container {
    /** Null for a container that only lists its beans. */
    final @Nullable Adapter adapter;

    private final Function<Class<?>, List<ContainerBean>> lookup;
    private final ClassPathSource source;

    /** The class path's components by their class, each of which gives way to a bean of that class. */
    private final Map<String, List<ManagedProvider>> components = new HashMap<>();

    Container(Function<Class<?>, List<ContainerBean>> lookup, ClassPathSource source) {
        this.lookup = lookup;
        adapter = lookup instanceof Adapter known ? known : null;
        this.source = source;
        for (ManagedProvider component : source.engine.providers()) {
            components
                    .computeIfAbsent(component.description().className(), any -> new ArrayList<>())
                    .add(component);
        }
    }

    Map<Description, Factory> find(Class<?> service) {
        Map<Description, Factory> found = new LinkedHashMap<>();
        for (ContainerBean bean : lookup.apply(service)) {
            List<ManagedProvider> same = components.getOrDefault(
                    Annotations.userClass(bean.implementation()).getName(), List.of());
            List<ManagedProvider> listed = same.stream()
                    .filter(component -> component.state() != State.GONE)
                    .toList();
            if (!listed.isEmpty()) {
                source.engine.remove(listed);
            }
            BeanFactory factory = new BeanFactory(bean, source.loader);
            found.put(
                    factory.describe(
                            service.getName(),
                            same.isEmpty() ? null : same.get(0).description()),
                    factory);
        }
        return found;
    }

    /** Passes on what the container has to say of a plugin, once for all its versions. */
    void review(PluginClassLoader plugin) {
        if (adapter != null) {
            PluginJar jar = plugin.jar();
            String file = jar.file().toString();
            Supplier<Adapter.Contents> contents =
                    () -> new Adapter.Contents(file, plugin, servicesByClass(jar), OwnAnnotations.byClass(jar));
            for (String warning : adapter.review(contents)) {
                source.engine.warnings().once(warning.replace(file, plugin.name.name()), Text.printable(warning));
            }
        }
    }

    private static Map<String, Set<String>> servicesByClass(PluginJar jar) {
        Map<String, Set<String>> services = new TreeMap<>();
        jar.components()
                .forEach(component -> services.computeIfAbsent(component.implementation(), any -> new TreeSet<>())
                        .addAll(component.services()));
        jar.listed()
                .forEach((service, classes) -> classes.forEach(name ->
                        services.computeIfAbsent(name, any -> new TreeSet<>()).add(service)));
        return services;
    }
}
