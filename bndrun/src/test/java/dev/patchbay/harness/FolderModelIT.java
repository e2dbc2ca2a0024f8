package dev.patchbay.harness;

import static dev.patchbay.harness.ModelCallers.answersOf;
import static dev.patchbay.harness.ModelCallers.withoutInstances;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.patchbay.harness.FolderModel.Fault;
import dev.patchbay.harness.FolderModel.Version;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Makes random changes to a folder under load, and holds each runtime to the {@link FolderModel}. The system properties {@code
 * steps}, {@code seed} and {@code runtimes} vary it.
 */
class FolderModelIT {
    private static final int STEPS = Integer.getInteger("steps", 30);
    private static final List<String> PLUGINS = List.of("a", "b", "lib", "ref", "solo", "user");

    @TempDir
    Path scratch;

    private final Random random = new Random(Long.getLong("seed", 1));
    private final List<String> log = new ArrayList<>();

    private final ModelCallers calls = new ModelCallers();
    private final Map<String, Integer> kinds = new TreeMap<>();

    private List<Version> folder = List.of();
    private Map<String, Version> running = Map.of();
    private Map<String, String> instances = Map.of();
    /** For each plugin, the older version that ran before in this process. */
    private final Map<String, Version> before = new HashMap<>();
    /** What a rollback has turned down. It is in the folder, and counts for nothing. */
    private final List<Version> shelved = new ArrayList<>();

    private Version probe;
    private String runtime;
    private ModelJars jars;
    private Path link;
    private int step;
    private int numbers;
    private int markers;

    /** The plugin that new versions give the check that moves. */
    private String limitIn = "a";
    /** Whether the folder has lost a version of a plugin that may have that check. */
    private boolean hasGaps;

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    void theFolderRunsWhatTheModelSays(String name) throws Exception {
        assumeTrue(name.matches(System.getProperty("runtimes", ".*")));
        runtime = name;
        jars = new ModelJars(scratch);
        link = scratch.resolve("current");
        Files.writeString(
                Files.createDirectory(scratch.resolve("config")).resolve("dev.patchbay.cfg"),
                "grace.millis = 500\nswap.drain.millis = 3000");
        folder = PLUGINS.stream()
                .map(plugin -> version(plugin, Fault.NONE, plugin.equals("lib") ? 3 : 1))
                .toList();
        running = folder.stream().collect(Collectors.toMap(Version::plugin, one -> one));
        calls.states.add(running);
        probe = version("probe", Fault.NONE, 0);
        relink(folder);
        calls.served = new Served(runtime, scratch, scratch.resolve("config"), link);
        ExecutorService callers = Executors.newCachedThreadPool();
        try {
            callers.execute(calls::load);
            callers.execute(calls::load);
            for (step = 1; step <= STEPS; step++) {
                while (!takeAStep()) {
                    // That one would rightly have ended a check, or made no change.
                }
                assertEquals(Set.of(), calls.faults, this::story);
            }
        } finally {
            callers.shutdownNow();
            callers.awaitTermination(1, TimeUnit.MINUTES);
            calls.served.close();
        }
        assertEquals(Set.of(), calls.faults, this::story);
        System.out.printf("%s: %d steps %s, %d rounds%n", runtime, STEPS, kinds, calls.rounds.sum());
    }

    private String story() {
        List<String> said = List.copyOf(calls.served.said);
        return "step " + step + ", folder " + folder + "\n"
                + String.join("\n", log.subList(Math.max(0, log.size() - 6), log.size())) + "\n"
                + String.join("\n", said.subList(Math.max(0, said.size() - 10), said.size())) + "\n";
    }

    private Version version(String plugin, Fault fault, int methods) {
        return new Version(
                plugin,
                ++numbers,
                step,
                fault,
                plugin.matches("lib|user") ? methods : 0,
                plugin.equals(limitIn) && fault != Fault.LOST_ITS_DECLARATIONS);
    }

    private List<Version> newVersions() {
        Set<String> plugins = new TreeSet<>();
        for (int count = 1 + random.nextInt(3); count > 0; count--) {
            plugins.add(PLUGINS.get(random.nextInt(PLUGINS.size())));
        }
        if (random.nextInt(6) == 0) {
            limitIn = limitIn.equals("a") ? "b" : "a";
            plugins.addAll(List.of("a", "b"));
        }
        if (plugins.contains("solo") && !running.containsKey("solo")) {
            // Beside a jar that drops a check, a new plugin would be taken for its new home.
            plugins.retainAll(Set.of("solo"));
        }
        List<Version> versions = new ArrayList<>();
        for (String plugin : plugins) {
            Fault fault = random.nextInt(5) == 0
                    ? Fault.FAILS_THE_PROBE
                    : Fault.values()[random.nextInt(Fault.FAILS_THE_PROBE.ordinal())];
            // A first version is not proved, and a library has no code that could fail.
            boolean sound = random.nextInt(5) < 3
                    || !running.containsKey(plugin)
                    || (plugin.equals("lib") && fault != Fault.CORRUPT)
                    || (fault == Fault.HANGS && random.nextInt(4) > 0);
            versions.add(version(plugin, sound ? Fault.NONE : fault, 1 + random.nextInt(plugin.equals("lib") ? 3 : 2)));
        }
        return versions;
    }

