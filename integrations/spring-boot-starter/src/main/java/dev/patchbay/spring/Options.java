package dev.patchbay.spring;

import static dev.patchbay.consumer.container.Adapter.loosely;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.Patchbays;
import dev.patchbay.consumer.container.Adapter;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.springframework.boot.context.properties.bind.Bindable;
import org.springframework.boot.context.properties.bind.Binder;
import org.springframework.boot.context.properties.source.ConfigurationPropertyName;
import org.springframework.boot.context.properties.source.ConfigurationPropertySource;
import org.springframework.boot.context.properties.source.ConfigurationPropertySources;
import org.springframework.boot.context.properties.source.IterableConfigurationPropertySource;
import org.springframework.boot.convert.DurationStyle;
import org.springframework.core.env.Environment;
import org.springframework.core.env.SystemEnvironmentPropertySource;

/** Reads the properties that begin with {@code patchbay.}, by Boot's relaxed rules. The library judges them. */
final class Options {
    private static final ConfigurationPropertyName PREFIX = ConfigurationPropertyName.of("patchbay");
    private static final String PIN = "pin.";

    private static final List<String> LISTS = List.of("share", "profiles", "disabled", "exclusive");
    private static final List<String> SINGLE = Stream.concat(Stream.of("plugins"), Adapter.settings().stream())
            .filter(name -> !LISTS.contains(name))
            .toList();

    private Options() {}

    static Patchbays.Builder apply(Environment environment, Patchbays.Builder builder) {
        Map<String, Object> settings = singles(environment);
        Binder binder = Binder.get(environment);
        String[] active = environment.getActiveProfiles();
        settings.put(
                "profiles",
                list(binder, "profiles")
                        .orElseGet(() -> List.of(active.length > 0 ? active : environment.getDefaultProfiles())));
        list(binder, "disabled").ifPresent(names -> settings.put("disabled", names));
        list(binder, "exclusive").ifPresent(names -> settings.put("exclusive", names));
        list(binder, "share").ifPresent(names -> builder.share(names.toArray(String[]::new)));
        String folder = requireNonNullElse(settings.remove("plugins"), "").toString();
        if (!folder.isEmpty()) {
            builder.plugins(Path.of(folder));
        }
        return builder.settings(settings);
    }

    /** Of the spellings of one setting, that in the first source counts. */
    private static Map<String, Object> singles(Environment environment) {
        Map<String, String> firsts = new HashMap<>();
        Map<String, Object> settings = new HashMap<>();
        for (ConfigurationPropertySource source : ConfigurationPropertySources.get(environment)) {
            if (source instanceof IterableConfigurationPropertySource names) {
                for (ConfigurationPropertyName name : names.filter(PREFIX::isAncestorOf)) {
                    String given = IntStream.range(1, name.getNumberOfElements())
                            .mapToObj(i -> name.getElement(i, ConfigurationPropertyName.Form.ORIGINAL))
                            .collect(Collectors.joining("."));
                    for (String setting :
                            meanings(given, source.getUnderlyingSource() instanceof SystemEnvironmentPropertySource)) {
                        String value =
                                environment.resolvePlaceholders(requireNonNull(source.getConfigurationProperty(name))
                                        .getValue()
                                        .toString());
                        // A pin by a service's simple name overrules a later source's by its full name.
                        String earlier = setting.startsWith(PIN)
                                ? firsts.get(loosely(PIN + given.replaceFirst(".*[.$]", "")))
                                : null;
                        settings.put(
                                setting,
                                firsts.computeIfAbsent(
                                        loosely(setting),
                                        any -> earlier != null ? earlier : converted(setting, value)));
                    }
                }
            }
        }
        return settings;
    }

    /** None for a list, for the library's own system property, and for a stray variable such as PATCHBAY_HOME. */
    private static List<String> meanings(String given, boolean variable) {
        if (given.regionMatches(true, 0, PIN, 0, PIN.length())) {
            String service = given.substring(PIN.length());
            return List.of(PIN + service, PIN + loosely(service));
        }
        List<String> known = SINGLE.stream()
                .filter(setting -> loosely(setting).equals(loosely(given)))
                .toList();
        boolean elsewhere = LISTS.contains(loosely(given).replaceFirst("\\d+$", ""))
                || (given.equals("config") && System.getProperty("patchbay.config") != null);
        return !known.isEmpty() || variable || elsewhere ? known : List.of(given);
    }

    private static String converted(String setting, String value) {
        if (setting.matches("strict|directories")) {
            return value.strip().replaceFirst("(?i)^(on|yes|1)$", "true").replaceFirst("(?i)^(off|no|0)$", "false");
        }
        return setting.endsWith(".millis") && SINGLE.contains(setting) ? millis(value) : value;
    }

    private static String millis(String value) {
        try {
            return Long.toString(DurationStyle.detectAndParse(value.strip(), ChronoUnit.MILLIS)
                    .toMillis());
        } catch (IllegalArgumentException | ArithmeticException forTheLibraryToRefuse) {
            return value;
        }
    }

    private static Optional<List<String>> list(Binder binder, String name) {
        return Optional.ofNullable(
                binder.bind(PREFIX + "." + name, Bindable.listOf(String.class)).orElse(null));
    }
}
