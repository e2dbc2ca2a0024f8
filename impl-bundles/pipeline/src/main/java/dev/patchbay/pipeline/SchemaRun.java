package dev.patchbay.pipeline;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.patchbay.Patchbay;
import dev.patchbay.pipeline.check.Inference;
import dev.patchbay.pipeline.read.Batch;
import dev.patchbay.pipeline.read.Expected;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.read.Reading;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.Pipeline.Operator;
import dev.patchbay.record.Pipeline.Summary;
import dev.patchbay.validation.Violation;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** Reads files to their end, and prints a schema that their records fit. */
final class SchemaRun {
    private SchemaRun() {}

    static Summary print(Patchbay bay, List<String> inputs, Options options, Operator operator) {
        Plugins plugins = new Plugins(bay, operator);
        List<Source> sources =
                inputs.stream().map(input -> Source.of(input, options, plugins)).toList();
        Inference inference = new Inference(options);
        long fitting = 0;
        long rejected = 0;
        try (Reading reading =
                new Reading(sources, options, source -> new Expected(Set.of(), List.of()), operator.standardInput())) {
            Batch batch;
            do {
                batch = reading.intake.take();
                batch.notes.forEach(operator::note);
                inference.suspect(batch.suspectOfCommas);
                for (Item item : batch.items) {
                    List<Violation> reasons = inference.add(item);
                    if (reasons.isEmpty()) {
                        fitting++;
                    } else {
                        rejected++;
                        operator.rejected(item.origin(), reasons);
                    }
                }
                reading.intake.settled();
            } while (!batch.last && !operator.isCancelled());
            if (!batch.last || batch.failure != null || fitting == 0) {
                return new Summary(
                        fitting,
                        rejected,
                        batch.last
                                ? Objects.requireNonNullElse(
                                        batch.failure, "There are no records to infer a schema from.")
                                : "Interrupted.");
            }
            inference.notes().forEach(operator::note);
            operator.standardOutput().write(inference.json().getBytes(UTF_8));
            operator.standardOutput().flush();
            return new Summary(fitting, rejected, null);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return new Summary(fitting, rejected, "Interrupted.");
        } catch (IOException e) {
            throw new Stop("standard output", e);
        }
    }
}
