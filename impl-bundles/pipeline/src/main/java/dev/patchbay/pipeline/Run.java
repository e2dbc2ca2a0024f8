package dev.patchbay.pipeline;

import dev.patchbay.Patchbay;
import dev.patchbay.SelectionException;
import dev.patchbay.pipeline.check.Checking;
import dev.patchbay.pipeline.check.Checking.Checked;
import dev.patchbay.pipeline.check.Processing;
import dev.patchbay.pipeline.read.Reading;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.pipeline.store.Ledger;
import dev.patchbay.pipeline.store.Target;
import dev.patchbay.record.Pipeline.Operator;
import dev.patchbay.record.Pipeline.Summary;
import dev.patchbay.record.Store;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One run over files. Making it checks all that can be checked, and writes nothing. */
final class Run {
    private final Options options;
    private final Operator operator;
    private final Plugins plugins;
    private final List<Source> sources;
    private final Processing processing;
    private final Ledger ledger;
    private final @Nullable Resume resume;

    Run(Patchbay bay, List<String> inputs, Options options, Operator operator) {
        this.options = options;
        this.operator = operator;
        plugins = new Plugins(bay, operator);
        sources =
                inputs.stream().map(input -> Source.of(input, options, plugins)).toList();
        Target.warmUp(options.target, plugins);
        processing = new Processing(options, plugins);
        if (options.typeField == null) {
            sources.forEach(source -> processing.type(source.type()));
        }
        List<Path> read = processing.files();
        inputs.forEach(input -> read.add(Path.of(input.equals("-") ? "/dev/stdin" : input)));
        ledger = new Ledger(options, operator, plugins, read);
        resume = options.resume ? new Resume(sources, options, processing.files(), ledger, plugins) : null;
    }

    Summary toTheEnd() {
        plugins.tell();
        try (Reading reading = new Reading(sources, options, processing::expected, operator.standardInput());
                Checking checking =
                        new Checking(reading.intake, processing, resume == null ? item -> false : resume::passesOver)) {
            while (!operator.isCancelled() && !Thread.currentThread().isInterrupted()) {
                Checked batch = checking.poll();
                plugins.tell();
                if (batch != null) {
                    List<Store.Move> moves = resume == null ? List.of() : resume.moves(batch.outcomes());
                    ledger.settle(batch, () -> moves);
                    reading.intake.settled();
                    if (batch.last()) {
                        return ledger.summary(batch.failure());
                    }
                }
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        } catch (Stop | SelectionException | OutOfMemoryError e) {
            plugins.tell();
            return ledger.summary(Stop.reason(e));
        }
        return ledger.summary("Interrupted. The records that are counted here are settled; the rest were not stored.");
    }
}
