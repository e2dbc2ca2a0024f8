package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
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
import java.nio.file.attribute.BasicFileAttributes;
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
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * A private copy of a plugin's jar that has been found whole, with its libraries unpacked and its declarations read. The
 * original is not held open, and may change at once. The copy lasts until each holder has released it.
 */
public final class PluginJar {

    private final Path file;
    private final Path copy;
    private final AtomicInteger holders = new AtomicInteger(1);
    private final List<String> entries;
    private final Manifest manifest;
    private final PluginVersion version;
    private final Map<String, Path> libraries = new LinkedHashMap<>();
    private final Set<String> libraryPackages = new HashSet<>();
    private final List<String> descriptorPaths;
    private final Descriptors.Reading descriptors;
    private final Map<String, Set<String>> listed = new TreeMap<>();

    public static PluginJar read(Path file, Scratch scratch) throws Refusal {
        List<Path> made = new ArrayList<>();
        try {
            // A pipe would never end.
            BasicFileAttributes original = Files.readAttributes(file, BasicFileAttributes.class);
            if (!original.isRegularFile()) {
                throw new Refusal("it is no regular file: put a jar there");
            }
            if (original.size() > JarCheck.MOST_BYTES) {
                throw JarCheck.tooLarge();
            }
            made.add(scratch.newFile());
            try {
                Files.copy(file, made.get(0));
            } catch (IOException e) {
                throw Files.isReadable(file) ? new Scratch.Failure(e) : e;
            }
            try (ZipFile zip = new ZipFile(made.get(0).toFile())) {
                PluginJar jar = new PluginJar(file, zip, scratch, made);
                made.clear();
                return jar;
            }
        } catch (ZipException | EOFException | IllegalArgumentException | InvalidModuleDescriptorException e) {
            throw new Refusal("it is cut short or corrupt: copy it again");
        } catch (NoSuchFileException e) {
            throw new Refusal("there is no such file as " + e.getFile() + ": check the name, or mend the link");
        } catch (IOException e) {
            throw new Refusal(
                    Refusal.Kind.PASSING,
                    e instanceof Scratch.Failure
                            ? String.valueOf(e.getMessage())
                            : "it cannot be read: "
                                    + (e instanceof AccessDeniedException ? "permission denied for " : "")
                                    + e.getMessage());
        } finally {
            for (Path unused : made) {
                Scratch.delete(unused);
            }
        }
    }

    private PluginJar(Path file, ZipFile zip, Scratch scratch, List<Path> made) throws IOException, Refusal {
        this.file = file;
        copy = made.get(0);
        JarCheck check = new JarCheck();
        entries = check.count(zip);
        Set<String> uses = check.verify(zip);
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
        ModuleDescriptor module = readModule(zip);
        PluginName name = PluginName.of(file, manifest.getMainAttributes(), module);
        try {
            demandThisJava(zip);
            for (String entry : entries) {
                if (isLibrary(entry) || (entry.endsWith(".jar") && classPath().contains(entry))) {
                    try (InputStream in = zip.getInputStream(zip.getEntry(entry))) {
                        made.add(scratch.newFile());
                        Files.copy(in, made.get(made.size() - 1));
                    }
                    addLibrary(entry, made.get(made.size() - 1), check, uses);
                }
            }
        } catch (Refusal e) {
            throw e.about(describe(name, uses));
        }
        version = describe(name, uses);
    }

    private PluginVersion describe(PluginName name, Set<String> uses) {
        Map<String, Set<String>> providers = new TreeMap<>();
        Set<String> references = new HashSet<>();
        for (Map.Entry<String, Set<String>> service : listed.entrySet()) {
            providers.put(service.getKey(), new TreeSet<>(service.getValue()));
        }
        for (Descriptor component : components()) {
            for (String service : component.services()) {
                providers.putIfAbsent(service, new TreeSet<>());
                requireNonNull(providers.get(service)).add(component.name());
            }
            for (Descriptor.Dependency reference : component.references()) {
                references.add(reference.service());
            }
        }
        Set<String> classes = classesOf(entries);
        uses.addAll(providers.keySet());
        uses.addAll(references);
        uses.removeAll(classes);
        Set<Trait> traits = new HashSet<>();
        Map<Trait, Boolean> has = Map.of(
                Trait.BUNDLE,
                isBundle() && !isFragment(),
                Trait.ACTIVATOR,
                !header("Bundle-Activator").isEmpty(),
                Trait.COMPONENTS,
                !components().isEmpty(),
                Trait.EXCLUSIVE,
                header("Bundle-SymbolicName").replace(" ", "").replace("\"", "").contains(";singleton:=true")
                        || header("Patchbay-Exclusive").strip().equalsIgnoreCase("true"));
        for (Map.Entry<Trait, Boolean> trait : has.entrySet()) {
            if (trait.getValue()) {
                traits.add(trait.getKey());
            }
        }
        return new PluginVersion(name, classes, uses, providers, references, traits);
    }

