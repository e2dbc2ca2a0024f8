package dev.patchbay.harness;

import static java.util.Objects.requireNonNullElse;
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
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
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
    private final Set<String> faults = ConcurrentHashMap.newKeySet();
    private final LongAdder rounds = new LongAdder();
    private final Map<String, Integer> kinds = new TreeMap<>();
    private final ReadWriteLock restarting = new ReentrantReadWriteLock(true);
    private List<Version> folder = List.of();
    private Map<String, Version> running = Map.of();
    private Map<String, String> instances = Map.of();
    private String runtime;
    private ModelJars jars;
    private Path link;
    private int step;
    private int numbers;
    private int markers;

    /** The plugin that new versions give the check that moves. */
    private String limitIn = "a";

    private volatile Served served;

    /** What has run, and last what will. A round may see any from the one that ran when it began. */
    private final List<Map<String, Version>> states = Collections.synchronizedList(new ArrayList<>());

    private volatile int reached;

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
        states.add(running);
        relink(folder);
        served = new Served(runtime, scratch, scratch.resolve("config"), link);
        ExecutorService callers = Executors.newCachedThreadPool();
        try {
            callers.execute(this::load);
            callers.execute(this::load);
            for (step = 1; step <= STEPS; step++) {
                while (!takeAStep()) {
                    // That one would rightly have ended a check, or made no change.
                }
                assertEquals(Set.of(), faults, this::story);
            }
        } finally {
            callers.shutdownNow();
            callers.awaitTermination(1, TimeUnit.MINUTES);
            served.close();
        }
        assertEquals(Set.of(), faults, this::story);
        System.out.printf("%s: %d steps %s, %d rounds%n", runtime, STEPS, kinds, rounds.sum());
    }

    private String story() {
        List<String> said = List.copyOf(served.said);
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
            Fault fault = Fault.values()[random.nextInt(Fault.values().length)];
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
        List<Version> added = newVersions();
        return change("add", Stream.concat(folder.stream(), added.stream()).toList(), added, () -> {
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
                "remove", folder.stream().filter(one -> !gone.contains(one)).toList(), List.of(), () -> {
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
        // A version that takes over frees the jars that a refused one of its plugin has held back.
        List<Map<String, Version>> path = new ArrayList<>(List.of(running));
        for (Map<String, Version> state = running; path.size() == 1 || !state.equals(path.get(path.size() - 2)); ) {
            state = FolderModel.outcome(state, after);
            if (!state.keySet().containsAll(List.of("a", "b", "ref", "user"))
                    || state.values().stream().noneMatch(Version::limit)) {
                return false;
            }
            path.add(state);
        }
        Map<String, Version> next = path.get(path.size() - 1);
        log.add(kind + " "
                + (kind.equals("remove")
                        ? folder.stream().filter(one -> !after.contains(one)).toList()
                        : added) + " -> " + answersOf(next));
        states.addAll(path);
        int marker = markers;
        int before = served.said.size();
        folder = after;
        assertDoesNotThrow(change);
        List<String> awaited = new ArrayList<>(added.stream().map(Version::file).toList());
        if (markers != marker) {
            awaited.add("uninstalled marker" + marker + " ");
        }
        await(() -> awaited.stream()
                .allMatch(
                        text -> List.copyOf(served.said).stream().skip(before).anyMatch(line -> line.contains(text))));
        arriveAt(next, kind);
        return true;
    }

    /** At the start an unsatisfied reference refuses nothing, and a jar that is not there cannot run. */
    private boolean restart() throws Exception {
        if (!folder.containsAll(running.values())
                || folder.stream().anyMatch(one -> one.fault() == Fault.UNSATISFIED)) {
            return false;
        }
        log.add("restart");
        restarting.writeLock().lock();
        try {
            served.close();
            served = new Served(runtime, scratch, scratch.resolve("config"), link);
            assertEquals(answersOf(running), withoutInstances(round()), this::story);
        } finally {
            restarting.writeLock().unlock();
        }
        instances = Map.of();
        arriveAt(running, "restart");
        return true;
    }

    private void arriveAt(Map<String, Version> next, String kind) throws Exception {
        await(() -> answersOf(next).equals(withoutInstances(round())));
        reached = states.size() - 1;
        Map<String, String> now = new HashMap<>();
        round().forEach(answer -> now.put(answer.split("@")[0], answer));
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
        while (faults.isEmpty() && !condition.call()) {
            assertTrue(System.nanoTime() < deadline, () -> "it runs " + round() + "\n" + story());
            LockSupport.parkNanos(5_000_000);
        }
    }

    private List<String> round() {
        List<String> answers = new ArrayList<>();
        try {
            served.each(Supplier.class, check -> answers.add((String) check.get()));
        } catch (ReflectiveOperationException e) {
            faults.add(String.valueOf(requireNonNullElse(e.getCause(), e)));
        }
        return answers;
    }

    private static List<String> withoutInstances(List<String> answers) {
        return answers.stream()
                .map(answer -> answer.split("@")[0].replaceFirst("^limit.*", "limit"))
                .sorted()
                .toList();
    }

    private static List<String> answersOf(Map<String, Version> state) {
        Set<String> answers = new TreeSet<>(Set.of("limit"));
        for (Version one : state.values()) {
            if (!one.plugin().equals("lib")) {
                answers.add("%s:%07d".formatted(one.plugin(), one.number())
                        + (one.plugin().equals("user")
                                ? " lib:%07d".formatted(state.get("lib").number())
                                : ""));
            }
        }
        return List.copyOf(answers);
    }

    /** Each round must have every check once, and each from a version that the model has let run. */
    private void load() {
        while (!Thread.currentThread().isInterrupted()) {
            restarting.readLock().lock();
            try {
                int first = reached;
                List<String> seen = withoutInstances(round());
                List<List<String>> allowed = IntStream.range(first, states.size())
                        .mapToObj(i -> answersOf(states.get(i)))
                        .toList();
                if (!seen.stream().allMatch(answer -> allowed.stream().anyMatch(state -> state.contains(answer)))
                        || allowed.stream().noneMatch(state -> namesIn(state).equals(namesIn(seen)))) {
                    faults.add(seen + " is none of " + allowed);
                }
                rounds.increment();
            } finally {
                restarting.readLock().unlock();
            }
            LockSupport.parkNanos(300_000);
        }
    }

    private static List<String> namesIn(List<String> answers) {
        return answers.stream().map(answer -> answer.split(":")[0]).toList();
    }
}
