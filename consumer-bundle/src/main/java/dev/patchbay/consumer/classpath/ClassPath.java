package dev.patchbay.consumer.classpath;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.ds.Descriptors;
import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.net.JarURLConnection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Enumeration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the jars and class folders that a loader sees, wherever they are nested. */
final class ClassPath {
    private static final String MANIFEST = "META-INF/MANIFEST.MF";
    private static final String DESCRIPTORS = "OSGI-INF/";

    private static final int SAMPLE = 8;

    private final ClassLoader loader;

    /** By the URL of their root, in the loader's order. */
    private final Map<String, Root> roots = new LinkedHashMap<>();

    /**
     * One jar or class folder.
     *
     * @param capabilities its Provide-Capability header, which may be empty; null unless its manifest names descriptors
     */
    record Root(
            String url,
            Origin origin,
            boolean isBundle,
            String fragmentOf,
            List<String> descriptorPaths,
            @Nullable String capabilities) {
        byte[] read(String path) throws IOException {
            return read(path, null);
        }

        /** Through the open jar if there is one, since a connection for each of many files would slow the start. */
        private byte[] read(String path, @Nullable JarFile jar) throws IOException {
            JarEntry entry = jar == null ? null : jar.getJarEntry(path);
            try (InputStream in =
                    jar == null || entry == null ? connect(path).getInputStream() : jar.getInputStream(entry)) {
                return in.readAllBytes();
            }
        }

        /** The jar file that this is the top of, if it is one, for the caller to close. */
        private @Nullable JarFile jar() {
            try {
                return url.startsWith("jar:file:") && url.indexOf("!/") == url.length() - 2
                        ? new JarFile(new File(new URI(url.substring("jar:".length(), url.length() - 2))), false)
                        : null;
            } catch (IOException | URISyntaxException | IllegalArgumentException e) {
                return null;
            }
        }

        /** Goes by its first few files, since a tool may write an entry for META-INF alone. */
        private boolean lacksFolders() {
            try (JarFile jar = jar()) {
                Enumeration<JarEntry> entries = jar == null ? Collections.emptyEnumeration() : jar.entries();
                for (int files = 0; jar != null && files < SAMPLE && entries.hasMoreElements(); ) {
                    String name = entries.nextElement().getName();
                    if (name.contains("/") && !name.endsWith("/")) {
                        files++;
                        if (jar.getEntry(name.substring(0, name.lastIndexOf('/') + 1)) == null) {
                            return true;
                        }
                    }
                }
                return false;
            } catch (IOException e) {
                return false;
            }
        }

        private boolean isJarWithoutManifest() {
            try (JarFile jar = jar()) {
                return jar != null && jar.getEntry(MANIFEST) == null;
            } catch (IOException e) {
                return false;
            }
        }

        /** Uncached, since the JDK's cache would keep a jar open, and give it to whoever later puts another at that path. */
        private URLConnection connect(String path) throws IOException {
            try {
                URLConnection connection =
                        new URL(url + new URI(null, null, path, null).toASCIIString()).openConnection();
                connection.setUseCaches(false);
                return connection;
            } catch (URISyntaxException e) {
                throw new IOException(e);
            }
        }

        /** The files of a folder, by path; none if there is no such folder. */
        List<String> list(String folder) {
            List<String> paths = new ArrayList<>();
            try {
                if (url.startsWith("file:") && !url.endsWith("!/")) {
                    String[] names = new File(new URI(url + folder)).list();
                    for (String name : names == null ? new String[0] : names) {
                        paths.add(folder + name);
                    }
                } else if (url.startsWith("war:") && url.contains("*/")) {
                    // Tomcat's URL for a folder in a war that it has not unpacked.
                    String[] parts = url.substring("war:".length()).split("\\*/", 2);
                    try (JarFile war = new JarFile(new File(new URI(parts[0])), false)) {
                        addEntries(war, parts[1], folder, paths);
                    }
                } else if (connect("") instanceof JarURLConnection connection) {
                    try (JarFile jar = connection.getJarFile()) {
                        addEntries(jar, requireNonNullElse(connection.getEntryName(), ""), folder, paths);
                    }
                }
            } catch (IOException | URISyntaxException | IllegalArgumentException e) {
                Warnings.warn("Cannot list " + url + folder + ": " + e);
            }
            Collections.sort(paths);
            return paths;
        }

        private static void addEntries(JarFile jar, String prefix, String folder, List<String> paths) {
            for (JarEntry entry : Collections.list(jar.entries())) {
                String path = entry.getName().startsWith(prefix + folder)
                        ? entry.getName().substring(prefix.length())
                        : entry.getName();
                if (path.startsWith(folder) && path.indexOf('/', folder.length()) < 0 && !entry.isDirectory()) {
                    paths.add(path);
                }
            }
        }

        /** @param complain false where the paths may well lie in another root */
        private List<Descriptor> descriptors(List<String> patterns, boolean complain, Refusals refusals) {
            Map<String, byte[]> documents = new LinkedHashMap<>();
            List<String> faults = new ArrayList<>();
            try (JarFile jar = patterns.isEmpty() ? null : jar()) {
                for (String pattern : patterns) {
                    for (String path : pattern.contains("*") || !complain ? matching(pattern) : List.of(pattern)) {
                        try {
                            documents.put(path, read(path, jar));
                        } catch (IOException e) {
                            faults.add("the manifest names " + path + ", which cannot be read: " + e);
                        }
                    }
                }
            } catch (IOException e) {
                Warnings.warn("Cannot close " + url + ": " + e);
            }
            Descriptors.Reading reading = Descriptors.read(documents, faults);
            for (String fault : reading.faults()) {
                Warnings.warn("In " + origin + ", " + fault + ".");
            }
            if (!faults.isEmpty() && capabilities != null) {
                refuse(reading, capabilities, refusals);
            }
            return reading.components();
        }

        /** Only for services that are known, since repackaging often leaves a header whose descriptors nobody needs. */
        private void refuse(Descriptors.Reading reading, String offered, Refusals refusals) {
            Set<String> services = new TreeSet<>(reading.lost());
            Pattern.compile("objectClass[^=]*=\"([^\"]+)")
                    .matcher(offered)
                    .results()
                    .forEach(
                            found -> Collections.addAll(services, found.group(1).split(",", -1)));
            if (!services.isEmpty()) {
                Description jar = new Description(origin.name(), List.copyOf(services), Map.of(), origin, false);
                refusals.put(url, new Refusals.Refused(jar, String.join("; ", reading.faults()), true, Map.of()));
            }
        }

        private List<String> matching(String pattern) {
            return Descriptors.matching(pattern, list(pattern.substring(0, pattern.lastIndexOf('/') + 1)));
        }
    }

