package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import dev.patchbay.validation.Validator;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What a new version must show, and what it sees meanwhile. FolderModelIT draws the commoner faults. */
class FolderProofSpec extends Folders {
    private static final String SHARING = "dev.patchbay.fixture.sharing.Sharing";

    private static Jar with(Jar jar, String name, String... parts) {
        return jar.puppet(
                name,
                Work.class,
                Stream.concat(Stream.of("tag=" + name, "patchbay.key=" + name), Stream.of(parts))
                        .toArray(String[]::new));
    }

    @Test
    void providersThatAreOffNeedNotStart() {
        bay.configure(Map.of("disabled", "disabled"));
        drop("x.jar", version(1));
        Jar next = with(version(2), "disabled", "fails=yes");
        with(next, "foreign", "fails=yes", "patchbay.profile=ch");
        with(next, "unconfigured", "fails=yes", Jar.UNCONFIGURED);
        assertEquals("updated to x 2.0.0, from x.jar.", drop("x.jar", next));
    }

    @Test
    void aProviderThatNeverWorkedHoldsUpNoOtherAndNoPredecessorIsCreated() {
        drop("x.jar", with(version(1), "broken", "fails=yes"));
        assertThrows(NoProviderException.class, () -> call("broken"));
        List<Object> created = new CopyOnWriteArrayList<>();
        Life.ON_ACTIVATION.set(Life.FAIL_IF_TOLD.andThen(properties -> created.add(properties.get("tag"))));
        assertEquals("updated to x 2.0.0, from x.jar.", drop("x.jar", with(version(2), "broken", "fails=yes")));
        assertEquals(List.of("v2"), created);
    }

    @Test
    void droppedProvidersAreNamedAndTheLastMayNotGoUnconfigured() {
        drop("x.jar", with(version(1), "extra"));
        assertEquals("updated to x 2.0.0, from x.jar. It drops extra.", drop("x.jar", version(2)));
        assertEquals(
                "x.jar is not used: renamed would not run: it needs a configuration: add renamed.cfg" + STAYS,
                drop("x.jar", with(Jar.bundle("x", 3), "renamed", Jar.UNCONFIGURED)));
    }

    @Test
    void aProviderThatLosesAServiceOrIsSwitchedOffIsDroppedToo() {
        String both = "<service><provide interface='%s'/><provide interface='%s'/></service>"
                .formatted(Work.class.getName(), Validator.class.getName());
        drop("x.jar", with(with(with(version(1), "two", both), "off"), "foreign"));
        assertEquals(
                "updated to x 2.0.0, from x.jar. It drops foreign, off, two as dev.patchbay.validation.Validator.",
                drop(
                        "x.jar",
                        with(
                                with(with(version(2), "two"), "off", "enabled='false'"),
                                "foreign",
                                "patchbay.profile=dev")));
        for (String part : List.of("enabled='false'", "patchbay.profile=dev")) {
            assertEquals(
                    "x.jar is not used: job would not run: it is disabled or out of profile, and the plugin would be left with no provider."
                            + " To end them, remove the plugin first" + STAYS,
                    drop("x.jar", version(3, part)));
        }
    }

    @Test
    void aStartPassesOverAVersionThatIsSwitchedOffAndSaysWhatRunsInItsPlace() throws IOException {
        Files.write(folder.resolve("a.jar"), version(1).bytes());
        Files.write(folder.resolve("b.jar"), version(2, "patchbay.profile=dev").bytes());
        Files.write(
                folder.resolve("c.jar"), with(version(3), "fraud", "fails=yes").bytes());
        try (Patchbay own = Patchbays.builder(FolderProofSpec.class)
                .plugins(folder)
                .settings(Map.of("grace.millis", 0))
                .open()) {
            assertEquals("v1", own.select(Work.class).key("x").call(one -> one.perform(PAUSE)));
            assertTrue(
                    warnings.stream().anyMatch(line -> line.endsWith("a.jar runs in its place, without fraud.")),
                    warnings::toString);
        }
    }

    @Test
    void aProviderThatAnotherPluginRefersToIsNotDropped() {
        drop("x.jar", with(version(1), "rates"));
        drop("y.jar", with(Jar.bundle("y", 1), "fee", Jar.boundTo("rates")));
        assertEquals(
                "x.jar is not used: it drops what fee of y 1.0.0 refers to, a provider of Work: deploy or remove that plugin with it"
                        + STAYS,
                drop("x.jar", version(2)));
        assertEquals("fee", call("fee"));
    }

    @Test
    void aNewPluginThatWouldOverrideAProviderIsProved() {
        drop("x.jar", version(1));
        assertEquals(
                "y.jar is not used: job failed to activate: java.lang.IllegalStateException: the database is down.",
                drop("y.jar", version(2, "fails=yes").header("Bundle-SymbolicName", "y")));
    }

    @Test
    void aNewcomerTakesNoClassAwayFromItsLender() {
        drop("z.jar", with(new Jar().fixture("shared").fixture("puppet"), "lender"));
        drop(
                "user.jar",
                new Jar().fixture("sharing").component("front", SHARING, Work.class.getName(), "patchbay.key=front"));
        Object instance = work.key("front").call(Work::token);
        drop("a.jar", new Jar().fixture("shared"));
        assertSame(instance, work.key("front").call(Work::token));
    }

