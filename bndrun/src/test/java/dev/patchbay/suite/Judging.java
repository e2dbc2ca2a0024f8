package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import dev.patchbay.Plugins;
import dev.patchbay.Probe;
import dev.patchbay.Provider;
import dev.patchbay.Registration;
import dev.patchbay.fixture.api.Work;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;

/** What the specs of probes, trials and {@link Plugins} share. */
abstract class Judging extends Folders {
    static final String EXAMINER = "dev.patchbay.fixture.probing.Examiner";
    final Plugins plugins = bay.plugins();

    /** A probe that is shown each answer. */
    record Check(Consumer<String> check) implements Probe<Work> {
        @Override
        public void probe(Work candidate, Provider provider) {
            check.accept(candidate.perform(PAUSE));
        }
    }

    Registration reject(String answers) {
        return add(Probe.class, "check", new Check(answer -> {
            if (answer.matches(answers)) {
                throw new AssertionError("it says " + answer);
            }
        }));
    }

    /** A jar outside the folder. */
    Path upload(String name, Jar jar) {
        return assertDoesNotThrow(() -> Files.write(folder.resolve(name), jar.bytes()));
    }

    void deploy(int number, String... parts) {
        plugins.deploy(upload("x-" + number + ".jar", version(number, parts)));
    }

    /** The versions of a plugin, as in {@code 1 running, 2 on_trial}. */
    String states(String name) {
        return plugins.list().stream()
                .filter(plugin -> plugin.name().equals(name))
                .map(plugin -> plugin.version().replace(".0.0", "") + " "
                        + plugin.state().name().toLowerCase(Locale.ROOT))
                .collect(Collectors.joining(", "));
    }

    void awaitStates(String expected) {
        try {
            await(() -> states("x").equals(expected));
        } catch (AssertionError never) {
            assertEquals(expected, states("x"), warnings::toString);
        }
    }

    /** The folder's files, but for those that were there before the test. */
    String added() {
        return Stream.of(PLUGINS.toFile().list())
                .filter(name -> !before.contains(PLUGINS.resolve(name)))
                .sorted()
                .collect(Collectors.joining(" "));
    }

    String refusal(Class<? extends RuntimeException> type, Executable change) {
        return brief(assertThrows(type, change).getMessage())
                .replace(folder + File.separator, "")
                .replace(PLUGINS + File.separator, "");
    }
}
