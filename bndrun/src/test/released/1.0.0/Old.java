package com.example.old;

import dev.patchbay.Key;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Format;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;

/** A program and two plugins, to be compiled against the released jars. */
public final class Old {
    public static void main(String[] arguments) {
        try (Patchbay bay = Patchbays.open(Old.class)) {
            bay.register(Supplier.class, () -> "registered", Map.of("patchbay.key", "a", "component.name", "one"));
            Selection<Supplier<String>> suppliers = bay.select(Supplier.class);
            System.out.println(List.of(
                    suppliers.key("a").call(Supplier::get),
                    suppliers.key("b").orElse(() -> "fallback").call(Supplier::get),
                    suppliers.named("one").where("(patchbay.key=a)").proxy().get(),
                    suppliers.each(Supplier::get),
                    suppliers.explain().verdicts().get(0).rule(),
                    bay.select(Store.class).key("old").providers().size()));
        }
    }

    @Key("old")
    public static final class Lines implements Format {
        @Override
        public void read(Input input, Sink sink) throws IOException {
            for (String line = input.readLine(); line != null; line = input.readLine()) {
                sink.textRecord(1, Map.of("line", line.strip()));
            }
        }
    }

    @Key("old")
    public static final class Text implements Store {
        @Override
        public void append(Batch batch) throws IOException {
            Files.write(
                    Path.of(batch.target()),
                    batch.records().stream()
                            .map(DataRecord::fields)
                            .map(Object::toString)
                            .toList(),
                    StandardOpenOption.CREATE,
                    StandardOpenOption.APPEND);
        }
    }
}
