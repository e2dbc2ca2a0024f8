package dev.patchbay.consumer.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * What a class file declares and names. The layout is that of the JVM specification, chapter 4. Every method throws some
 * RuntimeException if the file is malformed.
 */
final class ClassFile {
    private static final int JAVA_0 = 44;
    private static final int UTF8 = 1;
    private static final int CLASS = 7;
    private static final int STRING = 8;
    private static final int METHOD_HANDLE = 15;

    private final byte[] bytes;

    /** Where each constant's tag is; 0 for the slots that hold none. */
    private final int[] constants;

    private final int afterConstants;
    private final Map<String, Integer> members = new HashMap<>();
    private final Map<String, Integer> code = new HashMap<>();
    private int bootstrapMethods;

    /** Reads only the constants. The members need {@link #withMembers}. */
    ClassFile(byte[] bytes) {
        this.bytes = bytes;
        constants = new int[u2(8)];
        int at = 10;
        for (int index = 1; index < constants.length; index++) {
            constants[index] = at;
            int tag = bytes[at];
            at += switch (tag) {
                case UTF8 -> 3 + u2(at + 1);
                case CLASS, STRING, 16, 19, 20 -> 3;
                case METHOD_HANDLE -> 4;
                case 5, 6 -> 9;
                default -> 5;
            };
            index += tag == 5 || tag == 6 ? 1 : 0;
        }
        afterConstants = at;
    }

    ClassFile withMembers() {
        int at = afterConstants + 8 + 2 * u2(afterConstants + 6);
        for (int table = 0; table < 2; table++) {
            int count = u2(at);
            at += 2;
            for (; count > 0; count--) {
                String member = text(u2(at + 2)) + ":" + text(u2(at + 4));
                members.put(member, u2(at));
                code.put(member, attribute(at + 6, "Code"));
                at = afterAttributes(at + 6);
            }
        }
        bootstrapMethods = attribute(at, "BootstrapMethods");
        return this;
    }

    /** Where the content of one attribute of a table begins, or 0. */
    private int attribute(int table, String name) {
        int at = table + 2;
        for (int count = u2(table); count > 0; count--, at += 6 + s4(at + 2)) {
            if (text(u2(at)).equals(name)) {
                return at + 6;
            }
        }
        return 0;
    }

    private int afterAttributes(int table) {
        int at = table + 2;
        for (int count = u2(table); count > 0; count--) {
            at += 6 + s4(at + 2);
        }
        return at;
    }

    /** The release of Java that a class file needs; 0 if it is too short to tell. */
    static int javaOf(byte[] bytes) {
        return bytes.length < 8 ? 0 : ByteBuffer.wrap(bytes).getChar(6) - JAVA_0;
    }

    int java() {
        return javaOf(bytes);
    }

    int access() {
        return u2(afterConstants);
    }

    /** The superclass first. */
    List<String> supertypes() {
        List<String> names = new ArrayList<>();
        if (u2(afterConstants + 4) != 0) {
            names.add(className(u2(afterConstants + 4)));
        }
        for (int i = 0; i < u2(afterConstants + 6); i++) {
            names.add(className(u2(afterConstants + 8 + 2 * i)));
        }
        return names;
    }

    /** The modifiers of its fields and methods, by {@code name:descriptor}. */
    Map<String, Integer> members() {
        return members;
    }

    /** Where a method's Code attribute begins, or 0 if it has none. */
    int codeOf(String method) {
        return code.getOrDefault(method, 0);
    }

    void addNamedClasses(Set<String> names) {
        for (int index = 1; index < constants.length; index++) {
            if (isClass(index)) {
                String name = className(index);
                if (!name.startsWith("java.")) {
                    names.add(name);
                }
            }
        }
    }

    /** The annotations that are visible at run time on the class, its members and their parameters. */
    Set<String> annotations() {
        Set<String> names = new HashSet<>();
        int at = afterConstants + 8 + 2 * u2(afterConstants + 6);
        for (int table = 0; table < 2; table++) {
            int count = u2(at);
            for (at += 2; count > 0; count--) {
                addAnnotations(at + 6, names);
                at = afterAttributes(at + 6);
            }
        }
        addAnnotations(at, names);
        return names;
    }

