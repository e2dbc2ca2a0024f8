package dev.patchbay.consumer.plugin;

import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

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
        Set<String> named = new HashSet<>();
        Set<String> providers =
                jar.providerClasses().stream().map(SharedTypes::packageOf).collect(Collectors.toSet());
        if (!jar.version().isLibrary()) {
            // A plugin's model may well be a jar of its own.
            OwnCode.forEach(jar, named::contains, (name, file) -> {
                // A library that the application has too carries its own.
                Set<String> found = file.annotations();
                if (!annotations.containsAll(found) && !application.test(name)) {
                    annotations.addAll(found);
                }
                if (jar.version().classes().contains(name) || providers.contains(SharedTypes.packageOf(name))) {
                    file.addNamedClasses(named);
                }
            });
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

    /** The names of the annotations in each class of a plugin's own code, whether or not they can be loaded. */
    public static Map<String, Set<String>> byClass(PluginJar jar) {
        Map<String, Set<String>> annotations = new TreeMap<>();
        OwnCode.forEach(jar, any -> false, (name, file) -> annotations.put(name, file.annotations()));
        return annotations;
    }
}
