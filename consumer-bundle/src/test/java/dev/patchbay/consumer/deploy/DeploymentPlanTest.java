package dev.patchbay.consumer.deploy;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** The plan alone, with no file, thread or engine. */
class DeploymentPlanTest {
    private final Map<String, Situation.Running> running = new TreeMap<>();
    private final List<Offer> offers = new ArrayList<>();
    private final List<Situation.Refused> refused = new ArrayList<>();
    private final List<Set<PluginVersion>> requested = new ArrayList<>();
    private boolean opening;
    private long look;

    /** A fact is {@code has:CLASS}, {@code uses:CLASS}, {@code refers:SERVICE} or {@code SERVICE=PROVIDER}. */
    private Offer offer(String name, String... facts) {
        Map<String, Set<String>> sets =
                new HashMap<>(Map.of("has", new HashSet<>(), "uses", new HashSet<>(), "refers", new HashSet<>()));
        Map<String, Set<String>> providers = new HashMap<>();
        for (String fact : facts) {
            String[] parts = fact.split("[:=]");
            (fact.contains(":") ? sets : providers)
                    .computeIfAbsent(parts[0], any -> new HashSet<>())
                    .add(parts[1]);
        }
        Path file = Path.of(name + ".jar");
        PluginVersion version = new PluginVersion(
                PluginName.ofFile(file),
                sets.get("has"),
                sets.get("uses"),
                providers,
                sets.get("refers"),
                Set.of(),
                PluginVersion.Shape.PLAIN);
        offers.add(new Offer(file, look, version, null, null, Offer.Presence.THERE));
        return offers.get(offers.size() - 1);
    }

    private Offer runs(String name, String... facts) {
        Offer offer = offer(name, facts);
        running.put(offer.version.name().name(), new Situation.Running(offer, Set.of(), Set.of(), ++look));
        return offer;
    }

    private Offer corrupt(String name) {
        offers.add(Offer.of(Path.of(name + ".jar"), look, new Refusal("corrupt")));
        return offers.get(offers.size() - 1);
    }

    private DeploymentPlan plan() {
        return new DeploymentPlan(
                new Situation(running, offers, refused, opening, false, name -> name.startsWith("app."), requested));
    }

    /** Fails one version of the present plan, as a deployment would. */
    private void refuse(Offer offer, Kind kind, String... flaws) {
        DeploymentPlan plan = plan();
        Update update = plan.groups().stream()
                .flatMap(List::stream)
                .filter(one -> one.to() == offer)
                .findFirst()
                .orElseThrow();
        Set<PluginVersion> beside =
                kind == Kind.HANG ? null : Set.copyOf(plan.needs(update).values());
        refused.add(new Situation.Refused(offer.version, beside, new Refusal(kind, "bad", Set.of(flaws))));
    }

    private void assertPlan(String expected) {
        assertEquals(
                expected,
                plan().groups().stream()
                        .map(group ->
                                group.stream().map(DeploymentPlanTest::describe).collect(joining(" + ")))
                        .collect(joining(", ")));
    }

    private static String describe(Update update) {
        String name = update.to().file.toString().replace(".jar", "");
        return (update.to().isRemoval() ? "remove " : update.isReload() ? "reload " : "")
                + name
                + (update.rigour() == Update.Rigour.ALL ? "" : " " + update.rigour())
                + (update.conflicted() ? " in place" : "");
    }

    @Test
    void aRefusedJarHoldsBackOnlyWhatIsLinkedToIt() {
        runs("lib-1.0", "has:Util");
        runs("user-1.0", "uses:Util", "Check=U");
        runs("rates-1.0", "Rate=R");
        runs("tax-1.0", "refers:Rate", "Check=T");
        Offer lib = offer("lib-2.0", "has:Util");
        Offer user = offer("user-2.0", "uses:Util", "Check=U");
        Offer rates = offer("rates-2.0", "Rate=R");
        offer("tax-2.0", "refers:Rate", "Check=T");
        assertPlan("lib-2.0 + user-2.0, rates-2.0 + tax-2.0");
        refuse(user, Kind.CREATION);
        assertPlan("rates-2.0 + tax-2.0");
        assertEquals(
                "it changes together with user-2.0.jar, which cannot be used: mend or remove that",
                plan().reasons().get(lib));
        refuse(rates, Kind.CREATION);
        assertPlan("");
        offers.remove(user);
        assertPlan("lib-2.0 + reload user-1.0");
    }

