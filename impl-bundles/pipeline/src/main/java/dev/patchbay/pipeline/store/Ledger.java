package dev.patchbay.pipeline.store;

import dev.patchbay.pipeline.check.Checking.Checked;
import dev.patchbay.pipeline.check.Processing.Outcome;
import dev.patchbay.pipeline.setup.FileNames;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.Pipeline;
import dev.patchbay.record.Store;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Settles batches: stores their records, writes their rejects, and counts. A record counts once its fate is settled. */
public final class Ledger {
    private final Options options;
    private final Pipeline.Operator operator;
    private final Plugins plugins;
    private final Target target;
    private final @Nullable Rejects rejects;
    private long stored;
    private long rejected;

    // What a try at the current batch has done, so that the next does not do it again.
    private @Nullable Checked current;
    private boolean appended;
    private final Set<Outcome> written = Collections.newSetFromMap(new IdentityHashMap<>());

    /** Checks the outputs, and writes nothing. The files that the run reads must not be among them. */
    public Ledger(Options options, Pipeline.Operator operator, Plugins plugins, List<Path> read) {
        this.options = options;
        this.operator = operator;
        this.plugins = plugins;
        target = new Target(options.target, options, options.all, plugins, operator.standardOutput());
        String name = options.all.get("rejects");
        rejects = name == null ? null : new Rejects(name, options, plugins);
        List<Path> taken = new ArrayList<>(read);
        claim("--to", target.file(), taken);
        claim("--rejects", rejects == null ? null : rejects.claims(), taken);
        if (!options.dryRun) {
            target.test();
        }
    }

    private static void claim(String flag, @Nullable Path output, List<Path> taken) {
        if (output != null) {
            if ((Files.isRegularFile(output) || !Files.exists(output))
                    && taken.stream().anyMatch(other -> FileNames.areSame(output, other))) {
                throw new Stop(output + ": " + flag + " names a file that this run also "
                        + (flag.equals("--to") ? "reads" : "reads or stores into") + ". Name another.");
            }
            taken.add(output);
        }
    }

    /** Empty if the target keeps none. */
    public Optional<Map<String, String>> positions(String reader) {
        try {
            return target.positions(reader);
        } catch (Stop e) {
            if (!options.dryRun) {
                throw e;
            }
            plugins.note("the target's positions cannot be read: " + e.getMessage());
            return Optional.empty();
        }
    }

    /** If this throws, it may be tried again with the same batch. The moves are asked for again once the store has refused what it will. */
    @SuppressWarnings("ReferenceEquality") // The very batch, not one like it.
    public void settle(Checked batch, Supplier<List<Store.Move>> moves) {
        if (batch != current) {
            current = batch;
            appended = false;
            written.clear();
        }
        if (!appended) {
            if (!options.dryRun) {
                target.append(batch, moves, moves.get().isEmpty() ? () -> {} : () -> reject(batch, true));
                plugins.tell();
            }
            appended = true;
            stored += batch.outcomes().size() - faulty(batch).size();
        }
        reject(batch, false);
        if (rejects != null && rejects.file != null && batch.last() && batch.failure() == null) {
            rejects.append(List.of(), false);
        }
        rejected += faulty(batch).size();
        current = null;
        written.clear();
        operator.progress(summary(null));
    }

    private void reject(Checked batch, boolean durably) {
        List<Outcome> fresh = faulty(batch).stream()
                .filter(outcome -> !written.contains(outcome))
                .toList();
        fresh.forEach(outcome -> operator.rejected(outcome.item().origin(), List.copyOf(outcome.reasons())));
        if (rejects != null && !fresh.isEmpty()) {
            rejects.append(fresh, durably);
        }
        written.addAll(fresh);
    }

    private static List<Outcome> faulty(Checked batch) {
        return batch.outcomes().stream()
                .filter(outcome -> !outcome.reasons().isEmpty())
                .toList();
    }

    public Pipeline.Summary summary(@Nullable String failure) {
        return new Pipeline.Summary(stored, rejected, failure);
    }
}