    ClassPath(ClassLoader loader) {
        this.loader = loader;
        for (String url : rootsWith(MANIFEST)) {
            roots.put(url, root(url));
        }
        for (String jar : jarsOf(loader)) {
            if (jar.startsWith("file:") && jar.endsWith(".jar") && !roots.containsKey("jar:" + jar + "!/")) {
                Root bare = unnamed("jar:" + jar + "!/");
                if (bare.isJarWithoutManifest()) {
                    roots.put(bare.url, bare);
                }
            }
        }
        // A shaded jar keeps the descriptors of the jars that it merged, but not their manifests. Any other bundle's
        // manifest has the last word, as in a framework: a build that was not clean leaves old descriptors behind.
        List<String> shaded = rootsWith(ClassPath.class.getName().replace('.', '/') + ".class");
        for (String url : rootsWithFolder(DESCRIPTORS)) {
            if (rootAt(url).isBundle() && !shaded.contains(url)) {
                continue;
            }
            List<String> named = rootAt(url).descriptorPaths();
            for (String path : rootAt(url).list(DESCRIPTORS)) {
                if (path.endsWith(".xml") && !named.contains(path)) {
                    named.add(path);
                }
            }
        }
    }

    /** As in SCR, a host's header names descriptors in its fragments too, and a fragment's own header counts for nothing. */
    List<Descriptor> descriptors(Root root, Refusals refusals) {
        if (!root.fragmentOf.isEmpty() || root.descriptorPaths.isEmpty()) {
            return List.of();
        }
        List<Descriptor> all = new ArrayList<>();
        for (Root other : roots()) {
            if (other.fragmentOf.equals(root.origin.name())) {
                all.addAll(other.descriptors(root.descriptorPaths, false, refusals));
            }
        }
        all.addAll(0, root.descriptors(root.descriptorPaths, all.isEmpty(), refusals));
        return all;
    }

