package dev.patchbay.store.postgres;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.IOException;
import java.net.URLDecoder;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.postgresql.PGProperty;
import org.postgresql.ssl.DefaultJavaSSLFactory;

/** Gives the driver libpq's settings for encryption and authentication. One that it has no match for is refused, and never ignored. */
final class Protection {
    /** The property is the driver's, and empty if it has none. */
    private record Setting(String variable, String parameter, String property) {}

    private static final List<Setting> SETTINGS = List.of(
            new Setting("PGSSLMODE", "sslmode", "sslmode"),
            new Setting("PGSSLROOTCERT", "sslrootcert", "sslrootcert"),
            new Setting("PGSSLCERT", "sslcert", "sslcert"),
            new Setting("PGSSLKEY", "sslkey", "sslkey"),
            new Setting("PGSSLNEGOTIATION", "sslnegotiation", "sslNegotiation"),
            new Setting("PGCHANNELBINDING", "channel_binding", "channelBinding"),
            new Setting("PGGSSENCMODE", "gssencmode", "gssEncMode"),
            new Setting("PGREQUIREAUTH", "require_auth", "requireAuth"),
            new Setting("PGSSLCRL", "sslcrl", ""),
            new Setting("PGSSLCRLDIR", "sslcrldir", ""),
            new Setting("PGSSLCERTMODE", "sslcertmode", ""),
            new Setting("PGSSLMINPROTOCOLVERSION", "ssl_min_protocol_version", ""));

    private Protection() {}

    static void apply(String query, Map<String, String> variables, Properties properties) throws IOException {
        for (Setting setting : SETTINGS) {
            Matcher given =
                    Pattern.compile("[?&]" + setting.parameter + "=([^&]*)").matcher(query);
            boolean inUrl = given.find();
            String value =
                    inUrl ? URLDecoder.decode(given.group(1), UTF_8) : variables.getOrDefault(setting.variable, "");
            // Java does these anyway.
            if (value.isEmpty() || (setting.property.isEmpty() && value.matches("allow|TLSv1(\\.[12])?"))) {
                continue;
            }
            if (setting.property.isEmpty() || PGProperty.forName(setting.property) == null) {
                throw new IOException((inUrl ? setting.parameter : setting.variable)
                        + " is set, and the driver cannot honour it. Leave it out if the connection may do without.");
            }
            properties.setProperty(setting.property, value);
        }
        String root = properties.getProperty("sslrootcert", "");
        if ("1".equals(variables.get("PGREQUIRESSL"))) {
            properties.putIfAbsent("sslmode", "require");
        }
        if (root.equals("system")) {
            properties.putIfAbsent("sslmode", "verify-full");
            properties.setProperty("sslfactory", DefaultJavaSSLFactory.class.getName());
        } else if (!root.isEmpty() && new File(root).exists()) {
            // As libpq does.
            properties.replace("sslmode", "require", "verify-ca");
        }
        // The driver lets a mode overrule this flag.
        if (query.matches(".*[?&]ssl(=true)?(&.*)?")) {
            properties.remove("sslmode");
        }
    }
}
