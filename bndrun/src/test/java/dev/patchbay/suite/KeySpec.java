package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Key;
import dev.patchbay.Lease;
import dev.patchbay.NoProviderException;
import dev.patchbay.Patchbay;
import dev.patchbay.Provider;
import dev.patchbay.Ranking;
import dev.patchbay.Registration;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.io.IOException;
import java.math.BigInteger;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.osgi.service.component.annotations.Component;

/** Keys, names, filters, fallbacks, and the ways of calling. */
class KeySpec extends Spec {
    public interface Exporter {
        String export() throws IOException;

        default String twice() throws IOException {
            return export() + export();
        }
    }

    enum Kind {
        PDF {
            @Override
            public String toString() {
                return "not the name";
            }
        }
    }

    @Component(property = {"region=eu", "weight:Integer=3"})
    @Key({"pdf", "PDF", "7"})
    public static class Pdf implements Exporter {
        @Override
        public String export() {
            return "pdf";
        }
    }

    @Component(name = "sheet", property = "region=us")
    @Key("csv")
    @Ranking(5)
    public static class Csv implements Exporter {
        @Override
        public String export() throws IOException {
            throw new IOException("disk full");
        }
    }

    public interface Untouched {
        int one();
    }

    static final AtomicInteger CREATED = new AtomicInteger();

    @Component
    public static class Counted implements Untouched {
        public Counted() {
            CREATED.incrementAndGet();
        }

        @Override
        public int one() {
            return 1;
        }
    }

    private final Selection<Exporter> exporters = bay.select(Exporter.class);

    @Test
    void aKeyIsTextAnEnumOrANumber() throws IOException {
        for (Object key : List.of("pdf", Kind.PDF, 7, 7L, BigInteger.valueOf(7))) {
            assertEquals("pdf", exporters.key(key).call(Exporter::export));
        }
        assertEquals("", names(exporters.key("Pdf")));
    }

    @Test
    void aMissListsWhatExistsAndTheNearestKey() {
        add(Exporter.class, "keyless", () -> "");
        assertFails(NoProviderException.class, """
                No provider of Exporter for key "pfd". Did you mean "pdf"?
                  out     Pdf [suite 1.0.0]: has the keys "pdf", "PDF", "7"
                  out     keyless [registered]: has no key
                  out     sheet [suite 1.0.0]: has the key "csv"
                """, () -> exporters.key("pfd").call(Exporter::export));
    }

    @Test
    void aServiceWithoutProvidersSaysHowToAddOne() {
        assertFails(
                NoProviderException.class,
                "No provider of java.lang.Readable. None is installed: add a @Component that implements it and is built with bnd, list a class in META-INF/services, or register one.",
                () -> bay.select(Readable.class).lease());
    }

    @Test
    void narrowingGivesOneAnswerInAnyOrder() throws IOException {
        Exporter none = () -> "none";
        assertEquals(
                "pdf",
                exporters
                        .where("(weight>=2)")
                        .named("Pdf", "sheet")
                        .orElse(none)
                        .key("pdf")
                        .call(Exporter::export));
        assertEquals(
                "pdf",
                exporters
                        .orElse(none)
                        .key("pdf")
                        .named("Pdf", "sheet")
                        .where("(weight>=2)")
                        .call(Exporter::export));
        assertEquals(
                "none", exporters.orElse(none).where("(region=us)").key("pdf").call(Exporter::export));
        assertText("""
                No provider of Exporter for name "Pdf", filter (REGION=us). The orElse fallback is used.
                  out     Pdf [suite 1.0.0]: does not match (REGION=us)
                  out     sheet [suite 1.0.0]: has another name
                """, exporters.where("(REGION=us)").named("Pdf").orElse(none).explain());
    }

    @Test
    void aMalformedFilterIsRefusedAtOnce() {
        assertFails(
                IllegalArgumentException.class,
                "\"region=eu\" is not an LDAP filter. Write it like (&(region=eu)(weight>=2)), with a backslash before any \\ * ( ) in a value.",
                () -> exporters.where("region=eu"));
    }

