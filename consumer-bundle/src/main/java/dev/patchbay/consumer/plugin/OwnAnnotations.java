package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.zip.ZipFile;

/** Finds the annotations on a version's classes that the application cannot see, since the version has its own copy of them. */
public final class OwnAnnotations {
    /** They speak to compilers, and nobody reads them at run time. */
    private static final Pattern UNREAD = Pattern.compile(
            "(org\\.jspecify|org\\.checkerframework|com\\.google\\.(errorprone|j2objc)|org\\.apiguardian|kotlin)\\..*"
                    + "|.*\\.(\\w*Nullable\\w*|\\w*Non[nN]ull\\w*|CheckForNull|CheckReturnValue|Generated)");

    private OwnAnnotations() {}

    /** Their packages, given whether a class comes from outside the plugins. */
    public static Set<String> packagesIn(ClassSpace version, Predicate<String> application) {
        PluginJar jar = version.jar();
        Set<String> annotations = new HashSet<>();
        List<Path> files = jar.version().isLibrary() ? List.of() : jar.files();
        for (int i = 0; i < files.size(); i++) {
            try (ZipFile zip =
                    jar.isMereLibrary(i) ? null : new ZipFile(files.get(i).toFile())) {
                for (String name : zip == null ? Set.<String>of() : PluginJar.classesOf(new JarCheck().count(zip))) {
                    Set<String> found = new ClassFile(
                                    JarCheck.read(requireNonNull(zip), name.replace('.', '/') + ".class"))
                            .annotations();
                    // A library that has been merged in carries its own.
                    if (!annotations.containsAll(found) && !application.test(name)) {
                        annotations.addAll(found);
                    }
                }
            } catch (IOException | Refusal | RuntimeException unreadable) {
                // Links tells of a class that is malformed.
            }
        }
        Set<String> packages = new TreeSet<>();
        for (String annotation : annotations) {
            String packageName = SharedTypes.packageOf(annotation);
            if ((jar.libraryPackages().contains(packageName)
                            || jar.version().classes().contains(annotation))
                    && !UNREAD.matcher(annotation).matches()
                    && application.test(annotation)
                    && version.owns(annotation)) {
                packages.add(packageName);
            }
        }
        return packages;
    }
}
