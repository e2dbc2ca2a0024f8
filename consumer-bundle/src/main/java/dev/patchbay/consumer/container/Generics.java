package dev.patchbay.consumer.container;

import static java.util.Objects.requireNonNullElse;

import java.lang.reflect.GenericArrayType;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.lang.reflect.TypeVariable;
import java.lang.reflect.WildcardType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Java's rules for assigning one generic type to another. */
public final class Generics {
    private static final Type[] NONE = {};
    private static final Type ANY = wildcard(Object.class, null);

    private Generics() {}

    private record Parameterized(Class<?> raw, List<Type> arguments) implements ParameterizedType {
        @Override
        public Type[] getActualTypeArguments() {
            return arguments.toArray(NONE);
        }

        @Override
        public Type getRawType() {
            return raw;
        }

        @Override
        public @Nullable Type getOwnerType() {
            return raw.getDeclaringClass();
        }

        @Override
        public String toString() {
            return raw.getName()
                    + arguments.stream().map(Type::getTypeName).collect(Collectors.joining(", ", "<", ">"));
        }
    }

    private record Wildcard(Type upper, @Nullable Type lower) implements WildcardType {
        @Override
        public Type[] getUpperBounds() {
            return new Type[] {upper};
        }

        @Override
        public Type[] getLowerBounds() {
            return lower == null ? NONE : new Type[] {lower};
        }

        @Override
        public String toString() {
            return lower != null
                    ? "? super " + lower.getTypeName()
                    : upper == Object.class ? "?" : "? extends " + upper.getTypeName();
        }
    }

    public static Type of(Class<?> raw, List<Type> arguments) {
        return arguments.isEmpty() ? raw : new Parameterized(raw, List.copyOf(arguments));
    }

    public static Type wildcard(Type upper, @Nullable Type lower) {
        return new Wildcard(upper, lower);
    }

    public static Class<?> erasure(Type type) {
        if (type instanceof ParameterizedType generic) {
            return (Class<?>) generic.getRawType();
        }
        if (type instanceof GenericArrayType array) {
            return erasure(array.getGenericComponentType()).arrayType();
        }
        return type instanceof Class<?> plain ? plain : erasure(upperBound(type));
    }

    private static Type upperBound(Type type) {
        return type instanceof WildcardType wildcard
                ? wildcard.getUpperBounds()[0]
                : type instanceof TypeVariable<?> variable ? variable.getBounds()[0] : type;
    }

    public static List<Type> arguments(Type type) {
        return type instanceof ParameterizedType generic ? List.of(generic.getActualTypeArguments()) : List.of();
    }

    /**
     * What the T of a {@code Selection<T>} asks for. An argument of Object asks for nothing, since {@code Selection<Printer<Object>>} is
     * how one calls printers of any type. Nor does a type variable.
     */
    public static Type asked(Type type) {
        Type service = upperBound(type);
        return relaxed(service, (index, argument) -> argument == Object.class || argument instanceof TypeVariable);
    }

    /** The type with wildcards for some arguments; or the raw one, if no other argument is left. */
    static Type relaxed(Type type, BiPredicate<Integer, Type> which) {
        List<Type> arguments = new ArrayList<>();
        boolean any = false;
        for (Type argument : arguments(type)) {
            boolean free = which.test(arguments.size(), argument)
                    || (argument instanceof WildcardType wildcard
                            && wildcard.getLowerBounds().length == 0
                            && upperBound(argument) == Object.class);
            arguments.add(free ? ANY : argument);
            any |= !free;
        }
        return any ? of(erasure(type), arguments) : erasure(type);
    }

    /** The arguments that a type gives one of its supertypes; none if it extends that raw. */
    static List<Type> argumentsFor(Class<?> target, Type type) {
        Class<?> raw = erasure(type);
        if (raw == target) {
            return arguments(type);
        }
        Map<Type, Type> known = new HashMap<>();
        List<Type> given = arguments(type);
        for (int i = 0; i < given.size(); i++) {
            known.put(raw.getTypeParameters()[i], given.get(i));
        }
        List<Type> supertypes = new ArrayList<>(List.of(raw.getGenericInterfaces()));
        supertypes.add(requireNonNullElse(raw.getGenericSuperclass(), Object.class));
        return supertypes.stream()
                .filter(supertype -> target.isAssignableFrom(erasure(supertype)))
                .map(supertype -> argumentsFor(target, substitute(supertype, known)))
                .filter(found -> !found.isEmpty())
                .findFirst()
                .orElse(List.of());
    }

    /** A member's type, as it is in a subclass of the class that declares it. */
    public static Type in(Class<?> subclass, Class<?> declaring, Type type) {
        Map<Type, Type> known = new HashMap<>();
        List<Type> given = argumentsFor(declaring, subclass);
        for (int i = 0; i < given.size(); i++) {
            known.put(declaring.getTypeParameters()[i], given.get(i));
        }
        return substitute(type, known);
    }

    private static Type substitute(Type type, Map<Type, Type> known) {
        if (type instanceof ParameterizedType) {
            return of(
                    erasure(type),
                    arguments(type).stream()
                            .map(argument -> substitute(argument, known))
                            .toList());
        }
        if (type instanceof WildcardType wildcard) {
            Type[] lower = wildcard.getLowerBounds();
            return wildcard(
                    substitute(upperBound(type), known), lower.length == 0 ? null : substitute(lower[0], known));
        }
        return type instanceof GenericArrayType array
                ? erasure(substitute(array.getGenericComponentType(), known)).arrayType()
                : known.getOrDefault(type, type);
    }

    /** Whether a value of one type can be assigned to another with no warning. A type variable stands for anything in its bounds. */
    public static boolean isAssignable(Type wanted, Type actual) {
        List<Type> asked = arguments(wanted);
        if (!erasure(wanted).isAssignableFrom(erasure(actual))) {
            return false;
        }
        List<Type> given = asked.isEmpty() ? asked : argumentsFor(erasure(wanted), upperBound(actual));
        return given.size() == asked.size()
                && IntStream.range(0, asked.size()).allMatch(i -> contains(asked.get(i), given.get(i)));
    }

    static boolean contains(Type wanted, Type actual) {
        boolean open = actual instanceof TypeVariable || actual instanceof WildcardType;
        if (wanted instanceof WildcardType wildcard) {
            Type[] lower = wildcard.getLowerBounds();
            return (isAssignable(upperBound(wanted), actual)
                            || (open && erasure(actual).isAssignableFrom(erasure(wanted))))
                    && (lower.length == 0 || isAssignable(open ? erasure(actual) : actual, lower[0]));
        }
        return open ? erasure(actual).isAssignableFrom(erasure(wanted)) : isSame(wanted, actual);
    }

    private static boolean isSame(Type wanted, Type actual) {
        List<Type> asked = arguments(wanted);
        List<Type> given = arguments(actual);
        return erasure(wanted) == erasure(actual)
                && asked.size() == given.size()
                && IntStream.range(0, asked.size())
                        .allMatch(i -> given.get(i) instanceof TypeVariable
                                ? contains(asked.get(i), given.get(i))
                                : asked.get(i) instanceof WildcardType == given.get(i) instanceof WildcardType
                                        && isSame(asked.get(i), given.get(i)));
    }
}