    @Test
    void theApplicationsClassesLinkNobody() {
        runs("a-1.0", "has:app.Api", "Check=A");
        runs("b-1.0", "uses:app.Api", "Check=B");
        offer("a-2.0", "has:app.Api", "Check=A");
        assertPlan("a-2.0");
    }

    @Test
    void aLibraryThatBreaksItsUserWaitsForOneThatItSuitsAndHarmsNoOther() {
        runs("lib-1.0", "has:Util");
        Offer user = runs("user-1.0", "uses:Util", "Check=U");
        Offer lib = offer("lib-2.0", "has:Util");
        refuse(user, Kind.LINKS, "m");
        assertPlan("");
        assertEquals("with it, user 1.0.0 would not work: bad", plan().reasons().get(lib));
        look++;
        Offer next = offer("user-2.0", "uses:Util", "Check=U");
        assertPlan("lib-2.0 + user-2.0");
        refuse(next, Kind.LINKS, "m");
        assertPlan("user-2.0");
    }

    @Test
    void aLateLibraryReloadsItsUserAndANeededOneStays() {
        Offer user = runs("user-1.0", "uses:Util", "Check=U");
        Offer lib = offer("lib-1.0", "has:Util");
        assertPlan("lib-1.0 NONE + reload user-1.0");
        running.put("lib", new Situation.Running(lib, Set.of(), Set.of(), ++look));
        offers.remove(lib);
        assertPlan("remove lib-1.0 + reload user-1.0");
        refuse(user, Kind.LINKS, "Util");
        assertPlan("");
    }

    @Test
    void aLibraryThatMustStayDoesNotHoldUpItsUsersNextVersion() {
        runs("user-1.0", "uses:Util", "Check=U");
        offers.remove(runs("lib-1.0", "has:Util"));
        refuse(offer("user-2.0", "uses:Util", "Check=U"), Kind.LINKS, "Util");
        assertPlan("user-2.0");
    }

    @Test
    void aStartThatHungIsNotRepeatedForAnothersSake() {
        runs("lib-1.0", "has:Util");
        runs("user-1.0", "uses:Util", "Check=U");
        refuse(offer("user-2.0", "uses:Util", "Check=U"), Kind.HANG);
        look++;
        offer("lib-2.0", "has:Util");
        assertPlan("lib-2.0 + reload user-1.0");
    }

    @Test
    void aCheckThatMovesIsNeverInNeitherJar() {
        runs("a-1.0", "Check=A", "Check=Limit");
        runs("b-1.0", "Check=B");
        offer("a-2.0", "Check=A");
        Offer bad = offer("b-2.0", "Check=B", "Check=Limit");
        assertPlan("a-2.0 + b-2.0");
        refuse(bad, Kind.CREATION);
        assertPlan("");
        offers.remove(bad);
        look++;
        corrupt("b-3.0");
        assertPlan("");
        look++;
        offer("b-4.0", "Check=B", "Check=Limit");
        assertPlan("a-2.0 + b-4.0");
    }

    @Test
    void aJarThatWaitsIsFreedOnlyOnceTheRefusedOnesSuccessorRuns() {
        runs("a-1.0", "Check=A", "Check=Limit");
        runs("b-1.0", "Check=B");
        offer("a-2.0", "Check=A");
        refuse(offer("b-2.0", "Check=B", "Check=Limit"), Kind.CREATION);
        look++;
        offer("b-3.0", "Check=B");
        assertPlan("b-3.0");
    }