    /** Only the providers count, if there are any: a library may well hold classes that only a newer Java loads. */
    private void demandThisJava(ZipFile zip) throws IOException, Refusal {
        Set<String> providers = providerClasses();
        int needed = 0;
        for (String className : providers.isEmpty() ? classesOf(entries) : providers) {
            String path = className.replace('.', '/') + ".class";
            int java = zip.getEntry(path) == null ? 0 : ClassFile.javaOf(JarCheck.read(zip, path));
            if (providers.isEmpty() && java <= Runtime.version().feature()) {
                return;
            }
            needed = Math.max(needed, java);
        }
        if (needed > Runtime.version().feature()) {
            throw new Refusal(tooNew(needed));
        }
    }

    static String tooNew(int java) {
        int running = Runtime.version().feature();
        return "it is compiled for Java " + java + ", and this is Java " + running + ": compile it with --release "
                + running + ", or run a newer Java";
    }

    private static boolean isLibrary(String entry) {
        return entry.startsWith("lib/") && entry.endsWith(".jar") && entry.lastIndexOf('/') == "lib".length();
    }

    private void addLibrary(String entry, Path unpacked, JarCheck check, Set<String> uses) throws IOException, Refusal {
        try (ZipFile library = new ZipFile(unpacked.toFile())) {
            Set<String> classes = classesOf(check.count(library));
            libraryPackages.addAll(packagesOf(classes));
            uses.removeAll(classes);
        } catch (ZipException e) {
            throw new Refusal("its library " + Text.quote(entry) + " is cut short or corrupt: build it again");
        }
        libraries.put(entry, unpacked);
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

    /** A hyphen marks what is no class of a package: META-INF/versions, module-info. */
    private static Set<String> classesOf(List<String> entries) {
        Set<String> classes = new HashSet<>();
        for (String entry : entries) {
            if (entry.endsWith(".class") && !entry.contains("-")) {
                classes.add(
                        entry.substring(0, entry.length() - ".class".length()).replace('/', '.'));
            }
        }
        return classes;
    }

    private static Set<String> packagesOf(Set<String> classes) {
        Set<String> packages = new TreeSet<>();
        for (String name : classes) {
            packages.add(SharedTypes.packageOf(name));
        }
        packages.remove("");
        return packages;
    }

    /** The original, for messages. */
    public Path file() {
        return file;
    }

    public Path copy() {
        return copy;
    }

    public PluginVersion version() {
        return version;
    }

    public PluginName name() {
        return version.name();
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
        if (!header("Fragment-Host").split(";", 2)[0].strip().equals(host.name().name())) {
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
        for (String service : version.providers().keySet()) {
            if (fault.contains("it imports " + SharedTypes.packageOf(service) + ",")
                    || fault.contains("it imports " + SharedTypes.packageOf(service) + " ")
                    || fault.contains("class " + service + " is missing")) {
                return lacksService(service);
            }
        }
        return fault;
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

    public boolean hasEntry(String path) {
        return entries.contains(path);
    }

    public Set<String> packages() {
        return packagesOf(version.classes());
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

    public byte[] entry(String path) throws IOException {
        try (ZipFile zip = new ZipFile(copy.toFile())) {
            return JarCheck.read(zip, path);
        }
    }

    /** A quick test that leaves only methods and fields that could be missing. */
    public boolean hasAllItsClassesIn(ClassLoader loader) {
        try {
            for (Set<String> names : List.of(version.uses(), providerClasses())) {
                for (String name : names) {
                    Class.forName(name, false, loader);
                }
            }
            return descriptors.faults().isEmpty();
        } catch (ClassNotFoundException | LinkageError | SecurityException e) {
            return false;
        }
    }

    List<String> declarationFaults() {
        return descriptors.faults();
    }

    static String lacksService(String service) {
        return "its service " + service
                + " is not there: if that is your application's, check or run it with the jar that has it";
    }

    /** Where the copy or one of its libraries has a class, if it does. */
    @Nullable
    String pathOf(String className, ZipFile in) {
        String path = className.replace('.', '/') + ".class";
        if (in.getEntry(path) != null) {
            return path;
        }
        for (String folder : classPath()) {
            String inside = (folder.endsWith("/") ? folder : folder + "/") + path;
            if (in.getEntry(inside) != null) {
                return inside;
            }
        }
        return null;
    }

    /** A build that embeds libraries marks every import as optional, for the libraries' sake, and that tells nothing. */
    boolean importsOptionally(String packageName) {
        boolean optional = false;
        boolean blanket = !libraries.isEmpty();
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

    public boolean hasSameBytesAs(PluginJar other) {
        try {
            return name().toString().equals(other.name().toString()) && Files.mismatch(copy, other.copy) < 0;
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
