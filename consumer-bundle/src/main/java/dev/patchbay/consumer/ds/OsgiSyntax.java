package dev.patchbay.consumer.ds;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.lifecycle.Source;
import dev.patchbay.consumer.provider.Text;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.Version;

/** A source whose filters and versions are OSGi's own. */
public abstract class OsgiSyntax implements Source {
    @Override
    public final Predicate<Map<String, Object>> filter(String ldapFilter) {
        try {
            return FrameworkUtil.createFilter(ldapFilter)::matches;
        } catch (InvalidSyntaxException e) {
            // Each framework words the cause differently, so it stays out of the message.
            throw new IllegalArgumentException(
                    Text.quote(ldapFilter)
                            + " is not an LDAP filter. Write it like (&(region=eu)(weight>=2)), with a backslash before any \\ * ( ) in a value.",
                    e);
        }
    }

    /** A Bundle-Version header as a framework would print it; empty if it is missing or malformed. */
    public static String version(@Nullable String header) {
        try {
            return header == null ? "" : Version.parseVersion(header).toString();
        } catch (IllegalArgumentException e) {
            return "";
        }
    }

    /** The clauses of a manifest header, which has commas between them, and inside quotes. */
    public static List<String> clauses(@Nullable String header) {
        return Pattern.compile("(?:\"[^\"]*\"|[^,\"])++")
                .matcher(requireNonNullElse(header, ""))
                .results()
                .map(MatchResult::group)
                .toList();
    }
}