    @Test
    void aStartLinksAMoveThoughAnUnusedVersionHadMadeItBefore() {
        opening = true;
        offer("a-1.0", "Check=A", "Check=Limit");
        offer("b-1.0", "Rate=B");
        offer("user-1.0", "refers:Rate", "Check=U");
        look++;
        offer("b-2.0", "Rate=B", "Check=Limit");
        Offer hanging = offer("user-2.0", "refers:Rate", "Check=U");
        refuse(hanging, Kind.HANG);
        look++;
        Offer bad = offer("a-2.0", "Check=A");
        offer("b-3.0", "Rate=B", "Check=Limit");
        refuse(bad, Kind.CREATION);
        assertPlan("a-1.0 STARTS + b-1.0 STARTS + user-1.0 STARTS");
    }

    @Test
    void aJarThatGaveWayInVainIsLetInAgain() {
        runs("rates-1.0", "Rate=R");
        offers.remove(runs("tax-2.0", "refers:Rate", "Check=T"));
        look = 0;
        Offer bad = offer("tax-1.0", "refers:Rate", "Check=T");
        refuse(bad, Kind.CREATION);
        look = 3;
        offer("rates-2.0", "Rate=R");
        assertPlan("rates-2.0 + tax-1.0");
        refuse(bad, Kind.CREATION);
        assertPlan("rates-2.0");
    }

    @Test
    void theWayBackPassesThroughNoOlderVersion() {
        Offer oldest = offer("user-1.0", "uses:Util", "Check=U");
        look++;
        offers.remove(runs("lib-1.0", "has:Util"));
        look++;
        Offer before = offer("user-2.0", "uses:Util", "Check=U");
        offers.remove(runs("user-3.0", "uses:Util", "Check=U"));
        refuse(before, Kind.LINKS, "Util");
        refuse(oldest, Kind.LINKS, "Util");
        assertPlan("user-2.0");
    }

    @Test
    void aWayBackThatCannotBeTakenKeepsNoSoundJarOut() {
        Offer back = offer("lib-1.0", "has:Util");
        look++;
        offers.remove(runs("lib-2.0", "has:Util"));
        Offer user = runs("user-1.0", "uses:Util", "Check=U");
        refuse(user, Kind.LINKS, "m");
        assertPlan("");
        Offer next = offer("user-2.0", "uses:Util", "Check=U");
        assertPlan("lib-1.0 + user-2.0");
        refuse(next, Kind.LINKS, "m");
        assertPlan("user-2.0");
        assertEquals(Map.of(back, "with it, user 1.0.0 would not work: bad"), plan().reasons());
    }

    @Test
    void aWayBackThatCannotBeTakenKeepsOutNoJarForWhichANewerLibraryHasGivenWay() {
        offer("lib-1.0", "has:Util");
        look++;
        offers.remove(runs("lib-2.0", "has:Util"));
        Offer user = runs("user-1.0", "uses:Util", "Check=U");
        refuse(user, Kind.LINKS, "m");
        offer("lib-3.0", "has:Util");
        refuse(user, Kind.LINKS, "m");
        assertPlan("");
        look++;
        Offer next = offer("user-2.0", "uses:Util", "Check=U");
        assertPlan("lib-3.0 + user-2.0");
        refuse(next, Kind.LINKS, "m");
        assertPlan("lib-1.0 + user-2.0");
        refuse(next, Kind.LINKS, "m");
        assertPlan("user-2.0");
    }

    @Test
    void aRollbackIsNotJudgedByWhatAStillOlderJarWouldLetGo() {
        offer("user-1.0", "uses:Util", "Check=U");
        look++;
        Offer user = runs("user-3.0", "uses:Util", "Check=U");
        offers.remove(runs("lib-1.0", "has:Util"));
        refuse(user, Kind.LINKS, "m");
        assertPlan("");
        look++;
        offers.remove(user);
        Offer target = offer("user-2.0", "uses:Util", "Check=U");
        requested.add(Set.of(target.version));
        refuse(target, Kind.LINKS, "m");
        assertPlan("user-2.0");
    }

