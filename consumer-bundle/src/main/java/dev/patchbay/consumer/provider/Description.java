package dev.patchbay.consumer.provider;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.Provider;
import java.lang.reflect.Array;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** What is known of one provider, in the form that is the same on every runtime. It refers to none of its classes. */
public final class Description implements Provider {
    public static final String KEY = "patchbay.key";
    public static final String HANDLES = "patchbay.handles";
    public static final String RANKING = "service.ranking";
    public static final String PROFILE = "patchbay.profile";
    public static final String BEFORE = "patchbay.runs.before";
    public static final String AFTER = "patchbay.runs.after";
    public static final String INTERCEPTS_ANNOTATED = "patchbay.intercepts.annotatedWith";
    public static final String INTERCEPTS_NAMED = "patchbay.intercepts.named";

    /** Private properties, of beans. */
    public static final String RESERVED = ".patchbay.reserved";

    public static final String PLACE = ".patchbay.place";

    public static final Description FALLBACK =
            new Description("orElse", List.of(), Map.of(), new Origin("caller", "", Origin.NO_ID), false);

    private final String className;
    private final List<String> services;
    private final String name;
    private final String label;
    private final String identity;
    private final Origin source;
    private final boolean declared;
    private final boolean prototype;
    private final int rank;
    private final boolean reserved;
    private final int place;
    private final List<String> keys;
    private final List<String> profiles;
    private final Map<String, Object> properties;
    private final List<String> secrets;

    /**
     * Describes a provider.
     *
     * @param className also its name, unless the properties have a {@code component.name}
     * @param given its service properties, as they came
     * @param declared whether a jar declares it, so that a namesake may be another version of it
     */
    public Description(String className, List<String> services, Map<String, ?> given, Origin source, boolean declared) {
        Map<String, Object> portable = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
        for (Map.Entry<String, ?> property : given.entrySet()) {
            if (isPortable(property.getKey())) {
                portable.put(property.getKey(), portable(property.getValue()));
            }
        }
        secrets = Secrets.among(given);
        this.className = className;
        this.services = List.copyOf(services);
        this.source = source;
        this.declared = declared;
        portable.put("objectClass", this.services);
        properties = Collections.unmodifiableMap(portable);
        name = portable.getOrDefault("component.name", className).toString();
        prototype = "prototype".equals(given.get("service.scope"));
        rank = portable.get(RANKING) instanceof Integer number ? number : 0;
        keys = strings(KEY);
        reserved = Boolean.TRUE.equals(given.get(RESERVED));
        place = given.get(PLACE) instanceof Integer number ? number : 0;
        profiles = strings(PROFILE);
        List<String> pids = portable.containsKey("service.factoryPid") ? strings("service.pid") : List.of();
        String pid = pids.isEmpty() ? "" : pids.get(pids.size() - 1);
        label = pid.isEmpty() ? name : name + "~" + pid.substring(pid.indexOf('~') + 1);
        identity = isComponent() ? label : label + (declared ? "" : keys.toString() + strings(HANDLES)) + services;
    }

    /** Describes an instance by its annotations, and then by the given properties. */
    public static Description of(Object instance, List<String> services, Map<String, ?> given, Origin source) {
        String name = Annotations.userClass(instance.getClass()).getName();
        // The rest of a lambda's name differs from run to run.
        int lambda = name.indexOf("$$Lambda");
        return new Description(
                lambda < 0 ? name : name.substring(0, lambda) + "$Lambda",
                services,
                Annotations.properties(instance.getClass(), given),
                source,
                false);
    }

    public static boolean isWrapper(String service) {
        return service.equals(Decorator.class.getName()) || service.equals(Interceptor.class.getName());
    }

    public String className() {
        return className;
    }

    public List<String> services() {
        return services;
    }

    /** The name, and for a component with several configurations, which of them this is. */
    public String label() {
        return label;
    }

    /** Equal for a provider and the one that takes its place in an update. */
    public String identity() {
        return identity;
    }

    public Origin source() {
        return source;
    }

    public List<String> profiles() {
        return profiles;
    }

    public boolean isDeclared() {
        return declared;
    }

    /** Whether a descriptor declares it. */
    public boolean isComponent() {
        return declared && properties.containsKey("component.name");
    }

    /** Whether only an injection point with a qualifier reaches it. */
    public boolean isReserved() {
        return reserved;
    }

    /** Where a container has it among the providers of its rank, from 1; or 0. */
    public int place() {
        return place;
    }

    public boolean isPrototype() {
        return prototype;
    }

    /** Whether two providers are one and the same, as two versions of one plugin have it, or as two jars have one class with the same keys. */
    public boolean isVersionOf(Description other) {
        return declared
                && other.declared
                && label.equals(other.label)
                && !source.equals(other.source)
                && (source.name().equals(other.source.name())
                        || (className.equals(other.className)
                                && Set.copyOf(keys).equals(Set.copyOf(other.keys))));
    }

    private static boolean isPortable(String property) {
        return switch (property) {
            case "service.id",
                    "service.bundleid",
                    "service.scope",
                    "component.id",
                    "felix.fileinstall.filename",
                    "osgi.ds.satisfying.condition.target" -> false;
            default -> !property.startsWith(".");
        };
    }

    private static Object portable(Object value) {
        if (value instanceof Class<?> type) {
            return type.getTypeName();
        }
        if (value instanceof Collection<?> || value.getClass().isArray()) {
            List<Object> elements = new ArrayList<>();
            for (Object element : elements(value)) {
                elements.add(portable(element));
            }
            return List.copyOf(elements);
        }
        return value instanceof Enum<?> constant ? constant.name() : value;
    }

    /** A property's values, whether it has none, one, an array or a collection. */
    public static List<Object> elements(@Nullable Object value) {
        List<Object> elements = new ArrayList<>();
        if (value instanceof Collection<?> collection) {
            elements.addAll(collection);
        } else if (value != null && value.getClass().isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) {
                elements.add(Array.get(value, i));
            }
        } else {
            elements.add(value);
        }
        elements.removeAll(Collections.singleton(null));
        return elements;
    }

    public List<String> strings(String property) {
        Object value = properties.get(property);
        if (value == null) {
            return List.of();
        }
        List<String> strings = new ArrayList<>();
        for (Object element : elements(value)) {
            strings.add(element.toString());
        }
        return List.copyOf(strings);
    }

    /** A reason that speaks of this provider, without the values of its secret properties. */
    public String hideSecrets(String text) {
        return Secrets.hide(text, secrets);
    }

    /** What is wrong with its ranking, if anything. */
    @Nullable
    public String rankingFault() {
        Object ranking = properties.get(RANKING);
        return ranking == null || ranking instanceof Integer
                ? null
                : "its service.ranking is the " + ranking.getClass().getSimpleName() + " "
                        + Text.quote(ranking.toString())
                        + ", not an Integer, and counts as 0: use @Ranking or service.ranking:Integer";
    }

    @Override
    public String name() {
        return name;
    }

    @Override
    public String origin() {
        return source.toString();
    }

    @Override
    public int rank() {
        return rank;
    }

    @Override
    public List<String> keys() {
        return keys;
    }

    @Override
    public Map<String, Object> properties() {
        return properties;
    }

    @Override
    public String toString() {
        return label + " [" + source + "]";
    }
}
