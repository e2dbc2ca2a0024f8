package dev.patchbay.consumer.plugin;

import dev.patchbay.Probe;
import dev.patchbay.Selection;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * One version of a plugin, as far as its jar tells without running it. Two are equal only if they are the same object: a
 * file that is written again is a new version, and gets a new try.
 */
public final class PluginVersion {
    private final PluginName name;
    private final Set<String> classes;
    private final Set<String> uses;
    private final Map<String, Set<String>> providers;
    private final Set<String> references;
    private final Set<Trait> traits;
    private final Shape shape;

    /**
     * How it is packaged, where that is not as one jar that stands alone.
     *
     * @param host the name of the bundle of which it is a fragment; else empty
     * @param jars the jars of its directory or zip, by file name, each with the names of the providers in it
     */
    public record Shape(String host, Map<String, Set<String>> jars) {
        public static final Shape PLAIN = new Shape("", Map.of());

        /** How many of its jars are named like one, but for the version. */
        public long countLike(String jar) {
            String name = PluginName.ofFile(Path.of(jar)).name();
            return jars.keySet().stream()
                    .filter(own -> PluginName.ofFile(Path.of(own)).name().equals(name))
                    .count();
        }
    }

    /** What its manifest says. */
    public enum Trait {
        /** A framework can have it beside its other versions: it is a bundle, and no fragment. */
        BUNDLE,
        /** It has code that a framework runs at its start, and that may register services. */
        ACTIVATOR,
        /** It cannot run beside another version of itself. */
        EXCLUSIVE,
        /** It has a component, with or without a service. */
        COMPONENTS,
        /** Its jar cannot be read, so it goes by its file's name, and may hold anything. */
        UNREADABLE
    }

    /**
     * @param classes those of the jar itself, without its libraries
     * @param uses the classes that those name, and that neither it nor its libraries have
     * @param providers for each service, the names of the providers that it declares
     * @param references the services that its components refer to
     */
    public PluginVersion(
            PluginName name,
            Set<String> classes,
            Set<String> uses,
            Map<String, Set<String>> providers,
            Set<String> references,
            Set<Trait> traits,
            Shape shape) {
        this.shape = shape;
        this.name = name;
        this.classes = classes;
        this.uses = uses;
        this.providers = providers;
        this.references = references;
        this.traits = traits;
    }

    public static PluginVersion unreadable(PluginName byFile) {
        return new PluginVersion(byFile, Set.of(), Set.of(), Map.of(), Set.of(), Set.of(Trait.UNREADABLE), Shape.PLAIN);
    }

    public PluginName name() {
        return name;
    }

    public Set<String> classes() {
        return classes;
    }

    public Set<String> uses() {
        return uses;
    }

    public Map<String, Set<String>> providers() {
        return providers;
    }

    public Set<String> references() {
        return references;
    }

    public Shape shape() {
        return shape;
    }

    /** The services whose providers it refers to, or seems to select or probe. */
    public Set<String> called() {
        Set<String> services = new HashSet<>(
                uses.contains(Selection.class.getName()) || providers.containsKey(Probe.class.getName())
                        ? uses
                        : Set.of());
        services.removeAll(providers.keySet());
        services.addAll(references);
        return services;
    }

    public boolean is(Trait trait) {
        return traits.contains(trait);
    }

    /** Whether it runs nothing by itself, and is only there for others to use. */
    public boolean isLibrary() {
        return providers.isEmpty() && !is(Trait.COMPONENTS) && !is(Trait.ACTIVATOR) && !is(Trait.UNREADABLE);
    }

    /** Of several jars with one class, a library lends it before a plugin does; then the name decides, and then the newer. */
    public static int compareAsLenders(PluginVersion a, PluginVersion b) {
        int order = Boolean.compare(b.isLibrary(), a.isLibrary());
        order = order != 0 ? order : a.name.name().compareTo(b.name.name());
        return order != 0 ? order : b.name.compareVersionTo(a.name);
    }

    /** The services that it offers to others. Those of its own interfaces count only if there are no others. */
    public Set<String> services() {
        Set<String> all = new TreeSet<>(providers.keySet());
        // A version that has kept its probe, and lost what that checks, has kept nothing.
        if (all.size() > 1) {
            all.remove(Probe.class.getName());
        }
        Set<String> services = new TreeSet<>(all);
        services.removeIf(classes::contains);
        return services.isEmpty() ? all : services;
    }

    @Override
    public String toString() {
        return name.toString();
    }
}
