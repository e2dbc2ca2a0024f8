package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Executable;
import java.lang.reflect.Field;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.zip.ZipFile;
import org.jspecify.annotations.Nullable;

/**
 * Finds classes as a loaded version sees them, and runs none of their code. Those of plugins are read from their jars, and
 * not even loaded; those of the application and the JDK are asked by reflection.
 */
final class Types implements AutoCloseable {
    private final Map<ClassLoader, Map<String, Shape>> known = new HashMap<>();
    private final Map<Class<?>, Shape> reflected = new HashMap<>();
    private final Map<PluginJar, List<JarFile>> jars = new HashMap<>();

    /** A class or an interface. */
    static final class Shape {
        final String name;

        /** Why it cannot be loaded, if it cannot. Nothing else is known of it then. */
        @Nullable
        String fault;

        /** The class that is absent: this one, or a supertype. */
        @Nullable
        String absent;

        /** Both are null unless it is a plugin's. */
        @Nullable
        ClassSpace space;

        @Nullable
        ClassFile file;

        /** Whether it comes from a jar inside the plugin's. */
        boolean embedded;

        /** The Import-Package header of that inner jar. */
        @Nullable
        String imports;

        int access;

        /** Itself, its superclasses, and then its interfaces. */
        final Set<Shape> hierarchy = new LinkedHashSet<>();

        private @Nullable Class<?> loaded;
        private @Nullable Map<String, Integer> members;

        /** False if a type in one of its signatures is missing, which hides all its members from reflection. */
        private boolean complete = true;

        private Shape(String name) {
            this.name = name;
            hierarchy.add(this);
        }

        /** The modifiers of what it declares, by {@code name:descriptor}. */
        Map<String, Integer> members() {
            if (members == null) {
                members = file != null ? file.members() : new HashMap<>();
                try {
                    if (loaded != null) {
                        reflect(loaded, members);
                    }
                } catch (LinkageError | SecurityException e) {
                    complete = false;
                }
            }
            return members;
        }

        /** The type whose member a reference to this one means, preferring a method that has a body. */
        @Nullable
        Shape declarer(String member) {
            Shape withoutBody = null;
            for (Shape type : member.startsWith("<") ? Set.of(this) : hierarchy) {
                Integer modifiers = type.members().get(member);
                if (modifiers != null && (!Modifier.isAbstract(modifiers) || !type.isInterface())) {
                    return type;
                }
                withoutBody = withoutBody == null && modifiers != null ? type : withoutBody;
            }
            return withoutBody;
        }

        boolean isInterface() {
            return Modifier.isInterface(access);
        }

        /** Whether a member that was not found is surely not there. */
        boolean isComplete() {
            for (Shape type : hierarchy) {
                type.members();
                if (!type.complete) {
                    return false;
                }
            }
            return true;
        }
    }

    private static void reflect(Class<?> type, Map<String, Integer> members) {
        for (Method method : type.getDeclaredMethods()) {
            members.put(method.getName() + descriptor(method, method.getReturnType()), method.getModifiers());
        }
        for (Constructor<?> constructor : type.getDeclaredConstructors()) {
            members.put("<init>" + descriptor(constructor, void.class), constructor.getModifiers());
        }
        for (Field field : type.getDeclaredFields()) {
            members.put(field.getName() + ":" + field.getType().descriptorString(), field.getModifiers());
        }
    }

    private static String descriptor(Executable method, Class<?> result) {
        StringBuilder text = new StringBuilder(":(");
        for (Class<?> parameter : method.getParameterTypes()) {
            text.append(parameter.descriptorString());
        }
        return text.append(')').append(result.descriptorString()).toString();
    }

    Shape find(ClassSpace space, String name) throws IOException {
        known.putIfAbsent(space.loader(), new HashMap<>());
        Map<String, Shape> seen = requireNonNull(known.get(space.loader()));
        Shape type = seen.get(name);
        if (type == null) {
            type = new Shape(name);
            // It is known before its supertypes are, since a malformed class may extend itself.
            seen.put(name, type);
            type = !name.startsWith("java.") && read(space, type) ? type : load(space, type);
            seen.put(name, type);
        }
        return type;
    }

    /** False if it is not the plugin's own. */
    private boolean read(ClassSpace space, Shape type) throws IOException {
        List<JarFile> files = open(space.jar());
        for (JarFile jar : files) {
            String path = space.jar().pathOf(type.name, jar);
            if (path != null && space.owns(type.name)) {
                type.space = space;
                type.embedded = space.jar().isMereLibrary(files.indexOf(jar));
                Manifest manifest = type.embedded ? jar.getManifest() : null;
                type.imports =
                        manifest == null ? null : manifest.getMainAttributes().getValue("Import-Package");
                try {
                    ClassFile file = new ClassFile(JarCheck.read(jar, path)).withMembers();
                    type.file = file;
                    type.access = file.access();
                    type.fault = file.java() > Runtime.version().feature() ? PluginJar.tooNew(file.java()) : null;
                    for (String supertype : file.supertypes()) {
                        inherit(type, find(space, supertype));
                    }
                } catch (RuntimeException malformed) {
                    type.fault = "its class file is malformed: build the plugin again";
                }
                return true;
            }
        }
        return false;
    }

    private static void inherit(Shape type, Shape supertype) {
        type.hierarchy.addAll(supertype.hierarchy);
        if (type.fault == null) {
            type.fault = supertype.fault;
            type.absent = supertype.absent;
        }
    }

    private Shape load(ClassSpace space, Shape type) throws IOException {
        try {
            Class<?> loaded = Class.forName(type.name, false, space.loader());
            ClassLoader owner = loaded.getClassLoader();
            ClassSpace lender = owner == null || owner == space.loader() ? null : space.of(owner);
            return lender != null ? find(lender, type.name) : of(loaded);
        } catch (ClassNotFoundException | LinkageError | SecurityException e) {
            String cause = Text.cause(e);
            type.absent = cause.startsWith("class ") ? cause.split(" ", 3)[1] : null;
            type.fault = cause + ": build the plugin again";
            return type;
        }
    }

    private Shape of(Class<?> loaded) {
        Shape type = reflected.get(loaded);
        if (type == null) {
            type = new Shape(loaded.getName());
            type.loaded = loaded;
            type.access = loaded.getModifiers();
            if (loaded != Object.class) {
                inherit(type, of(loaded.isInterface() ? Object.class : loaded.getSuperclass()));
            }
            for (Class<?> implemented : loaded.getInterfaces()) {
                inherit(type, of(implemented));
            }
            reflected.put(loaded, type);
        }
        return type;
    }

    private List<JarFile> open(PluginJar jar) throws IOException {
        List<JarFile> files = jars.get(jar);
        if (files == null) {
            files = new ArrayList<>();
            jars.put(jar, files);
            for (Path path : jar.files()) {
                files.add(new JarFile(path.toFile(), false, ZipFile.OPEN_READ, Runtime.version()));
            }
        }
        return files;
    }

    @Override
    public void close() throws IOException {
        for (List<JarFile> files : jars.values()) {
            for (JarFile file : files) {
                file.close();
            }
        }
    }
}