    private boolean takeAStep() throws Exception {
        tryNewVersions(random.nextBoolean());
        int dice = random.nextInt(100);
        if (dice < 4 || step == 20) {
            return restart() || (step == 20 && switchTheLink(List.of()) && restart());
        }
        if (dice < 14 || folder.size() > 25) {
            return switchTheLink(newVersions());
        }
        if (dice < 32) {
            Version one = folder.get(random.nextInt(folder.size()));
            boolean all = one.plugin().matches("solo|lib") && random.nextBoolean();
            return remove(folder.stream()
                    .filter(other -> all ? other.plugin().equals(one.plugin()) : other == one)
                    .toList());
        }
        if (dice < 45) {
            return deploy(newVersions());
        }
        String plugin = PLUGINS.get(random.nextInt(PLUGINS.size()));
        if (dice < 57) {
            return rollBack(plugin);
        }
        if (dice < 60) {
            return removeByName(random.nextBoolean() ? "solo" : "lib");
        }
        return dice < 68 ? loseATrial(plugin) : add("add", newVersions());
    }

    private void tryNewVersions(boolean onTrial) throws ReflectiveOperationException {
        calls.served.configure(Map.of("swap.trial.percent", onTrial ? 30 : 0, "swap.trial.calls", 10));
    }

    private List<Version> folderWith(List<Version> added) {
        return Stream.concat(folder.stream(), added.stream()).toList();
    }

    /** Only a version that would otherwise take over by itself is sure to be put on trial. */
    private boolean loseATrial(String plugin) throws Exception {
        Version old = running.get(plugin);
        if (old == null || plugin.matches("lib|solo")) {
            return false;
        }
        Function<Fault, Version> next = fault -> new Version(plugin, numbers, step, fault, old.methods(), old.limit());
        numbers++;
        Map<String, Version> ifSound = new TreeMap<>(running);
        ifSound.put(plugin, next.apply(Fault.NONE));
        if (!FolderModel.outcome(running, folderWith(List.of(ifSound.get(plugin))))
                .equals(ifSound)) {
            return false;
        }
        tryNewVersions(true);
        boolean taken = add("lost trial", List.of(next.apply(Fault.FAILS_ITS_CALLS)));
        long failed = calls.failed.sumThenReset();
        assertTrue(!taken || (failed >= 3 && failed <= 20), () -> failed + " calls failed\n" + story());
        return taken;
    }

    private boolean deploy(List<Version> added) throws Exception {
        List<Map<String, Version>> granted = granted(added, folderWith(added));
        List<Path> uploads = new ArrayList<>();
        for (Version one : added) {
            uploads.add(Files.write(scratch.resolve(one.file()), jars.of(one)));
        }
        return request("deploy", uploads.toArray(Path[]::new), granted, folderWith(added));
    }

    /** What may run once a request is granted, and what then does; null if it is refused. It is judged beside what runs, even where that has lost its file. */
    private List<Map<String, Version>> granted(List<Version> wanted, List<Version> after) {
        List<Version> judged = new ArrayList<>(after);
        running.values().stream()
                .filter(one -> !after.contains(one)
                        && wanted.stream().noneMatch(other -> other.plugin().equals(one.plugin())))
                .forEach(judged::add);
        Map<String, Version> state = FolderModel.outcomeOfARequest(wanted, running, judged);
        if (!state.values().containsAll(wanted)) {
            return null;
        }
        // The jars that it frees may follow in a step of their own.
        Map<String, Version> alone = new TreeMap<>(running);
        wanted.forEach(one -> alone.put(one.plugin(), one));
        return List.of(alone, state);
    }

