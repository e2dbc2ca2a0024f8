package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Lease;
import dev.patchbay.NoProviderException;
import dev.patchbay.Selection;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Work;
import java.io.File;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceListener;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.service.FindHook;
import org.osgi.framework.startlevel.BundleStartLevel;
import org.osgi.service.cm.Configuration;

/** {@code patchbay:swap} of a bundle that somebody else has installed, and others' hooks. */
class BundleSwapSpec extends Swaps {
    private final Selection<Work> x = work.key("x");

    private String swap(String... words) throws Exception {
        ServiceReference<?> reference =
                bundles.context.getAllServiceReferences(null, "(osgi.command.function=swap)")[0];
        Object commands = bundles.context.getService(reference);
        try {
            return (String) commands.getClass()
                    .getMethod(
                            "swap",
                            Collections.nCopies(words.length, String.class).toArray(Class<?>[]::new))
                    .invoke(commands, (Object[]) words);
        } catch (InvocationTargetException e) {
            return e.getCause().getMessage();
        } finally {
            bundles.context.ungetService(reference);
        }
    }

    private String swap(Jar jar, String... more) throws Exception {
        Path file = Files.write(folder.resolve("next.jar"), jar.bytes());
        return brief(swap(Stream.concat(Stream.of(file.toString()), Stream.of(more))
                        .toArray(String[]::new)))
                .replace(folder + File.separator, "");
    }

    private String answer() {
        return x.call(one -> one.perform(PAUSE));
    }

    private List<Bundle> namesakes() {
        return Stream.of(bundles.context.getBundles())
                .filter(bundle -> "x".equals(bundle.getSymbolicName()))
                .toList();
    }

    @AfterEach
    void awaitTheDrains() {
        Folders.awaitTheDrains();
    }

    @Test
    void itStaysTheSameBundleAndLosesNoCall() throws Exception {
        Bundle bundle = bundles.start(Folders.version(1).header("Bundle-ActivationPolicy", "lazy"));
        bundle.start(Bundle.START_ACTIVATION_POLICY);
        bundles.start(
                Jar.bundle("user", 1).puppet("user", Work.class, "tag=user", "patchbay.key=user", Jar.boundTo("x")));
        AtomicInteger number = new AtomicInteger(1);
        Load.Tally tally = Load.during(
                5,
                () -> assertEquals(
                        "updated to x " + number.incrementAndGet() + ".0.0, from next.jar.",
                        swap(Folders.version(number.get()))),
                List.of(
                        () -> assertTrue(answer().startsWith("v")),
                        () -> assertEquals("user", work.key("user").call(one -> one.perform(PAUSE)))));
        assertEquals(Map.of(), tally.faults());
        await(() -> namesakes().equals(List.of(bundle)));
        BundleStartLevel level = bundle.adapt(BundleStartLevel.class);
        assertEquals(
                "v6 6.0.0 true true",
                answer() + " " + bundle.getVersion() + " " + level.isPersistentlyStarted() + " "
                        + level.isActivationPolicyUsed());
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }

