package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.ds.ServicesFile;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/** The providers that one jar declares: in descriptors, in services files, and in its module. */
final class Declarations {
    final Manifest manifest;
    final List<String> descriptorPaths;
    final Descriptors.Reading descriptors;
    final @Nullable ModuleDescriptor module;

    /** For each service, the classes that are providers of it without being its components. */
    final Map<String, Set<String>> listed = new TreeMap<>();

    Declarations(ZipFile zip, List<String> entries) throws IOException {
        manifest = entries.contains(JarFile.MANIFEST_NAME)
                ? new Manifest(new ByteArrayInputStream(JarCheck.read(zip, JarFile.MANIFEST_NAME)))
                : new Manifest();
        boolean bundle = !header("Bundle-SymbolicName").isEmpty();
        // A bundle's manifest has the last word, as in a framework: a build that was not clean leaves old descriptors
        // behind.
        List<String> patterns = Descriptors.paths(header("Service-Component"));
        descriptorPaths = patterns.isEmpty() && !bundle ? List.of("OSGI-INF/*.xml") : patterns;
        descriptors = read(zip, entries, header("Fragment-Host").isEmpty() ? descriptorPaths : List.of());
        for (String entry : entries) {
            String service = entry.startsWith(ServicesFile.FOLDER) ? entry.substring(ServicesFile.FOLDER.length()) : "";
            if (!service.isEmpty() && !service.contains("/")) {
                list(service, ServicesFile.classNames(JarCheck.read(zip, entry)));
            }
        }
        module = bundle || !entries.contains("module-info.class")
                ? null
                : ModuleDescriptor.read(ByteBuffer.wrap(JarCheck.read(zip, "module-info.class")));
        if (module != null) {
            module.provides().forEach(provides -> list(provides.service(), provides.providers()));
        }
    }

    /** Empty if it has none. */
    String header(String key) {
        return requireNonNullElse(manifest.getMainAttributes().getValue(key), "");
    }

    /** A class that is a component of a service is not listed for it again. */
    private void list(String service, Collection<String> classNames) {
        Set<String> names = new LinkedHashSet<>(listed.getOrDefault(service, Set.of()));
        names.addAll(classNames);
        for (Descriptor component : descriptors.components()) {
            if (component.services().contains(service)) {
                names.remove(component.implementation());
            }
        }
        if (!names.isEmpty()) {
            listed.put(service, names);
        }
    }

    static Descriptors.Reading read(ZipFile zip, List<String> entries, List<String> patterns) throws IOException {
        Map<String, byte[]> documents = new TreeMap<>();
        List<String> faults = new ArrayList<>();
        for (String pattern : patterns) {
            List<String> found = Descriptors.matching(pattern, entries);
            if (found.isEmpty() && !pattern.contains("*")) {
                faults.add("its manifest names the descriptor " + pattern
                        + ", which is missing: keep OSGI-INF when packaging");
            }
            for (String path : found) {
                documents.put(path, JarCheck.read(zip, path));
            }
        }
        return Descriptors.read(documents, faults);
    }

    /** For each service, the names of its providers. */
    Map<String, Set<String>> providers() {
        Map<String, Set<String>> providers = new TreeMap<>();
        for (Map.Entry<String, Set<String>> service : listed.entrySet()) {
            providers.put(service.getKey(), new TreeSet<>(service.getValue()));
        }
        for (Descriptor component : descriptors.components()) {
            for (String service : component.services()) {
                providers.putIfAbsent(service, new TreeSet<>());
                requireNonNull(providers.get(service)).add(component.name());
            }
        }
        return providers;
    }

    /** For each provider's name, its class. */
    Map<String, String> classes() {
        Map<String, String> classes = new TreeMap<>();
        for (Set<String> names : listed.values()) {
            for (String name : names) {
                classes.put(name, name);
            }
        }
        for (Descriptor component : descriptors.components()) {
            classes.put(component.name(), component.implementation());
        }
        return classes;
    }

    /** A build that embeds libraries marks every import as optional, for the libraries' sake, and that tells nothing. */
    boolean importsOptionally(String packageName, boolean embeds) {
        boolean optional = false;
        boolean blanket = embeds;
        for (String clause : OsgiSyntax.clauses(header("Import-Package"))) {
            List<String> parts = List.of(clause.replaceAll("[\\s\"]", "").split(";", -1));
            optional |= parts.contains("resolution:=optional") && parts.contains(packageName);
            blanket &= parts.contains("resolution:=optional") || parts.get(0).startsWith("dev.patchbay");
        }
        for (String clause : OsgiSyntax.clauses(header("DynamicImport-Package"))) {
            String name = clause.split(";", 2)[0].strip();
            if (name.equals(packageName) || (name.endsWith(".*") && packageName.startsWith(name.replace("*", "")))) {
                return true;
            }
        }
        return optional && !blanket;
    }
}
