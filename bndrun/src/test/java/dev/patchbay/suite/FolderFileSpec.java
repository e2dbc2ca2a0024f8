package dev.patchbay.suite;

import static java.util.Objects.requireNonNullElse;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Patchbay;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.fixture.api.Work;
import dev.patchbay.validation.Validator;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.ref.WeakReference;
import java.net.URI;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The ways in which jars come into a folder and leave it. */
class FolderFileSpec extends Folders {
    private static Jar unnamed(int number) {
        return new Jar().fixture("puppet").puppet("job", Work.class, "tag=v" + number, "patchbay.key=x");
    }

    private void assertNoLossDuring(Executable change) {
        assertEquals(Map.of(), Load.during(1, change, List.of(() -> call("x"))).faults());
    }

    @Test
    void aNewNameReplacesTheOldInWhicheverOrderTheFilesComeAndGo() {
        bay.configure(Map.of("grace.millis", FOR_EVER));
        drop("alpha-1.0.jar", unnamed(1));
        assertNoLossDuring(() -> {
            assertEquals("updated to alpha 2.0.0, from alpha-2.0.jar.", drop("alpha-2.0.jar", unnamed(2)));
            Files.delete(PLUGINS.resolve("alpha-1.0.jar"));
            Files.delete(PLUGINS.resolve("alpha-2.0.jar"));
            drop("other.jar", new Jar().entry("a", ""));
            assertEquals(
                    "updated to alpha 10.0.0.RC1, from alpha-10.0-RC1.jar.", drop("alpha-10.0-RC1.jar", unnamed(3)));
        });
        assertEquals("v3", call("x"));
    }

    @Test
    void aNumberInANameIsNoVersionAndASnapshotComesBeforeItsRelease() {
        assertEquals(
                "installed iso-3166 1.0.0.SNAPSHOT, from iso-3166-1.0-SNAPSHOT.jar." + IDLE,
                drop("iso-3166-1.0-SNAPSHOT.jar", new Jar().entry("a", "")));
        assertEquals(
                "installed iso-8601 1.0.0, from iso-8601-1.0.jar." + IDLE,
                drop("iso-8601-1.0.jar", new Jar().entry("b", "")));
        assertEquals(
                "updated to iso-3166 1.0.0, from iso-3166-1.0.jar.",
                drop("iso-3166-1.0.jar", new Jar().entry("c", "")));
    }

    @Test
    void overwritingTheRunningJarWithAnOlderOneLeavesTheBestThatIsThere() {
        drop("a.jar", version(3));
        drop("b.jar", version(2));
        assertEquals(
                "updated to x 2.0.0, from b.jar.",
                saidOf("updated", () -> put("a.jar", version(1).bytes())));
    }

    @Test
    void aRenamedJarKeepsItsInstances() throws IOException {
        drop("a.jar", version(1));
        Object instance = work.key("x").call(Work::token);
        Files.move(PLUGINS.resolve("a.jar"), PLUGINS.resolve("b.jar"));
        drop("other.jar", new Jar().entry("a", ""));
        assertSame(instance, work.key("x").call(Work::token));
        assertEquals(
                "uninstalled x 1.0.0, since b.jar has gone.",
                saidOf("b.jar", () -> Files.delete(PLUGINS.resolve("b.jar"))));
        assertEquals(List.of(), work.key("x").providers());
    }

    @Test
    void ofTwoJarsWithOneNameTheNewerRunsAndTheOtherIsTheWayBack() {
        drop("b.jar", version(2));
        assertEquals(
                "a.jar is not used: b.jar is a newer version of x. Remove the one that you do not want.",
                drop("a.jar", version(1)));
        assertTrue(drop("b.jar", version(3, Jar.UNMET)).endsWith(STAYS));
        assertEquals("v2", call("x"));
        assertNoLossDuring(() -> saidOf("updated", () -> Files.delete(PLUGINS.resolve("b.jar"))));
        assertEquals("v1", call("x"));
    }

    @Test
    void aBadSuccessorKeepsTheOldVersionThoughItsFileGoes() {
        drop("alpha-1.jar", unnamed(1));
        saidOf("alpha-2.jar", () -> {
            put("alpha-2.jar", new byte[9]);
            Files.delete(PLUGINS.resolve("alpha-1.jar"));
        });
        assertEquals("v1", call("x"));
    }

