package dev.patchbay.spring;

import dev.patchbay.consumer.Patchbays;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.core.env.Environment;

/** Reads the properties that begin with {@code patchbay.}. The library judges them. */
final class Options {
    private static final String PREFIX = "patchbay";

    private Options() {}

    static Patchbays.Builder apply(Environment environment, Patchbays.Builder builder) {
        Binder binder = Binder.get(environment);
        Map<String, Object> settings = new HashMap<>(
                binder.bind(PREFIX, Bindable.mapOf(String.class, String.class)).orElseGet(Map::of));
        // The library reads the system property patchbay.config itself. The lists may come with indexes, from YAML.
        settings.keySet().removeIf(name -> name.matches("plugins|(share|profiles|disabled|exclusive)(\\.\\d+)?"));
        settings.remove("config", System.getProperty("patchbay.config"));
        settings.put("profiles", list(binder, "profiles").orElseGet(() -> List.of(environment.getActiveProfiles())));
        list(binder, "disabled").ifPresent(names -> settings.put("disabled", names));
        list(binder, "exclusive").ifPresent(names -> settings.put("exclusive", names));
        list(binder, "share").ifPresent(names -> builder.share(names.toArray(String[]::new)));
        String folder = binder.bind(PREFIX + ".plugins", String.class).orElseGet(() -> "");
        if (!folder.isEmpty()) {
            builder.plugins(Path.of(folder));
        }
        return builder.settings(settings);
    }

    private static Optional<List<String>> list(Binder binder, String name) {
        return Optional.ofNullable(
                binder.bind(PREFIX + "." + name, Bindable.listOf(String.class)).orElse(null));
    }
}
