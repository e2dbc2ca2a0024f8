package dev.patchbay.consumer.plugin;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Predicate;
import java.util.zip.ZipFile;

/** Reads the class files of a plugin itself, as against those of its libraries. */
public final class OwnCode {
    private OwnCode() {}

    /** The descriptors of the types that it synchronizes on. */
    public static Set<String> lockedTypes(PluginJar jar) {
        Set<String> types = new HashSet<>();
        forEach(jar, any -> false, (name, file) -> types.addAll(file.lockedTypes()));
        return types;
    }

    /** @param ofLibraries the classes to read in its libraries too, which is asked once all its own have been read */
    static void forEach(PluginJar jar, Predicate<String> ofLibraries, BiConsumer<String, ClassFile> reader) {
        List<Path> files = jar.files();
        for (boolean libraries : new boolean[] {false, true}) {
            for (int i = 0; i < files.size(); i++) {
                if (jar.isMereLibrary(i) == libraries) {
                    read(files.get(i), libraries ? ofLibraries : any -> true, reader);
                }
            }
        }
    }

    private static void read(Path file, Predicate<String> wanted, BiConsumer<String, ClassFile> reader) {
        try (ZipFile zip = new ZipFile(file.toFile())) {
            for (String name : PluginJar.classesOf(new JarCheck().count(zip))) {
                if (wanted.test(name)) {
                    reader.accept(name, new ClassFile(JarCheck.read(zip, name.replace('.', '/') + ".class")));
                }
            }
        } catch (IOException | Refusal | RuntimeException unreadable) {
            // Links tells of a class that is malformed.
        }
    }
}
