package dev.patchbay.launcher;

import static java.util.Objects.requireNonNullElse;

import java.net.MalformedURLException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;

/** The unpacked distribution. */
public record Distribution(Path home, List<String> extras) {
    public Distribution(Path home) {
        this(home, List.of());
    }

    /** The plugins and their libraries: those in lib, and in the folders that only some commands need. */
    List<Path> libraries() {
        List<Path> jars = jars("lib");
        for (String folder : extras) {
            jars.addAll(jars(folder));
        }
        return jars;
    }

    /** The jars in one of its folders. */
    public List<Path> jars(String folder) {
        return jarsIn(home.resolve(folder));
    }

    /** By name. Hidden files, such as a copy under way, are left out. */
    private static List<Path> jarsIn(Path folder) {
        List<Path> jars = new ArrayList<>();
        for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
            if (name.toLowerCase(Locale.ROOT).endsWith(".jar") && !name.startsWith(".")) {
                jars.add(folder.resolve(name));
            }
        }
        Collections.sort(jars);
        return jars;
    }

    /** Whether it holds nothing but hidden files. */
    static boolean isEmpty(Path folder) {
        for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
            if (!name.startsWith(".")) {
                return false;
            }
        }
        return true;
    }

    static URLClassLoader loader(List<Path> jars, ClassLoader parent) throws MalformedURLException {
        URL[] urls = new URL[jars.size()];
        for (int i = 0; i < urls.length; i++) {
            urls[i] = jars.get(i).toUri().toURL();
        }
        return new URLClassLoader(urls, parent);
    }
}
