package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.provider.Description;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Enumeration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleReference;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.startlevel.FrameworkStartLevel;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.framework.wiring.BundleWiring;
import org.osgi.framework.wiring.FrameworkWiring;

/** Questions about how bundles are resolved. */
final class Wiring {
    private static final Pattern PACKAGE = Pattern.compile("\\(osgi\\.wiring\\.package=([^)]+)\\)");
    private static final Pattern VERSIONS = Pattern.compile("\\(version>=([^)]+)\\)(?:\\(!\\(version>=([^)]+)\\))?");

    private Wiring() {}

    static FrameworkWiring of(BundleContext context) {
        return context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION).adapt(FrameworkWiring.class);
    }

    static int startLevel(BundleContext context) {
        return context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION)
                .adapt(FrameworkStartLevel.class)
                .getStartLevel();
    }

    private static FrameworkWiring framework() {
        return of(FrameworkUtil.getBundle(Wiring.class).getBundleContext());
    }

    /** The bundles that a refresh takes down, as far as can be told from one that it is stopping. */
    static Set<Bundle> refreshedWith(Bundle bundle) {
        FrameworkWiring wiring = framework();
        Set<Bundle> all = new HashSet<>(wiring.getDependencyClosure(List.of(bundle)));
        Collection<Bundle> pending = wiring.getDependencyClosure(wiring.getRemovalPendingBundles());
        if (pending.contains(bundle)) {
            all.addAll(pending);
        }
        return all;
    }

    static String whyNotRunning(Bundle bundle) {
        String version = "version " + bundle.getVersion() + " of its bundle";
        return bundle.getState() == Bundle.INSTALLED
                ? version + " does not resolve: " + whyUnresolved(bundle, any -> true)
                : version + " did not start";
    }

    static @Nullable Class<?> findClass(BundleContext context, String name) {
        for (Bundle bundle : context.getBundles()) {
            try {
                if (bundle.getState() >= Bundle.RESOLVED) {
                    return bundle.loadClass(name);
                }
            } catch (ClassNotFoundException
                    | LinkageError
                    | IllegalStateException notThere) { // Another bundle may see it.
            }
        }
        return null;
    }

    /** Those of some bundles, by id. */
    static List<Refusals.Refused> unresolvedComponents(BundleContext context, LongPredicate which) {
        return Stream.of(context.getBundles())
                .filter(bundle -> bundle.getState() == Bundle.INSTALLED
                        && Components.areIn(bundle)
                        && which.test(bundle.getBundleId()))
                .flatMap(bundle -> unresolvedComponents(bundle).stream())
                .toList();
    }

    /** None if the bundle lacks nothing, and has only not been started. */
    private static List<Refusals.Refused> unresolvedComponents(Bundle bundle) {
        List<Refusals.Refused> refused = new ArrayList<>();
        try {
            List<String> unmet = unmet(bundle, any -> true);
            Map<String, byte[]> documents = new HashMap<>();
            // Not by findEntries, which would try to resolve it.
            for (String pattern : unmet.isEmpty()
                    ? List.<String>of()
                    : Descriptors.paths(bundle.getHeaders("").get("Service-Component"))) {
                Enumeration<String> paths =
                        bundle.getEntryPaths("/" + pattern.substring(0, pattern.lastIndexOf('/') + 1));
                for (String path : Descriptors.matching(pattern, paths == null ? List.of() : Collections.list(paths))) {
                    try (InputStream in = bundle.getEntry(path).openStream()) {
                        documents.put(path, in.readAllBytes());
                    }
                }
            }
            for (Descriptor component :
                    Descriptors.read(documents, new ArrayList<>()).components()) {
                if (!component.services().isEmpty()) {
                    refused.add(new Refusals.Refused(
                            new Description(
                                    component.name(), component.services(), Map.of(), Components.origin(bundle), false),
                            "its bundle does not resolve: " + String.join("; ", unmet)));
                }
            }
        } catch (IOException | RuntimeException changedMeanwhile) {
            // It has been updated or uninstalled under the question.
        }
        return refused;
    }

    static String whyUnresolved(Bundle bundle, Predicate<Bundle> visible) {
        List<String> unmet = unmet(bundle, visible);
        return unmet.isEmpty()
                ? "a bundle that it needs does not resolve, or two versions of a package conflict: start it in the shell to see the framework's reason"
                : String.join("; ", unmet);
    }

    /** What a bundle needs and no installed bundle has, each with what to do about it. */
    static List<String> unmet(Bundle bundle, Predicate<Bundle> visible) {
        List<String> unmet = new ArrayList<>();
        for (BundleRequirement need : bundle.adapt(BundleRevision.class).getDeclaredRequirements(null)) {
            Map<String, String> directives = need.getDirectives();
            if (directives.getOrDefault("resolution", "mandatory").equals("mandatory")
                    && directives.getOrDefault("effective", "resolve").equals("resolve")
                    && framework().findProviders(need).stream()
                            .noneMatch(offer -> visible.test(offer.getRevision().getBundle()))) {
                unmet.add(describe(need.getNamespace(), directives.getOrDefault("filter", "")));
            }
        }
        return unmet;
    }

    private static String describe(String namespace, String filter) {
        Matcher name = PACKAGE.matcher(filter);
        if (!name.find()) {
            return "it requires " + namespace + " " + filter
                    + (namespace.equals("osgi.ee")
                            ? ", and this is Java " + Runtime.version().feature() + ": compile it for that"
                            : ", which nothing provides: add the bundle that does");
        }
        Matcher versions = VERSIONS.matcher(filter);
        String range = !versions.find()
                ? ""
                : " " + versions.group(1)
                        + (versions.group(2) == null ? " or later" : " to below " + versions.group(2));
        return "it imports " + name.group(1) + range
                + ", which nothing exports: add the bundle that does, or embed the package";
    }

    static boolean isReplaced(Class<?> type) {
        if (!(type.getClassLoader() instanceof BundleReference owner)) {
            return false;
        }
        BundleWiring current = owner.getBundle().adapt(BundleWiring.class);
        return current == null || current.getClassLoader() != type.getClassLoader();
    }
}