    private boolean rollBack(String plugin) throws Exception {
        Version old = before.get(plugin);
        if (old == null || old.limit() != running.get(plugin).limit()) {
            return false;
        }
        Version target = new Version(plugin, old.number(), step, old.fault(), old.methods(), old.limit());
        List<Version> newer = folder.stream()
                .filter(one ->
                        one.plugin().equals(plugin) && one.number() > old.number() && one.fault() != Fault.CORRUPT)
                // A probe's or a trial's verdict stands, and its jar goes on holding back those that came with it.
                .filter(one -> !Files.exists(link.resolve(one.file() + ".verdict")))
                .toList();
        List<Version> after = folderWith(List.of(target)).stream()
                .filter(one -> !one.equals(old) && !newer.contains(one))
                .toList();
        // The target takes the place of the running version at once, so a still older jar is no way back.
        List<Version> rivals = after.stream()
                .filter(one -> !one.plugin().equals(plugin) || one.number() >= old.number())
                .toList();
        List<Map<String, Version>> granted = granted(List.of(target), rivals);
        if (granted != null && !granted.get(0).equals(granted.get(1))) {
            // A rollback has no trial, and so is refused if it would bring in a jar that needs one.
            tryNewVersions(false);
        }
        return request("rollBack", plugin, granted, after)
                && (granted == null || shelved.addAll(newer) || newer.isEmpty());
    }

    private boolean removeByName(String plugin) throws Exception {
        return running.containsKey(plugin)
                && request(
                        "remove",
                        plugin,
                        plugin.equals("lib") ? null : List.of(running),
                        folder.stream()
                                .filter(one -> !one.plugin().equals(plugin))
                                .toList());
    }

    /** One that is refused must leave the files as they are. */
    private boolean request(String method, Object argument, List<Map<String, Version>> granted, List<Version> after)
            throws Exception {
        boolean taken = granted != null;
        return change(
                method + (taken ? " taken" : " refused"),
                taken ? granted : List.of(running),
                taken ? after : folder,
                List.of(),
                () -> {
                    Set<String> files = Set.of(link.toFile().list());
                    log.add(
                            argument instanceof Path[]
                                    ? after.subList(
                                                    folder.size() - (taken ? ((Path[]) argument).length : 0),
                                                    after.size())
                                            .toString()
                                    : argument.toString());
                    assertEquals(taken, calls.served.change(method, argument), this::story);
                    if (!taken) {
                        assertEquals(
                                new TreeSet<>(files),
                                new TreeSet<>(Set.of(link.toFile().list())),
                                this::story);
                    }
                });
    }

    private boolean add(String kind, List<Version> added) throws Exception {
        return change(kind, folderWith(added), added, () -> {
            for (Version one : added) {
                Files.write(link.resolve("." + one.file()), jars.of(one));
                if (random.nextInt(10) == 0) {
                    Files.write(link.resolve(one.file().replace(".jar", "-javadoc.jar")), emptyJar());
                }
            }
            for (Version one : added) {
                Files.move(link.resolve("." + one.file()), link.resolve(one.file()));
            }
        });
    }

    /** A release has the running versions of the plugins that it does not change. */
    private boolean switchTheLink(List<Version> added) throws Exception {
        Map<String, Version> release = new TreeMap<>(running);
        added.forEach(one -> release.put(one.plugin(), one));
        return change("link", List.copyOf(release.values()), added, () -> relink(release.values()));
    }

    private void relink(Collection<Version> release) throws IOException {
        Path next = Files.createTempDirectory(scratch, "release");
        Files.write(next.resolve(probe.file()), jars.of(probe));
        shelved.clear();
        for (Version one : release) {
            Files.write(next.resolve(one.file()), jars.of(one));
        }
        Files.write(next.resolve("marker" + ++markers + ".jar"), emptyJar());
        Files.move(Files.createSymbolicLink(scratch.resolve("next"), next), link, StandardCopyOption.ATOMIC_MOVE);
    }

