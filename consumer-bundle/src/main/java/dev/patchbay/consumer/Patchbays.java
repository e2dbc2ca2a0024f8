package dev.patchbay.consumer;

import static java.util.Objects.requireNonNull;

import dev.patchbay.ContainerBean;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.classpath.ClassPathEngines;
import dev.patchbay.consumer.framework.FrameworkAccess;
import dev.patchbay.consumer.provider.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Opens a {@link Patchbay} for code that is not a component, in a framework or outside one. Thread-safe. */
public final class Patchbays {
    private Patchbays() {}

    /**
     * Opens the Patchbay that a class can see: the framework's, if the class is in a bundle, and otherwise one that
     * finds providers through the class's loader. The thread's context class loader plays no part.
     *
     * <p>On a plain JVM, callers with the same loader share providers, registrations and settings, as they would in a
     * framework. The system property {@code patchbay.config} names a directory of {@code .cfg} files. {@code
     * patchbay.plugins} and {@code patchbay.share} do there what {@link Builder#plugins} and {@link Builder#share} do. A
     * class of a plugin gets the Patchbay of its folder.
     *
     * @param caller any class of the calling code
     * @return a Patchbay, to be closed when its selections are no longer used
     * @throws IllegalStateException in a framework, if the engine's bundle is not active
     */
    public static Patchbay open(Class<?> caller) {
        Patchbay inFramework = FrameworkAccess.open(caller);
        return inFramework != null ? inFramework : ClassPathEngines.shared(caller);
    }

    /**
     * Starts on a Patchbay that shares nothing with any other, and finds providers through a class loader, even in a
     * framework.
     *
     * @param caller any class of the calling code; its loader is used unless another is given
     * @return a new builder
     */
    public static Builder builder(Class<?> caller) {
        return new Builder(caller);
    }

    /** The options of a Patchbay of one's own. Not thread-safe. */
    public static final class Builder {
        private final Class<?> caller;
        private final Map<String, Object> settings = new HashMap<>();
        private final List<String> shared = new ArrayList<>();
        private @Nullable ClassLoader loader;
        private @Nullable Path plugins;
        private @Nullable Function<Class<?>, List<ContainerBean>> beans;

        private Builder(Class<?> caller) {
            this.caller = caller;
        }

        /**
         * Sets where providers are found.
         *
         * @param classLoader a loader that sees the same service interfaces as the caller
         * @return this builder
         */
        public Builder classLoader(ClassLoader classLoader) {
            loader = requireNonNull(classLoader, "classLoader");
            return this;
        }

        /**
         * Adds settings, which override system properties and files until {@link Patchbay#configure} replaces them.
         *
         * @param values as for {@link Patchbay#configure}
         * @return this builder
         */
        public Builder settings(Map<String, ?> values) {
            settings.putAll(values);
            return this;
        }

        /**
         * Adds the jars in a folder as plugins, each with a class loader of its own; and with the setting {@code directories}, its
         * directories and zips. They are ready when {@link #open} returns.
         * Jars that are added, replaced or removed later take effect with no call lost, and one that does not work replaces
         * nothing: it gets a warning, and shows in {@link dev.patchbay.Selection#explain}.
         *
         * @param folder an existing folder; it replaces any that was given before
         * @return this builder
         * @since 1.1
         */
        public Builder plugins(Path folder) {
            plugins = requireNonNull(folder, "folder");
            return this;
        }

        /**
         * Makes plugins take more packages from the application, even where they embed copies. The JDK, Patchbay's API, the
         * logging facades, and the service interfaces with the types in their signatures are always shared.
         *
         * @param packages names such as {@code com.acme.money}; each includes its subpackages
         * @return this builder
         * @throws IllegalArgumentException if one is no package name
         * @since 1.1
         */
        public Builder share(String... packages) {
            for (String name : packages) {
                if (!name.matches("\\p{javaJavaIdentifierPart}+(\\.\\p{javaJavaIdentifierPart}+)*")) {
                    throw new IllegalArgumentException(Text.quote(name)
                            + " is no package name. Write it like com.acme.money, which includes its subpackages.");
                }
                shared.add(name);
            }
            return this;
        }

        /**
         * Adds the beans of an injection container as providers. This is for adapters, such as the Spring Boot starter. A class
         * that is both a bean and found on the class path is one provider: the bean.
         *
         * <p>A container hands out selections before it is ready. So neither {@link #open} nor {@code select} asks it for beans,
         * and the {@linkplain #plugins plugins}, which may need beans, start at the first look-up: a call, {@code providers()}
         * or {@code explain()} of any service.
         *
         * @param lookup gives the beans of one service, when that is first looked up or referred to. Any thread may ask.
         * @return this builder
         * @since 1.1
         */
        public Builder beans(Function<Class<?>, List<ContainerBean>> lookup) {
            beans = requireNonNull(lookup, "lookup");
            return this;
        }

        /**
         * {@return a new Patchbay, to be closed when its selections are no longer used}
         *
         * @throws IllegalArgumentException if a setting is faulty, or the configuration or the plugins folder cannot be
         *     read
         */
        public Patchbay open() {
            return ClassPathEngines.separate(caller, loader, settings, plugins, List.copyOf(shared), beans);
        }
    }
}
