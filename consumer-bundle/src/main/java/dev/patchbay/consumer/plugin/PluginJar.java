package dev.patchbay.consumer.plugin;

import dev.patchbay.Selection;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.ds.ServicesFile;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import dev.patchbay.consumer.provider.Text;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.module.InvalidModuleDescriptorException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.jar.Manifest;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * A private copy of a plugin's jar that has been found whole, with its libraries unpacked and its declarations read. The
 * original is not held open, and may change at once. The copy lasts until each holder has released it.
 */
public final class PluginJar {

    private static final String DRIVERS = ServicesFile.FOLDER + "java.sql.Driver";

    private final Path file;
    private final Scratch.Copy copy;
    private final AtomicInteger holders = new AtomicInteger(1);
    private final List<String> entries;
    private final Declarations declared;
    private final PluginVersion version;
    private final Identity identity;
    private final Map<String, Scratch.Copy> libraries = new LinkedHashMap<>();
    private final Set<String> libraryPackages = new HashSet<>();

    /** The libraries that hold providers, and so are the plugin's own code, each with the names of those. */
    private final Map<String, Set<String>> parts = new HashMap<>();

    /** The JDBC drivers that it or its libraries list. */
    private final Set<String> drivers = new TreeSet<>();

    private boolean mayRegisterDrivers;