    @Test
    void aProviderLooksTheSameOnEveryRuntime() {
        Provider pdf = exporters.key("pdf").providers().get(0);
        assertText(
                "Pdf|suite 1.0.0|0|{component.name=Pdf, objectClass=[Exporter], patchbay.key=[pdf, PDF, 7], region=eu, weight=3}",
                pdf.name() + "|" + pdf.origin() + "|" + pdf.rank() + "|" + pdf.properties());
    }

    @Test
    void checkedExceptionsPassThroughEveryWayOfCalling() {
        Selection<Exporter> csv = exporters.key("csv");
        assertFails(IOException.class, "disk full", () -> csv.call(Exporter::export));
        assertFails(IOException.class, "disk full", () -> csv.run("", (exporter, unused) -> exporter.export()));
        assertFails(IOException.class, "disk full", () -> csv.each(Exporter::export));
        assertFails(IOException.class, "disk full", () -> csv.first(exporter -> Optional.of(exporter.export())));
        assertFails(IOException.class, "disk full", () -> csv.proxy().twice());
    }

    @Test
    void nothingButACallCreatesAProvider() {
        Selection<Untouched> selection = bay.select(Untouched.class);
        Untouched proxy = selection.proxy();
        assertEquals(Set.of(proxy), new HashSet<>(List.of(proxy, proxy)));
        assertText("proxy of Untouched", proxy);
        assertEquals("Counted", names(selection));
        assertTrue(selection.explain().winner().isPresent());
        assertEquals(List.of(0, 1, 1, 1), List.of(CREATED.get(), proxy.one(), proxy.one(), CREATED.get()));
    }

    @Test
    void aHeldSelectionAndAProxyFollowRegistrations() throws IOException {
        Exporter proxy = exporters.key("pdf").proxy();
        assertEquals("pdfpdf", proxy.twice());
        try (Registration better =
                add(Exporter.class, "better", () -> "new", "patchbay.key", "pdf", "service.ranking", 1)) {
            assertEquals("newnew", proxy.twice());
        }
        assertEquals("pdf", proxy.export());
    }

    @Test
    void closingAPatchbayWithdrawsWhatItAdded() {
        Patchbay other = Patchbays.open(KeySpec.class);
        other.register(Exporter.class, () -> "", Map.of("component.name", "guest"));
        other.configure(Map.of("disabled", "sheet"));
        assertEquals("Pdf guest", names(exporters));
        other.close();
        assertEquals("sheet Pdf", names(exporters));
        assertFails(
                IllegalStateException.class,
                "This Patchbay is closed. Open another.",
                () -> other.select(Exporter.class));
    }

    @Test
    void aClosedLeaseGivesNothing() {
        Lease<Exporter> lease = exporters.lease();
        lease.close();
        lease.close();
        assertFails(IllegalStateException.class, "The lease on sheet is closed. Take a new one.", lease::get);
    }

    @Test
    void theContextClassLoaderPlaysNoPart() {
        for (ClassLoader wrong : Arrays.asList(null, new URLClassLoader(new URL[0], null))) {
            assertEquals(
                    "sheet Pdf",
                    inThread("odd", () -> {
                                Thread.currentThread().setContextClassLoader(wrong);
                                return firstLookUp();
                            })
                            .join());
        }
        CompletableFuture<String> pooled = new CompletableFuture<>();
        ForkJoinPool.commonPool().execute(() -> pooled.complete(firstLookUp()));
        assertEquals("sheet Pdf", pooled.orTimeout(1, TimeUnit.MINUTES).join());
    }

    private static String firstLookUp() {
        try (Patchbay shared = Patchbays.open(KeySpec.class);
                Patchbay fresh = Patchbays.builder(KeySpec.class).open()) {
            assertEquals(names(shared.select(Exporter.class)), names(fresh.select(Exporter.class)));
            return names(fresh.select(Exporter.class));
        }
    }

    @Test
    void unknownKeysLeaveNothingBehind() throws IOException {
        Selection<Exporter> forgiving = exporters.orElse(() -> "none");
        long before = usedMemory();
        for (int i = 0; i < 500_000; i++) {
            forgiving.key("k" + i).call(Exporter::export);
        }
        assertTrue(usedMemory() - before < 10_000_000, "less for each key than its text takes");
        assertEquals("pdf", forgiving.key("pdf").call(Exporter::export));
    }
}
