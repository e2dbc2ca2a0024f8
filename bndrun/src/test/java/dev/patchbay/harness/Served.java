package dev.patchbay.harness;

import dev.patchbay.launcher.FrameworkHost;
import dev.patchbay.launcher.Host;
import dev.patchbay.launcher.PlainHost;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.osgi.framework.BundleContext;

/** One runtime of the distribution with a plugins folder, called from outside, where the API's classes are not its own. */
final class Served implements AutoCloseable {
    /** What it has said of its jars. */
    final List<String> said = new CopyOnWriteArrayList<>();

    private final Host host;
    private final Object bay;

    /** @param config a folder of configuration files */
    Served(String runtime, Path scratch, Path config, Path plugins) throws Exception {
        host = Host.of(Checkout.DISTRIBUTION, runtime, Files.createTempDirectory(scratch, runtime));
        host.start(config, plugins, false, said::add);
        System.clearProperty("patchbay.config");
        if (host instanceof FrameworkHost framework) {
            BundleContext system = framework.context();
            bay = system.getService(system.getAllServiceReferences("dev.patchbay.Patchbay", null)[0]);
        } else {
            Class<?> opener = ((PlainHost) host).loader().loadClass("dev.patchbay.consumer.Patchbays");
            bay = opener.getMethod("open", Class.class).invoke(null, opener);
        }
    }

    private Class<?> api(String name) throws ClassNotFoundException {
        return bay.getClass().getClassLoader().loadClass("dev.patchbay." + name);
    }

    /** Runs {@code select(service).requireAll().each}. */
    <S> void each(Class<S> service, Consumer<S> action) throws ReflectiveOperationException {
        Object all = api("Selection")
                .getMethod("requireAll")
                .invoke(api("Patchbay").getMethod("select", Class.class).invoke(bay, service));
        Class<?> lambda = api("Selection$Action");
        api("Selection")
                .getMethod("each", lambda)
                .invoke(
                        all,
                        Proxy.newProxyInstance(
                                lambda.getClassLoader(), new Class<?>[] {lambda}, (proxy, method, given) -> {
                                    action.accept(service.cast(given[0]));
                                    return null;
                                }));
    }

    @Override
    public void close() throws Exception {
        try (host) {
            ((AutoCloseable) bay).close();
        }
    }

    /** Calls a method of {@code Plugins}. False if it refuses. */
    boolean change(String method, Object argument) throws ReflectiveOperationException {
        try {
            api("Plugins").getMethod(method, argument.getClass()).invoke(plugins(), argument);
            return true;
        } catch (InvocationTargetException e) {
            if (!String.valueOf(e.getCause().getMessage()).endsWith("Nothing has changed.")) {
                throw new AssertionError(
                        method + " has failed after "
                                + said.stream()
                                        .skip(Math.max(0, said.size() - 8))
                                        .toList(),
                        e.getCause());
            }
            said.add(e.getCause().getMessage());
            return false;
        }
    }

    /** Each version, as in {@code tax 1.0.0: running}. */
    List<String> versions() throws ReflectiveOperationException {
        return ((List<?>) api("Plugins").getMethod("list").invoke(plugins()))
                .stream().map(plugin -> plugin.toString().split(", since ")[0]).toList();
    }

    private Object plugins() throws ReflectiveOperationException {
        return api("Patchbay").getMethod("plugins").invoke(bay);
    }

    void configure(Map<String, ?> settings) throws ReflectiveOperationException {
        api("Patchbay").getMethod("configure", Map.class).invoke(bay, settings);
    }
}
