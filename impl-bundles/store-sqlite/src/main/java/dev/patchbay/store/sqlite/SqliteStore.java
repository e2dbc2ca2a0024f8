package dev.patchbay.store.sqlite;

import dev.patchbay.Key;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.Properties;
import java.util.concurrent.CompletableFuture;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Appends to an SQLite file, in one transaction for each batch. */
@Component
@Key({"db", "sqlite", "sqlite3", "jdbc:sqlite"})
public final class SqliteStore implements Store {
    private static final String SCHEME = "jdbc:sqlite:";

    static final String IN_MEMORY = "a database in memory would lose the records. Name a file, or use --dry-run.";

    /** Unpacking the native library takes a tenth of a short run, which can read its schema meanwhile. */
    private final CompletableFuture<?> loading =
            CompletableFuture.runAsync(SqliteStore::load, task -> new Thread(task, "patchbay-sqlite").start());

    private static void load() {
        try {
            new org.sqlite.JDBC().connect(SCHEME + ":memory:", new Properties()).close();
        } catch (SQLException | LinkageError e) { // The first batch meets it again, and says what to do.
        }
    }

    @Deactivate
    void deactivate() {
        loading.join();
    }

    @Override
    public void append(Batch batch) throws IOException {
        if (batch.option("db-schema").isPresent()) {
            throw new IOException("SQLite has no schemas. Leave --db-schema out.");
        }
        if (!batch.records().isEmpty() || !batch.moves().isEmpty() || !isYetToBeMade(batch)) {
            Transaction.append(dialect(batch), batch);
        }
    }

    @Override
    public Optional<Map<String, String>> positions(Batch batch, String reader) throws IOException {
        return isYetToBeMade(batch) ? Optional.of(Map.of()) : Transaction.positions(dialect(batch), batch, reader);
    }

    private static boolean isUrl(String target) {
        return target.regionMatches(true, 0, SCHEME, 0, SCHEME.length());
    }

    /** A run that stores nothing makes no file. */
    private static boolean isYetToBeMade(Batch batch) throws IOException {
        if (isUrl(batch.target()) || Files.exists(Path.of(batch.target()))) {
            return false;
        }
        Path folder = Path.of(batch.target()).toAbsolutePath().getParent();
        if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw new IOException("its folder is missing or not writable. Make it, or name another.");
        }
        Transaction.acceptOptions(batch);
        return true;
    }

    private static Sqlite dialect(Batch batch) throws IOException {
        String url = batch.target();
        if (isUrl(url) && url.matches("(?is).*(:memory:|:resource:|mode=memory|vfs=memdb).*")) {
            throw new IOException(IN_MEMORY);
        }
        // As a URI, so that a ? in the name stays part of the name.
        return new Sqlite(
                isUrl(url) ? url : SCHEME + Path.of(url).toAbsolutePath().toUri(), batch);
    }
}
