package dev.patchbay.consumer.plugin;

import dev.patchbay.consumer.provider.Text;
import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.zip.ZipFile;

/** What a plugin's class files say before any of them runs. */
final class ClassFiles {
    private static final int MAJOR_VERSION_OFFSET = 6;
    private static final int JAVA_0 = 44;

    private ClassFiles() {}

    private static String pathOf(String className) {
        return className.replace('.', '/') + ".class";
    }

    /** Only the providers count, if there are any: a library may well hold classes that only a newer Java loads. */
    static void demandThisJava(ZipFile zip, Set<String> providers, List<String> entries) throws IOException, Refusal {
        List<String> paths = new ArrayList<>();
        for (String provider : providers) {
            paths.add(pathOf(provider));
        }
        int needed = providers.isEmpty() ? Integer.MAX_VALUE : 0;
        for (String path : providers.isEmpty() ? entries : paths) {
            if (path.endsWith(".class") && zip.getEntry(path) != null) {
                byte[] bytes = JarCheck.read(zip, path);
                int java = bytes.length < MAJOR_VERSION_OFFSET + 2
                        ? 0
                        : ByteBuffer.wrap(bytes).getChar(MAJOR_VERSION_OFFSET) - JAVA_0;
                needed = providers.isEmpty() ? Math.min(needed, java) : Math.max(needed, java);
                if (providers.isEmpty() && needed <= Runtime.version().feature()) {
                    return;
                }
            }
        }
        if (needed != Integer.MAX_VALUE && needed > Runtime.version().feature()) {
            throw new Refusal("it is compiled for Java " + needed + ", and this is Java "
                    + Runtime.version().feature() + ": compile it with --release "
                    + Runtime.version().feature() + ", or run a newer Java");
        }
    }

    /**
     * Finds the classes that providers use and that cannot be loaded. Beyond the providers' own code, only classes of the
     * jar's own packages count, since a library that it has merged may use others only if they are there.
     */
    static List<String> missingClasses(ZipFile zip, Set<String> providers, Set<String> packages, ClassLoader loader)
            throws IOException {
        List<String> flaws = new ArrayList<>();
        Set<String> seen = new HashSet<>(providers);
        Deque<String> ahead = new ArrayDeque<>(providers);
        for (String name = ahead.poll(); name != null; name = ahead.poll()) {
            boolean provider = providers.contains(name);
            if (provider || zip.getEntry(pathOf(name)) == null) {
                addFlaw(name, loader, flaws);
            }
            boolean ownCode = provider || providers.contains(name.split("\\$", 2)[0]);
            for (String used :
                    zip.getEntry(pathOf(name)) == null ? List.<String>of() : uses(JarCheck.read(zip, pathOf(name)))) {
                String packageName = used.substring(0, Math.max(0, used.lastIndexOf('.')));
                if (!used.startsWith("java.") && (ownCode || packages.contains(packageName)) && seen.add(used)) {
                    ahead.add(used);
                }
            }
        }
        return flaws;
    }

    private static void addFlaw(String name, ClassLoader loader, List<String> flaws) {
        try {
            Class.forName(name, false, loader);
        } catch (ClassNotFoundException | LinkageError | SecurityException e) {
            String cause = Text.cause(e);
            // What takes a framework's types is explained as that, where it is used.
            if (!cause.startsWith("class org.osgi.")) {
                flaws.add(
                        cause.startsWith("class ")
                                ? cause + ": add it, or put the jar that has it into the plugin's lib/"
                                : name + " cannot be loaded (" + cause + "): build the plugin again");
            }
        }
    }

    /** The classes whose members a class file uses; it names its nest's too, and needs none of them. None if it is malformed, which loading it will tell. */
    private static List<String> uses(byte[] classFile) {
        Map<Integer, String> texts = new HashMap<>();
        Map<Integer, Integer> classes = new HashMap<>();
        Set<Integer> owners = new TreeSet<>();
        try (DataInputStream in = new DataInputStream(new ByteArrayInputStream(classFile))) {
            in.skipNBytes(MAJOR_VERSION_OFFSET + 2);
            for (int index = 1, count = in.readUnsignedShort(); index < count; index++) {
                // The tags are those of the JVM specification, section 4.4.
                switch (in.readUnsignedByte()) {
                    case 1 -> texts.put(index, in.readUTF());
                    case 7 -> classes.put(index, in.readUnsignedShort());
                    case 9, 10, 11 -> owners.add(in.readInt() >>> Short.SIZE);
                    case 8, 16, 19, 20 -> in.skipNBytes(2);
                    case 15 -> in.skipNBytes(3);
                    case 5, 6 -> {
                        in.skipNBytes(8);
                        index++;
                    }
                    default -> in.skipNBytes(4);
                }
            }
        } catch (IOException malformed) {
            return List.of();
        }
        List<String> names = new ArrayList<>();
        for (int owner : owners) {
            String name = texts.getOrDefault(classes.get(owner), "[");
            if (!name.startsWith("[")) {
                names.add(name.replace('/', '.'));
            }
        }
        return names;
    }
}
