package dev.patchbay.store.sql;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.net.ConnectException;
import java.sql.BatchUpdateException;
import java.sql.SQLException;
import java.util.IdentityHashMap;
import java.util.Map;
import java.util.Optional;

/** Stores one batch, whole or not at all. It keeps nothing afterwards, so the store can be replaced between any two. */
public final class Transaction {
    private static final int MOST_CLASHES = 10;

    private final Dialect dialect;
    private final Store.Batch batch;

    /** The records that have cost an earlier try its whole transaction, with the reasons. */
    private final IdentityHashMap<DataRecord, String> doomed = new IdentityHashMap<>();

    private boolean singly;

    /** Whether the run has heard of refusals, which another try could not take back. */
    private boolean told;

    private boolean committing;
    private boolean committed;

    private Transaction(Dialect dialect, Store.Batch batch) {
        this.dialect = dialect;
        this.batch = batch;
        acceptOptions(batch);
    }

    /** Asking for {@code key} tells the run that this store can update rows. */
    public static void acceptOptions(Store.Batch batch) {
        batch.option("key").ifPresent(key -> batch.note("rows with the same " + key + " are updated"));
    }

    public static void append(Dialect dialect, Store.Batch batch) throws IOException {
        new Transaction(dialect, batch).run();
    }

    public static Optional<Map<String, String>> positions(Dialect dialect, Store.Batch batch, String reader)
            throws IOException {
        try (Session session = dialect.begin()) {
            if (!batch.option("dry-run").equals(Optional.of("true"))) {
                Positions.test(session, dialect);
            }
            return Optional.of(Positions.read(session, dialect, reader));
        } catch (SQLException e) {
            throw failure(dialect, e, "");
        }
    }

    private void run() throws IOException {
        for (int clashes = 0; !committed; ) {
            try (Session session = dialect.begin()) {
                write(session);
            } catch (Attempts.Lost lost) {
                singly = true;
                if (lost.suspects.size() == 1) {
                    doomed.put(lost.suspects.get(0), String.valueOf(lost.getMessage()));
                }
            } catch (SQLException e) {
                if (!committed && (told || dialect.judge(e) != Dialect.Fault.CLASH || ++clashes == MOST_CLASHES)) {
                    boolean unsure = committing && dialect.judge(e) == Dialect.Fault.AWAY;
                    throw failure(
                            dialect,
                            e,
                            unsure
                                    ? " A commit got no answer, so "
                                            + batch.records().size() + " more records than counted may be stored."
                                    : "");
                }
            }
        }
    }

    private void write(Session session) throws SQLException, IOException {
        Attempts attempts = new Attempts(session, dialect, batch);
        if (!batch.records().isEmpty()) {
            attempts.store(
                    doomed.isEmpty()
                            ? batch.records()
                            : batch.records().stream()
                                    .filter(record -> !doomed.containsKey(record))
                                    .toList(),
                    singly);
        }
        told = true;
        attempts.refused.putAll(doomed);
        attempts.refused.forEach((record, reason) -> batch.refuse(record, "the database refused it: " + reason));
        Positions.move(session, dialect, batch.moves());
        batch.beforeCommit();
        committing = true;
        dialect.commit(session);
        committed = true;
        attempts.notes.forEach(batch::note);
    }

    private static IOException failure(Dialect dialect, SQLException cause, String more) {
        IOException failure = dialect.judge(cause) == Dialect.Fault.AWAY
                ? new ConnectException(message(cause) + more)
                : new IOException(message(cause) + more);
        failure.initCause(cause);
        return failure;
    }

    /** The error of the statement itself, since a batch's own repeats the whole statement. */
    public static SQLException plain(SQLException e) {
        return e instanceof BatchUpdateException && e.getNextException() != null ? e.getNextException() : e;
    }

    static String message(SQLException e) {
        return String.valueOf(plain(e).getMessage())
                .replaceFirst("^ERROR: ", "")
                .replaceFirst("(?s)\n\\s*Where: COPY .*?, line \\d+(, (column [^:]*))?.*", " $2")
                .replaceAll("\\s*\n\\s*", " ")
                .strip();
    }
}
