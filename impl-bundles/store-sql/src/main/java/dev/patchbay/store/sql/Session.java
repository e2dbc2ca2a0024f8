package dev.patchbay.store.sql;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;

/** One transaction's connection. */
public final class Session implements AutoCloseable {
    private final Connection connection;
    private boolean released;
    private Runnable onClose = () -> {};

    public Session(Connection connection) {
        this.connection = connection;
    }

    public void onClose(Runnable action) {
        onClose = action;
    }

    public Connection connection() {
        return connection;
    }

    /** Gives the connection to a new owner, who must close it. */
    public Connection release() {
        released = true;
        return connection;
    }

    /** Reads one row of a result. */
    public interface Row<T> {
        T of(ResultSet row) throws SQLException;
    }

    public <T> List<T> query(String sql, Row<T> reader, String... parameters) throws SQLException {
        try (PreparedStatement query = prepare(sql, parameters);
                ResultSet rows = query.executeQuery()) {
            List<T> all = new ArrayList<>();
            while (rows.next()) {
                all.add(reader.of(rows));
            }
            return all;
        }
    }

    /** The first value of a query that has a row; empty text for null. */
    public String value(String sql, String... parameters) throws SQLException {
        return query(sql, row -> Objects.requireNonNullElse(row.getString(1), ""), parameters)
                .get(0);
    }

    public int update(String sql, String... parameters) throws SQLException {
        try (PreparedStatement update = prepare(sql, parameters)) {
            return update.executeUpdate();
        }
    }

    public void execute(String sql) throws SQLException {
        try (Statement statement = connection.createStatement()) {
            statement.execute(sql);
        }
    }

    private PreparedStatement prepare(String sql, String... parameters) throws SQLException {
        PreparedStatement statement = connection.prepareStatement(sql);
        for (int i = 0; i < parameters.length; i++) {
            statement.setString(i + 1, parameters[i]);
        }
        return statement;
    }

    @Override
    public void close() throws SQLException {
        onClose.run();
        if (!released) {
            connection.close();
        }
    }
}
