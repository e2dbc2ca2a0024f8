package dev.patchbay.consumer.choice;

import java.util.Locale;

/**
 * The calls of a trial so far, and the rule that judges them.
 *
 * <p>Each call's side is drawn by lot. If the two versions are alike, how a call ends says nothing about its side, whatever
 * the failure rate is and however that drifts. The {@link #evidence} is how much better the sides are explained by a new version
 * that fails more often. Between equal versions it is a martingale with mean 1, so the chance that it ever reaches {@code k} is at
 * most {@code 1/k}, however often one looks.
 */
public record Tally(long calls, long failures, long controlCalls, long controlFailures) {
    public static final Tally NONE = new Tally(0, 0, 0, 0);

    /** With fewer calls of its own, time promotes no version; and with fewer of the control's, that excuses no failure. */
    private static final int FEWEST_CALLS = 20;

    private static final int FEWEST_FAILURES = 3;
    private static final double GUILTY = 200;
    private static final double SUSPECT = 4;

    // The evidence is the mean over each pair of these in which the new version's rate is the higher.
    private static final double[] CONTROL_RATES = {0.001, 0.01, 0.05, 0.2, 0.5};
    private static final double[] RATES = {0.05, 0.2, 0.5, 0.99};

    /** What the rule says. */
    public enum Ruling {
        GO_ON,
        PROMOTE,
        TAKE_BACK
    }

    /** With one more call. */
    public Tally plus(boolean onTrial, boolean failed) {
        int failure = failed ? 1 : 0;
        return onTrial
                ? new Tally(calls + 1, failures + failure, controlCalls, controlFailures)
                : new Tally(calls, failures, controlCalls + 1, controlFailures + failure);
    }

    /**
     * Judges the version on trial.
     *
     * @param percent the share with which the sides were drawn
     * @param millis how long the trial has run
     */
    public Ruling judge(double percent, Settings.Trials limits, long millis) {
        boolean enough = calls >= limits.calls() || (millis >= limits.millis() && calls >= FEWEST_CALLS);
        if (percent >= 100) {
            // There is no control.
            return failures >= FEWEST_FAILURES ? Ruling.TAKE_BACK : enough ? Ruling.PROMOTE : Ruling.GO_ON;
        }
        if (rate() > controlRate()) {
            double evidence = evidence(percent / 100);
            if (evidence >= GUILTY && failures >= FEWEST_FAILURES) {
                return Ruling.TAKE_BACK;
            }
            if (limits.calls() > 0 && (evidence >= SUSPECT || controlCalls < FEWEST_CALLS)) {
                return Ruling.GO_ON;
            }
        }
        return enough ? Ruling.PROMOTE : Ruling.GO_ON;
    }

    /** The ruling on a whole trial, of which this is the tally of one part: that may lose it, or hold up its promotion. */
    public Ruling amend(Ruling whole, double percent, Settings.Trials limits) {
        Ruling own = rate() > controlRate() ? judge(percent, limits, Long.MAX_VALUE) : Ruling.PROMOTE;
        return own == Ruling.TAKE_BACK || whole == Ruling.PROMOTE ? own : whole;
    }

    private double evidence(double share) {
        double sum = 0;
        int pairs = 0;
        for (double control : CONTROL_RATES) {
            for (double own : RATES) {
                if (own > control) {
                    double both = share * own + (1 - share) * control;
                    sum += Math.exp(logRatio(calls, failures, own, both)
                            + logRatio(controlCalls, controlFailures, control, both));
                    pairs++;
                }
            }
        }
        return sum / pairs;
    }

    private static double logRatio(long calls, long failures, double rate, double both) {
        return failures * Math.log(rate / both) + (calls - failures) * Math.log((1 - rate) / (1 - both));
    }

    /** From 0 to 1. */
    public double rate() {
        return calls == 0 ? 0 : (double) failures / calls;
    }

    public double controlRate() {
        return controlCalls == 0 ? 0 : (double) controlFailures / controlCalls;
    }

    @Override
    public String toString() {
        return String.format(
                Locale.ROOT,
                "%d of its %d calls failed (%.1f%%), against %d of %d (%.1f%%) of the version before",
                failures,
                calls,
                rate() * 100,
                controlFailures,
                controlCalls,
                controlRate() * 100);
    }
}
