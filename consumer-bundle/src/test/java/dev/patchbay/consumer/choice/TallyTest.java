package dev.patchbay.consumer.choice;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.consumer.choice.Tally.Ruling;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Assertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The trial's rule, on drawn calls. docs/judging.md gives the figures that it prints. */
class TallyTest {
    private static final int RUNS = 1000;
    private static final Settings.Trials DEFAULTS =
            Settings.parse(Map.of(), Assertions::fail).trials();

    private final SplittableRandom random = new SplittableRandom(23);

    private record Run(Ruling ruling, Tally tally) {}

    /** The rates are functions of the number of the call. */
    private List<Run> simulate(double percent, IntToDoubleFunction rate, IntToDoubleFunction controlRate) {
        List<Run> runs = new ArrayList<>();
        while (runs.size() < RUNS) {
            Tally tally = Tally.NONE;
            Ruling ruling = Ruling.GO_ON;
            for (int call = 0; ruling == Ruling.GO_ON && call < 1_000_000; call++) {
                boolean onTrial = random.nextDouble(100) < percent;
                tally = tally.plus(onTrial, random.nextDouble() < (onTrial ? rate : controlRate).applyAsDouble(call));
                ruling = tally.judge(percent, DEFAULTS, 0);
            }
            runs.add(new Run(ruling, tally));
        }
        return runs;
    }

    private List<Run> simulate(double percent, double rate, double controlRate) {
        List<Run> runs = simulate(percent, call -> rate, call -> controlRate);
        System.out.printf(
                "at %s%%, %s against %s: %d of %d promoted; failed calls %s%n",
                percent,
                rate,
                controlRate,
                count(runs, Ruling.PROMOTE),
                RUNS,
                runs.stream().mapToLong(run -> run.tally.failures()).summaryStatistics());
        return runs;
    }

    private static long count(List<Run> runs, Ruling ruling) {
        return runs.stream().filter(run -> run.ruling == ruling).count();
    }

    @Test
    void aVersionThatAlwaysFailsCostsAtMostFiveCalls() {
        for (Run run : simulate(10, 1, 0)) {
            assertEquals(Ruling.TAKE_BACK, run.ruling);
            assertTrue(run.tally.calls() <= 5, run.toString());
        }
    }

    @Test
    void aVersionThatFailsOneCallInFiveIsTakenBack() {
        assertTrue(count(simulate(10, 0.2, 0.01), Ruling.TAKE_BACK) >= RUNS * 0.99);
    }

    @ParameterizedTest
    @ValueSource(doubles = {0, 0.05, 0.5, 1})
    void equalVersionsArePromoted(double rate) {
        assertTrue(count(simulate(10, rate, rate), Ruling.PROMOTE) >= RUNS * 0.97);
    }

    @Test
    void anOutageThatHitsBothIsNotTheNewVersionsFault() {
        IntToDoubleFunction outage = call -> call > 500 && call < 900 ? 1 : 0;
        assertTrue(count(simulate(10, outage, outage), Ruling.PROMOTE) >= RUNS * 0.97);
    }

    @ParameterizedTest
    @ValueSource(doubles = {1, 50, 90, 99, 100})
    void aVersionThatAlwaysFailsIsPromotedAtNoShare(double percent) {
        assertEquals(RUNS, count(simulate(percent, 1, 0), Ruling.TAKE_BACK));
    }

    @Test
    void aVersionThatMendsAFaultIsPromoted() {
        assertTrue(count(simulate(10, 0.01, 0.3), Ruling.PROMOTE) >= RUNS * 0.99);
    }

    @Test
    void timeAlonePromotesNothing() {
        assertEquals(Ruling.GO_ON, new Tally(19, 0, 200, 0).judge(10, DEFAULTS, Long.MAX_VALUE));
        assertEquals(Ruling.GO_ON, new Tally(20, 0, 200, 0).judge(10, DEFAULTS, 59_999));
        assertEquals(Ruling.PROMOTE, new Tally(20, 0, 200, 0).judge(10, DEFAULTS, 60_000));
        assertEquals(Ruling.GO_ON, new Tally(199, 0, 2000, 0).judge(10, DEFAULTS, 0));
        assertEquals(Ruling.PROMOTE, new Tally(200, 0, 2000, 0).judge(10, DEFAULTS, 0));
    }

    @Test
    void aSuspectVersionIsNotPromotedWhenTheTimeIsUp() {
        assertEquals(Ruling.GO_ON, new Tally(20, 2, 200, 0).judge(10, DEFAULTS, 60_000));
    }

    @Test
    void aPartThatGetsFewCallsIsJudgedByItself() {
        assertEquals(Ruling.GO_ON, new Tally(1, 1, 30, 0).amend(Ruling.PROMOTE, 10, DEFAULTS));
        assertEquals(Ruling.TAKE_BACK, new Tally(3, 3, 30, 0).amend(Ruling.GO_ON, 10, DEFAULTS));
        assertEquals(Ruling.PROMOTE, new Tally(0, 0, 3, 0).amend(Ruling.PROMOTE, 10, DEFAULTS));
        assertEquals(Ruling.GO_ON, new Tally(30, 0, 300, 0).amend(Ruling.GO_ON, 10, DEFAULTS));
    }
}