    @Test
    void aRequestForANewerVersionFreesNoJarThatARefusedOneHoldsBack() {
        runs("a-1.0", "Check=A");
        offers.remove(runs("b-1.0", "Check=B", "Check=Limit", "Rates=B"));
        runs("ref-1.0", "Check=R", "refers:Rates");
        look++;
        offer("a-2.0", "Check=A", "Check=Limit");
        offer("b-2.0", "Check=B", "Rates=B");
        refuse(offer("ref-2.0", "Check=R", "refers:Rates"), Kind.HANG);
        look++;
        requested.add(Set.of(offer("b-3.0", "Check=B", "Rates=B").version));
        assertPlan("");
    }

    @Test
    void aRequestThatHasJustBeenMetKeepsNoOlderJarOut() {
        Offer met = runs("x-2.0", "Check=X");
        offers.remove(met);
        requested.add(Set.of(met.version));
        requested.add(Set.of(offer("x-1.0", "Check=X").version));
        assertPlan("x-1.0");
    }

    @Test
    void aVersionWithoutItsServicesNeedsAllOfThemTakenOver() {
        runs("a-1.0", "Check=A", "Check=Limit");
        offer("a-2.0");
        offer("unrelated-1.0", "Check=U");
        assertPlan("unrelated-1.0 NONE");
        offer("b-1.0", "Check=Limit");
        assertPlan("unrelated-1.0 NONE");
        offer("c-1.0", "Check=A");
        assertPlan("a-2.0 + b-1.0 + c-1.0, unrelated-1.0 NONE");
    }

    @Test
    void aConflictGetsOneTryInPlace() {
        runs("web-1.0", "Server=S");
        Offer next = offer("web-2.0", "Server=S");
        refuse(next, Kind.CONFLICT);
        assertPlan("web-2.0 in place");
        refuse(next, Kind.CREATION);
        assertPlan("");
    }

    @Test
    void aJarThatIsGoingOrABadSuccessorKeepsThePluginRunning() {
        Offer first = runs("a-1.0", "Check=A");
        offers.set(0, first.going());
        assertPlan("");
        offers.clear();
        corrupt("a-2.0");
        assertPlan("");
        offers.set(0, offers.get(0).going());
        assertPlan("");
        offers.clear();
        assertPlan("remove a-1.0");
    }

    @Test
    void bareNumbersAreVersionsOnlyOfJarsWithAClassInCommon() {
        runs("iso-4217", "has:Currency", "Check=Currency");
        offer("iso-8601", "has:Dates", "Check=Dates");
        assertPlan("iso-8601 NONE");
        assertEquals("iso-8601", plan().groups().get(0).get(0).name().name());
        offer("iso-4218", "has:Currency", "Check=Currency");
        assertPlan("iso-4218, iso-8601 NONE");
    }

    @Test
    void atTheStartTheNewestThatPassesRunsAndElseTheNewestThatLinksAndKeeps() {
        opening = true;
        Offer one = offer("a-1.0", "Check=A");
        Offer two = offer("a-2.0", "Check=A");
        Offer three = offer("a-3.0", "Check=A");
        offer("a-4.0");
        offer("a-5.0");
        offer("lone-1.0", "Check=L");
        assertPlan("a-3.0 STARTS + lone-1.0 NONE");
        refuse(three, Kind.LINKS, "m");
        refuse(two, Kind.CREATION);
        assertPlan("a-1.0 STARTS + lone-1.0 NONE");
        refuse(one, Kind.CREATION);
        assertPlan("a-2.0 LINKS + lone-1.0 NONE");
    }

    @Test
    void atTheStartAFlawThatEveryVersionHasRefusesNone() {
        opening = true;
        Offer one = offer("a-1.0", "Check=A");
        Offer two = offer("a-2.0", "Check=A");
        refuse(offer("a-3.0", "Check=A"), Kind.LINKS, "old", "new");
        refuse(two, Kind.LINKS, "old");
        refuse(one, Kind.LINKS, "old");
        assertPlan("a-2.0 STARTS");
    }

