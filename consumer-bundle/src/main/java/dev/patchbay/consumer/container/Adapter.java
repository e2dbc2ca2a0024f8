package dev.patchbay.consumer.container;

import dev.patchbay.ContainerBean;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.call.View;
import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.provider.OutOfScope;
import dev.patchbay.consumer.provider.Text;
import java.lang.annotation.Annotation;
import java.lang.reflect.Method;
import java.net.URLClassLoader;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * An injection container, as the oracle for what is injected where. It goes to {@code Patchbays.Builder.beans}, as the function that
 * gives the beans of a service. Any thread may ask, and only {@link #qualifiers} is asked before the first look-up.
 */
public interface Adapter extends Function<Class<?>, List<ContainerBean>> {
    /** Those of some annotations that narrow what is injected. */
    List<Annotation> qualifiers(List<Annotation> annotations);

    /** The names of the beans that a selection, or a reference to many, holds at a point; each with its {@linkplain Bean#place place} there. */
    Map<String, Integer> members(Point point);

    /** The names of the beans that a single injection could get. Several are an ambiguity. */
    Set<String> rivals(Point point, Set<String> among);

    /** Null unless the container has something to do for a provider that is no bean. */
    default @Nullable Manager manage(Outsider provider) {
        return null;
    }

    /** A bean as a plugin gets it: where a proxy can see to that, its methods run with the application's context class loader. */
    default Object lend(Object bean, Class<?> type, ClassLoader application) {
        return Loans.proxy(bean, type, application, Loans.handler(bean, application));
    }

    /** The packages that a plugin takes from the application though it has copies, beyond those that all do. */
    default List<String> sharedWith(URLClassLoader plugin) {
        return List.of();
    }

    /** Warnings about a version of a plugin, which has been loaded and has run no code yet. */
    default List<String> review(Supplier<Contents> version) {
        return List.of();
    }

    /** Clears the caches that may have classes of a version that has gone. */
    default void forgetClasses() {}

    /** What the engine must know of a bean beyond what any adapter tells. */
    interface Bean extends ContainerBean {
        /** Whether only a qualifier reaches it. */
        default boolean isReserved() {
            return false;
        }

        /** Its place in {@code each} among beans of its rank; or 0. */
        default int place() {
            return 0;
        }

        /** The name of its scope if an instance is right for only a while, such as a request; else null. */
        default @Nullable String shortScope() {
            return null;
        }

        /** Whether an instance may turn out to be of a subclass of {@link #implementation}. */
        boolean isVague();

        /** The class that somebody wrote, behind any proxy. */
        default Class<?> classOf(Object instance) {
            return instance.getClass();
        }
    }

    /**
     * A component or a listed class.
     *
     * @param view opens the Patchbay that its code sees
     */
    record Outsider(
            String name,
            Class<?> type,
            List<Class<?>> services,
            boolean shared,
            boolean listed,
            Supplier<Patchbay> view) {}

    /** Treats the instances of one provider as the container treats a bean. */
    interface Manager {
        /** Null unless the class has a constructor that is meant for the container. */
        @Nullable
        Object construct();

        /** Injects an instance and starts it. Returns what callers are to get. */
        Object initialize(Object instance);

        void destroy(Object instance);

        /** Whether one of those two calls a method, so that nobody else must. */
        boolean calls(Method method);
    }

    /**
     * One version of a plugin.
     *
     * @param providers the services of each provider's class
     * @param annotations the names of those in each of its own classes, as the class files have them
     */
    record Contents(
            String file,
            URLClassLoader loader,
            Map<String, Set<String>> providers,
            Map<String, Set<String>> annotations) {}

    /** What a bean throws where its scope is not active. That is the caller's fault, and does not break the provider. */
    static RuntimeException outOfScope(String bean, Throwable cause) {
        return new OutOfScope(
                "The bean " + Text.quote(bean) + " cannot be had on this thread: " + Text.cause(cause), cause);
    }

    /** The names of the library's settings, but for the pins. */
    static List<String> settings() {
        return Settings.NAMES;
    }

    /** The spelling of a name that the library also takes in a pin. */
    static String loosely(String name) {
        return Settings.loosely(name);
    }

    /** The selection for an injection point. */
    default Selection<?> select(Patchbay bay, Point point) {
        Point resolved = new Point(Generics.asked(point.type()), point.annotations(), point.name());
        return ((View) bay).select(resolved.service(), new Membership(this, resolved));
    }
}
