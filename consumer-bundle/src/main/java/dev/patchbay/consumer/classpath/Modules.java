package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.lang.module.FindException;
import java.lang.module.InvalidModuleDescriptorException;
import java.lang.module.ModuleDescriptor;
import java.lang.module.ModuleFinder;
import java.lang.module.ModuleReference;
import java.lang.reflect.Method;
import java.net.URL;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.ServiceConfigurationError;
import java.util.ServiceLoader;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The providers that named modules declare. Only ServiceLoader may construct those that are not exported. */
final class Modules {
    private final ModuleLayer layer;
    private final ClassLoader loader;

    Modules(ModuleLayer layer, ClassLoader loader) {
        this.layer = layer;
        this.loader = loader;
    }

    void find(Class<?> service, Map<String, ListedClass> found) {
        getClass().getModule().addUses(service);
        for (ModuleLayer start : layers(service.getName())) {
            List<Class<?>> withMethods = withProviderMethods(start, service.getName());
            for (ServiceLoader.Provider<?> provider : providers(start, service)) {
                // For one that has a provider() method, ServiceLoader tells only that method's return type.
                List<Class<?>> meant = withMethods.stream()
                        .filter(type -> returnType(type) == provider.type())
                        .toList();
                Class<?> type = meant.isEmpty() ? provider.type() : meant.get(0);
                boolean certain =
                        meant.stream().allMatch(other -> other.getModule().equals(type.getModule()));
                withMethods.remove(type);
                found.putIfAbsent(
                        type.getName(),
                        new ListedClass(type, certain && !isAmbiguous(start, service, provider) ? provider : null));
            }
        }
    }

    /** Within a module the order is that of the declaration. Between modules it is not defined. */
    private static boolean isAmbiguous(ModuleLayer start, Class<?> service, ServiceLoader.Provider<?> provider) {
        return withProviderMethods(start, service.getName()).stream()
                        .filter(type -> returnType(type) == provider.type())
                        .map(Class::getModule)
                        .distinct()
                        .count()
                > 1;
    }

    /** The caller's layer, and that of the loader if it belongs to another. */
    private Set<ModuleLayer> layers(String service) {
        Set<ModuleLayer> layers = new LinkedHashSet<>(List.of(layer));
        for (ClassLoader one = loader; one != null; one = one.getParent()) {
            try {
                for (URL url : one.getClass().getName().equals("jdk.internal.loader.Loader")
                        ? Collections.list(one.getResources("module-info.class"))
                        : List.<URL>of()) {
                    try (InputStream in = url.openStream()) {
                        for (String name : declared(ModuleDescriptor.read(in), service)) {
                            layers.add(requireNonNullElse(
                                    Class.forName(name, false, one).getModule().getLayer(), layer));
                        }
                    }
                }
            } catch (IOException | ClassNotFoundException | LinkageError | InvalidModuleDescriptorException e) {
                Warnings.warn("A module's provider of " + service + " is ignored: " + e);
            }
        }
        return layers;
    }

    private static List<String> declared(ModuleDescriptor module, String service) {
        for (ModuleDescriptor.Provides provides : module.provides()) {
            if (provides.service().equals(service)) {
                return provides.providers();
            }
        }
        return List.of();
    }

    private static List<Class<?>> withProviderMethods(ModuleLayer layer, String service) {
        List<Class<?>> types = new ArrayList<>();
        for (Module module : layer.modules()) {
            for (String name : declared(module.getDescriptor(), service)) {
                try {
                    Class<?> type = Class.forName(module, name);
                    if (type != null && returnType(type) != null) {
                        types.add(type);
                    }
                } catch (LinkageError e) {
                    // ServiceLoader meets the same, and that is reported.
                }
            }
        }
        for (ModuleLayer parent : layer.parents()) {
            types.addAll(withProviderMethods(parent, service));
        }
        return types;
    }

    private static @Nullable Class<?> returnType(Class<?> type) {
        Method method = ListedClass.providerMethod(type);
        return method == null ? null : method.getReturnType();
    }

    private static List<ServiceLoader.Provider<?>> providers(ModuleLayer layer, Class<?> service) {
        List<ServiceLoader.Provider<?>> all = new ArrayList<>();
        try {
            Iterator<? extends ServiceLoader.Provider<?>> providers =
                    ServiceLoader.load(layer, service).stream().iterator();
            while (true) {
                try {
                    if (!providers.hasNext()) {
                        return all;
                    }
                    all.add(providers.next());
                } catch (ServiceConfigurationError | LinkageError e) {
                    Warnings.warn("A module's provider of " + service.getName() + " is ignored: " + e);
                }
            }
        } catch (ServiceConfigurationError notExportedToUs) {
            // Its components and services files are still found. Its modules' declarations are private to them.
            return all;
        }
    }

    /** The providers in modules that are on the module path, and that nothing has caused to be resolved. */
    List<Refusals.Refused> unresolved() {
        List<Refusals.Refused> refused = new ArrayList<>();
        String path = System.getProperty("jdk.module.path");
        Path[] entries = path == null
                ? new Path[0]
                : Stream.of(path.split(File.pathSeparator, -1)).map(Path::of).toArray(Path[]::new);
        try {
            for (ModuleReference module : ModuleFinder.of(entries).findAll()) {
                String name = module.descriptor().name();
                for (ModuleDescriptor.Provides provides : layer.findModule(name).isPresent()
                        ? Set.<ModuleDescriptor.Provides>of()
                        : module.descriptor().provides()) {
                    provides.providers()
                            .forEach(provider -> refused.add(new Refusals.Refused(
                                    new Description(
                                            provider,
                                            List.of(provides.service()),
                                            Map.of(),
                                            new Origin(name, "", Origin.NO_ID),
                                            false),
                                    "its module is not resolved: add --add-modules " + name + ", or \"uses "
                                            + provides.service() + ";\" to your module-info.java")));
                }
            }
        } catch (FindException e) {
            // The JVM has read only as much of the path as it needed, and the rest may be anything.
        }
        return refused;
    }
}
