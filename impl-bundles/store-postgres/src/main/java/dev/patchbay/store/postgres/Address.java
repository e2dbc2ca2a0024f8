package dev.patchbay.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.URLDecoder;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Properties;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A target as the driver takes it. libpq's variables for the address, the user and the {@link Protection} supply what its URL lacks. */
record Address(String url, Properties properties) {
    private static final long PATIENCE_SECONDS = 90;
    private static final String QUERY = "(?<query>\\?(?:[^%]|%\\p{XDigit}{2})*+)?";
    private static final Pattern JDBC =
            Pattern.compile("jdbc:postgresql:(?://(?<hosts>[^/?@;=]*)/)?(?<database>[^/?@;=]*)" + QUERY);
    private static final Pattern LIBPQ = Pattern.compile(
            "(?i)postgres(?:ql)?://(?:(?<user>[^:/?@]*)(?::(?<password>[^/?]*))?@)?(?<hosts>[^/?@;=]*)(?:/(?<database>[^/?@;=]*))?"
                    + QUERY);

    static Address of(String target) throws IOException {
        boolean jdbc = target.startsWith("jdbc:");
        Matcher url = (jdbc ? JDBC : LIBPQ).matcher(target);
        // The driver would print any other form, password and all.
        if (!url.matches()
                || Pattern.compile("%(?!\\p{XDigit}{2})").matcher(target).find()) {
            throw new IOException(
                    "the URL is malformed. Write postgres://USER@HOST:PORT/DATABASE or jdbc:postgresql://HOST:PORT/DATABASE?user=NAME, and put the password in PGPASSWORD.");
        }
        Properties properties = new Properties();
        properties.setProperty("tcpKeepAlive", "true");
        properties.setProperty("ApplicationName", "patchbay");
        // A statement with a name would outlast its transaction, and PgBouncer gives the next one another connection.
        properties.setProperty("prepareThreshold", "0");
        for (String name : List.of("user", "password")) {
            String own = jdbc || url.group(name) == null
                    ? null
                    : URLDecoder.decode(url.group(name).replace("+", "%2B"), UTF_8);
            String value = orElse(own, "PG" + name.toUpperCase(Locale.ROOT), "");
            if (!value.isEmpty()) {
                properties.setProperty(name, value);
            }
        }
        properties.setProperty("loginTimeout", "60");
        String query = Objects.requireNonNullElse(url.group("query"), "?");
        Protection.apply(query, System.getenv(), properties);
        String database = orElse(url.group("database"), "PGDATABASE", "");
        return new Address(
                "jdbc:postgresql://" + hosts(url.group("hosts")) + "/" + database

                        // Rewritten batches do not tell which of their rows a trigger has dropped. Of two values, the
                        // later counts.
                        + query + "&reWriteBatchedInserts=false",
                properties);
    }

    /** The seconds that a worker waits for a batch. */
    long patience() {
        Matcher given = Pattern.compile("[?&]socketTimeout=([1-9]\\d{0,8})").matcher(url);
        return given.find() ? Long.parseLong(given.group(1)) : PATIENCE_SECONDS;
    }

    private static String hosts(@Nullable String given) throws IOException {
        StringJoiner hosts = new StringJoiner(",");
        for (String host : orElse(given, "PGHOST", "localhost").split(",", -1)) {
            String named =
                    host.startsWith(":") && !host.startsWith("::") ? orElse(null, "PGHOST", "localhost") + host : host;
            named = named.matches("[^\\[]*:.*:.*") ? "[" + named + "]" : named;
            named += named.matches(".*:[^]]*") ? "" : ":" + orElse(null, "PGPORT", "5432");
            if (!named.matches("[^/?]+:\\d{1,5}")) {
                throw new IOException(
                        "its host or port, or PGHOST or PGPORT, cannot be used. Give a host's name and a number; the driver takes no socket folder.");
            }
            hosts.add(named);
        }
        return hosts.toString();
    }

    private static String orElse(@Nullable String given, String variable, String usual) {
        String value = given == null || given.isEmpty() ? System.getenv(variable) : given;
        return value == null || value.isEmpty() ? usual : value;
    }
}
