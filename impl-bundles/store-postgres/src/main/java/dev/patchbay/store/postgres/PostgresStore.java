package dev.patchbay.store.postgres;

import dev.patchbay.Key;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Transaction;
import java.io.IOException;
import java.util.Optional;
import java.util.Properties;
import org.osgi.service.component.annotations.Component;

/** Appends to PostgreSQL, in one transaction for each batch. PGUSER and PGPASSWORD supply what the URL lacks. */
@Component
@Key("jdbc:postgresql")
public final class PostgresStore implements Store {
    @Override
    public void append(Batch batch) throws IOException {
        // The driver would print either of these forms, password and all.
        if (!batch.target().matches("jdbc:postgresql:(//[^/?@;=]*/)?[^/?@;=]*(\\?([^%]|%\\p{XDigit}{2})*)?")) {
            throw new IOException(
                    "the URL is malformed. Write jdbc:postgresql://HOST:PORT/DATABASE?user=NAME, and put the password in PGPASSWORD.");
        }
        Properties properties = new Properties();
        properties.setProperty("reWriteBatchedInserts", "true");
        properties.setProperty("tcpKeepAlive", "true");
        properties.setProperty("ApplicationName", "patchbay");
        Optional.ofNullable(System.getenv("PGUSER")).ifPresent(user -> properties.setProperty("user", user));
        Optional.ofNullable(System.getenv("PGPASSWORD"))
                .ifPresent(password -> properties.setProperty("password", password));
        Transaction.append(new Postgres(batch.target(), properties), batch);
    }
}
