package dev.patchbay.consumer.classpath;

import dev.patchbay.consumer.container.Adapter;
import dev.patchbay.consumer.ds.ListedClass;
import dev.patchbay.consumer.lifecycle.Factory;
import java.lang.reflect.Proxy;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a container does for the instances of one provider that is no bean. It is asked when the first is created. */
final class Adoption {
    private final ClassPathSource source;
    private final long origin;
    private final Factory factory;
    private volatile Adapter.@Nullable Manager manager;
    private volatile boolean asked;

    Adoption(ClassPathSource source, long origin, Factory factory) {
        this.source = source;
        this.origin = origin;
        this.factory = factory;
    }

    /** Null if the container has nothing to do. */
    Adapter.@Nullable Manager manager(String name, List<String> services, boolean shared)
            throws ClassNotFoundException {
        Adapter adapter = source.adapter();
        if (adapter != null && !asked) {
            List<Class<?>> types = new ArrayList<>();
            for (String service : services) {
                types.add(factory.load(service));
            }
            manager = adapter.manage(new Adapter.Outsider(
                    name,
                    factory.implementation(),
                    types,
                    shared,
                    factory instanceof ListedClass,
                    () -> source.view(origin)));
            asked = true;
        }
        return manager;
    }

    /** The factory of a listed class, with the container's part if there is a container. */
    static Factory of(ClassPathSource source, long origin, ListedClass listed, String service) {
        return source.adapter() == null ? listed : new Listed(listed, service, new Adoption(source, origin, listed));
    }

    private static final class Listed implements Factory {
        private final ListedClass listed;
        private final String service;
        private final Adoption adoption;
        private final Map<Object, Runnable> destructions = Collections.synchronizedMap(new IdentityHashMap<>());

        Listed(ListedClass listed, String service, Adoption adoption) {
            this.listed = listed;
            this.service = service;
            this.adoption = adoption;
        }

        @Override
        public void check() throws Exception {
            listed.check();
        }

        @Override
        public Class<?> load(String className) throws ClassNotFoundException {
            return listed.load(className);
        }

        @Override
        public Class<?> implementation() throws ClassNotFoundException {
            return listed.implementation();
        }

        @Override
        public Class<?> classOf(Object instance) {
            return behind(instance, listed);
        }

        @Override
        public @Nullable ClassLoader contextLoader() {
            return listed.contextLoader();
        }

        @Override
        public Object create() throws Exception {
            Adapter.Manager manager = adoption.manager(implementation().getName(), List.of(service), true);
            if (manager == null) {
                return listed.create();
            }
            listed.check();
            Object constructed = manager.construct();
            Object instance = constructed != null ? constructed : listed.create();
            Object exposed = manager.initialize(instance);
            destructions.put(exposed, () -> manager.destroy(instance));
            return exposed;
        }

        @Override
        public void release(Object instance) {
            Runnable destruction = destructions.remove(instance);
            if (destruction != null) {
                destruction.run();
            }
        }
    }

    /** The class behind what may be the container's proxy. */
    static Class<?> behind(Object instance, Factory factory) {
        try {
            return Proxy.isProxyClass(instance.getClass()) ? factory.implementation() : instance.getClass();
        } catch (ClassNotFoundException e) {
            return instance.getClass();
        }
    }
}
