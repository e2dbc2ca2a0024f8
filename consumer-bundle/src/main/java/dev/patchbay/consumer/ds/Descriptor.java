package dev.patchbay.consumer.ds;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One component, as its DS descriptor has it.
 *
 * @param attributes those of the component element, and {@code class} and {@code scope} from its children
 * @param properties in the order of the document, in which a later one wins
 */
public record Descriptor(
        Map<String, String> attributes, List<String> services, List<Property> properties, List<Dependency> references) {

    public String implementation() {
        return attributes.getOrDefault("class", "");
    }

    public String name() {
        return attributes.getOrDefault("name", implementation());
    }

    public String attribute(String name, String otherwise) {
        return attributes.getOrDefault(name, otherwise);
    }

    /** The values of an attribute that lists several. */
    public List<String> words(String attribute) {
        String text = attribute(attribute, "").strip();
        return text.isEmpty() ? List.of() : List.of(text.split("\\s+"));
    }

    /** The names of the methods that the runtime calls, with that of its constructors. */
    public List<String> methods() {
        List<String> names = new ArrayList<>(List.of("<init>"));
        for (String event : List.of("activate", "modified", "deactivate")) {
            names.add(attribute(event, event));
        }
        for (Dependency reference : references) {
            for (String event : List.of("bind", "updated", "unbind")) {
                names.add(reference.attributes.getOrDefault(event, "<init>"));
            }
        }
        return names;
    }

    /** Whether it is activated as soon as it is satisfied, and not when it is first called. */
    public boolean isImmediate() {
        return !attributes.containsKey("factory")
                && (services.isEmpty() || attribute("immediate", "").equals("true"));
    }

    /** Whether its namespace is older than that of DS 1.{@code minor}. */
    public boolean isBefore(int minor) {
        String namespace = attribute("namespace", "");
        int at = namespace.lastIndexOf("/v1.") + "/v1.".length();
        return at < namespace.length() && namespace.charAt(at) - '0' < minor;
    }

    public List<String> pids() {
        List<String> pids = new ArrayList<>(words("configuration-pid"));
        Collections.replaceAll(pids, "$", name());
        return pids.isEmpty() ? List.of(name()) : pids;
    }

    /** One property; or, without a value, the path of an entry that holds several. */
    public record Property(String name, @Nullable Object value) {}

    /** One reference element. */
    public record Dependency(Map<String, String> attributes) {
        public String service() {
            return attributes.getOrDefault("interface", "");
        }

        public String name() {
            return attributes.getOrDefault("name", service());
        }

        public @Nullable String attribute(String name) {
            return attributes.get(name);
        }

        public boolean isAnyService() {
            return service().equals("org.osgi.service.component.AnyService");
        }

        public boolean isDynamic() {
            return "dynamic".equals(attributes.get("policy"));
        }

        public boolean isOptional() {
            return attributes.getOrDefault("cardinality", "1..1").startsWith("0");
        }

        public boolean isMultiple() {
            return attributes.getOrDefault("cardinality", "1..1").endsWith("n");
        }
    }
}
