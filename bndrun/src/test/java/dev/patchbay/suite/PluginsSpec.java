package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import dev.patchbay.Patchbay;
import dev.patchbay.Probe;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** An application that deploys, goes back and removes. */
class PluginsSpec extends Judging {
    private static final String UNCHANGED = ". Nothing has changed.";

    @Test
    void aRequestIsJudgedBesideALibraryWhoseRemovalIsNotYetProved() {
        IntFunction<Jar> user = number -> version(number)
                .fixture("sharing")
                .imports("dev.patchbay.fixture.shared")
                .component("user", "dev.patchbay.fixture.sharing.Sharing", Work.class.getName(), "patchbay.key=user");
        drop("library.jar", new Jar().fixture("shared"));
        drop("x-1.jar", user.apply(1));
        saidOf("library.jar", () -> Files.delete(PLUGINS.resolve("library.jar")));
        CountDownLatch proving = new CountDownLatch(1);
        CountDownLatch over = new CountDownLatch(1);
        Life.ON_ACTIVATION.set(properties -> {
            if ("v2".equals(properties.get("tag"))) {
                proving.countDown();
                await(over);
            }
        });
        try {
            put("x-2.jar", version(2).puppet("user", Work.class, "tag=user").bytes());
            await(proving);
            plugins.deploy(upload("x-3.jar", user.apply(3)));
        } finally {
            over.countDown();
        }
        assertEquals("v3, 0 running", call("x") + ", " + states("library"));
    }

    @Test
    void eachChangeIsMadeWhenItsMethodReturns() {
        deploy(1);
        assertEquals("v1", call("x"));
        deploy(2);
        assertEquals("v2", call("x"));
        assertEquals("2 running, 1 superseded", states("x"));
        assertEquals(
                work.key("x").providers(),
                plugins.list().stream()
                        .filter(plugin -> plugin.name().equals("x"))
                        .flatMap(plugin -> plugin.providers().stream())
                        .toList());
        plugins.rollBack("x");
        assertEquals("v1", call("x"));
        assertEquals("x-1.jar x-2.jar x-2.jar.verdict", added());
        assertText(
                "x is not rolled back: no version before 1.0.0 has run here or lies in the folder, or else it is turned down. Deploy the one that you want, or remove the plugin.",
                refusal(IllegalStateException.class, () -> plugins.rollBack("x")));
        plugins.deploy(PLUGINS.resolve("x-2.jar"));
        assertEquals("v2 x-1.jar x-2.jar", call("x") + " " + added());
        plugins.remove("x");
        assertEquals("", states("x") + added() + names(work.key("x")));
    }

    @Test
    void aRollbackWorksThoughTheEarlierFileWasOverwritten() {
        drop("x.jar", version(1));
        drop("x.jar", version(2));
        plugins.rollBack("x");
        assertEquals("v1 x-1.jar x.jar x.jar.verdict", call("x") + " " + added());
    }

    @Test
    void anOlderVersionCanBeDeployed() {
        deploy(2);
        deploy(1);
        assertEquals("v1: 1 running, 2 turned_down", call("x") + ": " + states("x"));
        plugins.rollBack("x");
        assertEquals("v2: 2 running, 1 turned_down", call("x") + ": " + states("x"));
    }

    @Test
    void aRollbackThatFailsChangesNothing() {
        deploy(1);
        deploy(2);
        reject("v1");
        assertText(
                "x is not rolled back to 1.0.0: job fails the probe check: java.lang.AssertionError: it says v1"
                        + UNCHANGED,
                refusal(IllegalStateException.class, () -> plugins.rollBack("x")));
        assertEquals("v2 x-1.jar x-2.jar", call("x") + " " + added());
    }