    /**
     * Reads a jar, a zip or a directory.
     *
     * @param application whether a class comes from outside the plugins
     */
    public static PluginJar read(Path file, Scratch scratch, Predicate<String> application) throws Refusal {
        List<Scratch.Copy> made = new ArrayList<>();
        Path copy = null;
        try {
            // A pipe would never end.
            BasicFileAttributes original = Files.readAttributes(file, BasicFileAttributes.class);
            if (!original.isRegularFile() && !original.isDirectory()) {
                throw new Refusal("it is no regular file: put a jar there");
            }
            if (original.size() > JarCheck.MOST_BYTES) {
                throw JarCheck.tooLarge();
            }
            copy = scratch.newFile();
            String packed = null;
            if (original.isDirectory() || PluginName.isZip(file)) {
                packed = Packing.pack(file, copy, scratch, application);
            } else {
                try {
                    Files.copy(file, copy);
                } catch (IOException e) {
                    throw Files.isReadable(file) ? new Scratch.Failure(e) : e;
                }
            }
            made.add(scratch.keep(copy));
            try (ZipFile zip = new ZipFile(copy.toFile())) {
                PluginJar jar = new PluginJar(file, packed, zip, scratch, made);
                made.clear();
                copy = null;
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
            for (Scratch.Copy unused : made) {
                unused.delete();
            }
            if (copy != null) {
                Scratch.delete(copy);
            }
        }
    }

    private PluginJar(Path file, @Nullable String packed, ZipFile zip, Scratch scratch, List<Scratch.Copy> made)
            throws IOException, Refusal {
        this.file = file;
        copy = made.get(0);
        JarCheck check = new JarCheck();
        entries = check.count(zip);
        Set<String> uses = check.verify(zip);
        declared = new Declarations(zip, entries);
        noteDrivers(zip, entries);
        identity = new Identity(copy, declared, packed);
        PluginName name = identity.nameAt(file);
        Set<String> embedded = new HashSet<>();
        try {
            demandThisJava(zip, entries);
            for (String entry : entries) {
                if (isLibrary(entry) || (entry.endsWith(".jar") && classPath().contains(entry))) {
                    Path unpacked = scratch.newFile();
                    try (InputStream in = zip.getInputStream(zip.getEntry(entry))) {
                        Files.copy(in, unpacked);
                        made.add(scratch.keep(unpacked));
                    } catch (IOException e) {
                        Scratch.delete(unpacked);
                        throw new Scratch.Failure(e);
                    }
                    libraries.put(entry, made.get(made.size() - 1));
                    embedded.addAll(readLibrary(entry, unpacked, check, uses));
                }
            }
        } catch (Refusal e) {
            throw e.about(describe(name, uses, packed != null));
        }
        uses.removeAll(embedded);
        version = describe(name, uses, packed != null);
    }

    private PluginVersion describe(PluginName name, Set<String> uses, boolean packed) {
        Map<String, Set<String>> providers = declared.providers();
        Set<String> references = new HashSet<>();
        for (Descriptor component : components()) {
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
        Map<String, Set<String>> jars = new HashMap<>();
        for (String library : packed ? libraries.keySet() : Set.<String>of()) {
            jars.put(library.substring("lib/".length()), parts.getOrDefault(library, Set.of()));
        }
        return new PluginVersion(
                name, classes, uses, providers, references, traits, new PluginVersion.Shape(host(), jars));
    }

    /** Only the providers count, if there are any: a library may well hold classes that only a newer Java loads. */
    private void demandThisJava(ZipFile zip, List<String> names) throws IOException, Refusal {
        Set<String> providers = providerClasses();
        int needed = 0;
        for (String className : providers.isEmpty() ? classesOf(names) : providers) {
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

    static boolean isLibrary(String entry) {
        return entry.startsWith("lib/") && entry.endsWith(".jar") && entry.lastIndexOf('/') == "lib".length();
    }

    /** Returns its classes. */
    private Set<String> readLibrary(String entry, Path unpacked, JarCheck check, Set<String> uses)
            throws IOException, Refusal {
        try (ZipFile library = new ZipFile(unpacked.toFile())) {
            List<String> names = check.count(library);
            Set<String> classes = classesOf(names);
            libraryPackages.addAll(packagesOf(classes));
            noteDrivers(library, names);
            Map<String, String> held = declared.classes();
            held.values().removeIf(name -> !classes.contains(name) || hasEntry(name.replace('.', '/') + ".class"));
            if (!held.isEmpty()) {
                parts.put(entry, held.keySet());
                uses.addAll(check.verify(library));
                demandThisJava(library, names);
            }
            return classes;
        } catch (ZipException e) {
            throw new Refusal("its library " + Text.quote(entry) + " is cut short or corrupt: build it again");
        }
    }

    private void noteDrivers(ZipFile zip, List<String> names) throws IOException {
        for (String name : names) {
            if (name.equals(DRIVERS)) {
                drivers.addAll(ServicesFile.classNames(JarCheck.read(zip, name)));
            }
            mayRegisterDrivers |= name.endsWith("Driver.class");
        }
    }

    /** A hyphen marks what is no class of a package: META-INF/versions, module-info. */
    static Set<String> classesOf(List<String> entries) {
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
        return copy.path();
    }

    public PluginVersion version() {
        return version;
    }

    public Identity identity() {
        return identity;
    }

    public PluginName name() {
        return version.name();
    }

    public Manifest manifest() {
        return declared.manifest;
    }

    /** Empty if it has none. */
    public String header(String key) {
        return declared.header(key);
    }

    public boolean isBundle() {
        return !header("Bundle-SymbolicName").isEmpty();
    }

    public boolean isFragment() {
        return !header("Fragment-Host").isEmpty();
    }

    /** Empty unless it is a fragment. */
    private String host() {
        return header("Fragment-Host").split(";", 2)[0].strip();
    }

    /** If this is a fragment of a jar, the components in it that the host's header names. */
    public List<Descriptor> componentsFor(PluginJar host) {
        if (!host().equals(host.name().name())) {
            return List.of();
        }
        try (ZipFile zip = new ZipFile(copy().toFile())) {
            return Declarations.read(zip, entries, host.descriptorPaths()).components();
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

    /** The entries that are its libraries. */
    public Set<String> libraries() {
        return libraries.keySet();
    }

    /** Its copy, and then those of its libraries. Any that somebody has deleted is written again. */
    public List<Path> files() {
        List<Path> files = new ArrayList<>(List.of(copy()));
        for (Scratch.Copy library : libraries.values()) {
            files.add(library.path());
        }
        return files;
    }

    /** Whether one of its {@link #files} holds no provider, and is no more than a library. */
    boolean isMereLibrary(int index) {
        return index > 0 && !parts.containsKey(List.copyOf(libraries()).get(index - 1));
    }

    Set<String> drivers() {
        return drivers;
    }

    public boolean listsDrivers() {
        return !drivers.isEmpty();
    }

    boolean mayRegisterDrivers() {
        return mayRegisterDrivers || listsDrivers();
    }

    public boolean hasEntry(String path) {
        return entries.contains(path);
    }

    boolean hasEntry(Predicate<String> which) {
        return entries.stream().anyMatch(which);
    }

    public Set<String> packages() {
        return packagesOf(version.classes());
    }

    public Set<String> libraryPackages() {
        return libraryPackages;
    }

    public List<String> descriptorPaths() {
        return declared.descriptorPaths;
    }

    public List<Descriptor> components() {
        return declared.descriptors.components();
    }

    /** For each service, the classes that are providers of it without being its components. */
    public Map<String, Set<String>> listed() {
        return declared.listed;
    }

    public Set<String> providerClasses() {
        return new TreeSet<>(declared.classes().values());
    }

    /** The services that one of its classes may call. Those of the jar itself count only if that very class selects. */
    public Set<String> calledBy(String className) {
        Set<String> named = new HashSet<>();
        try {
            if (version.uses().contains(Selection.class.getName())) {
                new ClassFile(entry(className.replace('.', '/') + ".class")).addNamedClasses(named);
            }
        } catch (IOException | RuntimeException notHere) {
            // It is in a library, or code has made it.
        }
        named.retainAll(
                named.contains(Selection.class.getName()) ? version.providers().keySet() : Set.of());
        named.addAll(version.called());
        return named;
    }

    public byte[] entry(String path) throws IOException {
        try (ZipFile zip = new ZipFile(copy().toFile())) {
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
            return declarationFaults().isEmpty();
        } catch (ClassNotFoundException | LinkageError | SecurityException e) {
            return false;
        }
    }

    List<String> declarationFaults() {
        return declared.descriptors.faults();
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

    boolean importsOptionally(String packageName) {
        return declared.importsOptionally(packageName, !libraries.isEmpty());
    }

    public boolean hasSameBytesAs(PluginJar other) {
        try {
            return name().toString().equals(other.name().toString()) && Files.mismatch(copy(), other.copy()) < 0;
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
            copy.delete();
            libraries.values().forEach(Scratch.Copy::delete);
        }
    }
}
