package dev.patchbay.consumer.container;

import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.provider.Annotations;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.lang.annotation.Annotation;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Which providers belong at an injection point. The container answers for its beans; any other provider is judged as a bean of its class would be. */
final class Membership implements Query.Narrowing {
    private final Adapter container;
    private final Point point;
    private final List<Annotation> qualifiers;

    /** By the number of types that a query asks for. */
    private final Map<Integer, Verdicts> verdicts = new ConcurrentHashMap<>();

    /** @param others kept, since a provider that is away has no class to judge by */
    private record Verdicts(Type type, Map<String, Integer> beans, Map<Description, Boolean> others) {}

    Membership(Adapter container, Point point) {
        this.container = container;
        this.point = point;
        qualifiers = container.qualifiers(point.annotations());
    }

    private Verdicts verdicts(int typesAsked) {
        Verdicts known = verdicts.get(typesAsked);
        if (known == null) {
            // Selection<Handler<Event>> reaches the handlers of Event's subclasses by type(...) or forValues(...).
            Type type = typesAsked == 0
                    ? point.type()
                    : Generics.relaxed(
                            point.type(), (index, argument) -> index < typesAsked && argument instanceof Class);
            known = new Verdicts(
                    type,
                    container.members(new Point(type, point.annotations(), point.name())),
                    Collections.synchronizedMap(new WeakHashMap<>()));
            verdicts.put(typesAsked, known);
        }
        return known;
    }

    @Override
    public boolean admits(Candidate candidate, int typesAsked) {
        Verdicts known = verdicts(typesAsked);
        Description provider = candidate.description();
        if (provider.source().equals(Origin.CONTAINER)) {
            return known.beans.containsKey(provider.name());
        }
        if (qualifiers.isEmpty() && known.type instanceof Class) {
            return true;
        }
        Boolean verdict = known.others.get(provider);
        if (verdict == null) {
            verdict = judge(candidate, known.type);
            known.others.put(provider, verdict);
        }
        return verdict;
    }

    @Override
    public int placeOf(Description provider) {
        return provider.source().equals(Origin.CONTAINER)
                ? verdicts(0).beans.getOrDefault(provider.name(), provider.place())
                : 0;
    }

    private boolean judge(Candidate candidate, Type wanted) {
        try {
            Factory factory = Listing.of(candidate).provider().instances().factory();
            if (factory == null) {
                return true;
            }
            Class<?> type = Annotations.userClass(factory.implementation());
            return qualifiers.stream().allMatch(qualifier -> has(qualifier, type, candidate.description()))
                    && takes(wanted, type, candidate);
        } catch (ClassNotFoundException | LinkageError | TypeNotPresentException broken) {
            // It stays, so that each reports it.
            return true;
        }
    }

    private static boolean has(Annotation qualifier, Class<?> type, Description provider) {
        String name = nameIn(qualifier);
        return List.of(type.getAnnotations()).contains(qualifier)
                // Those on the field of a test's double.
                || provider.strings("patchbay.annotations").contains(qualifier.toString())
                || provider.name().equals(name)
                || Text.simpleName(provider.name()).equalsIgnoreCase(name);
    }

    /** The value of a {@code Named}, or of Spring's {@code Qualifier}; else null. */
    private static @Nullable String nameIn(Annotation qualifier) {
        try {
            return qualifier
                            .annotationType()
                            .getName()
                            .matches("(jakarta|javax|com\\.google|org\\.springframework)\\..*\\.(Named|Qualifier)")
                    ? (String) qualifier.annotationType().getMethod("value").invoke(qualifier)
                    : null;
        } catch (ReflectiveOperationException e) {
            return null;
        }
    }

    /** Where its class does not tell, as a lambda's does not, what it is said to handle does; and failing that, it stays. */
    private static boolean takes(Type wanted, Class<?> type, Candidate candidate) {
        List<Type> asked = Generics.arguments(wanted);
        List<Type> given = Generics.argumentsFor(Generics.erasure(wanted), type);
        List<Class<?>> handled = asked.isEmpty()
                        || candidate.description().strings(Description.HANDLES).isEmpty()
                ? null
                : candidate.types(List.of());
        for (int i = 0; i < asked.size(); i++) {
            Type argument = asked.get(i);
            boolean told = i < given.size() && !(given.get(i) instanceof TypeVariable);
            boolean fits = (!told && handled != null && i < handled.size())
                    ? Generics.contains(
                            argument instanceof ParameterizedType ? Generics.erasure(argument) : argument,
                            handled.get(i))
                    : (i >= given.size() || Generics.contains(argument, given.get(i)));
            if (!fits) {
                return false;
            }
        }
        return true;
    }

    /** Empty if it asks for no more than the service. */
    @Override
    public String toString() {
        return qualifiers.isEmpty() && point.type() instanceof Class
                ? ""
                : qualifiers.stream().map(qualifier -> qualifier + " ").collect(Collectors.joining())
                        + point.type().getTypeName();
    }
}
