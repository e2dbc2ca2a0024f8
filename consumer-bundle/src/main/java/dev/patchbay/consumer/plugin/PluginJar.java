package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.provider.Text;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.module.InvalidModuleDescriptorException;
import java.lang.module.ModuleDescriptor;
import java.nio.ByteBuffer;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * A private copy of a plugin's jar that has been found whole, with its libraries unpacked and its declarations read. The
 * original is not held open, and may change at once. The copy lasts until each holder has released it.
 */
public final class PluginJar {
    public static final String UNREADABLE = "it cannot be read: ";

    private final Path file;
    private final Path copy;
    private final AtomicInteger holders = new AtomicInteger(1);
    private final List<String> entries;
    private final Manifest manifest;
    private final PluginName name;
    private final Map<String, Path> libraries = new LinkedHashMap<>();
    private final Set<String> libraryPackages = new HashSet<>();
    private final List<String> descriptorPaths;
    private final Descriptors.Reading descriptors;
    private final Map<String, Set<String>> listed = new TreeMap<>();

    public static PluginJar read(Path file, Scratch scratch) throws Refusal {
        List<Path> made = new ArrayList<>();
        try {
            if (Files.size(file) > JarCheck.MOST_BYTES) {
                throw JarCheck.tooLarge();
            }
            made.add(scratch.newFile());
            Files.copy(file, made.get(0));
            try (ZipFile zip = new ZipFile(made.get(0).toFile())) {
                PluginJar jar = new PluginJar(file, zip, scratch, made);
                made.clear();
                return jar;
            }
        } catch (ZipException | EOFException | IllegalArgumentException e) {
            throw new Refusal("it is cut short or corrupt: copy it again");
        } catch (NoSuchFileException e) {
            throw new Refusal("there is no such file as " + e.getFile() + ": check the name, or mend the link");
        } catch (IOException | InvalidModuleDescriptorException e) {
            throw new Refusal(
                    UNREADABLE + (e instanceof AccessDeniedException ? "permission denied for " : "") + e.getMessage());
        } finally {
            made.forEach(Scratch::delete);
        }
    }

    private PluginJar(Path file, ZipFile zip, Scratch scratch, List<Path> made) throws IOException, Refusal {
        this.file = file;
        copy = made.get(0);
        JarCheck check = new JarCheck();
        entries = check.count(zip);
        check.verify(zip);
        manifest = entries.contains(JarFile.MANIFEST_NAME)
                ? new Manifest(new ByteArrayInputStream(JarCheck.read(zip, JarFile.MANIFEST_NAME)))
                : new Manifest();
        descriptorPaths = findDescriptors();
        descriptors = readDescriptors(zip, isFragment() ? List.of() : descriptorPaths);
        for (String entry : entries) {
            String service = entry.startsWith(ServicesFile.FOLDER) ? entry.substring(ServicesFile.FOLDER.length()) : "";
            if (!isFragment() && !service.isEmpty() && !service.contains("/")) {
                list(service, ServicesFile.classNames(JarCheck.read(zip, entry)));
            }
        }
        ClassFiles.demandThisJava(zip, providerClasses(), entries);
        ModuleDescriptor module = readModule(zip);
        name = PluginName.of(file, manifest.getMainAttributes(), module);
        for (String entry : entries) {
            if (isLibrary(entry) || (entry.endsWith(".jar") && classPath().contains(entry))) {
                made.add(scratch.newFile());
                unpack(zip, entry, made.get(made.size() - 1), check);
            }
        }
    }

    private static boolean isLibrary(String entry) {
        return entry.startsWith("lib/") && entry.endsWith(".jar") && entry.lastIndexOf('/') == "lib".length();
    }

    private void unpack(ZipFile zip, String entry, Path to, JarCheck check) throws IOException, Refusal {
        try (InputStream in = zip.getInputStream(zip.getEntry(entry))) {
            Files.copy(in, to);
        }
        try (ZipFile library = new ZipFile(to.toFile())) {
            libraryPackages.addAll(packagesOf(check.count(library)));
        } catch (ZipException e) {
            throw new Refusal("its library " + Text.quote(entry) + " is cut short or corrupt: build it again");
        }
        libraries.put(entry, to);
    }

