package dev.patchbay.consumer.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Plugins that are compiled against one version of a library, and run with another. */
class LinksTest {
    private static final String COMPILED = """
            package lib;
            public class Text {
                public static int width;
                public static String trim() { return ""; }
                public static String pad() { return ""; }
                public static String hide() { return ""; }
                public String own() { return ""; }
                public static Object wrap() { return absent.Gone.text(); }
                public static Object maybe() { return width > 0 ? absent.Gone.text() : ""; }
                public static Object newer() { return width > 0 ? Later.text() : ""; }
                public interface Source { String next(); }
            }
            class Later { static String text() { return ""; } }""";

    private static final String RUNNING = COMPILED.replace("int width", "long width")
            .replace("pad()", "pad(int n)")
            .replace("public static String hide", "static String hide")
            .replace("public String own", "public static String own")
            .replace("String next();", "String next(); int size();");

    private static final String GONE =
            "package absent; public class Gone extends Exception { public static String text() { return null; } }";

    @TempDir
    Path folder;

    private Path compile(String name, String... sources) throws IOException {
        Path out = Files.createDirectory(folder.resolve(name));
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-nowarn", "-d", out.toString()));
        for (String source : sources) {
            String file = source.replaceFirst("(?s).*?class (\\w+).*", "$1.java");
            arguments.add(Files.writeString(out.resolve(file), source).toString());
        }
        assertEquals(0, ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)));
        return out;
    }

    private static byte[] jar(Path classes, String packageName, Map<String, byte[]> more) throws IOException {
        Map<String, byte[]> entries = new TreeMap<>(more);
        for (File file : classes.resolve(packageName).toFile().listFiles()) {
            entries.put(packageName + "/" + file.getName(), Files.readAllBytes(file.toPath()));
        }
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (ZipOutputStream out = new ZipOutputStream(bytes)) {
            for (Map.Entry<String, byte[]> entry : entries.entrySet()) {
                out.putNextEntry(new ZipEntry(entry.getKey()));
                out.write(entry.getValue());
            }
        }
        return bytes.toByteArray();
    }

    private record Space(PluginJar jar, ClassLoader loader) implements ClassSpace {
        @Override
        public boolean owns(String className) {
            return true;
        }

        @Override
        public ClassSpace of(ClassLoader other) {
            return null;
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            return lib.Text.trim();                                                  |                                    |
            return lib.Text.pad();                                                   |                                    | sure p.P uses String lib.Text.pad(), which is not there
            return flag ? lib.Text.width : 0;                                        |                                    | sure p.P uses int lib.Text.width, which is not there
            return lib.Text.hide();                                                  |                                    | sure p.P uses String lib.Text.hide(), which is not public here
            return new lib.Text().own();                                             |                                    | sure p.P uses String lib.Text.own(), which is static here
            return new lib.Text.Source() { public String next() { return ""; } };    |                                    | sure p.P$1 lacks int lib.Text$Source.size()
            return flag ? absent.Gone.text() : "";                                   |                                    | sure class absent.Gone is missing
            return (java.util.function.Supplier<Object>) absent.Gone::text;          |                                    | sure class absent.Gone is missing
            return A.far();                                                          |                                    | sure class absent.Gone is missing
            return ((Shape) new Round()).draw();                                     |                                    | sure class absent.Gone is missing
            return new Round().toString();                                           |                                    |
            switch (hashCode()) { case 1: case 2: case 3: return 1; case 900: return A.far(); default: return 0; } |      | unsure class absent.Gone is missing
            return lib.Text.wrap();                                                  |                                    | sure class absent.Gone is missing
            return lib.Text.newer();                                                 |                                    | sure class lib.Later is missing
            return lib.Text.maybe();                                                 |                                    |
            try { return absent.Gone.text(); } catch (NoClassDefFoundError e) { return ""; } |                            |
            try { return absent.Gone.text(); } catch (Throwable e) { return ""; }    |                                    |
            try (AutoCloseable c = null) { return absent.Gone.text(); }              |                                    | sure class absent.Gone is missing
            return getClass().getResource("absent/Gone.class") == null ? "" : absent.Gone.text(); |                       |
            return flag ? absent.Gone.text() : "";                                   | lib,absent;resolution:=optional    |
            return absent.Gone.text();                                               | lib,absent;resolution:=optional    | unsure class absent.Gone is missing
            return flag ? absent.Gone.text() : "";                                   | lib;resolution:=optional,absent;resolution:=optional | sure class absent.Gone is missing
            """)
    void aFlawIsSureOnlyWhereCallsWillMeetIt(String body, String imports, String expected) throws Exception {
        Path plugin = compile("plugin", """
                package p;
                public class P implements java.util.concurrent.Callable<Object> {
                    static boolean flag;
                    public Object call() throws Exception { %s }
                    public static void main(String[] unused) { absent.Gone.text(); }
                }
                class A { static Object far() { return B.far(); } }
                class B { static Object far() { return C.far(); } }
                class C { static Object far() { return absent.Gone.text(); } }
                interface Shape { Object draw(); }
                class Round implements Shape { public Object draw() { return absent.Gone.text(); } }
                """.formatted(body), COMPILED, GONE);
        Path library = compile("library", RUNNING, GONE);
        Files.delete(library.resolve("lib/Later.class"));
        Path file = Files.write(
                folder.resolve("p.jar"),
                jar(
                        plugin,
                        "p",
                        Map.of(
                                "META-INF/MANIFEST.MF",
                                        ("Import-Package: " + requireNonNullElse(imports, "lib") + "\n")
                                                .getBytes(UTF_8),
                                "META-INF/services/java.util.concurrent.Callable", "p.P".getBytes(UTF_8),
                                "lib/text.jar", jar(library, "lib", Map.of()))));
        try (Scratch scratch = new Scratch()) {
            List<String> found = Links.of(
                            new Space(
                                    PluginJar.read(file, scratch, any -> false), ClassLoader.getPlatformClassLoader()),
                            true)
                    .stream()
                    .filter(flaw -> !flaw.isCommonplace())
                    .map(flaw ->
                            (flaw.sure() ? "sure " : "unsure ") + flaw.text().split(":")[0])
                    .toList();
            assertEquals(expected == null ? List.of() : List.of(expected), found);
        }
    }
}
