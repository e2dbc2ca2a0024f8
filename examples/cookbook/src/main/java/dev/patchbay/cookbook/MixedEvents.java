package dev.patchbay.cookbook;

import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import dev.patchbay.record.Pipeline;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import java.util.List;
import java.util.Map;
import org.osgi.service.component.annotations.Component;

/** Validate, enrich and save mixed events, each by its type. */
public final class MixedEvents {
    @Component
    @Key("refund")
    public static final class HasReason implements Validator<DataRecord> {
        @Override
        public List<Violation> validate(DataRecord refund) {
            return refund.fields().containsKey("reason") ? List.of() : List.of(Violation.of("reason", "is needed"));
        }
    }

    @Component
    @Key("signup")
    public static final class Domain implements Enricher {
        @Override
        public DataRecord enrich(DataRecord signup) {
            String mail = String.valueOf(signup.fields().get("mail"));
            return signup.with("domain", mail.substring(mail.indexOf('@') + 1));
        }
    }

    public static Pipeline.Summary load(Patchbay bay, List<String> files, String database) {
        Map<String, String> options = Map.of("type-field", "kind", "to", database);
        return bay.select(Pipeline.class).call(pipeline -> pipeline.run(files, options, new Pipeline.Operator() {}));
    }

    private MixedEvents() {}
}
