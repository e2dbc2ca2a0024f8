package dev.patchbay.bench;

import aQute.bnd.osgi.Builder;
import java.io.File;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import javax.tools.ToolProvider;

/** Writes, compiles and bundles the provider classes, with what each peer needs in order to find them. */
public final class Generator {
    static final int COUNT = 100;

    /** Classes beyond those of the two jars, for a folder with more plugins. */
    private static final int MOST = 220;

    static final String API = "dev.patchbay.bench.api";

    private static final String OP = """
            package ops;
            @org.osgi.service.component.annotations.Component @dev.patchbay.Key("op-#") @org.pf4j.Extension
            public class Op# implements dev.patchbay.bench.api.Op {
                public int apply(int value) { return value + #; }
                public boolean supports(String key) { return key.equals("op-#"); }
            }""";
    private static final String TYPED = """
            package typed;
            @org.osgi.service.component.annotations.Component
            public class Typed# implements dev.patchbay.bench.api.Typed<Typed#.Value, Typed#.Value>,
                    dev.patchbay.event.EventHandler<Typed#.Value> {
                public static class Value { int seen; }
                public int apply(Object value) { return #; }
                @com.google.common.eventbus.Subscribe @com.google.common.eventbus.AllowConcurrentEvents
                @org.greenrobot.eventbus.Subscribe
                public void handle(Value event) { event.seen++; }
            }""";

    public static void main(String[] arguments) throws Exception {
        compile("many", "Op", OP, MOST);
        Path ops = compile("ops", "Op", OP, COUNT);
        for (String index : List.of(
                "META-INF/extensions.idx", "META-INF/services/" + API + ".Op", "META-INF/dubbo/" + API + ".Op")) {
            Files.createDirectories(ops.resolve(index).getParent());
            Files.write(
                    ops.resolve(index),
                    IntStream.range(0, COUNT)
                            .mapToObj(i -> (index.contains("dubbo") ? "op-" + i + "=" : "") + "ops.Op" + i)
                            .toList());
        }
        bundle("ops");
        compile("typed", "Typed", TYPED, COUNT);
        bundle("typed");
    }

    private static Path compile(String name, String stem, String template, int count) throws IOException {
        Path sources = Files.createDirectories(Path.of("providers", name + "-src"));
        Path classes = Files.createDirectories(Path.of("providers", name));
        List<String> words = new ArrayList<>(List.of("-proc:none", "-nowarn", "-d", classes.toString()));
        for (int i = 0; i < count; i++) {
            words.add(Files.writeString(sources.resolve(stem + i + ".java"), template.replace("#", Integer.toString(i)))
                    .toString());
        }
        if (ToolProvider.getSystemJavaCompiler().run(null, null, null, words.toArray(String[]::new)) != 0) {
            throw new IOException("The providers do not compile.");
        }
        return classes;
    }

    private static void bundle(String name) throws Exception {
        try (Builder bnd = new Builder()) {
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
                bnd.addClasspath(new File(entry));
            }
            bnd.setProperty("Bundle-SymbolicName", name);
            bnd.setProperty("Import-Package", API);
            bnd.setProperty(
                    "-includeresource",
                    Path.of("providers", name).toAbsolutePath().toString());
            bnd.build().write(jar(name).toFile());
        }
    }

    static Path jar(String name) {
        return Path.of("providers", name + ".jar");
    }

    static ClassLoader loader(String name) throws IOException {
        return new URLClassLoader(new URL[] {jar(name).toUri().toURL()}, Generator.class.getClassLoader());
    }

    static Object create(ClassLoader loader, String className) throws ReflectiveOperationException {
        return loader.loadClass(className).getConstructor().newInstance();
    }
}
