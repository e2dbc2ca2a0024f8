package com.example.totals;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import java.math.BigDecimal;
import org.osgi.service.component.annotations.Component;

/** Adds the field {@code total} to each record that has a quantity and a price. */
@Component
public final class Totals implements Enricher {
    @Override
    public DataRecord enrich(DataRecord record) {
        if (record.fields().get("quantity") instanceof Long quantity
                && record.fields().get("price") instanceof BigDecimal price) {
            return record.with("total", price.multiply(BigDecimal.valueOf(quantity)));
        }
        return record;
    }
}
