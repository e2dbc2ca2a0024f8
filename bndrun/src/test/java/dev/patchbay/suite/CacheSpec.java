package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Lease;
import dev.patchbay.ProviderFailureException;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.fixture.api.Work;
import java.io.IOException;
import java.lang.ref.WeakReference;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What is narrowed inline is cached. That must change no answer, and must neither fill the memory nor pin anything. */
class CacheSpec extends Spec {
    private final Selection<Work> work = bay.select(Work.class);

    private static String call(Selection<Work> selection) {
        return selection.call(one -> one.perform(Thread::yield));
    }

    @Test
    void whatIsCachedFollowsChanges() {
        add(Work.class, "a", DrainSpec.called("a"), "patchbay.key", "a", "zone", "eu");
        Work first = DrainSpec.called("first");
        Work second = DrainSpec.called("second");
        Supplier<String> answers = () -> Stream.of(
                        work.orElse(first).key("b"),
                        work.orElse(second).key("b"),
                        work.named("b").orElse(first),
                        work.named("b", "a"),
                        work.where("(zone=eu)"))
                .map(CacheSpec::call)
                .collect(Collectors.joining(" "));
        assertEquals("first second first a a", answers.get());
        try (Registration later =
                add(Work.class, "b", DrainSpec.called("b"), "patchbay.key", "b", "zone", "eu", "service.ranking", 1)) {
            assertEquals("b b b b b", answers.get());
        }
        assertEquals("first second first a a", answers.get());
    }

    @Test
    void aRoundOfOneProviderFailsAsAnyOtherAndSeesASecondAtOnce() {
        add(Work.class, "a", DrainSpec.called("a"));
        for (int round = 0; round < 3; round++) {
            assertFails(
                    ProviderFailureException.class,
                    "1 provider of Work failed:\n  a [registered] threw java.lang.NumberFormatException: For input string: \"a\"",
                    () -> work.each(one -> Integer.parseInt(one.perform(Thread::yield))));
            IOException checked = assertThrows(
                    IOException.class,
                    () -> work.each(one -> {
                        throw new IOException();
                    }));
            assertEquals(1, checked.getSuppressed().length);
            assertEquals(1, work.eachWithProvider((one, provider) -> assertEquals("a", provider.name())));
        }
        try (Registration second = add(Work.class, "b", DrainSpec.called("b"))) {
            assertEquals(2, work.each(one -> {}));
        }
        assertEquals(List.of(1, 1), List.of(work.each(one -> {}), work.each(one -> {})));
        bay.configure(Map.of("disabled", "a"));
        assertEquals(0, work.each(one -> {}));
    }

    @Test
    void endlessKeysNamesAndFiltersDoNotFillTheMemory() {
        add(Work.class, "a", DrainSpec.called("a"), "patchbay.key", "a");
        Selection<Work> lenient = work.orElse(DrainSpec.called("none"));
        long before = usedMemory();
        for (int i = 0; i < 100_000; i++) {
            assertEquals("none", call(lenient.key(i)));
            assertEquals(
                    "none",
                    call(lenient.named("n" + i % 300).where("(n=" + i + ")").key("a")));
        }
        assertTrue(usedMemory() - before < 12_000_000, () -> "it has grown by " + (usedMemory() - before));
    }

    @Test
    void norDoTypesUnderEndlessFilters() {
        add(Work.class, "a", DrainSpec.called("a"), "patchbay.handles", "java.lang.Object", "any", "yes");
        long before = usedMemory();
        for (int tenant = 0; tenant < 2000; tenant++) {
            Class<?> type = String.class;
            for (int depth = 0; depth < 20; depth++, type = type.arrayType()) {
                assertEquals(
                        "a",
                        call(work.where("(|(any=yes)(tenant=" + tenant + "))").type(type)));
            }
        }
        assertTrue(usedMemory() - before < 12_000_000, () -> "it has grown by " + (usedMemory() - before));
    }

    @Test
    void aFallbackIsNotKept() {
        add(Work.class, "a", DrainSpec.called("a"), "patchbay.key", "a");
        Work fallback = DrainSpec.called("none");
        assertEquals(
                "none none",
                call(work.key("b").orElse(fallback)) + " "
                        + call(work.orElse(fallback).key("b")));
        WeakReference<Work> kept = new WeakReference<>(fallback);
        fallback = null;
        await(() -> usedMemory() > 0 && kept.refersTo(null));
    }

    @Test
    void everyOneOfManyLeasesHoldsItsProviderUntilAnyThreadClosesIt() {
        bay.configure(Map.of("drain.millis", FOR_EVER));
        Registration registration = add(Work.class, "a", DrainSpec.called("a"), "patchbay.key", "a");
        call(work.key("a"));
        call(work.key("a"));
        List<Lease<Work>> leases = inThread(
                        "taker",
                        () -> Stream.generate(work.key("a")::lease).limit(7).toList())
                .join();
        CompletableFuture<Boolean> closing = inThread("closer", () -> {
            registration.close();
            return true;
        });
        await(() -> work.key("a").providers().isEmpty());
        for (int i = leases.size() - 1; i >= 0; i--) {
            usedMemory();
            assertFalse(closing.isDone());
            leases.get(i).close();
        }
        assertTrue(closing.join());
    }
}
