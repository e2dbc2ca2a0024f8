package dev.patchbay.consumer.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.provider.Text;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes one plugin's jar of a directory or a zip, so that nothing else need know of those. Classes go to its root and jars into
 * its {@code lib/}, as they are. The same files give the same bytes. No name in it becomes a file's name.
 */
final class Packing {
    /** The list of a PF4J plugin's extensions, which is kept so that the plugin can be told what it lacks. */
    static final String EXTENSIONS = "META-INF/extensions.idx";

    private static final Pattern DECLARATION =
            Pattern.compile("((?:[^/]+/)??(?:classes/)?)(?:META-INF/services/.+|OSGI-INF/.+\\.xml|" + EXTENSIONS + ")");

    private static final LocalDateTime NO_TIME = LocalDateTime.of(2000, 1, 1, 0, 0);

    private final Content content;
    private final ZipOutputStream out;
    private final Set<String> written = new HashSet<>(Set.of(JarFile.MANIFEST_NAME, "module-info.class"));
    private final Manifest manifest = new Manifest();
    private final List<String> descriptors = new ArrayList<>();

    /** The files of the directory or the zip. */
    private interface Content {
        InputStream open(String name) throws IOException;
    }

    /** One of the jars, in a private copy. */
    private record Part(String name, Path copy, List<String> entries, Declarations declared) {
        boolean has(String className) {
            return entries.contains(className.replace('.', '/') + ".class");
        }
    }

    private Packing(Content content, ZipOutputStream out) {
        this.content = content;
        this.out = out;
    }

