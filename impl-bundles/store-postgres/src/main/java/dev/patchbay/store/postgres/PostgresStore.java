package dev.patchbay.store.postgres;

import dev.patchbay.Key;
import dev.patchbay.record.Store;
import dev.patchbay.store.sql.Transaction;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Deactivate;

/** Appends to PostgreSQL, in one transaction for each batch. */
@Component
@Key({"jdbc:postgresql", "postgres", "postgresql"})
public final class PostgresStore implements Store {
    private final Idle idle = new Idle();

    @Deactivate
    void deactivate() {
        idle.close();
    }

    @Override
    public void append(Batch batch) throws IOException {
        Transaction.append(new Postgres(Address.of(batch.target()), idle, batch), batch);
    }

    @Override
    public Optional<Map<String, String>> positions(Batch batch, String reader) throws IOException {
        return Transaction.positions(new Postgres(Address.of(batch.target()), idle, batch), batch, reader);
    }
}
