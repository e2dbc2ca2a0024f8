package dev.patchbay.consumer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Patchbay;
import dev.patchbay.Provider;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Selection;
import java.io.IOException;
import java.lang.module.ModuleFinder;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntSupplier;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever ServiceLoader or SCR would find on a plain JVM. */
class DiscoveryTest {
    private static final String SERVICE = IntSupplier.class.getName();

    @TempDir
    Path folder;

    public static class Both implements IntSupplier, Runnable {
        @Override
        public int getAsInt() {
            return 1;
        }

        @Override
        public void run() {}
    }

    private static String descriptor(String name) {
        return "<d:component xmlns:d='http://www.osgi.org/xmlns/scr/v1.3.0' name='%s'><service><provide interface='%s'/></service><implementation class='%s'/></d:component>"
                .formatted(name, SERVICE, Both.class.getName());
    }

    /** A jar with no entries for its folders. */
    private URL jar(String name, Map<String, String> entries) throws IOException {
        try (ZipOutputStream out = new ZipOutputStream(Files.newOutputStream(folder.resolve(name)))) {
            for (Map.Entry<String, String> entry : entries.entrySet()) {
                out.putNextEntry(new ZipEntry(entry.getKey()));
                out.write(entry.getValue().getBytes(UTF_8));
            }
        }
        return folder.resolve(name).toUri().toURL();
    }

    private static List<String> found(Class<?> service, ClassLoader loader) {
        try (Patchbay bay =
                Patchbays.builder(DiscoveryTest.class).classLoader(loader).open()) {
            return bay.select(service).providers().stream().map(Provider::name).toList();
        }
    }

