package dev.patchbay.spring;

import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLConnection;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.jar.Attributes;
import java.util.jar.Manifest;
import java.util.stream.Stream;
import org.springframework.core.SpringVersion;

/** What a plugin takes from the application, since the two pass such objects to each other or read each other's annotations. */
final class Sharing {
    private static final List<String> ALWAYS = List.of("jakarta", "com.fasterxml.jackson.annotation");

    /** With what Spring's own signatures have. */
    private static final List<String> SPRING =
            List.of("org.springframework", "org.aopalliance", "io.micrometer.observation", "io.micrometer.common");

    private Sharing() {}

    static List<String> with(URLClassLoader plugin) {
        return otherSpringIn(plugin).isPresent()
                ? ALWAYS
                : Stream.concat(ALWAYS.stream(), SPRING.stream()).toList();
    }

    /** The version of a Spring that a plugin embeds, if its major number is not the application's. Its code would not link to that. */
    static Optional<String> otherSpringIn(URLClassLoader plugin) {
        String major = requireNonNullElse(SpringVersion.getVersion(), "").replaceFirst("\\..*", ".");
        try {
            for (URL url : Collections.list(plugin.findResources("META-INF/MANIFEST.MF"))) {
                URLConnection connection = url.openConnection();
                connection.setUseCaches(false);
                try (InputStream in = connection.getInputStream()) {
                    Attributes manifest = new Manifest(in).getMainAttributes();
                    String version = String.valueOf(manifest.getValue("Implementation-Version"));
                    if (String.valueOf(manifest.getValue("Implementation-Title"))
                                    .matches("spring-(core|beans|context|web|tx|jdbc)")
                            && !version.startsWith(major)) {
                        return Optional.of(version);
                    }
                }
            }
        } catch (IOException unreadable) {
            // Then it is taken to have none.
        }
        return Optional.empty();
    }
}
