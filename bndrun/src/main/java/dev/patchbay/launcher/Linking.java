package dev.patchbay.launcher;

import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** What a class path makes of a jar's providers. Their classes are loaded, and not initialized. */
final class Linking {
    private static final Pattern CLAUSE = Pattern.compile("([^,;\"]+)((?:\"[^\"]*\"|[^,\"])*)");

    private final Contents contents;
    private final ClassLoader loader;
    private final List<String> faults = new ArrayList<>();

    Linking(Contents contents, ClassLoader loader) {
        this.contents = contents;
        this.loader = loader;
    }

    List<String> faults() {
        Set<String> classes = new TreeSet<>(contents.components.keySet());
        classes.addAll(contents.listed.keySet());
        for (String name : classes) {
            try {
                inspect(Class.forName(name, false, loader));
            } catch (ClassNotFoundException e) {
                if (contents.listed.containsKey(name)) {
                    faults.add("a services file lists " + name + ", which does not exist: correct the name");
                }
            } catch (LinkageError e) {
                faults.add(name + " cannot be loaded (" + e + "): add the jar that it needs");
            }
        }
        for (Matcher clause = CLAUSE.matcher(contents.jar.header("Import-Package")); clause.find(); ) {
            String name = clause.group(1).strip();
            if (!clause.group(2).contains("optional") && !name.startsWith("org.osgi.") && !exists(name)) {
                faults.add("it uses " + name + ", which is not on the class path: add the jar that has it");
            }
        }
        return faults;
    }

    private boolean exists(String packageName) {
        return loader.getResource(packageName.replace('.', '/') + "/") != null
                || ModuleLayer.boot().modules().stream()
                        .anyMatch(module -> module.getPackages().contains(packageName));
    }

    private void inspect(Class<?> type) {
        Set<String> used = contents.members.get(type.getName());
        if (used == null) {
            if (!Modifier.isPublic(type.getModifiers())
                    || Stream.of(type.getConstructors())
                            .noneMatch(constructor -> constructor.getParameterCount() == 0)) {
                faults.add(type.getName()
                        + " is in a services file: make it public, with a public constructor without parameters");
            }
            return;
        }
        Stream.of(
                        Stream.of(type.getConstructors())
                                .flatMap(constructor -> Stream.of(constructor.getParameterTypes())),
                        Stream.of(type.getDeclaredMethods())
                                .filter(method -> used.contains(method.getName()))
                                .flatMap(method -> Stream.of(method.getParameterTypes())),
                        Stream.of(type.getDeclaredFields())
                                .filter(field -> used.contains(field.getName()))
                                .map(Field::getType))
                .<Class<?>>flatMap(types -> types)
                .filter(taken -> taken.getName().startsWith("org.osgi."))
                .distinct()
                .forEach(taken -> faults.add(type.getName() + " takes a " + taken.getSimpleName()
                        + ", which needs a framework: take a Map of properties, or a Patchbay"));
    }
}
