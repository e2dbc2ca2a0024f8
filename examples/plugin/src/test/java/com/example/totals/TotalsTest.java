package com.example.totals;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Patchbay;
import dev.patchbay.junit.PatchbayExtension;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import java.math.BigDecimal;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(PatchbayExtension.class)
class TotalsTest {
    @Test
    void addsTheTotal(Patchbay bay) throws Exception {
        DataRecord order = DataRecord.of(
                "orders", new DataRecord.Origin("test", 1), Map.of("quantity", 3, "price", new BigDecimal("4.90")));

        DataRecord enriched = bay.<Enricher>select(Enricher.class).call(enricher -> enricher.enrich(order));

        assertEquals(new BigDecimal("14.70"), enriched.fields().get("total"));
    }
}