    @Test
    void itsDataAreaLasts() throws Exception {
        IntFunction<Jar> ledger = number -> Jar.bundle("x", number)
                .imports("org.osgi.framework")
                .fixture("keeping")
                .component("ledger", "dev.patchbay.fixture.keeping.Ledger", Work.class.getName(), "patchbay.key=x");
        bundles.start(Folders.version(1));
        swap(ledger.apply(2));
        swap(ledger.apply(3));
        assertEquals("v2 v3", answer());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aManagedServiceNeverServesOnItsDefaults(boolean bound) throws Exception {
        IntFunction<Jar> managed = number -> Jar.bundle("x", number)
                .imports("org.osgi.framework,org.osgi.service.cm")
                .fixture("managed")
                .header("Bundle-Activator", "dev.patchbay.fixture.managed.Managed");
        Bundle bundle = bundles.start(managed.apply(1));
        Configuration configuration = bundles.configuration("managed");
        configuration.setBundleLocation(bound ? bundle.getLocation() : "?");
        configuration.update(FrameworkUtil.asDictionary(Map.of("answer", "production")));
        await(() -> answer().equals("production"));
        try {
            Load.Tally tally = Load.during(
                    2,
                    () -> assertTrue(swap(managed.apply(bundle.getVersion().getMajor() + 1))
                            .startsWith("updated")),
                    List.of(() -> assertEquals("production", answer())));
            assertEquals(Map.of(), tally.faults());
        } finally {
            configuration.delete();
        }
    }

    @Test
    void thoseWhoUseTheRegistryNeverSeeAVersionThatIsRefused() throws Exception {
        bundles.start(Folders.version(1));
        List<Object> heard = new CopyOnWriteArrayList<>();
        ServiceListener listener = event -> heard.add(
                event.getType() == ServiceEvent.REGISTERED
                        ? event.getServiceReference().getProperty("tag")
                        : "gone");
        bundles.context.addServiceListener(listener, "(patchbay.key=x)");
        assertTrue(swap(Folders.version(2, "fails=yes")).contains("is not used"));
        swap(Folders.version(3));
        bundles.context.removeServiceListener(listener);
        assertEquals(
                List.of("v3"), heard.stream().filter(tag -> !tag.equals("gone")).toList());
    }

    @Test
    void theStandInGoesOnServingIfTheWayBackFails() throws Exception {
        Bundle bundle = bundles.start(Folders.version(1));
        AtomicInteger starts = new AtomicInteger();
        Life.ON_ACTIVATION.set(properties -> {
            if (starts.incrementAndGet() == 2) {
                throw new IllegalStateException("not twice");
            }
        });
        String said = swap(Folders.version(2));
        assertTrue(said.matches("(?s)updated to x 2.*has not moved into bundle .*not twice.*goes on serving.*"), said);
        assertEquals("v2 1.0.0", answer() + " " + bundle.getVersion());
        swap(Folders.version(3));
        await(() -> namesakes().equals(List.of(bundle)));
        assertEquals("v3 3.0.0", answer() + " " + bundle.getVersion());
    }

    @ParameterizedTest
    @ValueSource(strings = {"nothing", "update", "stop", "uninstall"})
    void whatIsDoneToItWhileTheOldVersionDrainsHasTheLastWord(String deed) throws Exception {
        Bundle bundle = bundles.start(Folders.version(1));
        bay.configure(Map.of("drain.millis", 100));
        try (Lease<Work> held = x.lease()) {
            assertTrue(swap(Folders.version(2)).contains("It serves from a stand-in"));
            assertEquals(bundle, bundles.context.getAllServiceReferences(null, "(patchbay.key=x)")[0].getBundle());
            switch (deed) {
                case "update" -> bundle.update(Folders.version(3).stream());
                case "stop" -> bundle.stop();
                case "uninstall" -> bundle.uninstall();
                default -> assertEquals("v2", answer());
            }
        }
        String expected = Map.of(
                        "nothing", "[2 active] job", "update", "[3 active] job", "stop", "[2] ", "uninstall", "[] ")
                .get(deed);
        await(() -> expected.equals(namesakes().stream()
                                .map(one -> one.getVersion().getMajor()
                                        + (one.getState() == Bundle.ACTIVE ? " active" : ""))
                                .toList()
                        + " " + names(x))
                && (deed.equals("uninstall") || namesakes().equals(List.of(bundle))));
    }

    @Test
    void aStopEndsATrial() throws Exception {
        Bundle bundle = bundles.start(Folders.version(1));
        bay.configure(Map.of("swap.trial.percent", 50));
        swap(Folders.version(2));
        bundle.stop();
        await(() -> namesakes().equals(List.of(bundle)));
        assertEquals("1.0.0", bundle.getVersion() + names(x));
    }

    @Test
    void aTrialEndsInTheSameBundle() throws Exception {
        Bundle bundle = bundles.start(Folders.version(1));
        bay.configure(Map.of("swap.trial.percent", 50, "swap.trial.calls", 20));
        assertTrue(swap(Folders.version(2)).contains("on trial"));
        await(() -> answer().equals("v2") && namesakes().equals(List.of(bundle)));
        assertEquals(2, bundle.getVersion().getMajor());
    }

    @Test
    void ofSeveralNamesakesItTakesTheOneOfItsMajorVersionOrAsks() throws Exception {
        Bundle first = bundles.start(Folders.version(1));
        Bundle second = bundles.start(Folders.version(2));
        swap(Folders.version(1).header("Bundle-Version", "1.1"));
        assertEquals("1.1.0 2.0.0", first.getVersion() + " " + second.getVersion());
        assertText(
                "next.jar is not used: several bundles are called x: %d is 1.1.0, %d is 2.0.0. Give the id of the one to replace after the jar."
                        .formatted(first.getBundleId(), second.getBundleId()),
                swap(Folders.version(3)));
        swap(Folders.version(3), "" + second.getBundleId());
        assertEquals("1.1.0 3.0.0", first.getVersion() + " " + second.getVersion());
    }

    @Test
    void aLibraryThatIsNotStartedIsUpdatedAndStaysSo() throws Exception {
        IntFunction<Jar> library = number ->
                Jar.bundle("x", number).fixture("shared").header("Export-Package", "dev.patchbay.fixture.shared");
        Bundle bundle = bundles.start(library.apply(1));
        bundle.stop();
        swap(library.apply(2));
        assertEquals(List.of(bundle), namesakes());
        assertEquals(List.of(2, Bundle.RESOLVED), List.of(bundle.getVersion().getMajor(), bundle.getState()));
    }

    @Test
    void itTakesAnyUrlThatTheFrameworkCanOpen() throws Exception {
        bundles.start(Folders.version(1));
        Path outer = Files.write(
                folder.resolve("outer.jar"),
                new Jar().entry("x.jar", Folders.version(2).bytes()).bytes());
        String url = "jar:" + outer.toUri() + "!/x.jar";
        assertEquals("updated to x 2.0.0, from " + url + ".", swap(url));
        assertTrue(swap("nothing:x").startsWith("nothing:x is not used: it cannot be fetched"));
        assertEquals("v2", answer());
    }

    @Test
    void whatAFindHookHidesFromABundleIsHiddenFromItsPatchbay() throws Exception {
        Bundle bundle = bundles.start(Folders.version(1));
        assertEquals("v1", answer());
        ServiceRegistration<?> hook = bundles.context.registerService(
                FindHook.class,
                (finder, name, filter, all, found) ->
                        found.removeIf(service -> finder == bundles.context && service.getBundle() == bundle),
                null);
        try {
            assertThrows(NoProviderException.class, this::answer);
        } finally {
            hook.unregister();
        }
        assertEquals("v1", answer());
    }

    @Test
    void explainGivesAWinnerForEachCopyOfAnInterface() throws Exception {
        bundles.start(Folders.version(1));
        bundles.start("own-copy");
        ServiceReference<?> reference =
                bundles.context.getAllServiceReferences(null, "(osgi.command.function=swap)")[0];
        Object commands = bundles.context.getService(reference);
        String text = (String) commands.getClass()
                .getMethod("explain", String.class, String[].class)
                .invoke(commands, "\0", new String[] {Work.class.getName()});
        assertEquals(
                List.of(
                        "For callers that take the interface from fixture.api 1.0.0:",
                        "For callers that take the interface from fixture.copy 1.0.0:"),
                text.lines().filter(line -> line.startsWith("For ")).sorted().toList(),
                text);
    }
}
