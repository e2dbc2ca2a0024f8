package dev.patchbay.consumer.plugin;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.Set;
import java.util.zip.ZipFile;

/**
 * Loads all of a version's classes, and those that they name, and runs none. A framework ends a bundle's class loader when the
 * bundle goes, and only what that has loaded by then is still there for the results and connections that outlive it.
 */
public final class Preloading {
    private Preloading() {}

    public static void loadAll(ClassSpace version) {
        Set<String> own = new HashSet<>();
        Set<String> named = new HashSet<>();
        for (Path file : version.jar().files()) {
            try (ZipFile zip = new ZipFile(file.toFile())) {
                own.addAll(PluginJar.classesOf(new JarCheck().count(zip)));
                named.addAll(new JarCheck().verify(zip));
            } catch (IOException | Refusal e) {
                // The other files are still worth it.
            }
        }
        named.addAll(own);
        // For each class of a package that is not there, a framework would search all its bundles.
        Set<String> absent = new HashSet<>();
        for (String name : named) {
            try {
                if (!absent.contains(SharedTypes.packageOf(name)) || own.contains(name)) {
                    Class.forName(name, false, version.loader());
                }
            } catch (ClassNotFoundException e) {
                absent.add(SharedTypes.packageOf(name));
            } catch (LinkageError | RuntimeException e) {
                // It could not have been used before either.
            }
        }
    }
}