    private static byte[] emptyJar() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        new JarOutputStream(bytes, new Manifest()).close();
        return bytes.toByteArray();
    }

    private boolean remove(List<Version> gone) throws Exception {
        return change(
                "delete", folder.stream().filter(one -> !gone.contains(one)).toList(), List.of(), () -> {
                    for (Version one : shelved) {
                        Files.deleteIfExists(link.resolve(one.file()));
                    }
                    for (Version one : gone) {
                        Files.delete(link.resolve(one.file()));
                    }
                    // Its removal tells when the grace of the others is over.
                    Files.delete(link.resolve("marker" + markers + ".jar"));
                    Files.write(link.resolve(".marker"), emptyJar());
                    Files.move(link.resolve(".marker"), link.resolve("marker" + ++markers + ".jar"));
                });
    }

    private boolean change(String kind, List<Version> after, List<Version> added, Executable change) throws Exception {
        return change(kind, List.of(running), after, added, change);
    }

    private boolean change(
            String kind, List<Map<String, Version>> firsts, List<Version> after, List<Version> added, Executable change)
            throws Exception {
        Map<String, Version> first = firsts.get(firsts.size() - 1);
        // A version that takes over frees the jars that a refused one of its plugin has held back.
        List<Map<String, Version>> path = new ArrayList<>(List.of(running, first));
        do {
            Map<String, Version> state = FolderModel.outcome(path.get(path.size() - 1), after);
            if (!isWhole(first) || !isWhole(state)) {
                return false;
            }
            path.add(state);
        } while (!path.get(path.size() - 1).equals(path.get(path.size() - 2)));
        Map<String, Version> next = path.get(path.size() - 1);
        log.add(kind + " "
                + (kind.equals("delete")
                        ? folder.stream().filter(one -> !after.contains(one)).toList()
                        : added) + " -> " + answersOf(next));
        calls.states.addAll(firsts);
        calls.states.addAll(path);
        int marker = markers;
        int told = calls.served.said.size();
        hasGaps = kind.equals("link")
                ? FolderModel.losesAHolder(running.values(), after)
                : hasGaps || FolderModel.losesAHolder(folder, after);
        folder = after;
        assertDoesNotThrow(change);
        List<String> awaited = new ArrayList<>(added.stream().map(Version::file).toList());
        if (markers != marker) {
            awaited.add("uninstalled marker" + marker + " ");
        }
        await(() -> awaited.stream()
                .allMatch(text ->
                        List.copyOf(calls.served.said).stream().skip(told).anyMatch(line -> line.contains(text))));
        for (int i = 1; i < path.size(); i++) {
            noteWhatRanBefore(path.get(i - 1), path.get(i));
        }
        arriveAt(next, kind);
        // A verdict has the running version written back.
        folder = folderWith(running.values().stream()
                .filter(one -> !folder.contains(one) && Files.exists(link.resolve(one.file())))
                .toList());
        return true;
    }

    private static boolean isWhole(Map<String, Version> state) {
        return state.keySet().containsAll(List.of("a", "b", "ref", "user"))
                && state.values().stream().anyMatch(Version::limit);
    }

    private void noteWhatRanBefore(Map<String, Version> state, Map<String, Version> next) {
        state.forEach((plugin, old) -> {
            int number = next.containsKey(plugin) ? next.get(plugin).number() : 0;
            if (number != old.number()) {
                before.compute(plugin, (any, earlier) -> number > old.number() ? old : null);
            }
        });
    }

    /** At the start an unsatisfied reference refuses nothing, and a jar that is not there neither runs nor tells what has moved. */
    private boolean restart() throws Exception {
        if (!folder.containsAll(running.values())
                || folder.stream().anyMatch(one -> one.fault() == Fault.UNSATISFIED)
                || (hasGaps && FolderModel.hasAMoveAndABadJar(folder))) {
            return false;
        }
        log.add("restart");
        before.clear();
        calls.restarting.writeLock().lock();
        try {
            calls.served.close();
            calls.served = new Served(runtime, scratch, scratch.resolve("config"), link);
            assertEquals(answersOf(running), withoutInstances(calls.round()), this::story);
        } finally {
            calls.restarting.writeLock().unlock();
        }
        instances = Map.of();
        arriveAt(running, "restart");
        return true;
    }

    private void arriveAt(Map<String, Version> next, String kind) throws Exception {
        await(() -> calls.served.versions().stream().noneMatch(version -> version.matches(".*: (on trial|pending)"))
                && answersOf(next).equals(withoutInstances(calls.round()))
                && Stream.of(link.toFile().list())
                        .noneMatch(name -> name.startsWith(".patchbay-") || name.endsWith(".trial")));
        calls.reached = calls.states.size() - 1;
        Map<String, String> now = new HashMap<>();
        calls.round().forEach(answer -> now.put(answer.split("@")[0], answer));
        // SCR restarts a component whose static reference is replaced.
        now.forEach((version, instance) -> assertTrue(
                version.matches(runtime.equals("plain") ? "solo.*" : "(solo|ref).*")
                        || instances.getOrDefault(version, instance).equals(instance),
                () -> version + " was restarted\n" + story()));
        instances = now;
        running = next;
        kinds.merge(kind, 1, Integer::sum);
    }

    private void await(Callable<Boolean> condition) throws Exception {
        long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(60);
        while (calls.faults.isEmpty() && !condition.call()) {
            assertTrue(System.nanoTime() < deadline, () -> "it runs " + calls.round() + "\n" + story());
            LockSupport.parkNanos(5_000_000);
        }
    }
}
