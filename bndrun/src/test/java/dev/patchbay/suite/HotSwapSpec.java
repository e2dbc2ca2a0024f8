package dev.patchbay.suite;

import static java.util.Objects.requireNonNullElse;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Lease;
import dev.patchbay.Selection;
import dev.patchbay.event.Events;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.fixture.api.Parcel;
import dev.patchbay.fixture.api.Sizer;
import dev.patchbay.fixture.api.Work;
import dev.patchbay.validation.Validation;
import java.io.File;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.ForkJoinPool;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;
import org.osgi.service.component.annotations.ReferenceCardinality;
import org.osgi.service.component.annotations.ReferencePolicy;
import org.osgi.service.component.annotations.ReferencePolicyOption;

/** Bundles that come, change and go. */
class HotSwapSpec extends Swaps {

    /** The usual way without Patchbay, for comparison. */
    @Component(service = BareConsumer.class)
    public static class BareConsumer {
        @Reference(
                policy = ReferencePolicy.DYNAMIC,
                policyOption = ReferencePolicyOption.GREEDY,
                cardinality = ReferenceCardinality.OPTIONAL)
        volatile Work work;
    }

    private void assertNoLoss(String what, Load.Tally tally) {
        report(what, tally);
        assertEquals(Map.of(), tally.faults());
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
        assertEquals(List.of(), warnings);
    }

    private static void report(String what, Load.Tally tally) {
        System.out.printf(
                "%s, %s: %d updates, %d calls, %d failed or slipped, %d on a deactivated component%n",
                System.getProperty("test.runtime"),
                what,
                BundleChanges.UPDATES,
                tally.calls(),
                tally.faults().values().stream().mapToLong(Long::longValue).sum(),
                Life.CALLS_ON_THE_DEAD.get());
    }

    @Test
    void noWayOfCallingLosesACall() throws Exception {
        Work proxy = work.proxy();
        assertNoLoss(
                "Patchbay",
                bundles.underLoad(
                        bundles.start("work"),
                        List.of(
                                () -> assertEquals("primary", call()),
                                () -> assertEquals("primary", proxy.perform(() -> assertEquals("primary", call()))),
                                () -> assertEquals(
                                        Optional.of("primary"), work.first(one -> Optional.of(one.perform(PAUSE)))),
                                () -> {
                                    List<String> called = new ArrayList<>();
                                    work.each(one -> called.add(one.perform(PAUSE)));
                                    assertEquals(List.of("primary", "default"), called);
                                },
                                () -> {
                                    try (Lease<Work> lease = work.lease()) {
                                        assertEquals("primary", lease.get().perform(PAUSE));
                                    }
                                },
                                () -> {
                                    Thread.currentThread().interrupt();
                                    assertEquals("primary", call());
                                    assertTrue(Thread.interrupted());
                                })));
    }

    /** Shows too that the load is hard enough to find a gap. */
    @Test
    void bareDeclarativeServicesLoseCallsUnderTheSameLoad() throws Exception {
        BareConsumer bare = bay.select(BareConsumer.class).call(consumer -> consumer);
        Load.Tally tally = bundles.underLoad(
                bundles.start("work"), Collections.nCopies(6, () -> assertEquals("primary", bare.work.perform(PAUSE))));
        report("bare DS", tally);
        assertNotEquals(Map.of(), tally.faults());
    }

    @Test
    void validatorsHandlersAndWrappersSurviveUpdates() throws Exception {
        assertNoLoss("validation, events and wrappers", bundles.underLoad(bundles.start("parts"), partChecks()));
    }

    @Test
    void eventsAndValidationSurviveTheirOwnUpdates() throws Exception {
        bundles.start("parts");
        assertNoLoss("the events bundle", bundles.underLoad(bundles.named("dev.patchbay.events"), partChecks()));
        assertNoLoss(
                "the validation bundle", bundles.underLoad(bundles.named("dev.patchbay.validation"), partChecks()));
    }

    private List<Runnable> partChecks() {
        Validation validation = bay.select(Validation.class).proxy();
        Events events = bay.select(Events.class).proxy();
        return List.of(
                () -> assertEquals(
                        "[checked]", validation.validate(new Parcel(List.of())).toString()),
                () -> assertEquals(1, events.publish(new Parcel(new ArrayList<>()))),
                () -> assertEquals(
                        1,
                        events.publish(new Parcel(new ArrayList<>()), ForkJoinPool.commonPool())
                                .join()),
                () -> assertEquals("!*default", call()));
    }

    @Test
    void aRoundSkipsNoProviderOfABundleWhoseOtherOneIsReconfiguredDuringAnUpdate() throws Exception {
        bay.configure(Map.of("drain.millis", 60_000));
        Bundle other = bundles.start(Jar.bundle("other", 1).puppet("b", Work.class, "tag=b", "patchbay.key=k"));
        bundles.start(Jar.bundle("two", 1)
                .puppet("c", Work.class, "tag=c", "patchbay.key=k")
                .puppet("d", Work.class, "tag=d", "patchbay.key=k"));
        add(Work.class, "a", DrainSpec.called("a"), "patchbay.key", "k");
        List<String> called = new ArrayList<>();
        try {
            work.key("k").each(one -> {
                called.add(one.perform(PAUSE));
                if (called.size() == 1) {
                    other.update(Jar.bundle("other", 2).puppet("b", Work.class, "tag=b", "patchbay.key=k").stream());
                    bundles.configuration("c").update(FrameworkUtil.asDictionary(Map.of("step", 1)));
                    await(() -> work.key("k").explain().toString().contains("it is away"));
                }
            });
        } finally {
            bundles.configuration("c").delete();
        }
        assertEquals(List.of("a", "b", "c", "d"), called);
    }

