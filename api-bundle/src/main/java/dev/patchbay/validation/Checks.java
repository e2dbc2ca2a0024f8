package dev.patchbay.validation;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Stream;

/** Which validators a {@link Validation} uses, and how far it goes. Immutable. */
public final class Checks {
    private static final Checks ALL = new Checks(false, List.of(), Map.of());

    private final boolean stopsAtFirst;
    private final List<String> subset;
    private final Map<String, List<String>> mapping;

    private Checks(boolean stopsAtFirst, List<String> subset, Map<String, List<String>> mapping) {
        this.stopsAtFirst = stopsAtFirst;
        this.subset = subset;
        this.mapping = mapping;
    }

    /** {@return every validator, and every violation} */
    public static Checks all() {
        return ALL;
    }

    /** {@return these checks, ending at the first violation} */
    public Checks stopAtFirst() {
        return new Checks(true, subset, mapping);
    }

    /**
     * {@return these checks, with only the validators of these full or simple names}
     *
     * @throws IllegalArgumentException if there are no names, since everything would then pass
     */
    public Checks only(String... names) {
        if (names.length == 0) {
            throw new IllegalArgumentException("Name at least one validator.");
        }
        return new Checks(stopsAtFirst, List.of(names), mapping);
    }

    /**
     * {@return these checks, with the validators of some classes fixed} A line such as {@code com.acme.Order = HasLines,
     * CreditLimit} gives that class, and its subclasses, those validators and no others. Other classes keep all of theirs.
     *
     * @param properties a loaded properties file, which is copied
     */
    public Checks mappedBy(Properties properties) {
        Map<String, List<String>> names = new HashMap<>();
        for (String type : properties.stringPropertyNames()) {
            names.put(
                    type,
                    Stream.of(properties.getProperty(type).split(","))
                            .map(String::strip)
                            .filter(name -> !name.isEmpty())
                            .toList());
        }
        return new Checks(stopsAtFirst, subset, Map.copyOf(names));
    }

    /** {@return whether validation ends at the first violation} */
    public boolean stopsAtFirst() {
        return stopsAtFirst;
    }

    /** {@return the names given to {@link #only}; empty for all} */
    public List<String> subset() {
        return subset;
    }

    /** {@return validator names by class name} */
    public Map<String, List<String>> mapping() {
        return mapping;
    }
}
