package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.Probe;
import dev.patchbay.Registration;
import dev.patchbay.cookbook.Uploads;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.security.MessageDigest;
import java.util.HexFormat;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A version that starts well and answers wrongly. */
class ProbeSpec extends Judging {
    private static final String AGAIN = ". To try it again, deploy it, or delete x-2.jar.verdict";

    private static Jar examiner(int number, String... parts) {
        return Jar.bundle("exam", number).fixture("probing").component("exam", EXAMINER, Probe.class.getName(), parts);
    }

    @Test
    void aWrongAnswerReachesNoCallerAndGetsAVerdict() throws Exception {
        drop("x-1.jar", version(1));
        Registration probe = reject("v2");
        AtomicBoolean over = new AtomicBoolean();
        CompletableFuture<Set<String>> seen = inThread("caller", () -> {
            Set<String> answers = new TreeSet<>();
            do {
                answers.add(call("x"));
            } while (!over.get());
            return answers;
        });
        assertText(
                "x-2.jar is not used: job fails the probe check: java.lang.AssertionError: it says v2" + AGAIN + STAYS,
                drop("x-2.jar", version(2)));
        over.set(true);
        assertEquals(Set.of("v1"), seen.get());
        assertEquals("1 running, 2 turned_down", states("x"));
        String verdict = Files.readString(PLUGINS.resolve("x-2.jar.verdict"));
        String hash = HexFormat.of()
                .formatHex(MessageDigest.getInstance("SHA-256").digest(Files.readAllBytes(PLUGINS.resolve("x-2.jar"))));
        assertEquals(
                "format: 1\nsha256: " + hash
                        + "\nby: probe\ntime\nreason: job fails the probe check: java.lang.AssertionError: it says v2\n",
                verdict.replaceFirst("time: 20\\S+Z", "time"));
        probe.close();
        saidOf("updated to x 2", () -> Files.delete(PLUGINS.resolve("x-2.jar.verdict")));
        assertEquals("v2", call("x"));
    }

    @Test
    void otherBytesClearAVerdict() {
        drop("x-1.jar", version(1));
        reject("v2");
        drop("x-2.jar", version(2));
        assertText("updated to x 3.0.0, from x-2.jar.", drop("x-2.jar", version(3)));
        await(() -> added().equals("x-1.jar x-2.jar"));
    }

    @Test
    void theRunningVersionIsWrittenBackIfItWasOverwritten() throws IOException {
        byte[] good = version(1).bytes();
        saidOf("installed x", () -> put("x.jar", good));
        reject("v2");
        drop("x.jar", version(2));
        assertEquals("x-1.jar x.jar x.jar.verdict", added());
        assertArrayEquals(good, Files.readAllBytes(PLUGINS.resolve("x-1.jar")));
        assertEquals("1 running, 2 turned_down", states("x"));
    }

    @Test
    void aRemovedVersionGivesWayToAnOlderThoughTheOneBetweenFails() {
        goBackFrom3Rejecting("v2", "updated to x 1");
        assertEquals("v1", call("x"));
        assertEquals("x-1.jar x-2.jar x-2.jar.verdict", added());
    }

    @Test
    void aRemovedVersionIsWrittenBackIfEveryWayBackFails() {
        goBackFrom3Rejecting("v[12]", "x-1.jar is not used: job fails");
        assertEquals("v3", call("x"));
        await(() -> added().equals("x-1.jar x-1.jar.verdict x-2.jar x-2.jar.verdict x-3.jar"));
    }

    private void goBackFrom3Rejecting(String answers, String lastWords) {
        drop("x-1.jar", version(1));
        drop("x-2.jar", version(2));
        saidOf("updated to x 3", () -> put("x-3.jar", version(3).bytes()));
        reject(answers);
        saidOf(lastWords, () -> Files.delete(PLUGINS.resolve("x-3.jar")));
    }

    @Test
    void anOutageThatFailsBothGivesNoVerdict() {
        drop("x-1.jar", version(1));
        reject(".*");
        assertText(
                "x-2.jar is not used: job fails the probe check: java.lang.AssertionError: it says v2. The running version fails it too, so this may be an outage: try again once that is over"
                        + STAYS,
                drop("x-2.jar", version(2)));
        assertEquals("x-1.jar x-2.jar", added());
        assertEquals("1 running, 2 refused", states("x"));
    }

    @Test
    void aFirstVersionIsProbedToo() {
        reject("v2");
        assertText(
                "x-2.jar is not used: job fails the probe check: java.lang.AssertionError: it says v2" + AGAIN + ".",
                drop("x-2.jar", version(2)));
        assertEquals("", names(work.key("x")));
    }