    private void addAnnotations(int attributes, Set<String> names) {
        int at = attribute(attributes, "RuntimeVisibleAnnotations");
        if (at != 0) {
            readAnnotations(at, names);
        }
        at = attribute(attributes, "RuntimeVisibleParameterAnnotations");
        for (int parameters = at == 0 ? 0 : u1(at++); parameters > 0; parameters--) {
            at = readAnnotations(at, names);
        }
    }

    /** Returns where their table ends. */
    private int readAnnotations(int table, Set<String> names) {
        int at = table + 2;
        for (int count = u2(table); count > 0; count--) {
            String type = text(u2(at));
            names.add(type.substring(1, type.length() - 1).replace('/', '.'));
            at = afterValues(at + 2, 2);
        }
        return at;
    }

    /** @param named the length of what stands before each value: a name in an annotation, and nothing in an array */
    private int afterValues(int table, int named) {
        int at = table + 2;
        for (int count = u2(table); count > 0; count--) {
            at = switch (u1(at + named)) {
                case 'e' -> at + named + 5;
                case '@' -> afterValues(at + named + 3, 2);
                case '[' -> afterValues(at + named + 1, 0);
                default -> at + named + 3;
            };
        }
        return at;
    }

    boolean names(String className) {
        for (int index = 1; index < constants.length; index++) {
            if (isClass(index) && className(index).equals(className)) {
                return true;
            }
        }
        return false;
    }

    /** The types of the fields that it synchronizes on, as compilers write that: getfield, dup, astore, monitorenter. */
    Set<String> lockedTypes() {
        Set<String> types = new HashSet<>();
        for (int at = afterConstants; at + 6 < bytes.length; at++) {
            if (u1(at) == 0xb4
                    && u1(at + 3) == 0x59
                    && u1(at + (u1(at + 4) == 0x3a ? 6 : 5)) == 0xc2
                    && u2(at + 1) < constants.length
                    && bytes[constants[u2(at + 1)]] == 9) {
                String member = memberOf(u2(at + 1));
                types.add(member.substring(member.indexOf(':') + 1));
            }
        }
        return types;
    }

    List<String> strings() {
        List<String> strings = new ArrayList<>();
        for (int at : constants) {
            if (at != 0 && bytes[at] == STRING) {
                strings.add(text(u2(at + 1)));
            }
        }
        return strings;
    }

    boolean isClass(int index) {
        return constants[index] != 0 && bytes[constants[index]] == CLASS;
    }

    /** Of an array, the class of its elements; and Object if those are primitive. */
    String className(int index) {
        String name = text(u2(constants[index] + 1));
        if (name.startsWith("[")) {
            name = name.endsWith(";") ? name.substring(name.indexOf('L') + 1, name.length() - 1) : "java/lang/Object";
        }
        return name.replace('/', '.');
    }

    /** The class in a reference to a field or a method. An array has the methods of Object. */
    String ownerOf(int reference) {
        int owner = u2(constants[reference] + 1);
        return text(u2(constants[owner] + 1)).startsWith("[") ? "java.lang.Object" : className(owner);
    }

    String memberOf(int reference) {
        int nameAndType = constants[u2(constants[reference] + 3)];
        return text(u2(nameAndType + 1)) + ":" + text(u2(nameAndType + 3));
    }

    /** The references that an invokedynamic passes as handles, such as a lambda's body, each with its handle's kind. */
    Map<Integer, Integer> handlesOf(int callSite) {
        int at = bootstrapMethods + 2;
        for (int skipped = u2(constants[callSite] + 1); skipped > 0; skipped--) {
            at += 4 + 2 * u2(at + 2);
        }
        Map<Integer, Integer> handles = new HashMap<>();
        for (int i = 0; i < u2(at + 2); i++) {
            int argument = constants[u2(at + 4 + 2 * i)];
            if (bytes[argument] == METHOD_HANDLE) {
                handles.put(u2(argument + 2), u1(argument + 1));
            }
        }
        return handles;
    }

    private String text(int index) {
        int at = constants[index];
        String text = new String(bytes, at + 3, u2(at + 1), UTF_8);
        try {
            // The JVM's form of UTF-8 differs for NUL, and beyond 16 bits.
            return text.indexOf('\uFFFD') < 0
                    ? text
                    : new DataInputStream(new ByteArrayInputStream(bytes, at + 1, bytes.length)).readUTF();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    int u1(int at) {
        return bytes[at] & 0xff;
    }

    int u2(int at) {
        return u1(at) << 8 | u1(at + 1);
    }

    int s4(int at) {
        return u2(at) << 16 | u2(at + 2);
    }
}
