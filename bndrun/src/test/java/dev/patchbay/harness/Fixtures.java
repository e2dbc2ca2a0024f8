package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;

import aQute.bnd.osgi.Builder;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Builds real bundles, with bnd, out of the test classes' packages. */
final class Fixtures {
    private Fixtures() {}

    /** The bundle of one package under {@code dev.patchbay}, with more instructions as pairs. */
    static Path bundle(Path file, String name, String... instructions) throws Exception {
        try (Builder bnd = new Builder()) {
            for (String entry : System.getProperty("java.class.path").split(File.pathSeparator)) {
                if (entry.matches(".*(test-classes|patchbay-[a-z-]+-\\d[^/]*|osgi[^/]*)")) {
                    bnd.addClasspath(new File(entry));
                }
            }
            bnd.setProperty("Bundle-SymbolicName", name);
            bnd.setProperty("Bundle-Version", "1.0.0");
            bnd.setProperty("-includepackage", "dev.patchbay." + name);
            bnd.setProperty("-noimportjava", "true");
            for (int i = 0; i < instructions.length; i += 2) {
                bnd.setProperty(instructions[i], instructions[i + 1]);
            }
            Files.createDirectories(file.getParent());
            bnd.build().write(file.toFile());
            assertEquals(List.of(), bnd.getErrors());
            return file;
        }
    }

    /** Those that the suite installs by itself. */
    static void loose(Path folder) throws Exception {
        for (String name : List.of("work", "parts", "steps", "twice")) {
            bundle(folder.resolve(name + ".jar"), "fixture." + name);
        }
        bundle(folder.resolve("work-2.jar"), "fixture.work", "Bundle-Version", "2.0.0");
        bundle(
                folder.resolve("own-copy.jar"),
                "fixture.work",
                "Bundle-SymbolicName",
                "fixture.copy",
                "-includepackage",
                "dev.patchbay.fixture.work, dev.patchbay.fixture.api");
        bundle(
                folder.resolve("twice.jar"),
                "fixture.twice",
                "-includeresource",
                "META-INF/services/dev.patchbay.fixture.api.Work;literal='dev.patchbay.fixture.twice.Twice'",
                "Require-Capability",
                "osgi.extender;filter:='(osgi.extender=osgi.serviceloader.registrar)'",
                "Provide-Capability",
                "osgi.serviceloader;osgi.serviceloader=dev.patchbay.fixture.api.Work");
    }

    /** Those that are there from the start, the suite among them. */
    static void plugins(Path folder) throws Exception {
        bundle(folder.resolve("api.jar"), "fixture.api", "Export-Package", "dev.patchbay.fixture.api");
        bundle(
                folder.resolve("suite.jar"),
                "suite",
                "DynamicImport-Package",
                "org.osgi.service.log, org.osgi.service.component");
        for (Class<?> inside : List.of(
                dev.patchbay.cookbook.Hello.class,
                dev.patchbay.addon.Well.class,
                dev.patchbay.junit.TestDouble.class,
                org.locationtech.jts.geom.Envelope.class)) {
            Files.copy(
                    Checkout.jarOf(inside),
                    folder.resolve(Checkout.jarOf(inside).getFileName()));
        }
    }
}
