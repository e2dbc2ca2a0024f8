package com.example.totals;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.osgi.service.component.annotations.Component;

/** The total, now with a tenth off for ten or more. */
@Component
public final class Totals implements Enricher {
    @Override
    public DataRecord enrich(DataRecord record) {
        if (record.fields().get("quantity") instanceof Long quantity
                && record.fields().get("price") instanceof BigDecimal price) {
            BigDecimal full = price.multiply(BigDecimal.valueOf(quantity));
            BigDecimal discount =
                    (quantity >= 10 ? full.movePointLeft(1) : BigDecimal.ZERO).setScale(2, RoundingMode.HALF_UP);
            return record.with("discount", discount).with("total", full.subtract(discount));
        }
        return record;
    }
}