    @Test
    void aJarThatIsHalfCopiedOrReplacedTwiceEndsAsTheLast() {
        drop("x.jar", version(1));
        assertNoLossDuring(() -> {
            byte[] bytes = version(2).bytes();
            try (OutputStream out = Files.newOutputStream(PLUGINS.resolve("x.jar"))) {
                saidOf("cut short", () -> out.write(bytes, 0, 1000));
                saidOf("updated to x 2", () -> out.write(bytes, 1000, bytes.length - 1000));
            }
            saidOf("updated to x 4", () -> {
                put("x.jar", version(3).bytes());
                put("x.jar", version(4).bytes());
            });
        });
        assertEquals("v4", call("x"));
    }

    @Test
    void aLinkIsFollowedWhenItsTargetOrItselfChanges() throws IOException {
        Path target = Files.write(folder.resolve("one"), version(1).bytes());
        saidOf("installed", () -> Files.createSymbolicLink(PLUGINS.resolve("x.jar"), target));
        saidOf("updated to x 2", () -> Files.write(target, version(2).bytes()));
        Path link = Files.createSymbolicLink(
                PLUGINS.resolve(".link"),
                Files.write(folder.resolve("two"), version(3).bytes()));
        saidOf("updated to x 3", () -> Files.move(link, PLUGINS.resolve("x.jar"), StandardCopyOption.ATOMIC_MOVE));
        assertEquals("v3", call("x"));
    }

    @Test
    void aFolderThatVanishesKeepsItsPluginsAndIsFollowedOnItsReturn() throws IOException {
        drop("x.jar", version(1));
        Path away = PLUGINS.resolveSibling("away");
        assertEquals(
                PLUGINS + " has gone, or cannot be read. Its plugins go on running until it is back.",
                saidOf("has gone", () -> Files.move(PLUGINS, away)));
        assertEquals("v1", call("x"));
        Files.write(away.resolve("x.jar"), version(2).bytes());
        saidOf("updated to x 2", () -> Files.move(away, PLUGINS));
    }

    @Test
    void anApplicationsOwnFolderIsReadyAtOnceAndLeavesNothingBehind() throws IOException {
        Files.write(
                folder.resolve("x.jar"),
                version(1)
                        .entry("lib/a.jar", Files.readAllBytes(library("failureaccess")))
                        .bytes());
        Set<Thread> threads = patchbayThreads();
        WeakReference<ClassLoader> loader;
        Path copy;
        try (Patchbay own =
                Patchbays.builder(FolderFileSpec.class).plugins(folder).open()) {
            loader = new WeakReference<>(
                    own.select(Work.class).key("x").call(Work::token).getClass().getClassLoader());
            copy = Path.of(URI.create(((URLClassLoader) loader.get()).getURLs()[0].toString()));
            loader.get().getResource("OSGI-INF/000.xml").openStream().close();
            assertEquals(List.of(), openFilesIn(folder));
        }
        assertFalse(Files.exists(copy.getParent()));
        assertTrue(threads.containsAll(patchbayThreads()));
        await(() -> usedMemory() > 0
                && loader.refersTo(null)
                && openFilesIn(copy.getParent()).isEmpty());
    }

    private static Set<Thread> patchbayThreads() {
        return Thread.getAllStackTraces().keySet().stream()
                .filter(thread -> thread.getName().equals("patchbay-folder"))
                .collect(Collectors.toSet());
    }

    private static List<String> openFilesIn(Path parent) {
        return Stream.of(requireNonNullElse(new File("/proc/self/fd").listFiles(), new File[0]))
                .map(file -> {
                    try {
                        return Files.readSymbolicLink(file.toPath()).toString();
                    } catch (IOException closedMeanwhile) {
                        return "";
                    }
                })
                .filter(name -> name.startsWith(parent.toString()))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({"dev.patchbay.fixture, true", "dev.patchbay.fix, false"})
    void aSharedPackageComesFromTheApplication(String shared, boolean expected) throws IOException {
        // Work is in no signature of Validator, so only sharing makes the two copies one.
        Files.write(
                folder.resolve("x.jar"),
                new Jar()
                        .fixture("api")
                        .fixture("puppet")
                        .puppet("job", Validator.class, "patchbay.key=x")
                        .bytes());
        try (Patchbay own = Patchbays.builder(FolderFileSpec.class)
                .plugins(folder)
                .share(shared)
                .open()) {
            boolean same = own.select(Validator.class).key("x").call(Work.class::isInstance);
            assertEquals(expected, same);
        }
    }

    @Test
    void aMissingFolderIsNamed() {
        Path none = folder.resolve("none");
        assertFails(
                IllegalArgumentException.class,
                "The plugins folder " + none + " is no readable folder. Make it, or name another.",
                () -> Patchbays.builder(FolderFileSpec.class).plugins(none).open());
    }
}