    /**
     * Returns a hash of the files, which does not depend on how they are packed.
     *
     * @param application whether a class comes from outside the plugins
     */
    static String pack(Path source, Path jar, Scratch scratch, Predicate<String> application)
            throws IOException, Refusal {
        try (ZipFile zip = Files.isDirectory(source) ? null : new ZipFile(source.toFile());
                ZipOutputStream out = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(jar)))) {
            out.setLevel(Deflater.NO_COMPRESSION);
            Map<String, String> names = new TreeMap<>();
            if (zip != null) {
                JarCheck check = new JarCheck();
                // Some tools on Windows write backslashes.
                check.count(zip)
                        .forEach(name -> names.put(name.replace('\\', '/').replaceFirst("^\\./", ""), name));
                check.verify(zip);
            } else {
                Tree.list(source).keySet().forEach(name -> names.put(name, name));
            }
            names.keySet().removeIf(name -> name.isEmpty() || name.endsWith("/") || name.startsWith("__MACOSX/"));
            Packing packing = new Packing(
                    name -> zip == null
                            ? Files.newInputStream(source.resolve(name))
                            : zip.getInputStream(zip.getEntry(names.get(name))),
                    out);
            packing.addAll(names.keySet(), scratch, application);
            Sha256 hash = new Sha256();
            for (String name : names.keySet()) {
                hash.addLine(name, packing.content.open(name));
            }
            return hash.hex();
        }
    }

    private void addAll(Set<String> names, Scratch scratch, Predicate<String> application) throws IOException, Refusal {
        String root = rootOfClasses(names);
        List<String> jars = new ArrayList<>();
        List<Part> parts = new ArrayList<>();
        for (String name : names) {
            boolean ownFile = root != null && name.startsWith(root);
            boolean hidden = name.startsWith(".") || name.contains("/.");
            // Among classes, a jar is a library only where it would be one in a jar, or at the top.
            if (name.toLowerCase(Locale.ROOT).endsWith(".jar")
                    && !hidden
                    && (!ownFile
                            || name.substring(requireNonNull(root).length()).matches("(lib/)?[^/]*"))) {
                jars.add(name);
            }
        }
        List<String> all = List.copyOf(jars);
        jars.removeIf(name -> PluginName.isAttachment(name, all));
        try {
            if (root == null) {
                JarCheck check = new JarCheck();
                for (String name : jars) {
                    parts.add(read(name, scratch.newFile(), check));
                }
            } else if (names.contains(root + JarFile.MANIFEST_NAME)) {
                try (InputStream in = content.open(root + JarFile.MANIFEST_NAME)) {
                    takeHeaders(new Manifest(new ByteArrayInputStream(in.readNBytes(JarCheck.MOST_BYTES_IN_MEMORY))));
                }
                descriptors.addAll(
                        Descriptors.paths(manifest.getMainAttributes().getValue("Service-Component")));
            }
            Map<String, byte[]> declarations = declarationsOf(parts, application);
            writeManifest();
            for (Map.Entry<String, byte[]> declaration : declarations.entrySet()) {
                write(declaration.getKey(), new ByteArrayInputStream(declaration.getValue()));
            }
            writeFiles(names, root, all, jars);
            for (Part part : parts) {
                writeLibrariesOf(part);
            }
        } finally {
            parts.forEach(part -> Scratch.delete(part.copy));
        }
    }

    private void writeFiles(Set<String> names, @Nullable String root, List<String> allJars, List<String> jars)
            throws IOException {
        for (String name : root == null ? Set.<String>of() : names) {
            // A signature does not hold for the new manifest.
            if (name.startsWith(root)
                    && !allJars.contains(name)
                    && !name.matches("(.*/)?META-INF/[^/]+\\.(SF|RSA|DSA|EC)")) {
                write(name.substring(requireNonNull(root).length()), content.open(name));
            }
        }
        for (String name : jars) {
            writeLibrary(name, content.open(name));
        }
    }

    private void writeLibrary(String name, InputStream bytes) throws IOException {
        String plain = name.substring(name.lastIndexOf('/') + 1, name.length() - ".jar".length())
                .replaceAll("[^\\w.+-]", "_");
        while (written.contains("lib/" + plain + ".jar")) {
            plain = "_" + plain;
        }
        write("lib/" + plain + ".jar", bytes);
    }

    /** A jar may be a plugin as it would lie in the folder. */
    private void writeLibrariesOf(Part part) throws IOException {
        List<String> libraries =
                part.entries.stream().filter(PluginJar::isLibrary).toList();
        if (!libraries.isEmpty()) {
            try (ZipFile zip = new ZipFile(part.copy.toFile())) {
                new JarCheck().verify(zip);
                for (String library : libraries) {
                    writeLibrary(library, zip.getInputStream(zip.getEntry(library)));
                }
            }
        }
    }

    /** The top or {@code classes/}, which one folder may wrap. Null if it is to be read as jars. */
    private static @Nullable String rootOfClasses(Set<String> names) {
        if (names.stream().noneMatch(name -> name.endsWith(".class"))) {
            return null;
        }
        String undeclared = names.stream().anyMatch(name -> name.startsWith("classes/")) ? "classes/" : "";
        return names.stream()
                .map(DECLARATION::matcher)
                .filter(Matcher::matches)
                .map(declaration -> declaration.group(1))
                .min(Comparator.comparingInt(String::length))
                .orElse(names.stream().anyMatch(name -> name.endsWith(".jar")) ? null : undeclared);
    }

    private Part read(String name, Path copy, JarCheck check) throws IOException, Refusal {
        Part part = null;
        try (InputStream in = content.open(name)) {
            Files.copy(in, copy);
            try (ZipFile zip = new ZipFile(copy.toFile())) {
                List<String> entries = check.count(zip);
                part = new Part(name, copy, entries, new Declarations(zip, entries));
                return part;
            }
        } catch (ZipException | EOFException e) {
            throw new Refusal("its jar " + Text.quote(name) + " is cut short or corrupt: copy it again");
        } finally {
            if (part == null) {
                Scratch.delete(copy);
            }
        }
    }

    /** Not those that only provide for interfaces which nobody outside has and no provider asks for: a library's own plumbing. */
    private static List<Part> declaring(List<Part> parts, Predicate<String> application) throws IOException {
        for (Part part : parts) {
            boolean embeds = part.entries.stream().anyMatch(PluginJar::isLibrary);
            // Many a library has a provider for a container that may or may not be there.
            part.declared
                    .listed
                    .keySet()
                    .removeIf(service -> part.declared.importsOptionally(SharedTypes.packageOf(service), embeds)
                            && !application.test(service)
                            && parts.stream().noneMatch(any -> any.has(service)));
        }
        Set<String> plumbing = new HashSet<>();
        parts.forEach(part -> plumbing.addAll(part.declared.listed.keySet()));
        plumbing.removeIf(service -> application.test(service) || parts.stream().noneMatch(part -> part.has(service)));
        Predicate<Part> declares =
                part -> !part.declared.descriptors.components().isEmpty()
                        || !part.declared.descriptors.faults().isEmpty()
                        || !plumbing.containsAll(part.declared.listed.keySet());
        for (Part part : plumbing.isEmpty()
                ? List.<Part>of()
                : parts.stream().filter(declares).toList()) {
            try (ZipFile zip = new ZipFile(part.copy.toFile())) {
                Set<String> named = new JarCheck().verify(zip);
                plumbing.removeAll(named.contains(Selection.class.getName()) ? named : Set.of());
            }
            for (Descriptor component : part.declared.descriptors.components()) {
                component.references().forEach(reference -> plumbing.remove(reference.service()));
            }
        }
        return parts.stream().filter(declares).toList();
    }

    /** The services files and descriptors of some jars, as those of one. */
    private Map<String, byte[]> declarationsOf(List<Part> parts, Predicate<String> application)
            throws IOException, Refusal {
        Map<String, byte[]> files = new TreeMap<>();
        Map<String, String> services = new TreeMap<>();
        Map<String, String> homes = new HashMap<>();
        if (parts.stream().anyMatch(part -> part.entries.contains(EXTENSIONS))) {
            files.put(EXTENSIONS, new byte[0]);
        }
        for (Part part : declaring(parts, application)) {
            Declarations declared = part.declared;
            for (String className : declared.classes().values()) {
                String other = part.has(className) ? homes.put(className, part.name) : null;
                if (other != null && !other.equals(part.name)) {
                    throw new Refusal("its jars " + Text.quote(other) + " and " + Text.quote(part.name)
                            + " both have the provider " + className + ": remove the one that you do not want");
                }
            }
            declared.listed.forEach(
                    (service, names) -> services.merge(service, String.join("\n", names) + "\n", String::concat));
            takeDescriptors(part, files);
        }
        services.forEach((service, lines) -> files.put(ServicesFile.FOLDER + service, lines.getBytes(UTF_8)));
        Set<String> declaring = Set.copyOf(homes.values());
        if (declaring.size() == 1) {
            String only = declaring.iterator().next();
            manifest.getMainAttributes()
                    .putValue(
                            "Implementation-Version",
                            PluginName.ofFile(Path.of(only.replaceAll("[^\\w.+-]", "_")))
                                    .spelling());
        }
        return files;
    }

    private void takeDescriptors(Part part, Map<String, byte[]> files) throws IOException {
        try (ZipFile zip = new ZipFile(part.copy.toFile())) {
            for (String pattern : part.declared.descriptorPaths) {
                List<String> found = Descriptors.matching(pattern, part.entries);
                // One that is missing must still be missed.
                descriptors.addAll(found.isEmpty() && !pattern.contains("*") ? List.of(pattern) : List.of());
                for (String path : found) {
                    String place = "OSGI-INF/part-" + descriptors.size() + ".xml";
                    descriptors.add(place);
                    files.put(place, JarCheck.read(zip, path));
                }
            }
            for (Descriptor component : part.declared.descriptors.components()) {
                for (Descriptor.Property property : component.properties()) {
                    if (property.value() == null && part.entries.contains(property.name())) {
                        files.put(property.name(), JarCheck.read(zip, property.name()));
                    }
                }
            }
        }
        if (part.declared.header("Patchbay-Exclusive").strip().equalsIgnoreCase("true")) {
            manifest.getMainAttributes().putValue("Patchbay-Exclusive", "true");
        }
    }

    /** Not those that name it: it goes by its directory's name, which stays the same while a build writes the manifest anew. */
    private void takeHeaders(Manifest own) {
        own.getMainAttributes().forEach((name, value) -> {
            if (!name.toString()
                    .matches("(?i)Bundle-(?!Activator).*|.*-(Package|Capability|Bundle|Host|Module-Name)|Class-Path")) {
                manifest.getMainAttributes().put(name, value);
            }
        });
    }

    private void writeManifest() throws IOException {
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        if (!descriptors.isEmpty()) {
            manifest.getMainAttributes().putValue("Service-Component", String.join(",", descriptors));
        }
        begin(JarFile.MANIFEST_NAME);
        manifest.write(out);
    }

    private void write(String name, InputStream bytes) throws IOException {
        try (bytes) {
            // Scanners of the class path look for the entries of folders.
            for (int slash = name.indexOf('/'); slash >= 0; slash = name.indexOf('/', slash + 1)) {
                if (written.add(name.substring(0, slash + 1))) {
                    begin(name.substring(0, slash + 1));
                }
            }
            if (written.add(name)) {
                begin(name);
                bytes.transferTo(out);
            }
        }
    }

    private void begin(String name) throws IOException {
        ZipEntry entry = new ZipEntry(name);
        entry.setTimeLocal(NO_TIME);
        out.putNextEntry(entry);
    }
}
