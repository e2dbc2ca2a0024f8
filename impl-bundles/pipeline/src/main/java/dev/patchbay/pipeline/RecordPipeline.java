package dev.patchbay.pipeline;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Patchbay;
import dev.patchbay.SelectionException;
import dev.patchbay.record.Pipeline;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The pipeline as a service. Each call is a {@link Run} of its own. */
@Component
public final class RecordPipeline implements Pipeline {
    @Reference
    private Patchbay bay;

    @Override
    public Summary run(List<String> inputs, Map<String, String> options, Operator operator) {
        requireNonNull(bay, "The pipeline needs the engine: get it from a Patchbay, not from a bare ServiceLoader.");
        try {
            return new Run(bay, inputs, new Options(options), operator).toTheEnd();
        } catch (Stop | SelectionException e) {
            return new Summary(0, 0, Stop.reason(e));
        }
    }
}