    private @Nullable ModuleDescriptor readModule(ZipFile zip) throws IOException {
        if (isBundle() || !entries.contains("module-info.class")) {
            return null;
        }
        ModuleDescriptor module = ModuleDescriptor.read(ByteBuffer.wrap(JarCheck.read(zip, "module-info.class")));
        module.provides().forEach(provides -> list(provides.service(), provides.providers()));
        return module;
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

    /** A bundle's manifest has the last word, as in a framework: a build that was not clean leaves old descriptors behind. */
    private List<String> findDescriptors() {
        List<String> patterns = Descriptors.paths(header("Service-Component"));
        return patterns.isEmpty() && !isBundle() ? List.of("OSGI-INF/*.xml") : patterns;
    }

    private Descriptors.Reading readDescriptors(ZipFile zip, List<String> patterns) throws IOException {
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

    private static Set<String> packagesOf(List<String> entries) {
        Set<String> packages = new TreeSet<>();
        for (String entry : entries) {
            if (entry.endsWith(".class")
                    && entry.contains("/")
                    && !entry.substring(0, entry.lastIndexOf('/')).contains("-")) {
                packages.add(entry.substring(0, entry.lastIndexOf('/')).replace('/', '.'));
            }
        }
        return packages;
    }

    /** The original, for messages. */
    public Path file() {
        return file;
    }

    public Path copy() {
        return copy;
    }

    public PluginName name() {
        return name;
    }

    public Manifest manifest() {
        return manifest;
    }

    /** Empty if it has none. */
    public String header(String key) {
        return requireNonNullElse(manifest.getMainAttributes().getValue(key), "");
    }

    public boolean isBundle() {
        return !header("Bundle-SymbolicName").isEmpty();
    }

    public boolean isFragment() {
        return !header("Fragment-Host").isEmpty();
    }

    /** If this is a fragment of a jar, the components in it that the host's header names. */
    public List<Descriptor> componentsFor(PluginJar host) {
        if (!header("Fragment-Host").split(";", 2)[0].strip().equals(host.name.name())) {
            return List.of();
        }
        try (ZipFile zip = new ZipFile(copy.toFile())) {
            return readDescriptors(zip, host.descriptorPaths).components();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Embedding a copy of a service interface would not help: the application's own is the one that counts. */
    public String advise(String fault) {
        for (String service : services()) {
            if (fault.contains("it imports " + SharedTypes.packageOf(service) + ",")
                    || fault.contains("it imports " + SharedTypes.packageOf(service) + " ")
                    || fault.contains("class " + service + " is missing")) {
                return "its service " + service
                        + " is not there: if that is your application's, check or run it with the jar that has it";
            }
        }
        return fault;
    }

    public boolean isSingleton() {
        return isSingleton(header("Bundle-SymbolicName"));
    }

    public static boolean isSingleton(@Nullable String symbolicName) {
        return symbolicName != null && symbolicName.replaceAll("[\\s\"]", "").contains(";singleton:=true");
    }

    /** Whether it declares no provider, and is only there for others to use. */
    public boolean isLibrary() {
        return descriptors.components().isEmpty()
                && listed.isEmpty()
                && header("Bundle-Activator").isEmpty();
    }

    /** The entries of its Bundle-ClassPath. */
    public List<String> classPath() {
        List<String> paths = new ArrayList<>();
        for (String clause : Descriptors.paths(header("Bundle-ClassPath"))) {
            paths.add(clause.split(";", 2)[0]
                    .replace("\"", "")
                    .replaceFirst("^\\./", "")
                    .strip());
        }
        return paths.isEmpty() ? List.of(".") : paths;
    }

    /** The unpacked copies of its libraries, by entry. */
    public Map<String, Path> libraries() {
        return libraries;
    }

    public boolean hasClass(String name) {
        return entries.contains(name.replace('.', '/') + ".class");
    }

    public Set<String> packages() {
        return packagesOf(entries);
    }

    public Set<String> libraryPackages() {
        return libraryPackages;
    }

    public List<String> descriptorPaths() {
        return descriptorPaths;
    }

    public List<Descriptor> components() {
        return descriptors.components();
    }

    /** For each service, the classes that are providers of it without being its components. */
    public Map<String, Set<String>> listed() {
        return listed;
    }

    public Set<String> providerClasses() {
        Set<String> classes = new TreeSet<>();
        for (Descriptor component : components()) {
            classes.add(component.implementation());
        }
        for (Set<String> names : listed.values()) {
            classes.addAll(names);
        }
        return classes;
    }

    public Set<String> services() {
        Set<String> services = new TreeSet<>(listed.keySet());
        for (Descriptor component : components()) {
            services.addAll(component.services());
        }
        return services;
    }

    public byte[] entry(String path) throws IOException {
        try (ZipFile zip = new ZipFile(copy.toFile())) {
            return JarCheck.read(zip, path);
        }
    }

    /** What will make some of it fail, as far as can be told without running it. */
    public Set<String> flaws(ClassLoader loader) {
        Set<String> flaws = new LinkedHashSet<>(descriptors.faults());
        try (ZipFile zip = new ZipFile(copy.toFile())) {
            flaws.addAll(ClassFiles.missingClasses(zip, providerClasses(), packages(), loader));
        } catch (IOException e) {
            flaws.add("its copy cannot be read: " + e);
        }
        return flaws.stream().map(this::advise).collect(Collectors.toCollection(LinkedHashSet::new));
    }

    public boolean hasSameBytesAs(PluginJar other) {
        try {
            return name.equals(other.name) && Files.mismatch(copy, other.copy) < 0;
        } catch (IOException e) {
            return false;
        }
    }

    public PluginJar retain() {
        holders.incrementAndGet();
        return this;
    }

    public void release() {
        if (holders.decrementAndGet() == 0) {
            Scratch.delete(copy);
            libraries.values().forEach(Scratch::delete);
        }
    }
}
