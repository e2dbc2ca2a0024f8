package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.Consumer;

/** Where settings come from. Later layers win: system properties, the configuration, then each caller's overrides. */
final class SettingLayers {
    private static final String PREFIX = "patchbay.";

    private final Registry registry;

    /** Guarded by the registry's lock. */
    private final Map<Object, Map<String, String>> layers = new LinkedHashMap<>();

    SettingLayers(Registry registry) {
        this.registry = registry;
    }

    /** Takes the system properties and a configuration. A faulty setting is warned about, and the rest hold. */
    void load(Map<String, ?> configuration) {
        Map<String, Object> values = new HashMap<>();
        for (String property : System.getProperties().stringPropertyNames()) {
            String name = property.startsWith(PREFIX) ? property.substring(PREFIX.length()) : "";
            if (Settings.NAMES.contains(name) || name.startsWith(Settings.PIN)) {
                values.put(name, System.getProperty(property, ""));
            }
        }
        for (Map.Entry<String, ?> entry : configuration.entrySet()) {
            if (!entry.getKey().matches("(service|component|felix|osgi)\\..*|.*\\.target")) {
                values.put(entry.getKey(), entry.getValue());
            }
        }
        put(this, values, Warnings::warn);
    }

    /** Replaces one caller's overrides, or throws and changes nothing. */
    void override(Object owner, Map<String, ?> values) {
        put(owner, values, problem -> {
            throw new IllegalArgumentException(problem);
        });
    }

    private void put(Object owner, Map<String, ?> values, Consumer<String> problems) {
        Map<String, String> texts = new HashMap<>();
        for (Map.Entry<String, ?> entry : values.entrySet()) {
            texts.put(entry.getKey(), Text.join(",", Description.elements(entry.getValue())));
        }
        Settings.parse(texts, problems);
        registry.updateAll(() -> {
            if (owner != this) {
                layers.remove(owner);
            }
            if (owner == this || !texts.isEmpty()) {
                layers.put(owner, texts);
            }
            Map<String, String> merged = new HashMap<>();
            for (Map<String, String> layer : layers.values()) {
                merged.putAll(layer);
            }
            registry.use(Settings.parse(merged, reported -> {}));
        });
    }
}
