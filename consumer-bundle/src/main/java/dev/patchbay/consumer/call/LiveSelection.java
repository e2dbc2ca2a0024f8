package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Selection;
import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.choice.Snapshot;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.Service;
import java.lang.ref.WeakReference;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A query, with the narrower selections that were asked of it before. */
final class LiveSelection<S> extends Dispatch<S> implements BiConsumer<String, Throwable> {
    private static final String NULL_VALUE = "forValues got null, which has no class. Use type(...) instead.";

    private final Service resolvers;
    private final Recent.Budget budget;

    /** Its key, if it is in its parent's {@link KeyTable}. */
    final @Nullable Object key;

    final int keyHash;

    // These are caches: a thread that misses another's write makes its own.
    private volatile LiveSelection<?> @Nullable [] byKey;
    private int keys;
    private volatile @Nullable Recent<LiveSelection<S>> recent;
    private volatile @Nullable ClassCache<LiveSelection<S>> byType;
    private volatile @Nullable ClassCache<LiveSelection<S>> byExactType;
    private volatile @Nullable LiveSelection<S> requiring;

    @Nullable
    WeakReference<WithFallback<S>> lastWithFallback;

    private LiveSelection(
            Plans plans, Service resolvers, Recent.Budget budget, Round.Mode eachMode, @Nullable Object key) {
        super(plans, eachMode);
        this.key = key;
        keyHash = key == null ? 0 : key.hashCode();
        this.resolvers = resolvers;
        this.budget = budget;
    }

    /** The selection of all providers of a service, for the code of a plugin or for {@link Origin#NO_ID}. */
    @SuppressWarnings("unchecked") // The root is checked to be for this very class.
    static <S> LiveSelection<S> of(Engine engine, Class<?> type, long viewer) {
        Service service = engine.selected(type.getName());
        if (service.root(viewer) instanceof LiveSelection<?> known && known.plans.type == type) {
            return (LiveSelection<S>) known;
        }
        long version = service.stableVersion();
        LiveSelection<S> root = new LiveSelection<>(
                new Plans(engine, viewer, service, type, Query.all(type.getName(), type)),
                engine.selected(TypeResolver.class.getName()),
                new Recent.Budget(),
                Round.Mode.EACH,
                null);
        Candidate any = service.snapshot().any();
        if (any != null && Listing.of(any).pins(type)) {
            service.keepRoot(viewer, root, version);
        }
        return root;
    }

    @Override
    LiveSelection<S> live() {
        return this;
    }

    @Override
    @Nullable
    S fallback() {
        return null;
    }

    LiveSelection<S> at(Query.Narrowing point) {
        return narrowed(plans.query.at(point));
    }

    private LiveSelection<S> narrowed(Query narrower) {
        return narrowed(narrower, null);
    }

    private LiveSelection<S> narrowed(Query narrower, @Nullable Object by) {
        return new LiveSelection<>(
                new Plans(plans.engine, plans.viewer, service, plans.type, narrower), resolvers, budget, eachMode, by);
    }

    @Override
    @SuppressWarnings("unchecked") // The table has only selections that were narrowed from this one.
    public LiveSelection<S> key(Object given) {
        Object lookup = given instanceof String || given instanceof Integer || given instanceof Long
                ? given
                : given instanceof Enum<?> constant
                        ? constant.name()
                        : requireNonNull(given, "key").toString();
        LiveSelection<S> selection = (LiveSelection<S>) KeyTable.get(byKey, lookup);
        return selection != null ? selection : otherKey(lookup);
    }

    private LiveSelection<S> otherKey(Object lookup) {
        LiveSelection<S> selection = recent().get(Recent.Kind.KEY, lookup);
        return selection != null ? selection : newKey(lookup);
    }

    /** The keys that providers have are all kept, though not for ever. Of the others, only the recent ones are. */
    private LiveSelection<S> newKey(Object lookup) {
        LiveSelection<S> selection = narrowed(plans.query.withKey(lookup.toString()), lookup);
        Snapshot snapshot = service.snapshot();
        // Under a filter or a name, every key is counted, since there may be any number of those.
        if (!plans.query.filters().isEmpty()
                || !plans.query.names().isEmpty()
                || !plans.query.keys().isEmpty()
                || snapshot.withKey(lookup.toString()).isEmpty()) {
            return recent().put(Recent.Kind.KEY, lookup, selection, 0);
        }
        synchronized (this) {
            boolean stale = keys > snapshot.keyCount() * 4;
            keys = stale ? 1 : keys + 1;
            byKey = KeyTable.with(stale ? null : byKey, keys, selection);
        }
        return selection;
    }

    private Recent<LiveSelection<S>> recent() {
        Recent<LiveSelection<S>> known = recent;
        if (known == null) {
            known = new Recent<>(budget);
            recent = known;
        }
        return known;
    }

    @Override
    public Selection<S> type(Class<?> only) {
        return types(only, null);
    }

    @Override
    public Selection<S> type(Class<?> first, Class<?> second) {
        return types(first, requireNonNull(second, "type"));
    }

    @Override
    public Selection<S> type(Class<?>... types) {
        return switch (types.length) {
            case 1 -> type(types[0]);
            case 2 -> type(types[0], types[1]);
            default -> narrowed(plans.query.withTypes(types));
        };
    }

    private LiveSelection<S> types(Class<?> first, @Nullable Class<?> second) {
        ClassCache<LiveSelection<S>> known = byType;
        LiveSelection<S> selection = known == null ? null : known.get(first, second);
        return selection != null ? selection : newTypes(first, second);
    }

