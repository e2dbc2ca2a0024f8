package dev.patchbay.pipeline.store;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import dev.patchbay.SelectionException;
import dev.patchbay.pipeline.check.Checking.Checked;
import dev.patchbay.pipeline.check.Processing.Outcome;
import dev.patchbay.pipeline.convert.Conversion;
import dev.patchbay.pipeline.convert.Evidence;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.FieldType;
import dev.patchbay.record.Store;
import dev.patchbay.validation.Violation;
import java.io.IOException;
import java.io.OutputStream;
import java.net.URL;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a run's records go. The store is selected anew for each batch. */
public final class Target {
    private static final Pattern URL = Pattern.compile("(?is)(jdbc:[a-z0-9]+|[a-z][a-z0-9+]+(?=://)):(.*)");

    private final String target;
    private final String shown;
    private final Selection<Store> store;
    private final Plugins plugins;
    private final OutputStream standardOutput;
    private final Options options;
    private final Map<String, String> flags;
    private boolean askedForKey;

    /** The flags are the options that its store sees. */
    Target(String target, Options options, Map<String, String> flags, Plugins plugins, OutputStream standardOutput) {
        this.options = options;
        this.flags = flags;
        this.target = target;
        this.plugins = plugins;
        this.standardOutput = standardOutput;
        Matcher url = URL.matcher(target);
        // The rest of a URL may hold a password.
        shown = url.matches() ? url.group(1) : target.equals("-") ? "standard output" : target;
        store = plugins.byKey(
                Store.class, "store", key(target), shown, "Give --to a file extension or URL scheme out of");
    }

    /** The file that the target may stand for. */
    @Nullable
    public Path file() {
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

    private static String key(String target) {
        Matcher url = URL.matcher(target);
        return (url.matches() ? url.group(1) : target.substring(target.lastIndexOf('.') + 1)).toLowerCase(Locale.ROOT);
    }

    /** Creates the store early, so that it can get ready while the run does. Whatever is wrong with it is told later. */
    public static void warmUp(String target, Plugins plugins) {
        try {
            plugins.<Store>all(Store.class).key(key(target)).run(store -> {});
        } catch (SelectionException later) { // The constructor meets it again.
        }
    }

    public static boolean isUrl(String target) {
        return URL.matcher(target).matches();
    }

    /** Has the store try the target. One that would ignore --key would double the rows that the user means to update. */
    public void test() {
        with(new Batch(Checked.NOTHING, List::of, () -> {}), (one, batch) -> {
            one.append(batch);
            return batch;
        });
        if (flags.containsKey("key") && !askedForKey) {
            throw new Stop(
                    shown
                            + ": this store only appends, so --key cannot update its rows. Give --to an SQLite file or a PostgreSQL URL.");
        }
    }

    public Optional<Map<String, String>> positions(String reader) {
        return with(new Batch(Checked.NOTHING, List::of, () -> {}), (one, batch) -> one.positions(batch, reader));
    }

    /** Stores the outcomes that have a record. Those that the store refuses get a reason, unless it fails. */
    public void append(Checked checked, Supplier<List<Store.Move>> moves, Runnable beforeCommit) {
        Batch batch = new Batch(checked, moves, beforeCommit);
        if (!batch.records.isEmpty() || !moves.get().isEmpty()) {
            try {
                with(batch, (one, given) -> {
                    one.append(given);
                    return given;
                });
            } catch (Stop e) {
                batch.byRecord.values().stream()
                        .filter(outcome -> outcome.record() != null)
                        .forEach(outcome -> outcome.reasons().clear());
                throw e;
            }
        }
    }

    private <R> R with(Batch batch, Selection.CallWith<Store, Batch, R, IOException> call) {
        try {
            return store.call(batch, call);
        } catch (Stop e) {
            throw e;
        } catch (IOException | RuntimeException | LinkageError | AssertionError | StackOverflowError e) {
            Stop stop = new Stop(shown + ": " + Stop.reason(e).replace(target, shown));
            stop.initCause(e);
            throw stop;
        }
    }

    private final class Batch implements Store.Batch {
        private final List<Outcome> outcomes;
        private final Map<String, Map<String, FieldType>> columns;
        private final List<DataRecord> records;
        private final IdentityHashMap<DataRecord, Outcome> byRecord = new IdentityHashMap<>();

        private final Supplier<List<Store.Move>> moves;
        private final Runnable beforeCommit;

        Batch(Checked checked, Supplier<List<Store.Move>> moves, Runnable beforeCommit) {
            this.moves = moves;
            this.beforeCommit = beforeCommit;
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
        public Set<String> declared(DataRecord record) {
            return outcome(record).declared();
        }

        @Override
        public void refuse(DataRecord record, String reason) {
            outcome(record).reasons().add(Violation.of("", reason));
        }

        private Outcome outcome(DataRecord record) {
            if (byRecord.isEmpty()) {
                outcomes.forEach(outcome -> byRecord.put(outcome.record(), outcome));
            }
            return requireNonNull(byRecord.get(record), "a store can only refuse a record of its batch");
        }

        @Override
        public Optional<String> option(String name) {
            askedForKey |= name.equals("key");
            return Optional.ofNullable(flags.get(name));
        }

        @Override
        public Object convert(DataRecord record, String text, FieldType.Kind kind) {
            List<Violation> faults = new ArrayList<>(0);
            Object value = new Conversion(options, outcome(record).item(), new Evidence(), plugins::note, faults)
                    .alone(text, kind);
            if (!faults.isEmpty()) {
                throw new IllegalArgumentException(faults.get(0).message());
            }
            return value;
        }

        @Override
        public List<Store.Move> moves() {
            return moves.get();
        }

        @Override
        public void beforeCommit() {
            beforeCommit.run();
        }

        @Override
        public void note(String message) {
            plugins.note(message);
        }
    }
}