    @Test
    void badInputIsNamedAndChangesNothing() throws IOException {
        deploy(1);
        Path huge = folder.resolve("huge.jar");
        try (RandomAccessFile sparse = new RandomAccessFile(huge.toFile(), "rw")) {
            sparse.setLength(3L << 30);
        }
        Path corrupt = Files.writeString(folder.resolve("corrupt.jar"), "oops");
        Path other = upload("y.jar", Jar.bundle("y", 1).puppet("other", Work.class, "tag=y", "patchbay.key=y"));
        Stream<List<Path>> inputs = Stream.of(
                List.of(folder.resolve("absent.jar")),
                List.of(other, corrupt),
                List.of(huge),
                List.of(upload("x-2.jar", version(2)), upload("x-3.jar", version(3))),
                List.of(other, upload("x-4.jar", version(4, "fails=yes"))),
                List.of(upload("upload.tmp", new Jar().entry("a", ""))));
        assertText(
                """
                absent.jar is not deployed: there is no such file as absent.jar: check the name, or mend the link. Nothing has changed.
                corrupt.jar is not deployed: it is cut short or corrupt: copy it again. Nothing has changed.
                huge.jar is not deployed: it unpacks to more than the limit of 1 GiB: take out what the plugin does not need. Nothing has changed.
                x-3.jar is not deployed: it and x-2.jar are both versions of x. Deploy one of them.
                x-4.jar is not deployed: job failed to activate: java.lang.IllegalStateException: the database is down. If it cannot run beside its old version, name x in the setting exclusive. Nothing has changed.
                upload.tmp is not deployed: its manifest does not give its name and version, and its file is not named like a jar: store it under its own name, such as tax-1.0.jar. Nothing has changed.
                """,
                inputs.map(jars -> refusal(
                                IllegalArgumentException.class, () -> plugins.deploy(jars.toArray(Path[]::new))))
                        .collect(Collectors.joining("\n")));
        assertEquals("job v1 x-1.jar", names(work) + " " + call("x") + " " + added());
        assertTrue(refusal(IllegalArgumentException.class, () -> plugins.remove("xx"))
                .startsWith("No plugin is called \"xx\"."));
    }

    @Test
    void aFolderThatCannotBeWrittenLeavesTheOldVersionRunning() throws IOException {
        deploy(1);
        // Whoever runs the tests may be allowed to write anywhere, so the folder goes away at the last moment.
        Path aside = PLUGINS.resolveSibling("aside");
        add(Probe.class, "check", new Check(answer -> assertDoesNotThrow(() -> Files.move(PLUGINS, aside))));
        String message;
        try {
            message = refusal(IllegalStateException.class, () -> deploy(2));
            assertThrows(IllegalStateException.class, () -> plugins.remove("x"));
        } finally {
            Files.move(aside, PLUGINS);
        }
        assertTrue(
                message.matches(
                        "x-2.jar is not deployed: .* cannot be written .*: give this process the right to write there, and room"
                                + UNCHANGED),
                message);
        assertEquals("v1 x-1.jar", call("x") + " " + added());
    }

    @Test
    void noNameFromOutsideLeavesTheFolder() {
        plugins.deploy(upload("..jar", version(1).header("Bundle-SymbolicName", "..")));
        assertEquals("v1 _.-1.jar", call("x") + " " + added());
    }

    @Test
    void theSettingDisabledTakesAPluginsName() {
        deploy(1);
        bay.configure(Map.of("disabled", "x"));
        assertEquals("1 disabled", states("x") + names(work.key("x")));
        bay.configure(Map.of());
        assertEquals("1 running v1", states("x") + " " + call("x"));
    }

    @Test
    void aPluginHasItInjectedAndCanReplaceItselfFromInsideACall() {
        IntFunction<Path> admin = number -> upload(
                "admin.jar",
                Jar.bundle("admin", number)
                        .fixture("probing")
                        .component(
                                "admin",
                                "dev.patchbay.fixture.probing.Admin",
                                Work.class.getName(),
                                "patchbay.key=admin",
                                "<reference name='plugins' field='plugins' interface='dev.patchbay.Plugins'/>"));
        plugins.deploy(admin.apply(1));
        assertEquals(
                "[1.0.0]",
                work.key("admin")
                        .call(one -> one.perform(() -> {
                            deploy(1);
                            plugins.deploy(admin.apply(2));
                        })));
        assertEquals("2 running", states("admin"));
        work.key("admin").run(one -> one.perform(() -> plugins.remove("admin")));
        assertEquals("x-1.jar", added());
    }