    @Test
    void aComponentOfOneServiceMayBeListedForAnotherInAJarWithoutFolders() throws IOException {
        URL jar = jar(
                "a.jar",
                Map.of(
                        "OSGI-INF/a.xml",
                        descriptor("a"),
                        "META-INF/services/java.lang.Runnable",
                        Both.class.getName()));
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar})) {
            assertEquals(List.of("a"), found(IntSupplier.class, loader));
            assertEquals(List.of(Both.class.getName()), found(Runnable.class, loader));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF8", "Cp1252", "utf-8"})
    void aDescriptorMayNameItsEncodingAsJavaDoes(String encoding) throws IOException {
        URL jar = jar(
                "a.jar",
                Map.of("OSGI-INF/a.xml", "<?xml version='1.0' encoding='" + encoding + "'?>" + descriptor("a")));
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar})) {
            assertEquals(List.of("a"), found(IntSupplier.class, loader));
        }
    }

    @Test
    void strayXmlAndAShadowedCopyFailNothing() throws IOException {
        String header = "Bundle-SymbolicName: a\nService-Component: a.xml\n";
        String cut = descriptor("a").replace("</service>", "");
        URL[] jars = {
            jar("a.jar", Map.of("META-INF/MANIFEST.MF", header, "a.xml", descriptor("a"))),
            jar("again.jar", Map.of("META-INF/MANIFEST.MF", header, "a.xml", cut)),
            jar("stray.jar", Map.of("OSGI-INF/template.xml", cut))
        };
        try (URLClassLoader loader = new URLClassLoader(jars);
                Patchbay bay = Patchbays.builder(DiscoveryTest.class)
                        .classLoader(loader)
                        .open()) {
            assertEquals(1, bay.select(IntSupplier.class).requireAll().each(one -> {}));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"cut", "empty", "missing"})
    void aLostDescriptorFailsRequireAllForItsOwnServiceUntilItsJarIsDisabled(String how) throws IOException {
        String capability = how.equals("cut")
                ? ""
                : "Provide-Capability: osgi.service;objectClass:List<String>=\"" + SERVICE + "\"\n";
        URL jar = jar(
                "a.jar",
                Map.of(
                        "META-INF/MANIFEST.MF",
                        "Service-Component: a.xml, b.xml\n" + capability,
                        how.equals("missing") ? "other.xml" : "a.xml",
                        how.equals("cut") ? descriptor("a").replace("</service>", "") : "",
                        "b.xml",
                        descriptor("b")));
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar});
                Patchbay bay = Patchbays.builder(DiscoveryTest.class)
                        .classLoader(loader)
                        .open()) {
            Selection<IntSupplier> all = bay.select(IntSupplier.class);
            assertEquals(List.of(1, 1), List.of(all.each(one -> {}), all.each(one -> {})));
            String message = assertThrows(ProviderFailureException.class, () -> all.requireAll()
                            .each(one -> {}))
                    .getMessage();
            assertTrue(
                    message.contains(
                            how.equals("missing")
                                    ? "a.jar is not used: the manifest names a.xml, which cannot be read: "
                                    : "a.jar is not used: the descriptor a.xml is malformed: "),
                    message);
            assertEquals(0, bay.select(Runnable.class).requireAll().each(one -> {}));
            bay.configure(Map.of("disabled", "a.jar"));
            assertEquals(0, all.requireAll().each(one -> {}));
        }
    }

    @Test
    void aHostsHeaderNamesAFragmentsDescriptorsAndTheFragmentsOwnNamesNone() throws IOException {
        String manifest = "META-INF/MANIFEST.MF";
        URL[] jars = {
            jar("host.jar", Map.of(manifest, "Bundle-SymbolicName: host\nService-Component: OSGI-INF/host*.xml\n")),
            jar(
                    "fragment.jar",
                    Map.of(
                            manifest,
                            "Bundle-SymbolicName: part\nFragment-Host: host\nService-Component: OSGI-INF/own.xml\n",
                            "OSGI-INF/hosted.xml",
                            descriptor("hosted"),
                            "OSGI-INF/own.xml",
                            descriptor("own")))
        };
        try (URLClassLoader loader = new URLClassLoader(jars);
                Patchbay inFolder =
                        Patchbays.builder(DiscoveryTest.class).plugins(folder).open()) {
            assertEquals(List.of("hosted"), found(IntSupplier.class, loader));
            assertEquals(
                    "hosted",
                    inFolder.select(IntSupplier.class)
                            .explain()
                            .winner()
                            .orElseThrow()
                            .name());
        }
    }

    @Test
    void aChildLayersProviderMethodsKeepTheirClassesAndAnUnresolvedModuleIsNamed() throws IOException {
        Path module = Files.writeString(
                folder.resolve("module-info.java"), "module plug { provides " + SERVICE + " with p.P.One, p.P.Two; }");
        String provider = "public static class %s { public static " + SERVICE + " provider() { return () -> %d; } }";
        Path source = Files.writeString(
                folder.resolve("P.java"),
                "package p; public class P { " + provider.formatted("One", 1) + provider.formatted("Two", 2) + " }");
        Path classes = folder.resolve("plug");
        assertEquals(
                0,
                javax.tools.ToolProvider.getSystemJavaCompiler()
                        .run(null, null, null, "-d", classes.toString(), module.toString(), source.toString()));
        ModuleLayer boot = ModuleLayer.boot();
        ClassLoader loader = boot.defineModulesWithOneLoader(
                        boot.configuration().resolve(ModuleFinder.of(classes), ModuleFinder.of(), Set.of("plug")),
                        getClass().getClassLoader())
                .findLoader("plug");
        try (Patchbay bay =
                Patchbays.builder(DiscoveryTest.class).classLoader(loader).open()) {
            assertEquals(1, bay.select(IntSupplier.class).named("One").call(IntSupplier::getAsInt));
            assertEquals(2, bay.select(IntSupplier.class).named("Two").call(IntSupplier::getAsInt));
        }
        System.setProperty("jdk.module.path", classes.toString());
        try (Patchbay bay = Patchbays.builder(DiscoveryTest.class).open()) {
            assertTrue(bay.select(IntSupplier.class).explain().toString().contains("add --add-modules plug"));
        } finally {
            System.clearProperty("jdk.module.path");
        }
    }
}
