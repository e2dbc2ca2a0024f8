package dev.patchbay.launcher;

import java.io.IOException;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.spi.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;

/** One of the three runtimes, with the distribution's plugins in it. */
public interface Host extends AutoCloseable {
    /**
     * Starts it. When this returns, the configuration is in force and the plugins are active.
     *
     * @param shell whether to add Gogo
     * @param messages takes what happens to plugin jars, now and later
     * @return false if a plugin jar cannot be used
     */
    boolean start(@Nullable Path config, @Nullable Path plugins, boolean shell, Consumer<String> messages)
            throws IOException, BundleException;

    /** The cli plugin. */
    ToolProvider cli() throws Refusal;

    @Override
    void close() throws IOException;
}
