package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.harness.FolderModel.Fault;
import dev.patchbay.harness.FolderModel.Version;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What a restart makes of verdicts, probes and unfinished trials. */
class RestartIT {
    @TempDir
    Path scratch;

    private final ModelCallers calls = new ModelCallers();
    private ModelJars jars;
    private Path plugins;
    private String runtime;

    private Path write(Path folder, String plugin, int number, Fault fault) throws IOException {
        Version version = new Version(plugin, number, 0, fault, 0, false);
        return Files.write(folder.resolve(version.file()), jars.of(version));
    }

    private void deploy(int number, Fault fault) throws Exception {
        assertTrue(calls.served.change("deploy", new Path[] {write(scratch, "a", number, fault)}));
    }

    private String states() throws Exception {
        return calls.served.versions().stream()
                .filter(version -> version.startsWith("a "))
                .map(version -> version.replaceFirst("a 1.2.3.0*", ""))
                .collect(Collectors.joining(", "));
    }

    private String restart() throws Exception {
        close();
        calls.served = new Served(runtime, scratch, scratch.resolve("config"), plugins);
        return states();
    }

    @AfterEach
    void close() throws Exception {
        if (calls.served != null) {
            calls.served.close();
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    @Timeout(120)
    void whatWasTurnedDownStaysSoAndATrialBeginsAgain(String name) throws Exception {
        runtime = name;
        jars = new ModelJars(scratch);
        plugins = Files.createDirectory(scratch.resolve("plugins"));
        Files.writeString(
                Files.createDirectory(scratch.resolve("config")).resolve("dev.patchbay.cfg"),
                "swap.trial.calls = 1000000");
        write(plugins, "probe", 1, Fault.NONE);
        Path first = write(plugins, "a", 1, Fault.NONE);
        write(plugins, "a", 2, Fault.FAILS_THE_PROBE);
        Files.createFile(Path.of(write(plugins, "a", 3, Fault.NONE) + ".verdict"));
        assertEquals("1: running, 3: turned down, 2: refused", restart());

        calls.served.configure(Map.of("swap.trial.percent", 30));
        deploy(4, Fault.FAILS_ITS_CALLS);
        assertEquals("1: running, 4: on trial, 3: turned down, 2: superseded", restart());
        while (!states().contains("4: turned down")) {
            calls.round();
        }
        calls.served.configure(Map.of("swap.trial.percent", 30));
        deploy(5, Fault.NONE);
        assertTrue(calls.served.change("rollBack", "a"));
        assertEquals("1: running, 5: turned down, 4: turned down, 3: turned down, 2: turned down", restart());

        calls.served.configure(Map.of("swap.trial.percent", 30));
        deploy(6, Fault.NONE);
        close();
        calls.served = null;
        Files.delete(first);
        assertTrue(restart().startsWith("6: running, 5: turned down"), states());
        assertEquals(Set.of(), calls.faults);
    }
}
