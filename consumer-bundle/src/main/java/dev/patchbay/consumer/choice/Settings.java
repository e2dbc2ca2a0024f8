package dev.patchbay.consumer.choice;

import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The engine's settings, parsed. */
public record Settings(
        Set<String> profiles,
        Set<String> disabled,
        Set<String> exclusive,
        Map<String, String> pins,
        boolean strict,
        boolean directories,
        long drainMillis,
        long graceMillis,
        long graceMaxMillis,
        long swapDrainMillis,
        Trials trials) {
    public static final List<String> NAMES = List.of(
            "profiles",
            "disabled",
            "exclusive",
            "strict",
            "directories",
            "drain.millis",
            "grace.millis",
            "grace.max.millis",
            "swap.drain.millis",
            "swap.trial.percent",
            "swap.trial.calls",
            "swap.trial.millis");
    public static final String PIN = "pin.";

    /** Under the 5 s after which SCR gives up on its own locks. */
    private static final long DRAIN_MILLIS = 3000;

    private static final long GRACE_MILLIS = 2000;
    private static final long GRACE_MAX_MILLIS = 15_000;
    private static final long SWAP_DRAIN_MILLIS = 60_000;
    private static final long TRIAL_CALLS = 200;
    private static final long TRIAL_MILLIS = 60_000;

    /**
     * How a new version is tried.
     *
     * @param percent its share of the calls; 0 for no trial
     * @param calls after how many calls of its own it is promoted
     * @param millis after how long it is promoted with fewer
     */
    public record Trials(double percent, long calls, long millis) {}

    /** Reads settings. What is wrong with one goes to {@code problems}, and it keeps its default. */
    public static Settings parse(Map<String, ?> values, Consumer<String> problems) {
        Map<String, String> pins = new HashMap<>();
        for (Map.Entry<String, ?> entry : values.entrySet()) {
            String name = entry.getKey();
            if (name.startsWith(PIN)) {
                String pinned = entry.getValue().toString().strip();
                if (!pinned.isEmpty()) {
                    pins.put(name.substring(PIN.length()), pinned);
                }
            } else if (!NAMES.contains(name)) {
                problems.accept("There is no setting " + Text.quote(name) + "." + Text.suggestion(name, NAMES)
                        + " The settings are " + String.join(", ", NAMES) + " and pin.<service>.");
            }
        }
        long drain = millis(values, "drain.millis", DRAIN_MILLIS, problems);
        long grace = millis(values, "grace.millis", GRACE_MILLIS, problems);
        return new Settings(
                names(values.get("profiles")),
                names(values.get("disabled")),
                names(values.get("exclusive")),
                pins,
                flag(values, "strict", problems),
                flag(values, "directories", problems),
                drain,
                grace,
                millis(values, "grace.max.millis", Math.max(GRACE_MAX_MILLIS, drain + grace), problems),
                millis(values, "swap.drain.millis", SWAP_DRAIN_MILLIS, problems),
                new Trials(
                        percent(values, "swap.trial.percent", problems),
                        count(values, "swap.trial.calls", "calls", TRIAL_CALLS, problems),
                        millis(values, "swap.trial.millis", TRIAL_MILLIS, problems)));
    }

    private static String text(Map<String, ?> values, String name, String otherwise) {
        Object value = values.get(name);
        return value == null ? otherwise : value.toString().strip();
    }

    private static boolean flag(Map<String, ?> values, String name, Consumer<String> problems) {
        String text = text(values, name, "false");
        if (!text.equalsIgnoreCase("true") && !text.equalsIgnoreCase("false")) {
            problems.accept("The setting " + name + " is " + Text.quote(text) + ". Use true or false.");
        }
        return Boolean.parseBoolean(text);
    }

    private static Set<String> names(@Nullable Object value) {
        Set<String> names = new TreeSet<>();
        for (Object element : Description.elements(value)) {
            for (String name : element.toString().split(",", -1)) {
                if (!name.isBlank()) {
                    names.add(name.strip());
                }
            }
        }
        return names;
    }

    private static double percent(Map<String, ?> values, String name, Consumer<String> problems) {
        String text = text(values, name, "0");
        if (text.equals("0")) {
            return 0;
        }
        if (text.matches("\\d+(\\.\\d+)?") && Double.parseDouble(text) <= 100) {
            return Double.parseDouble(text);
        }
        problems.accept(
                "The setting " + name + " is " + Text.quote(text) + ". Use a number from 0 to 100, such as 10 or 0.5.");
        return 0;
    }

    private static long millis(Map<String, ?> values, String name, long otherwise, Consumer<String> problems) {
        return count(values, name, "milliseconds", otherwise, problems);
    }

    private static long count(
            Map<String, ?> values, String name, String unit, long otherwise, Consumer<String> problems) {
        String text = text(values, name, Long.toString(otherwise));
        try {
            return Integer.toUnsignedLong(Integer.parseUnsignedInt(text));
        } catch (NumberFormatException e) {
            problems.accept(
                    "The setting " + name + " is " + Text.quote(text) + ". Use a whole number of " + unit + ".");
            return otherwise;
        }
    }

    /** Whether a provider is disabled, or out of profile, as far as one can tell without the others of its service. */
    public boolean switchesOff(Description provider) {
        return !Collections.disjoint(
                        disabled,
                        List.of(
                                provider.name(),
                                provider.label(),
                                Text.simpleName(provider.name()),
                                provider.source().plugin()))
                || (!provider.profiles().isEmpty() && Collections.disjoint(provider.profiles(), profiles));
    }

    /** The name that a service is pinned to: by its full name or else its simple one, as they are or else as an environment variable gives them. */
    @Nullable
    public String pin(String service) {
        if (pins.isEmpty()) {
            return null;
        }
        String simple = Text.simpleName(service);
        for (String name : List.of(service, simple, loosely(service), loosely(simple))) {
            if (pins.containsKey(name)) {
                return pins.get(name);
            }
        }
        return null;
    }

    /** A name with nothing but its letters and digits, in lower case. */
    public static String loosely(String name) {
        StringBuilder loose = new StringBuilder();
        name.toLowerCase(Locale.ROOT)
                .codePoints()
                .filter(Character::isLetterOrDigit)
                .forEach(loose::appendCodePoint);
        return loose.toString();
    }
}