    @Test
    void codeThatADeploymentWaitsForIsToldNotToChangePlugins() {
        deploy(1);
        Life.ON_ACTIVATION.set(properties -> plugins.remove("x"));
        String message = refusal(IllegalArgumentException.class, () -> deploy(2));
        Life.ON_ACTIVATION.set(Life.FAIL_IF_TOLD);
        assertTrue(message.contains("Plugins cannot be changed by code that a deployment is waiting for"), message);
        assertEquals("v1", call("x"));
    }

    @Test
    void callersOnSeveralThreadsTakeTurns() {
        deploy(1);
        List<CompletableFuture<String>> callers = IntStream.range(2, 8)
                .mapToObj(number -> inThread("deployer", () -> {
                    plugins.deploy(upload(
                            "y" + number + ".jar",
                            Jar.bundle("y" + number, 1)
                                    .puppet("y" + number, Work.class, "tag=y", "patchbay.key=y" + number)));
                    deploy(number);
                    plugins.remove("y" + number);
                    return call("x");
                }))
                .toList();
        callers.forEach(caller -> assertTrue(caller.join().matches("v[2-7]")));
        assertTrue(states("x").startsWith(call("x").substring(1) + " running"), states("x"));
        assertEquals("job", names(work));
    }

    @Test
    void withoutAFolderItSaysHowToGetOne() {
        assumeFalse(inFramework());
        try (Patchbay bare = Patchbays.builder(Patchbay.class).open()) {
            assertEquals(List.of(), bare.plugins().list());
            assertTrue(refusal(IllegalStateException.class, () -> bare.plugins().remove("x"))
                    .startsWith("This Patchbay has no plugins folder. Give it one: "));
        }
    }

    @Test
    void aMandatoryReferenceIsNeitherLeftUnmetNorBroken() {
        Path user = upload("y.jar", Jar.bundle("y", 1).puppet("other", Work.class, "patchbay.key=y", Jar.boundTo("x")));
        assertTrue(refusal(IllegalArgumentException.class, () -> plugins.deploy(user))
                .startsWith("y.jar is not deployed: other would not run: "));
        plugins.deploy(user, upload("x-1.jar", version(1)));
        assertText(
                "x is not removed: it has what other of y 1.0.0 refers to, a provider of Work: remove that plugin first"
                        + UNCHANGED,
                refusal(IllegalStateException.class, () -> plugins.remove("x")));
        plugins.remove("y");
        plugins.remove("x");
    }

    @Test
    void whatIsCopiedInByHandIsNeitherOverwrittenNorMissed() throws IOException {
        deploy(1);
        byte[] byHand = version(2, "by=hand").bytes();
        AtomicBoolean first = new AtomicBoolean(true);
        Life.ON_ACTIVATION.set(properties -> {
            if (first.getAndSet(false)) {
                put("x-2.jar", byHand);
                await(() -> states("x").contains("2 "));
            }
        });
        assertText(
                "x-2.jar is not deployed: somebody else has just changed x-2.jar: try again" + UNCHANGED,
                refusal(IllegalStateException.class, () -> deploy(2)));
        assertEquals(-1, Arrays.mismatch(byHand, Files.readAllBytes(PLUGINS.resolve("x-2.jar"))));
        put("x-3.jar", version(3).bytes());
        plugins.remove("x");
        assertEquals("", added());
    }

    @Test
    void aRollbackTurnsDownAVersionWhoseFileIsBeingWrittenAnew() throws IOException {
        deploy(1);
        deploy(2);
        byte[] whole = Files.readAllBytes(PLUGINS.resolve("x-2.jar"));
        put("x-2.jar", Arrays.copyOf(whole, 100));
        plugins.rollBack("x");
        put("x-2.jar", whole);
        awaitStates("1 running, 2 turned_down");
    }

    @Test
    void aVerdictOnTheOnlyVersionIsToldOf() {
        deploy(1);
        assertText(
                "x-1.jar is turned down, and runs only until the next start, since no other version is there: add one, or remove the plugin.",
                saidOf("turned down", () -> Files.createFile(PLUGINS.resolve("x-1.jar.verdict"))));
    }
}