    /** The roots that may hold a folder. A jar need not have entries for its folders, and then only its listing tells. */
    private Set<String> rootsWithFolder(String folder) {
        Set<String> urls = new LinkedHashSet<>(rootsWith(folder));
        List<String> withFolders = rootsWith("META-INF/");
        for (Root root : roots()) {
            if (root.url.endsWith("!/")
                    && (!withFolders.contains(root.url)
                            || (!root.isBundle() && !urls.contains(root.url) && root.lacksFolders()))) {
                urls.add(root.url);
            }
        }
        return urls;
    }

    /** The jars that a loader names, which finds those that have no manifest too. */
    private static List<String> jarsOf(@Nullable ClassLoader loader) {
        List<String> urls = new ArrayList<>();
        for (ClassLoader one = loader; one != null; one = one.getParent()) {
            if (one instanceof URLClassLoader known) {
                for (URL url : known.getURLs()) {
                    urls.add(url.toString());
                }
            } else if (one == ClassLoader.getSystemClassLoader()) {
                for (String entry : System.getProperty("java.class.path", "").split(File.pathSeparator, -1)) {
                    urls.add(new File(entry).toURI().toString());
                }
            }
        }
        return urls;
    }

    synchronized List<Root> roots() {
        return List.copyOf(roots.values());
    }

    /** The roots that hold a file. */
    List<Root> with(String path) {
        List<Root> found = new ArrayList<>();
        for (String url : path.endsWith("/") ? rootsWithFolder(path) : rootsWith(path)) {
            found.add(rootAt(url));
        }
        return found;
    }

    private synchronized Root rootAt(String url) {
        roots.putIfAbsent(url, unnamed(url));
        return requireNonNull(roots.get(url));
    }

    private List<String> rootsWith(String path) {
        Set<String> urls = new LinkedHashSet<>();
        try {
            for (URL resource : Collections.list(loader.getResources(path))) {
                // Counting slashes, since the URL may spell the path with escapes.
                String url = resource.toString();
                int end = url.endsWith("/") ? url.length() - 1 : url.length();
                for (int parts = path.split("/", 0).length; parts > 0; parts--) {
                    end = url.lastIndexOf('/', end - 1);
                }
                urls.add(url.substring(0, end + 1));
            }
        } catch (IOException e) {
            Warnings.warn("Cannot search the class path for " + path + ": " + e);
        }
        return List.copyOf(urls);
    }

    private static Root root(String url) {
        Root bare = unnamed(url);
        try {
            Attributes headers = new Manifest(new ByteArrayInputStream(bare.read(MANIFEST))).getMainAttributes();
            String name = headers.getValue("Bundle-SymbolicName");
            Origin origin = name == null
                    ? bare.origin()
                    : new Origin(
                            name.split(";", 2)[0].strip(),
                            OsgiSyntax.version(headers.getValue("Bundle-Version")),
                            Origin.NO_ID);
            return new Root(
                    url,
                    origin,
                    name != null,
                    requireNonNullElse(headers.getValue("Fragment-Host"), "")
                            .split(";", 2)[0]
                            .strip(),
                    Descriptors.paths(headers.getValue("Service-Component")),
                    headers.getValue("Service-Component") == null
                            ? null
                            : requireNonNullElse(headers.getValue("Provide-Capability"), ""));
        } catch (IOException e) {
            Warnings.warn("Cannot read the manifest of " + url + ": " + e);
            return bare;
        }
    }

    private static Root unnamed(String url) {
        int end = url.length();
        while (end > 0 && (url.charAt(end - 1) == '/' || url.charAt(end - 1) == '!')) {
            end--;
        }
        String file = url.substring(url.lastIndexOf('/', end - 1) + 1, end).replace("%20", " ");
        return new Root(url, new Origin(file, "", Origin.NO_ID), false, "", new ArrayList<>(), null);
    }
}
