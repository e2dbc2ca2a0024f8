package dev.patchbay.pipeline;

import dev.patchbay.pipeline.check.Checking.Checked;
import dev.patchbay.pipeline.check.Processing.Outcome;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Feed;
import dev.patchbay.record.Store;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Keeps a wrong flag or schema from using up a feed. Where no rejects are kept, no position moves past a rejected message until one has
 * been stored; and if the first hundred are all rejected, the run stops.
 */
final class Probation {
    private static final int MESSAGES = 100;

    private final Set<DataRecord.Origin> rejected = new HashSet<>();

    /** For each part whose moves are held back, the first of them. */
    private final Map<String, Store.Move> held = new HashMap<>();

    private Set<Store.Move> latest = Set.of();
    private String example = "";
    private boolean over;
    private boolean holding;
    private boolean released;

    Probation(Options options) {
        over = options.dryRun || options.all.containsKey("rejects");
    }

    /** The moves to make with a delivery, as its outcomes stand now. A run that is to end makes them once it has nothing more to read. */
    List<Store.Move> moves(Feed.Delivery delivery, Checked batch, boolean ending) {
        holding = false;
        if (!over) {
            Set<DataRecord.Origin> origins = new HashSet<>(rejected);
            List<Outcome> first = batch.outcomes().stream()
                    .takeWhile(outcome -> !outcome.reasons().isEmpty())
                    .toList();
            first.forEach(outcome -> origins.add(outcome.item().origin()));
            if (example.isEmpty() && !first.isEmpty()) {
                example = first.get(0).item().origin() + ": "
                        + first.get(0).reasons().get(0);
            }
            if (origins.size() >= MESSAGES) {
                throw new Stop("The first " + MESSAGES
                        + " messages are all rejected, so the run stops"
                        + (released ? "." : ", and its position has not moved.") + " The first is "
                        + example
                        + ". Check the flags and the schema; to pass these messages and keep them, give --rejects.");
            }
            holding = !origins.isEmpty()
                    && first.size() == batch.outcomes().size()
                    && !delivery.last()
                    && !(ending
                            && first.isEmpty()
                            && Set.copyOf(delivery.moves()).equals(latest));
        }
        return holding
                ? List.of()
                : delivery.moves().stream()
                        .map(move -> new Store.Move(
                                move.reader(),
                                move.part(),
                                held.getOrDefault(move.part(), move).from(),
                                move.to()))
                        .toList();
    }

    /** Learns that a delivery is settled. False if its moves were held back. */
    boolean settled(Feed.Delivery delivery, Checked batch) {
        if (!over) {
            over = batch.outcomes().stream()
                    .anyMatch(outcome -> outcome.reasons().isEmpty());
            batch.outcomes().forEach(outcome -> rejected.add(outcome.item().origin()));
            latest = Set.copyOf(delivery.moves());
        }
        if (holding) {
            delivery.moves().forEach(move -> held.putIfAbsent(move.part(), move));
        } else {
            released |= !rejected.isEmpty();
            held.clear();
        }
        return !holding;
    }

    /** The reader has gone back to the stored positions. */
    void rewound() {
        held.clear();
    }
}
