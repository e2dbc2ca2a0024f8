package dev.patchbay.suite;

import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Properties;
import java.util.StringJoiner;

/** Reads and prepares databases, past Patchbay. */
final class Sql {
    private Sql() {}

    static Connection connect(String target) throws SQLException {
        return target.startsWith("jdbc:")
                ? new org.postgresql.Driver().connect(target, new Properties())
                : new org.sqlite.JDBC().connect("jdbc:sqlite:" + Path.of(target).toUri(), new Properties());
    }

    /** A line for each row, with bars between its values. */
    static String query(String target, String sql) throws SQLException {
        StringJoiner lines = new StringJoiner("\n");
        try (Connection connection = connect(target);
                Statement statement = connection.createStatement()) {
            ResultSet rows = statement.execute(sql) ? statement.getResultSet() : null;
            while (rows != null && rows.next()) {
                StringJoiner line = new StringJoiner("|");
                for (int i = 1; i <= rows.getMetaData().getColumnCount(); i++) {
                    line.add(rows.getString(i));
                }
                lines.add(line.toString());
            }
        }
        return lines.toString();
    }
}
