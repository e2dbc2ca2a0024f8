package dev.patchbay.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation;
import dev.patchbay.Patchbay;
import dev.patchbay.consumer.Patchbays;
import dev.patchbay.consumer.inspect.Inspector;
import dev.patchbay.consumer.inspect.Json;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.net.URLDecoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.spi.ToolProvider;
import org.osgi.service.component.annotations.Component;

/**
 * The page and its data, for any HTTP server. Given a request's raw query, it prints the page, or JSON if the query has
 * {@code view=state} or {@code view=explain}. It is a tool, so that a server needs none of Patchbay's packages.
 */
@Component(property = "name=patchbay-console")
public final class Page implements ToolProvider {
    @Override
    public String name() {
        return "patchbay-console";
    }

    @Override
    public int run(PrintWriter out, PrintWriter err, String... query) {
        try (Patchbay bay = Patchbays.open(Page.class)) {
            Map<String, String> asked = parameters(String.join("&", query));
            Inspector inspector = Inspector.of(bay);
            out.print(
                    switch (asked.getOrDefault("view", "")) {
                        case "state" -> Json.of(state(inspector));
                        case "explain" -> Json.of(explain(inspector, asked));
                        default ->
                            resource("page.html")
                                    .replace("/*style*/", resource("page.css"))
                                    .replace("/*script*/", resource("page.js"));
                    });
            return 0;
        } catch (IllegalArgumentException | IllegalStateException | IOException e) {
            err.print(e.getMessage());
            return 2;
        }
    }

    private static Map<String, String> parameters(String query) {
        Map<String, String> parameters = new HashMap<>();
        for (String pair : query.split("&", -1)) {
            String[] parts = pair.split("=", 2);
            if (parts.length == 2 && !parts[1].isEmpty()) {
                parameters.put(parts[0], URLDecoder.decode(parts[1], UTF_8));
            }
        }
        return parameters;
    }

    private static Map<String, Object> state(Inspector inspector) {
        List<Inspector.Row> rows = inspector.providers(null);
        List<Inspector.Jack> jacks = rows.stream()
                .filter(row -> !row.state().equals("refused"))
                .map(Inspector.Row::service)
                .distinct()
                .flatMap(service -> inspector.jacks(service).stream())
                .toList();
        return Map.of(
                "providers",
                rows,
                "jacks",
                jacks,
                "history",
                inspector.history(),
                "plugins",
                inspector.plugins(),
                "retained",
                inspector.retained());
    }

    private static Map<String, Object> explain(Inspector inspector, Map<String, String> asked) {
        String types = asked.getOrDefault("type", "").strip();
        Explanation explanation = inspector.explain(
                asked.getOrDefault("service", ""),
                asked.get("key"),
                types.isEmpty() ? List.of() : List.of(types.split("[,\\s]+")));
        return Map.of(
                "headline",
                explanation.toString().lines().findFirst().orElse(""),
                "verdicts",
                explanation.verdicts().stream()
                        .map(verdict -> Map.of(
                                "outcome",
                                verdict.outcome(),
                                "provider",
                                verdict.provider().toString(),
                                "reason",
                                verdict.reason()))
                        .toList());
    }

    private static String resource(String name) throws IOException {
        try (InputStream in = requireNonNull(Page.class.getResourceAsStream(name))) {
            return new String(in.readAllBytes(), UTF_8);
        }
    }
}
