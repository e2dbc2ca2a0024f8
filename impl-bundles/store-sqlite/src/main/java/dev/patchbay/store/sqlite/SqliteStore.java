package dev.patchbay.store.sqlite;

import dev.patchbay.Key;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Transaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.osgi.service.component.annotations.Component;

/** Appends to an SQLite file, in one transaction for each batch. */
@Component
@Key({"db", "sqlite", "sqlite3", "jdbc:sqlite"})
public final class SqliteStore implements Store {
    private static final String SCHEME = "jdbc:sqlite:";

    @Override
    public void append(Batch batch) throws IOException {
        String url = batch.target();
        if (!url.regionMatches(true, 0, SCHEME, 0, SCHEME.length())) {
            Path file = Path.of(url).toAbsolutePath();
            if (batch.records().isEmpty() && !Files.exists(file)) {
                Path folder = file.getParent();
                if (folder == null || !Files.isDirectory(folder) || !Files.isWritable(folder)) {
                    throw new IOException("its folder is missing or not writable. Make it, or name another.");
                }
                return;
            }
            // As a URI, so that a ? in the name stays part of the name.
            url = SCHEME + file.toUri();
        } else if (url.length() == SCHEME.length() || url.contains(":memory:") || url.contains("mode=memory")) {
            throw new IOException("a database in memory would lose the records. Name a file, or use --dry-run.");
        }
        Transaction.append(new Sqlite(url), batch);
    }
}