    @Test
    void aFragmentAndItsHostAreUpdatedAndProved() {
        assumeTrue(inFramework());
        IntFunction<Jar> fragment = number -> new Jar()
                .header("Bundle-ManifestVersion", "2")
                .header("Bundle-SymbolicName", "part")
                .header("Bundle-Version", "" + number)
                .header("Fragment-Host", "x")
                .entry("part.txt", "part " + number);
        IntFunction<Jar> host = number ->
                version(number).fixture("needy").entry("META-INF/services/" + Work.class.getName(), NEEDY + "Loading");
        drop("part-1.jar", fragment.apply(1));
        drop("x.jar", host.apply(1));
        assertEquals("updated to x 2.0.0, from x.jar.", drop("x.jar", host.apply(2)));
        assertEquals("updated to part 2.0.0, from part-2.jar.", drop("part-2.jar", fragment.apply(2)));
        assertTrue(drop("part-3.jar", fragment.apply(3).imports("absent")).endsWith(STAYS));
        assertEquals(
                "part 2",
                work.key("codecs")
                        .call(one -> assertDoesNotThrow(() -> new String(
                                one.getClass().getResourceAsStream("/part.txt").readAllBytes(), UTF_8))));
    }

    @Test
    void aServiceThatCodeRegisteredMustComeAgainThoughLate() {
        bay.configure(Map.of("grace.millis", FOR_EVER));
        drop("x.jar", version(1, "registers=extra", Jar.PATCHBAY));
        call("x");
        assertEquals(
                "updated to x 2.0.0, from x.jar.",
                drop("x.jar", version(2, "registers=extra", "later=yes", Jar.PATCHBAY)));
        assertEquals("v2", call("extra"));
        bay.configure(Map.of("grace.millis", 200));
        assertEquals(
                "x.jar is not used: Lambda would not run: its class is still there, and the new version has not registered it"
                        + STAYS,
                drop("x.jar", version(3)));
    }

    @Test
    void aVersionSeesItsOwnProvidersWhileItIsStagedAndWhileItDrains() {
        IntFunction<Jar> pair = number -> version(number, Jar.PATCHBAY, "selects=inner", "reads=inner")
                .puppet("inner", Work.class, "tag=inner" + number, "patchbay.key=inner");
        drop("x.jar", pair.apply(1));
        assertEquals(
                "v1<inner1>inner1",
                work.key("x")
                        .call(one -> one.perform(() -> {
                            drop("x.jar", pair.apply(2));
                            assertEquals(
                                    "v2<inner2>inner2",
                                    inThread("other", () -> call("x")).join());
                        })));
    }

    @Test
    void aPluginIsLoadedAnewWhenItsLibraryComesOrChangesAndKeepsItFromGoing() {
        IntFunction<Jar> library = number -> new Jar().fixture("shared").entry("version", "" + number);
        drop(
                "user.jar",
                new Jar()
                        .fixture("sharing")
                        .component("front", SHARING, Work.class.getName(), "patchbay.key=front", Jar.PATCHBAY)
                        .component("back", SHARING, "dev.patchbay.fixture.shared.Shared"));
        assertThrows(NoProviderException.class, () -> call("front"));
        saidOf("reloaded user", () -> put("library.jar", library.apply(1).bytes()));
        assertEquals(
                "shared",
                work.key("front")
                        .call(one -> one.perform(() -> saidOf(
                                "reloaded user",
                                () -> put("library.jar", library.apply(2).bytes())))));
        assertEquals(
                "library 0.0.0 goes on running, though library.jar has gone: without it, user 0.0.0 would not work: its service Shared"
                        + " is not there: if that is your application's, check or run it with the jar that has it.",
                saidOf("library.jar", () -> Files.delete(PLUGINS.resolve("library.jar"))));
        assertEquals("shared", call("front"));
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }

    @Test
    void aRoundStaysOnTheOldVersionsOfPluginsThatChangeTogether() {
        drop("x.jar", version(1));
        IntFunction<Jar> later =
                number -> Jar.bundle("y", number).puppet("later", Work.class, "tag=y" + number, "patchbay.key=x");
        drop("y.jar", later.apply(1));
        List<String> seen = new ArrayList<>();
        work.key("x")
                .each(one -> seen.add(one.perform(() -> {
                    if (seen.isEmpty()) {
                        saidOf("updated to y", () -> {
                            byte[] y = later.apply(2).bytes();
                            put("x.jar", version(2).bytes());
                            put("y.jar", y);
                        });
                    }
                })));
        assertEquals(List.of("v1", "y1"), seen);
    }

    @Test
    void twoPluginsWithOneClassBothCountUnlessTheirKeysAreTheSame() {
        drop("acme.jar", Jar.bundle("acme", 1).puppet("job", Work.class, "tag=acme", "patchbay.key=x"));
        drop("globex.jar", Jar.bundle("globex", 1).puppet("job", Work.class, "tag=globex", "patchbay.key=y"));
        assertEquals(List.of("acme", "globex"), List.of(call("x"), call("y")));
        drop("initech.jar", Jar.bundle("initech", 2).puppet("job", Work.class, "tag=initech", "patchbay.key=x"));
        assertEquals(
                "job is in both initech 2.0.0 and acme 1.0.0, with the same keys and types, so only the first runs. Give one another"
                        + " class name or key, or remove one.",
                saidOf("in both", () -> assertEquals(1, work.key("x").each(one -> one.perform(PAUSE)))));
    }
}
