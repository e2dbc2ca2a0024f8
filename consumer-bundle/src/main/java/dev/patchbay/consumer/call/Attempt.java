package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.lifecycle.Trial;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * One call, round or lease while trials are on: which side of each it is on, and how it has ended there.
 *
 * <p>A call that is nested in another stays on that one's side, and counts only by failing that one.
 */
final class Attempt {
    private static final ThreadLocal<Attempt> CURRENT = new ThreadLocal<>();

    final Plans plans;

    /** Its own sides, and those of the calls round it. True is the new one. */
    private final Map<Trial, Boolean> sides = new HashMap<>(4);

    private final List<Entry> entries = new ArrayList<>(1);

    /** Its own lots, and those of the calls round it. */
    private final Map<Trial, Trial.Lot> lots = new HashMap<>(4);
    /** The trials in which it is nested in a call that counts. */
    private final List<Trial> nestedIn = new ArrayList<>(0);

    private boolean anyThrew;
    private Map<String, Throwable> caught = Map.of();

    /** A trial in which it counts. */
    private static final class Entry {
        final Trial trial;
        final Trial.Lot lot;
        boolean reached;

        @Nullable
        String failure;

        Entry(Trial trial, Trial.Lot lot) {
            this.trial = trial;
            this.lot = lot;
        }
    }

    /** @param countable false if nobody could see how it ends, so that it had better stay with the control */
    Attempt(Sides among, List<Trial> trials, boolean countable) {
        Attempt outer = CURRENT.get();
        if (outer != null) {
            sides.putAll(outer.sides);
            lots.putAll(outer.lots);
        }
        List<Trial> onTrial = new ArrayList<>(1);
        for (Trial trial : trials) {
            Boolean side = sides.containsKey(trial) ? sides.get(trial) : trial.sideOfThisThread();
            if (side == null) {
                Trial.Lot lot = countable ? trial.draw(among.part) : null;
                side = lot != null && lot.isOnTrial();
                if (lot != null) {
                    entries.add(new Entry(trial, lot));
                    lots.put(trial, lot);
                }
            } else if (lots.containsKey(trial)) {
                nestedIn.add(trial);
            }
            sides.put(trial, side);
            if (side) {
                onTrial.add(trial);
            }
        }
        plans = among.plans(onTrial);
    }

    /** The time that a thread spends in the attempt, and then that of a future. */
    final class Visit implements AutoCloseable {
        private final @Nullable Attempt outer = CURRENT.get();
        private final List<Runnable> exits = new ArrayList<>(1);
        private boolean handedOn;

        Visit() {
            for (Entry entry : entries) {
                exits.add(entry.lot.enter());
            }
            CURRENT.set(Attempt.this);
        }

        /** Tells of the end at once, with null; or of that of a future, with its failure if it has one. Returns what the caller is to get. */
        @SuppressWarnings("FutureReturnValueIgnored") // Counting cannot fail.
        @Nullable
        Object ends(@Nullable Object result, Consumer<@Nullable Throwable> end) {
            if (!Futures.isFuture(result)) {
                end.accept(null);
                return result;
            }
            handedOn = true;
            return Futures.follow(
                    requireNonNull(result),
                    future -> future.whenComplete((value, failure) -> {
                        end.accept(
                                failure instanceof CompletionException && failure.getCause() != null
                                        ? failure.getCause()
                                        : failure);
                        exits.forEach(Runnable::run);
                    }),
                    again -> {});
        }

        @Override
        public void close() {
            CURRENT.set(outer);
            if (!handedOn) {
                exits.forEach(Runnable::run);
            }
        }
    }

    boolean counts() {
        return !entries.isEmpty() || !nestedIn.isEmpty();
    }

    /** Counts a call or a lease. */
    void count(@Nullable Throwable failure) {
        for (Entry entry : entries) {
            entry.lot.count(failure == null ? null : describe(failure));
        }
        if (failure != null) {
            failOuter(any -> true, failure);
        }
    }

    private void failOuter(Predicate<Trial> which, Throwable failure) {
        for (Trial trial : nestedIn) {
            if (which.test(trial)) {
                requireNonNull(lots.get(trial)).count(describe(failure));
            }
        }
    }

    /** Counts a call that has found no provider. That the control lacks what is new does not excuse the new side's failures. */
    void countMiss(Throwable miss) {
        for (Entry entry : entries) {
            entry.lot.count(entry.lot.isOnTrial() ? describe(miss) : null);
        }
        failOuter(trial -> sides.getOrDefault(trial, false), miss);
    }

    /** Notes that a provider has thrown in this thread's round, though the lambda may not. */
    static void caught(String provider, Throwable failure) {
        Attempt attempt = CURRENT.get();
        if (attempt != null) {
            attempt.caught = Map.of(provider, failure);
        }
    }

    /** Notes one provider's turn in a round. */
    void visited(Chain chain, @Nullable Throwable thrown) {
        anyThrew |= thrown != null;
        Throwable failure = thrown != null ? thrown : caught.get(chain.description.name());
        caught = Map.of();
        if (failure != null) {
            failOuter(trial -> Sides.isIn(trial, chain), failure);
        }
        for (Entry entry : entries) {
            if (Sides.isIn(entry.trial, chain)) {
                entry.reached = true;
                entry.failure = failure != null ? describe(failure) : entry.failure;
            }
        }
    }

    /**
     * Counts a round. What another plugin's provider has thrown in it is no failure here.
     *
     * @param whole false if it may have ended before a version had its turn, and then says nothing about it
     */
    void countRound(@Nullable Throwable failure, boolean whole) {
        boolean own = failure != null && !anyThrew;
        for (Entry entry : entries) {
            if (entry.reached || whole) {
                entry.lot.count(own ? describe(requireNonNull(failure)) : entry.failure);
            }
        }
    }

    /** An exception's message is foreign code too. */
    private static String describe(Throwable failure) {
        try {
            return Text.cause(failure);
        } catch (RuntimeException | LinkageError e) {
            return failure.getClass().getName();
        }
    }
}