    @Test
    void oneThatHangsIsLeftBehind() {
        drop("x-1.jar", version(1));
        bay.configure(Map.of("grace.millis", 200, "swap.drain.millis", 1000));
        CompletableFuture<Void> release = new CompletableFuture<>();
        add(Probe.class, "check", new Check(answer -> release.join()));
        try {
            assertText(
                    "x-2.jar is not used: the probe check on job has not ended after 1000 ms: mend what hangs, or raise swap.drain.millis"
                            + STAYS,
                    drop("x-2.jar", version(2)));
            assertEquals("x-1.jar x-2.jar", added());
            assertEquals("v1", call("x"));
        } finally {
            release.complete(null);
        }
    }

    @Test
    void aPluginsOwnProbeComesWithEachVersion() {
        drop(
                "x-1.jar",
                version(1).fixture("probing").component("exam", EXAMINER, Probe.class.getName(), "rejects=v[23]"));
        drop("x-2.jar", version(2).fixture("probing").component("exam", EXAMINER, Probe.class.getName(), "rejects=v1"));
        assertEquals("v2", call("x"));
        assertText(
                "x-3.jar is not deployed: job fails the probe exam: java.lang.AssertionError: it says v3. Nothing has changed.",
                refusal(
                        IllegalArgumentException.class,
                        () -> plugins.deploy(upload(
                                "x-3.jar",
                                version(3)
                                        .fixture("probing")
                                        .component("exam", EXAMINER, Probe.class.getName(), "rejects=v3")))));
    }

    @ParameterizedTest
    @ValueSource(strings = {"fails=yes", Jar.UNMET})
    void oneThatCannotRunRefusesTheVersionUntilItIsMended(String fault) {
        drop("x-1.jar", version(1));
        drop("exam-1.jar", examiner(1, "rejects=none", fault));
        String said = drop("x-2.jar", version(2));
        assertTrue(said.startsWith("x-2.jar is not used: its probe exam "), said);
        assertEquals("v1", call("x"));
        assertEquals("exam-1.jar x-1.jar x-2.jar", added());
        saidOf(
                "updated to x 2",
                () -> put("exam-2.jar", examiner(2, "rejects=none").bytes()));
    }

    @Test
    void oneThatNamesTheProvidersClassIsNotSkipped() {
        drop("x-1.jar", version(1));
        Jar next = version(2)
                .fixture("narrow")
                .component("close", "dev.patchbay.fixture.narrow.Narrow", Probe.class.getName());
        assertText(
                "x-2.jar is not used: its probe close checks Puppet, which is no service: let it implement Probe<Work>"
                        + STAYS,
                drop("x-2.jar", next));
    }

    @Test
    void oneThatNamesNoServiceIsNotSkipped() {
        drop("x-1.jar", version(1));
        add(Probe.class, "vague", (candidate, provider) -> {});
        assertText(
                "x-2.jar is not used: its probe vague does not say which service it checks: implement Probe<TheService> in a class, or give it the property patchbay.handles"
                        + STAYS,
                drop("x-2.jar", version(2)));
    }

    @Test
    void anExclusiveVersionIsProbedInPlaceAndTheOldOneComesBack() {
        drop("x-1.jar", version(1).header("Patchbay-Exclusive", "true"));
        reject("v2");
        assertText(
                "x-2.jar is not used: job fails the probe check: java.lang.AssertionError: it says v2" + AGAIN + STAYS,
                drop("x-2.jar", version(2)));
        assertEquals("v1", call("x"));
    }

    @Test
    void theCookbooksUploadPageTellsWhatHappened() throws IOException {
        IntFunction<InputStream> tax = percent -> Jar.bundle("tax", percent)
                .imports("dev.patchbay.cookbook")
                .fixture("probing")
                .component(
                        "tax", "dev.patchbay.fixture.probing.Greedy", Uploads.Tax.class.getName(), "percent=" + percent)
                .stream();
        Uploads.guard(bay);
        assertEquals("It is deployed.", Uploads.upload(bay, tax.apply(19)));
        assertEquals("It is deployed.", Uploads.upload(bay, tax.apply(20)));
        assertEquals(
                "tax fails the probe dev.patchbay.cookbook.Uploads$Plausible: java.lang.AssertionError: the tax on 10000 is 21000. Nothing has changed.",
                Uploads.upload(bay, tax.apply(210)).replaceFirst(".*tmp is not deployed: ", ""));
        assertEquals(
                "[tax 19.0.0: running, tax 20.0.0: turned down, since it was rolled back to 19.0.0]",
                Uploads.goBack(bay, "tax").stream()
                        .filter(plugin -> plugin.name().equals("tax"))
                        .toList()
                        .toString());
        assertEquals(19, (long) bay.select(Uploads.Tax.class).call(one -> one.on(100)));
    }
}
