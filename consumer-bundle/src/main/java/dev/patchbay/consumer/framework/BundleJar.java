package dev.patchbay.consumer.framework;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.plugin.SharedTypes;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;

/**
 * Makes a bundle of a plugin's jar, so that it gives in a framework what it gives on a plain JVM. A bundle that needs
 * nothing of this is left as it is.
 */
final class BundleJar {
    /** The header that names the providers in services files, which no framework would register by itself. */
    static final String LISTED = "Patchbay-Listed";

    private final PluginJar jar;
    private final PluginName identity;
    private final Manifest manifest;
    private final Attributes headers;
    private final Map<String, String> renamed = new HashMap<>();

    /** For each package, a bundle that exports it, other than a version of this plugin. */
    private final Map<String, Bundle> exporters;

    private BundleJar(PluginJar jar, PluginName name, BundleContext system, Predicate<Bundle> visible) {
        this.jar = jar;
        identity = name;
        manifest = new Manifest(jar.manifest());
        headers = manifest.getMainAttributes();
        exporters =
                exporters(system, bundle -> visible.test(bundle) && !name.name().equals(bundle.getSymbolicName()));
    }

    /** For each package, the first of some bundles that exports it. */
    static Map<String, Bundle> exporters(BundleContext system, Predicate<Bundle> which) {
        Map<String, Bundle> exporters = new HashMap<>();
        for (Bundle bundle : system.getBundles()) {
            BundleRevision revision = bundle.adapt(BundleRevision.class);
            if (revision != null && which.test(bundle)) {
                for (BundleCapability export : revision.getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE)) {
                    exporters.putIfAbsent(
                            String.valueOf(export.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE)), bundle);
                }
            }
        }
        return exporters;
    }

    /** The caller deletes the file, unless it is the jar's own copy. */
    static Path of(PluginJar jar, PluginName name, BundleContext system, Predicate<Bundle> visible, Scratch scratch)
            throws IOException {
        BundleJar bundle = new BundleJar(jar, name, system, visible);
        if (!jar.isBundle()) {
            bundle.addIdentity();
        }
        bundle.addLibraries();
        bundle.shareTypes();
        bundle.addListed();
        return bundle.manifest.equals(jar.manifest()) ? jar.copy() : bundle.write(scratch.newFile());
    }

    private void addIdentity() {
        headers.putValue(Constants.BUNDLE_MANIFESTVERSION, "2");
        headers.putValue(Constants.BUNDLE_SYMBOLICNAME, identity.name());
        headers.putValue(Constants.BUNDLE_VERSION, identity.version());
        // Dynamic imports come after a bundle's own classes, which is the order of a plain JVM's plugins.
        headers.putValue(Constants.DYNAMICIMPORT_PACKAGE, "*");
        if (!jar.components().isEmpty()) {
            headers.putValue("Service-Component", String.join(",", jar.descriptorPaths()));
        }
        for (String name : jar.packages()) {
            if (!exporters.containsKey(name) && name.matches("(?!java\\.)[\\p{L}_$][\\p{L}\\d_$.]*")) {
                append(Constants.EXPORT_PACKAGE, name);
            }
        }
    }

    private void addLibraries() {
        List<String> unnamed = new ArrayList<>(jar.libraries());
        unnamed.removeAll(jar.classPath());
        if (unnamed.isEmpty()) {
            return;
        }
        headers.putValue(Constants.BUNDLE_CLASSPATH, String.join(",", jar.classPath()));
        for (String entry : unnamed) {
            // The frameworks do not agree on how to quote a name in this header.
            String plain = entry.matches("[\\w./+-]+") ? entry : "lib/renamed-" + renamed.size() + ".jar";
            renamed.put(entry, plain);
            append(Constants.BUNDLE_CLASSPATH, plain);
        }
        // Whatever wrote the manifest did not know of them: it imports their packages, and not what they use.
        List<String> imports = clauses(Constants.IMPORT_PACKAGE);
        headers.remove(new Attributes.Name(Constants.IMPORT_PACKAGE));
        imports.stream()
                .filter(clause -> !jar.libraryPackages().contains(clause.split(";", 2)[0].strip()))
                .forEach(clause -> append(Constants.IMPORT_PACKAGE, clause));
        headers.putValue(Constants.DYNAMICIMPORT_PACKAGE, "*");
    }

    private void shareTypes() {
        Set<String> own = new HashSet<>(jar.packages());
        own.addAll(jar.libraryPackages());
        own.retainAll(exporters.keySet());
        for (String clause : clauses(Constants.IMPORT_PACKAGE)) {
            Stream.of(clause.split(";", -1)).map(String::strip).forEach(own::remove);
        }
        if (own.isEmpty()) {
            return;
        }
        SharedTypes shared = new SharedTypes(jar, this::exported);
        Set<String> required = new TreeSet<>();
        for (String name : new TreeSet<>(own)) {
            Bundle exporter = requireNonNull(exporters.get(name));
            boolean jdk =
                    exporter.getBundleId() == 0 && !jar.isBundle() && name.matches("(javax|org\\.w3c|org\\.xml)\\..*");
            if (shared.packages().contains(name) && shared.isSplit(name)) {
                // Only a required bundle lets a package have classes from two places.
                required.add(
                        exporter.getBundleId() == 0
                                ? Constants.SYSTEM_BUNDLE_SYMBOLICNAME
                                : exporter.getSymbolicName());
            } else if (jdk || shared.packages().contains(name)) {
                append(Constants.IMPORT_PACKAGE, name);
            }
        }
        required.stream()
                .filter(name -> !jar.header(Constants.REQUIRE_BUNDLE).contains(name))
                .forEach(name -> append(Constants.REQUIRE_BUNDLE, name));
    }

    private @Nullable Class<?> exported(String className) {
        Bundle exporter = exporters.get(SharedTypes.packageOf(className));
        try {
            return exporter == null ? null : exporter.loadClass(className);
        } catch (ClassNotFoundException | LinkageError | IllegalStateException e) {
            return null;
        }
    }

    private void addListed() {
        // A jar that was taken from a framework has the header already, and each entry would register one more copy.
        headers.remove(new Attributes.Name(LISTED));
        boolean mediated = jar.header(Constants.REQUIRE_CAPABILITY).contains("osgi.serviceloader.registrar");
        jar.listed().forEach((service, classNames) -> {
            if (!mediated || !jar.header(Constants.PROVIDE_CAPABILITY).contains(service)) {
                // Encoded, since a line of a services file may hold anything.
                classNames.forEach(name ->
                        append(LISTED, URLEncoder.encode(service, UTF_8) + "=" + URLEncoder.encode(name, UTF_8)));
            }
        });
    }

    private List<String> clauses(String header) {
        return OsgiSyntax.clauses(headers.getValue(header));
    }

    private void append(String header, String clause) {
        String before = headers.getValue(header);
        headers.putValue(header, before == null || before.isBlank() ? clause : before + "," + clause);
    }

    private Path write(Path file) throws IOException {
        headers.putIfAbsent(Attributes.Name.MANIFEST_VERSION, "1.0");
        try (ZipFile in = new ZipFile(jar.copy().toFile());
                JarOutputStream out =
                        new JarOutputStream(new BufferedOutputStream(Files.newOutputStream(file)), manifest)) {
            out.setLevel(Deflater.NO_COMPRESSION);
            Set<String> written = new HashSet<>(Set.of(JarFile.MANIFEST_NAME));
            for (ZipEntry entry : Collections.list(in.entries())) {
                // A signature does not hold for the new manifest.
                if (written.add(entry.getName()) && !entry.getName().matches("META-INF/[^/]+\\.(SF|RSA|DSA|EC)")) {
                    out.putNextEntry(new ZipEntry(renamed.getOrDefault(entry.getName(), entry.getName())));
                    try (InputStream bytes = in.getInputStream(entry)) {
                        bytes.transferTo(out);
                    }
                }
            }
        }
        return file;
    }

    /** Packs an installed bundle again, since a framework does not give its jar back. */
    static void pack(Bundle bundle, Path file) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(file)))) {
            out.setLevel(Deflater.NO_COMPRESSION);
            Deque<String> ahead = new ArrayDeque<>(List.of(JarFile.MANIFEST_NAME, "/"));
            Set<String> seen = new HashSet<>(ahead);
            for (String path = ahead.poll(); path != null; path = ahead.poll()) {
                if (!path.equals("/")) {
                    out.putNextEntry(new ZipEntry(path));
                }
                if (path.endsWith("/")) {
                    Collections.list(requireNonNullElse(
                                    bundle.getEntryPaths(path), Collections.<String>emptyEnumeration()))
                            .stream()
                            .filter(seen::add)
                            .forEach(ahead::add);
                } else {
                    try (InputStream in = bundle.getEntry(path).openStream()) {
                        in.transferTo(out);
                    }
                }
            }
        }
    }
}
