package dev.patchbay.consumer;

import dev.patchbay.Plugins;
import dev.patchbay.consumer.ds.OsgiSyntax;
import java.util.Set;

/** Discovers nothing, so that a test can drive an engine itself. */
final class EmptySource extends OsgiSyntax {
    @Override
    public Set<String> services() {
        return Set.of();
    }

    @Override
    public Class<?> findClass(String name) {
        return null;
    }

    @Override
    public Plugins plugins() {
        throw new UnsupportedOperationException();
    }
}
