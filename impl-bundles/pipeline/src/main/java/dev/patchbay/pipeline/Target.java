package dev.patchbay.pipeline;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import dev.patchbay.pipeline.Checking.Checked;
import dev.patchbay.pipeline.Processing.Outcome;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.Store;
import dev.patchbay.validation.Violation;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a run's records go. The store is selected anew for each batch. */
final class Target {
    private static final Pattern URL = Pattern.compile("(?is)(jdbc:[a-z0-9]+|[a-z][a-z0-9+]+(?=://)):(.*)");

    private final String target;
    private final String shown;
    private final Selection<Store> store;
    private final Plugins plugins;
    private final OutputStream standardOutput;

    Target(String target, Plugins plugins, OutputStream standardOutput) {
        this.target = target;
        this.plugins = plugins;
        this.standardOutput = standardOutput;
        Matcher url = URL.matcher(target);
        // The rest of a URL may hold a password.
        shown = url.matches() ? url.group(1) : target.equals("-") ? "standard output" : target;
        String key =
                url.matches() ? shown : target.equals("-") ? target : target.substring(target.lastIndexOf('.') + 1);
        store = plugins.byKey(
                Store.class,
                "store",
                key.toLowerCase(Locale.ROOT),
                shown,
                "Give --to a file extension or URL scheme out of");
    }

    /** The file that the target may stand for. */
    @Nullable
    Path file() {
        Matcher url = URL.matcher(target);
        try {
            return target.equals("-")
                    ? null
                    : Path.of(
                            url.matches()
                                    ? url.group(2).replaceFirst("^file:", "").replaceFirst("\\?.*", "")
                                    : target);
        } catch (InvalidPathException notAFile) {
            return null;
        }
    }

    /** Stores the outcomes that have a record. Those that the store refuses get a reason. */
    void append(Checked checked) {
        Batch batch = new Batch(checked);
        if (checked.outcomes().isEmpty() || !batch.records.isEmpty()) {
            try {
                store.run(batch, Store::append);
            } catch (IOException | RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
                throw new Stop(shown + ": " + Stop.reason(e).replace(target, shown));
            }
        }
    }

    private final class Batch implements Store.Batch {
        private final List<Outcome> outcomes;
        private final Map<String, Map<String, FieldType>> columns;
        private final List<DataRecord> records;
        private final IdentityHashMap<DataRecord, Outcome> byRecord = new IdentityHashMap<>();

        Batch(Checked checked) {
            outcomes = checked.outcomes();
            columns = checked.columns();
            records = outcomes.stream()
                    .map(Outcome::record)
                    .filter(Objects::nonNull)
                    .toList();
        }

        @Override
        public String target() {
            return target;
        }

        @Override
        public OutputStream standardOutput() {
            return standardOutput;
        }

        @Override
        public List<DataRecord> records() {
            return records;
        }

        @Override
        public Map<String, FieldType> columns(String table) {
            return Collections.unmodifiableMap(columns.getOrDefault(table, Map.of()));
        }

        @Override
        public void refuse(DataRecord record, String reason) {
            if (byRecord.isEmpty()) {
                outcomes.forEach(outcome -> byRecord.put(outcome.record(), outcome));
            }
            requireNonNull(byRecord.get(record), "a store can only refuse a record of its batch")
                    .reasons()
                    .add(Violation.of("", reason));
        }

        @Override
        public void note(String message) {
            plugins.note(message);
        }
    }
}