    @Test
    void atTheStartTheJarThatCameLaterGivesWayAsItDidBefore() {
        opening = true;
        offer("lib-1.0", "has:Util");
        offer("user-1.0", "uses:Util", "Check=U");
        look++;
        Offer user = offer("user-2.0", "uses:Util", "Check=U");
        look++;
        offer("lib-2.0", "has:Util");
        refuse(user, Kind.LINKS, "m");
        assertPlan("lib-1.0 STARTS + user-2.0 STARTS");
    }

    @Test
    void atTheStartAProviderStaysWhereItWasIfItsNewJarFails() {
        opening = true;
        offer("a-1.0", "Check=A", "Check=Limit");
        look++;
        offer("a-2.0", "Check=A");
        Offer taker = offer("b-1.0", "Check=Limit");
        refuse(taker, Kind.CREATION);
        assertPlan("a-1.0 STARTS");
        assertTrue(plan().isStoodInFor(taker));
    }

    @Test
    void atTheStartEveryVersionThatDropsAMovingProviderWaits() {
        opening = true;
        offer("a-1.0", "Check=A", "Check=Limit");
        offer("b-1.0", "Check=B");
        look++;
        offer("a-2.0", "Check=A");
        Offer taker = offer("b-2.0", "Check=B", "Check=Limit");
        look++;
        offer("a-3.0", "Check=A");
        refuse(taker, Kind.CREATION);
        assertPlan("a-1.0 STARTS + b-1.0 STARTS");
    }

    @Test
    void anUnprovedVersionIsTriedBeforeItKeepsALibraryOut() {
        opening = true;
        offer("lib-1.0", "has:Util");
        offer("user-1.0", "uses:Util", "Check=U");
        look++;
        Offer bad = offer("user-2.0", "uses:Util", "Check=U");
        look++;
        offer("lib-2.0", "has:Util");
        look++;
        refuse(offer("user-3.0", "uses:Util", "Check=U"), Kind.LINKS, "m");
        refuse(bad, Kind.CREATION);
        assertPlan("lib-1.0 STARTS + user-2.0 STARTS");
        refuse(bad, Kind.CREATION);
        assertPlan("lib-2.0 STARTS + user-1.0 STARTS");
    }

    @Test
    void aCheckIsNotLostBetweenTwoVersionsThatEachCountOnAnother() {
        runs("a-1.0", "Check=A");
        runs("b-1.0", "Check=B", "Check=Limit");
        offer("a-2.0", "Check=A", "Check=Limit");
        offer("b-2.0", "Check=B");
        look++;
        offer("a-3.0", "Check=A");
        refuse(offer("b-3.0", "Check=B", "Check=Limit"), Kind.CREATION);
        assertPlan("a-2.0 + b-2.0");
    }

    @Test
    void atTheStartALoneUserChoosesAmongTheVersionsOfItsLibrary() {
        opening = true;
        offer("lib-1.0", "has:Util");
        offer("lib-2.0", "has:Util");
        refuse(offer("user-1.0", "uses:Util", "Check=U"), Kind.LINKS, "m");
        assertPlan("lib-1.0 STARTS + user-1.0 STARTS");
    }

    @Test
    void atTheStartAVersionThatWasPutBackStillKeepsALibraryOut() {
        opening = true;
        offer("lib-1.0", "has:Util");
        look++;
        offer("lib-2.0", "has:Util");
        look++;
        corrupt("user-2.0");
        look++;
        refuse(offer("user-1.0", "uses:Util", "Check=U"), Kind.LINKS, "m");
        assertPlan("lib-1.0 STARTS + user-1.0 STARTS");
    }

    @Test
    void atTheStartJarsGiveWayTogetherToVersionsThatWerePutBack() {
        opening = true;
        Offer bad = offer("rates-2.0", "Rate=R");
        offer("tax-2.0", "refers:Rate", "Check=T");
        look++;
        offer("rates-1.0", "Rate=R");
        offer("tax-1.0", "refers:Rate", "Check=T");
        refuse(bad, Kind.CREATION);
        assertPlan("rates-1.0 STARTS + tax-1.0 STARTS");
    }
}
