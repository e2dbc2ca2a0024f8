package dev.patchbay.harness;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.harness.FolderModel.Fault;
import dev.patchbay.harness.FolderModel.Version;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.jar.JarEntry;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import javax.tools.ToolProvider;

/** Builds the jar of each version in a {@link FolderModel}. Each shape is compiled once, and gets its number written into it. */
final class ModelJars {
    private static final String NUMBER = "#######";
    private static final String SUPPLIER = "java.util.function.Supplier";
    private static final String CALLABLE = "java.util.concurrent.Callable";

    private final Path scratch;
    private final Map<String, byte[]> built = new HashMap<>();
    private final Map<Map<String, String>, Map<String, byte[]>> compiled = new HashMap<>();

    ModelJars(Path scratch) {
        this.scratch = scratch;
    }

    /** The same bytes each time. */
    byte[] of(Version version) {
        return built.computeIfAbsent(
                version.file() + " " + version.fault(), any -> assertDoesNotThrow(() -> build(version)));
    }

    private byte[] build(Version version) throws IOException {
        String plugin = version.plugin();
        Map<String, String> sources = new TreeMap<>();
        Map<String, String> texts = new TreeMap<>();
        if (plugin.equals("lib")) {
            sources.put("lib.Util", library(version.methods()));
        } else if (plugin.equals("probe")) {
            sources.put("probe.Exam", """
                    public class Exam implements dev.patchbay.Probe<%1$s> {
                        public void probe(%1$s check, dev.patchbay.Provider provider) {
                            if (check.get().toString().contains("wrong")) throw new AssertionError("it is wrong");
                        }
                    }""".formatted(SUPPLIER));
            texts.put("META-INF/services/dev.patchbay.Probe", "probe.Exam");
        } else {
            addProviders(version, sources, texts);
        }
        Manifest manifest = new Manifest();
        manifest.getMainAttributes().putValue("Manifest-Version", "1.0");
        // The others are found to be exclusive by their lock.
        manifest.getMainAttributes()
                .putValue("Patchbay-Exclusive", "" + (plugin.equals("solo") && version.number() % 3 == 0));
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JarOutputStream jar = new JarOutputStream(bytes, manifest)) {
            for (Map.Entry<String, byte[]> entry : classes(sources).entrySet()) {
                if (entry.getKey().matches("(" + plugin + "|moving)/.*")) {
                    jar.putNextEntry(new JarEntry(entry.getKey()));
                    jar.write(new String(entry.getValue(), ISO_8859_1)
                            .replace(NUMBER, "%07d".formatted(version.number()))
                            .replace("function/Consumer", "function/Supplier")
                            .getBytes(ISO_8859_1));
                }
            }
            for (Map.Entry<String, String> text : texts.entrySet()) {
                if (version.fault() != Fault.LOST_ITS_DECLARATIONS) {
                    jar.putNextEntry(new JarEntry(text.getKey()));
                    jar.write(text.getValue().getBytes(UTF_8));
                }
            }
        }
        return Arrays.copyOf(bytes.toByteArray(), bytes.size() / (version.fault() == Fault.CORRUPT ? 2 : 1));
    }

    private static String library(int methods) {
        String method = "public static String m%d() { return \" lib:" + NUMBER + "\"; }";
        return "public class Util {" + ((methods & 1) == 0 ? "" : method.formatted(1))
                + ((methods & 2) == 0 ? "" : method.formatted(2)) + "}";
    }

    private void addProviders(Version version, Map<String, String> sources, Map<String, String> texts) {
        String plugin = version.plugin();
        Fault fault = version.fault();
        String name = plugin + (fault == Fault.RENAMED_AND_THROWS ? ".Renamed" : ".Check");
        String start =
                switch (fault) {
                    case THROWS, RENAMED_AND_THROWS ->
                        "if (true) throw new IllegalStateException(\"table already exists\");";
                    case HANGS -> "new java.util.concurrent.CountDownLatch(1).await();";
                    default -> "";
                };
        String more =
                switch (plugin) {
                    case "user" -> "lib.Util.m" + version.methods() + "()";
                    case "ref" -> "(other.call() == null ? \" nothing\" : \"\")";
                    default -> "\"\"";
                };
        if (plugin.equals("user")) {
            sources.put("lib.Util", library(3));
        }
        if (fault == Fault.HELPER_LACKS_A_LIBRARY) {
            sources.put("absent.Text", "public class Text { public static String none() { return \"\"; } }");
            sources.put(plugin + ".Helper", "class Helper { static String help() { return absent.Text.none(); } }");
            more += " + Helper.help()";
        }
        more += fault == Fault.FAILS_THE_PROBE
                ? " + \" wrong\""
                : fault == Fault.FAILS_ITS_CALLS ? " + \" failing\"" : "";
        sources.put(name, check(name, plugin, start, more, fault == Fault.LACKS_A_METHOD));
        List<String> listed = new ArrayList<>();
        if (plugin.matches("ref|solo") || fault == Fault.UNSATISFIED || fault == Fault.UNCONFIGURED) {
            texts.put("OSGI-INF/check.xml", """
                    <d:component xmlns:d='http://www.osgi.org/xmlns/scr/v1.3.0' name='%s' configuration-policy='%s'>
                    <service><provide interface='%s'/></service>%s%s<implementation class='%1$s'/></d:component>""".formatted(
                    name,
                    fault == Fault.UNCONFIGURED ? "require" : "optional",
                    SUPPLIER,
                    plugin.equals("ref") ? "<reference name='other' field='other' interface='" + CALLABLE + "'/>" : "",
                    fault == Fault.UNSATISFIED ? "<reference name='db' interface='java.lang.Readable'/>" : ""));
        } else {
            listed.add(name);
        }
        if (version.limit()) {
            sources.put("moving.Limit", check("moving.Limit", "limit", "", "\"\"", false));
            listed.add("moving.Limit");
        }
        if (fault == Fault.ADDS_ONE_THAT_THROWS) {
            sources.put(plugin + ".Added", check(".Added", "added", "if (true) throw new Exception();", "\"\"", false));
            listed.add(plugin + ".Added");
        }
        if (plugin.equals("b")) {
            sources.put(
                    "b.Rate", "public class Rate implements " + CALLABLE + " { public Object call() { return 1; } }");
            texts.put("META-INF/services/" + CALLABLE, "b.Rate");
        }
        texts.put("META-INF/services/" + SUPPLIER, String.join("\n", listed));
    }

    /** It answers with its name and number, and with a mark of its instance. */
    private String check(String className, String name, String start, String more, boolean lacksItsMethod) {
        String simple = className.substring(className.indexOf('.') + 1);
        String lock =
                "lock = java.nio.channels.FileChannel.open(java.nio.file.Path.of(\"%s\"), CREATE, WRITE); lock.lock();"
                        .formatted(scratch.resolve("lock").toString().replace('\\', '/'));
        return """
                import static java.nio.file.StandardOpenOption.*;
                public class %1$s implements %2$s {
                    final long mark = System.nanoTime();
                    volatile boolean dead;
                    java.nio.channels.FileChannel lock;
                    java.util.concurrent.Callable other;
                    public %1$s() throws Exception { %3$s }
                    void deactivate() throws Exception { dead = true; if (lock != null) lock.close(); }
                    public void accept(Object unused) {}
                    public Object %4$s() {
                        try {
                            Thread.yield();
                            return "%5$s:%6$s" + %7$s + (dead ? " dead" : "") + "@" + mark;
                        } catch (Exception e) { throw new IllegalStateException(e); }
                    }
                }""".formatted(
                        simple,
                        lacksItsMethod ? "java.util.function.Consumer" : SUPPLIER,
                        start + (name.equals("solo") ? lock : ""),
                        lacksItsMethod ? "fetch" : "get",
                        name,
                        NUMBER,
                        more);
    }

    private Map<String, byte[]> classes(Map<String, String> sources) throws IOException {
        if (!compiled.containsKey(sources)) {
            Path out = Files.createTempDirectory(scratch, "classes");
            List<String> arguments = new ArrayList<>(List.of(
                    "-proc:none",
                    "-cp",
                    Checkout.jarOf(dev.patchbay.Probe.class).toString(),
                    "-d",
                    out.toString()));
            for (Map.Entry<String, String> source : sources.entrySet()) {
                String[] parts = source.getKey().split("\\.");
                arguments.add(Files.writeString(
                                out.resolve(parts[1] + ".java"), "package " + parts[0] + ";" + source.getValue())
                        .toString());
            }
            ByteArrayOutputStream errors = new ByteArrayOutputStream();
            assertEquals(
                    0,
                    ToolProvider.getSystemJavaCompiler().run(null, null, errors, arguments.toArray(String[]::new)),
                    errors::toString);
            Map<String, byte[]> classes = new TreeMap<>();
            for (String name : sources.keySet()) {
                String path = name.replace('.', '/') + ".class";
                classes.put(path, Files.readAllBytes(out.resolve(path)));
            }
            compiled.put(sources, classes);
        }
        return compiled.get(sources);
    }
}