    private LiveSelection<S> newTypes(Class<?> first, @Nullable Class<?> second) {
        LiveSelection<S> selection =
                narrowed(second == null ? plans.query.withTypes(first) : plans.query.withTypes(first, second));
        ClassCache<LiveSelection<S>> known = byType;
        if (known == null) {
            known = new ClassCache<>();
            byType = known;
        }
        chargeForType();
        return known.put(first, second, selection);
    }

    /** Types are few, but there may be any number of the filters, names and unknown keys that they are asked under. */
    private void chargeForType() {
        Query query = plans.query;
        if (!query.filters().isEmpty()
                || !query.names().isEmpty()
                || !query.keys().isEmpty()) {
            budget.spend(
                    recent(),
                    query.keys().isEmpty() && query.names().isEmpty()
                            ? service.snapshot().size() / 2
                            : 0);
        }
    }

    @Override
    public Selection<S> exactType(Class<?> type) {
        ClassCache<LiveSelection<S>> known = byExactType;
        if (known == null) {
            known = new ClassCache<>();
            byExactType = known;
        }
        LiveSelection<S> selection = known.get(type, null);
        if (selection == null) {
            chargeForType();
            selection = known.put(type, null, narrowed(plans.query.withExactType(type)));
        }
        return selection;
    }

    @Override
    public Selection<S> forValues(Object value) {
        return hasResolvers(value) ? resolving(value) : types(classOf(value), null);
    }

    @Override
    public Selection<S> forValues(Object first, Object second) {
        return hasResolvers(first) || hasResolvers(second)
                ? resolving(first, second)
                : types(classOf(first), classOf(second));
    }

    @Override
    public Selection<S> forValues(Object... values) {
        // Java spreads a String[] over varargs, where the caller meant one value.
        return requireNonNull(values, NULL_VALUE).getClass() != Object[].class
                ? forValues((Object) values)
                : resolving(values);
    }

    private static Class<?> classOf(Object value) {
        return requireNonNull(value, NULL_VALUE).getClass();
    }

    private boolean hasResolvers(Object value) {
        return (resolvers.snapshot().size() > 0 || !resolvers.isDiscovered())
                && !resolversOf(value).plans.current(Map.of()).isEmpty();
    }

    private LiveSelection<TypeResolver<Object>> resolversOf(Object value) {
        return LiveSelection.<TypeResolver<Object>>of(plans.engine, TypeResolver.class, plans.viewer)
                .types(classOf(value), null);
    }

    private StandIns.Real real(Object value) {
        StandIns.Real own = new StandIns.Real(classOf(value), value);
        return hasResolvers(value)
                ? resolversOf(value).first(value, StandIns::ask).orElse(own)
                : own;
    }

    private Selection<S> resolving(Object... values) {
        Class<?>[] classes = new Class<?>[values.length];
        IdentityHashMap<Object, Object> reals = new IdentityHashMap<>();
        for (int i = 0; i < values.length; i++) {
            StandIns.Real real = real(values[i]);
            classes[i] = real.type();
            if (real.value() != values[i]) {
                reals.put(values[i], real.value());
            }
        }
        return reals.isEmpty() ? type(classes) : StandIns.passing(type(classes), reals);
    }

    @Override
    public Object realValue(Object value) {
        return hasResolvers(value) ? real(value).value() : value;
    }

    @Override
    public LiveSelection<S> where(String ldapFilter) {
        LiveSelection<S> selection = recent().get(Recent.Kind.FILTER, ldapFilter);
        return selection != null
                ? selection
                : keep(
                        Recent.Kind.FILTER,
                        ldapFilter,
                        plans.query.withFilter(new Query.Condition(
                                ldapFilter, plans.engine.source().filter(ldapFilter))));
    }

    @Override
    public LiveSelection<S> named(String... names) {
        if (names.length == 0) {
            return narrowed(plans.query.withNames(List.of()));
        }
        LiveSelection<S> selection = name(Recent.Kind.NAME, names[0]);
        for (int i = 1; i < names.length; i++) {
            selection = selection.name(Recent.Kind.OR_NAME, names[i]);
        }
        return selection;
    }

    private LiveSelection<S> name(Recent.Kind kind, String name) {
        LiveSelection<S> selection = recent().get(kind, name);
        return selection != null
                ? selection
                : keep(
                        kind,
                        name,
                        kind == Recent.Kind.NAME ? plans.query.withNames(List.of(name)) : plans.query.orName(name));
    }

    private LiveSelection<S> keep(Recent.Kind kind, String text, Query narrower) {
        boolean broad = kind == Recent.Kind.FILTER && narrower.keys().isEmpty();
        return recent().put(
                        kind,
                        text,
                        narrowed(narrower),
                        broad
                                ? service.snapshot().size()
                                : narrower.names().stream().mapToInt(List::size).sum());
    }

    @Override
    public Selection<S> requireAll() {
        LiveSelection<S> known = requiring;
        if (known == null) {
            known = new LiveSelection<>(plans, resolvers, budget, Round.Mode.ALL_OR_NONE, null);
            requiring = known;
        }
        return known;
    }

    /** Hears from {@link dev.patchbay.event.ErrorHandler#offer} of an error that a round's lambda has caught. */
    @Override
    public void accept(String step, Throwable error) {
        Attempt.caught(step, error);
    }
}
