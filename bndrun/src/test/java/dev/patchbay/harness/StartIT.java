package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;

import dev.patchbay.harness.FolderModel.Fault;
import dev.patchbay.harness.FolderModel.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** A start that fails is loud, and an end loses nothing. */
class StartIT {
    @TempDir
    Path scratch;

    private Path plugins;
    private Path config;
    private ModelJars jars;

    @BeforeEach
    void makeFolders() throws IOException {
        plugins = Files.createDirectory(scratch.resolve("plugins"));
        config = Files.createDirectory(scratch.resolve("config"));
        Files.writeString(config.resolve("dev.patchbay.cfg"), "grace.millis = 100\ndisabled = off");
        jars = new ModelJars(scratch);
    }

    private void put(String file, String plugin, Fault fault) throws IOException {
        Path hidden = Files.write(plugins.resolve(".next"), jars.of(new Version(plugin, 1, 0, fault, 0, false)));
        Files.move(hidden, plugins.resolve(file), StandardCopyOption.ATOMIC_MOVE);
    }

    private static String round(Served served) {
        try {
            List<Object> ran = new ArrayList<>();
            served.each(Supplier.class, check -> ran.add(check.get().toString().split(":")[0]));
            return ran.toString();
        } catch (ReflectiveOperationException e) {
            return e.getCause().getMessage();
        }
    }

    private static void await(Served served, String expected) {
        long deadline = System.nanoTime() + TimeUnit.MINUTES.toNanos(1);
        while (!round(served).equals(expected) && System.nanoTime() < deadline) {
            LockSupport.parkNanos(5_000_000);
        }
        assertEquals(expected, round(served));
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    void aJarThatCannotBeUsedFailsRequireAllUntilItIsMendedRemovedOrDisabled(String runtime) throws Exception {
        put("a-1.0.jar", "a", Fault.NONE);
        put("a-1.0-sources.jar", "a", Fault.CORRUPT);
        put("a-2.0.jar", "a", Fault.CORRUPT);
        put("b-1.0.jar", "b", Fault.CORRUPT);
        put("c-1.0.jar", "c", Fault.CORRUPT);
        put("off-1.0.jar", "off", Fault.CORRUPT);
        String line =
                "\n  %1$s-1.0.jar is not used: it is cut short or corrupt: copy it again. Mend it, remove it, or name %1$s in the setting disabled.";
        try (Served served = new Served(runtime, scratch, config, plugins)) {
            assertEquals(
                    "2 providers of java.util.function.Supplier failed:" + line.formatted("b") + line.formatted("c"),
                    round(served));
            put("b-1.0.jar", "b", Fault.NONE);
            await(served, "1 provider of java.util.function.Supplier failed:" + line.formatted("c"));
            Files.delete(plugins.resolve("c-1.0.jar"));
            await(served, "[a, b]");
        }
    }

    @Test
    void aTemporaryFolderThatCannotBeUsedIsNamed() throws Exception {
        put("a-1.0.jar", "a", Fault.NONE);
        String before =
                System.setProperty("java.io.tmpdir", scratch.resolve("absent").toString());
        try (Served served = new Served("plain", scratch, config, plugins)) {
            assertLinesMatch(
                    List.of(
                            ".*a-1.0.jar is not used: no copy can be made in the temporary folder .*absent \\(.*\\): make room there, or"
                                    + " name a folder that can be written with -Djava.io.tmpdir."),
                    served.said);
        } finally {
            System.setProperty("java.io.tmpdir", before);
        }
    }

    /** The plugins are installed in the order of their names, and a framework would stop them in the reverse. */
    @ParameterizedTest
    @CsvSource({"felix, Buffer Sink", "equinox, Buffer Sink", "plain, Buffer Sink", "felix, *", "equinox, *", "plain, *"
    })
    void whatAPluginSelectsOutlivesItAtTheEnd(String runtime, String jars) throws Exception {
        String parts = "dev.patchbay.fixture.ending.Ending*";
        for (String components : jars.split(" ")) {
            String name = components.replace("*", "both");
            Fixtures.bundle(
                    plugins.resolve(name + ".jar"),
                    "fixture.ending",
                    "Bundle-SymbolicName",
                    name,
                    "-dsannotations",
                    parts + components.replace("*", ""),
                    "-dsannotations-options",
                    "nocapabilities,norequirements");
        }
        List<Object> flushed = new ArrayList<>();
        try (Served served = new Served(runtime, scratch, config, plugins)) {
            served.each(Executor.class, buffer -> buffer.execute(() -> flushed.add("row")));
        }
        assertEquals(List.of("row"), flushed);
    }
}
