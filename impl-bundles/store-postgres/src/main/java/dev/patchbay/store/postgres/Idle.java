package dev.patchbay.store.postgres;

import java.sql.Connection;
import java.sql.SQLException;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Keeps a batch's connection for a second, since the next batch usually follows, and a new one costs as much as the batch. It also watches a worker's. */
final class Idle {

    private final Map<Address, Kept> kept = new ConcurrentHashMap<>();
    private final Map<Address, Long> patience = new ConcurrentHashMap<>();

    /** Its own, since the JDK's shared timer would keep the class loader of whoever starts it. */
    private final ScheduledThreadPoolExecutor timer = new ScheduledThreadPoolExecutor(0, task -> {
        Thread thread = new Thread(task, "patchbay-postgres");
        thread.setDaemon(true);
        return thread;
    });

    /** A class and no record, since each keeping of one connection must differ from the last. */
    private static final class Kept {
        final Connection connection;

        Kept(Connection connection) {
            this.connection = connection;
        }

        void close() {
            try {
                connection.close();
            } catch (SQLException e) {
                // It is in no transaction, so nothing is lost.
            }
        }
    }

    Idle() {
        timer.setRemoveOnCancelPolicy(true);
    }

    /** Null if there is none. The server may have ended it meanwhile, which its first statement shows. */
    @Nullable
    Connection take(Address address) {
        Kept known = kept.remove(address);
        return known == null ? null : known.connection;
    }

    static Connection connect(Address address) throws SQLException {
        Connection connection = new org.postgresql.Driver().connect(address.url(), address.properties());
        if (connection == null) {
            throw new SQLException("the driver does not take the URL.");
        }
        return connection;
    }

    /** Takes back a connection whose transaction has been committed. */
    @SuppressWarnings("FutureReturnValueIgnored") // Closing throws nothing.
    void keep(Address address, Connection connection) {
        Kept fresh = new Kept(connection);
        Optional.ofNullable(kept.put(address, fresh)).ifPresent(Kept::close);
        try {
            timer.schedule(
                    () -> {
                        if (kept.remove(address, fresh)) {
                            fresh.close();
                        }
                    },
                    1,
                    TimeUnit.SECONDS);
        } catch (RejectedExecutionException closed) {
            close();
        }
    }

    /**
     * Cuts a connection whose transaction takes too long. A socket's own timeout would not end a write. Each time that it has to, it waits twice as
     * long for the next, so that a batch which is merely slow gets through.
     *
     * @return what ends the watch
     */
    Runnable watch(Address address, Connection connection, Consumer<String> notes) {
        long seconds = patience.getOrDefault(address, address.patience());
        ScheduledFuture<?> cut = timer.schedule(
                () -> {
                    patience.put(address, seconds * 2);
                    notes.accept(
                            "the database has not finished a batch within " + seconds + " s, so its connection is cut");
                    connection.abort(Runnable::run);
                    return connection;
                },
                seconds,
                TimeUnit.SECONDS);
        return () -> {
            if (cut.cancel(false)) {
                patience.remove(address);
            }
        };
    }

    void close() {
        timer.shutdownNow();
        kept.keySet()
                .forEach(address -> Optional.ofNullable(kept.remove(address)).ifPresent(Kept::close));
    }
}
