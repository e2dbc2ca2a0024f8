package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.PrintStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;

/**
 * The command {@code check}: loads some jars on each runtime, creates their providers, and says what went wrong. Each runtime
 * gets a JVM of its own, since a native library, a JDBC driver or an MBean may work only once in one.
 */
final class Check {
    /** In such a JVM, this system property names the file for its findings. */
    static final String REPORT = "dev.patchbay.check.report";

    private static final List<String> RUNTIMES = List.of("felix", "equinox", "plain");

    private static final Logger ENGINE = Logger.getLogger("dev.patchbay");

    private final Distribution distribution;
    private final Path scratch;
    private final @Nullable Path config;

    /** By jar, then by runtime. A jar that another has kept from loading has no entry yet. */
    private final Map<Path, Map<String, Set<String>>> faults = new HashMap<>();

    private final Map<Path, Set<String>> notes = new HashMap<>();

    Check(Distribution distribution, Path scratch, @Nullable Path config) {
        this.distribution = distribution;
        this.scratch = scratch;
        this.config = config;
    }

    int run(List<String> names, PrintStream out) throws Refusal, IOException {
        List<Path> jars = names.stream().map(Path::of).distinct().toList();
        for (Path jar : jars) {
            if (!Files.isRegularFile(jar) && !Files.isDirectory(jar)) {
                throw new Refusal(jar + ": no such file. Check the name and the working directory.");
            }
        }
        load(jars);
        for (Path jar : jars) {
            if (!faults.containsKey(jar)) {
                load(List.of(jar));
            }
        }
        boolean sound = true;
        for (Path jar : jars) {
            out.println(Main.printable(jar.toString()));
            for (String runtime : RUNTIMES) {
                Set<String> found = requireNonNull(faults.get(jar)).getOrDefault(runtime, Set.of());
                out.println("  " + runtime + (found.isEmpty() ? ": works" : ": needs a change"));
                found.forEach(fault -> out.println("    " + Main.printable(fault)));
                sound &= found.isEmpty();
            }
            notes.getOrDefault(jar, Set.of()).forEach(note -> out.println("  note: " + Main.printable(note)));
        }
        return sound ? 0 : 1;
    }

    /** Of two jars with one file name, only one is loaded. */
    private void load(List<Path> jars) throws IOException {
        Path folder = Files.createTempDirectory(scratch, "check");
        Map<String, Path> originals = new HashMap<>();
        for (Path jar : jars) {
            String name = String.valueOf(jar.toAbsolutePath().normalize().getFileName())
                    .replaceFirst("^\\.+", "");
            name = Files.isDirectory(jar) || name.matches("(?i).*\\.(jar|zip)") ? name : name + ".jar";
            if (originals.putIfAbsent(name, jar) == null) {
                copy(jar, folder.resolve(name));
            }
        }
        Map<String, Map<String, Map<String, Boolean>>> byRuntime = new LinkedHashMap<>();
        for (String runtime : RUNTIMES) {
            Path report = Files.createTempDirectory(scratch, runtime).resolve("report");
            int status = fork(runtime, folder, report);
            if (Files.exists(report)) {
                byRuntime.put(runtime, read(report));
            } else if (originals.size() > 1) {
                // Each is then loaded alone, which shows whose fault it is.
                return;
            } else {
                String fault = "the JVM has ended with the exit code " + status
                        + " before the plugin was checked: see its messages above";
                byRuntime.put(runtime, Map.of(originals.keySet().iterator().next(), Map.of(fault, true)));
            }
        }
        byRuntime.forEach((runtime, report) -> report.forEach((name, findings) -> {
            Path jar = originals.get(name);
            Set<String> found = faults.computeIfAbsent(jar, any -> new HashMap<>())
                    .computeIfAbsent(runtime, any -> new LinkedHashSet<>());
            findings.forEach((text, fault) ->
                    (fault ? found : notes.computeIfAbsent(jar, any -> new LinkedHashSet<>())).add(text));
        }));
    }

    private static void copy(Path original, Path copy) throws IOException {
        if (Files.isDirectory(original)) {
            Files.createSymbolicLink(copy, original.toAbsolutePath());
        } else {
            Files.copy(original, copy);
        }
    }

    private int fork(String runtime, Path folder, Path report) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(Path.of(System.getProperty("java.home"), "bin", "java").toString()));
        for (String option : ManagementFactory.getRuntimeMXBean().getInputArguments()) {
            // A debugger's port, or a file that this JVM writes at its end, is for one JVM only.
            if (!option.matches(
                    "-agentlib:jdwp.*|-XX:(ArchiveClassesAtExit|\\+AutoCreateSharedArchive|DumpLoadedClassList|StartFlightRecording).*")) {
                command.add(option);
            }
        }
        Collections.addAll(
                command,
                "-D" + REPORT + "=" + report,
                "-Dpatchbay.directories=true",
                "-Djava.io.tmpdir=" + report.getParent());
        Collections.addAll(
                command, "-jar", distribution.home().resolve("bin/launcher.jar").toString());
        Collections.addAll(command, "--runtime", runtime, "--plugins", folder.toString());
        command.addAll(config == null ? List.of() : List.of("--config", config.toString()));
        ProcessBuilder builder = new ProcessBuilder(command).inheritIO();
        // Their options are among those above.
        builder.environment().keySet().removeAll(Set.of("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS"));
        Process jvm = builder.start();
        try {
            return jvm.waitFor();
        } catch (InterruptedException e) {
            throw new IOException("the check was interrupted.", e);
        } finally {
            jvm.destroyForcibly();
        }
    }

    /** The work of one such JVM. */
    static int report(Host host, Arguments arguments, Path file) throws IOException, BundleException {
        // What the engine would warn of is in the findings.
        ENGINE.setUseParentHandlers(false);
        host.start(arguments.config(), arguments.plugins(), false, message -> {});
        Map<String, Map<String, Boolean>> report = new HashMap<>();
        host.review()
                .forEach((jar, findings) ->
                        report.put(String.valueOf(jar.getFileName()), new LinkedHashMap<>(findings)));
        try (ObjectOutputStream out = new ObjectOutputStream(Files.newOutputStream(file))) {
            out.writeObject(report);
        }
        return 0;
    }

    @SuppressWarnings("unchecked") // That is what our own JVM has written, into our own folder.
    private static Map<String, Map<String, Boolean>> read(Path report) throws IOException {
        try (ObjectInputStream in = new ObjectInputStream(Files.newInputStream(report))) {
            return (Map<String, Map<String, Boolean>>) in.readObject();
        } catch (ClassNotFoundException e) {
            throw new IOException(e);
        }
    }
}