    @Test
    void aStopOrAnUninstallMakesNoCallerWait() throws Exception {
        bay.configure(Map.of("grace.millis", FOR_EVER));
        Bundle bundle = bundles.start("work");
        bundle.stop();
        assertEquals("default", call());
        bundle.start();
        assertEquals("primary", call());
        bundle.uninstall();
        assertEquals("default", call());
    }

    @Test
    void aProviderThatDoesNotComeBackIsGivenUp() throws Exception {
        bay.configure(Map.of("grace.millis", 50));
        bundles.start("work").update(BundleChanges.jar("steps"));
        assertEquals("default", call());
    }

    @Test
    void aProviderCanStopItsOwnBundle() throws Exception {
        bay.configure(Map.of("drain.millis", FOR_EVER));
        Bundle bundle = bundles.start("work");
        assertEquals("primary", work.call(one -> one.perform(() -> assertDoesNotThrow(() -> bundle.stop()))));
        assertEquals("default", call());
    }

    @Test
    void aCallThatNeverReturnsDelaysAnUninstallOnlySoLong() throws Exception {
        bay.configure(Map.of("drain.millis", 100));
        Bundle bundle = bundles.start("work");
        CountDownLatch inside = new CountDownLatch(1);
        CompletableFuture<String> stuck = inThread("stuck", () -> work.proxy().perform(() -> {
            inside.countDown();
            await(() -> bundle.getState() == Bundle.UNINSTALLED);
        }));
        await(inside);
        bundle.uninstall();
        stuck.join();
        assertEquals(
                List.of(
                        "Released primary [fixture.work 1.0.0] after 100 ms, though still in use by thread \"stuck\". Shorten the call, or raise drain.millis."),
                warnings);
    }

    @Test
    void ofTwoVersionsTheNewerIsUsed() throws Exception {
        bundles.start("work-2");
        bundles.start("work");
        assertText("""
                Work: primary wins.
                  first   primary [fixture.work 2.0.0]: rank 10 beats rank 0 of default
                  behind  default [registered]: rank 0 is below rank 10 of primary
                  out     primary [fixture.work 1.0.0]: superseded by fixture.work 2.0.0
                """, work.explain());
    }

    @Test
    void anotherCopyOfTheInterfaceIsOutOfSight() throws Exception {
        bundles.start("own-copy");
        assertEquals("default", call());
        assertText("""
                Work: default wins.
                  first   default [registered]: the only match
                  out     primary [fixture.copy 1.0.0]: it implements another copy of Work than the caller sees
                """, work.explain());
    }

    @Test
    void aClassThatScrAndSpiFlyBothRegisterIsOneProvider() throws Exception {
        assertEquals(2, bundles.start("twice").getRegisteredServices().length);
        assertEquals("default Twice", names(work));
    }

    @Test
    void nothingOfAnUninstalledBundleIsKept() throws Exception {
        Work proxy = work.proxy();
        Selection<Sizer<Object>> sizers = bay.select(Sizer.class);
        Validation validation = bay.select(Validation.class).proxy();
        List<Object> held = new ArrayList<>();
        List<WeakReference<ClassLoader>> loaders = new ArrayList<>();
        int cycles = Math.max(120, BundleChanges.UPDATES);
        long threads = 0;
        long files = 0;
        for (int cycle = 0; cycle < cycles; cycle++) {
            loaders.add(useAndUninstall(proxy, sizers, cycle % 100 == 0 ? validation : null, held));
            if (cycle == 10) {
                threads = Thread.getAllStackTraces().size();
                files = openFiles();
            }
        }
        bundles.close();
        await(() -> usedMemory() > 0 && loaders.stream().allMatch(loader -> loader.refersTo(null)));
        assertTrue(Thread.getAllStackTraces().size() <= threads + 5, "threads");
        assertTrue(openFiles() <= files + 5, "open files");
        assertEquals(3 * cycles, held.size());
    }

    private WeakReference<ClassLoader> useAndUninstall(
            Work proxy, Selection<Sizer<Object>> sizers, Validation validation, List<Object> held) throws Exception {
        Bundle bundle = bundles.start("work");
        Object token = proxy.token();
        Selection<Sizer<Object>> own = sizers.forValues(token);
        int size = own.call(token, Sizer::size);
        assertEquals(1, size);
        if (validation != null) {
            assertEquals(List.of(), validation.validate(token));
        }
        held.addAll(List.of(own, own.proxy(), own.explain()));
        bundle.uninstall();
        return new WeakReference<>(token.getClass().getClassLoader());
    }

    /** 0 on a system that does not tell. */
    private static long openFiles() {
        return requireNonNullElse(new File("/dev/fd").list(), new String[0]).length;
    }
}
