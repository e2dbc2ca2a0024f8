package dev.patchbay.harness;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.IOException;
import java.sql.Connection;
import java.sql.SQLException;

/** One PostgreSQL for all the tests of a JVM that neither stop it nor change its settings. It ends with that JVM. */
final class Postgres {
    private static EmbeddedPostgres server;
    private static int databases;

    private Postgres() {}

    static synchronized int port() throws IOException {
        if (server == null) {
            server = EmbeddedPostgres.start();
        }
        return server.getPort();
    }

    /** The URL of an empty database, but for the user's name at its end. */
    static synchronized String newDatabase() throws IOException, SQLException {
        String url = "jdbc:postgresql://127.0.0.1:" + port() + "/d" + ++databases + "?user=";
        try (Connection connection = server.getPostgresDatabase().getConnection()) {
            connection.createStatement().execute("create database d" + databases);
        }
        return url;
    }
}
