package dev.patchbay.record;

import java.util.AbstractMap;
import java.util.AbstractSet;
import java.util.Iterator;
import java.util.Map;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An unmodifiable map of a few fields, in their order. It takes a quarter of a hash map's memory, and a run keeps many alive. */
final class Fields extends AbstractMap<String, Object> {
    /** Beyond this, searching the names is slower than hashing them. */
    private static final int MOST = 24;

    /** Each name, and then its value. */
    private final @Nullable Object[] pairs;

    private Fields(@Nullable Object[] pairs) {
        this.pairs = pairs;
    }

    /** Null if they are too many, or their names are no distinct strings, or their number changes meanwhile. */
    static @Nullable Fields copyOf(Map<?, ?> map, UnaryOperator<@Nullable Object> values) {
        int size = map.size();
        if (size > MOST) {
            return null;
        }
        Copy copy = new Copy(size, values);
        map.forEach(copy);
        return copy.sound && copy.at == size * 2 ? copy.fields : null;
    }

    private static final class Copy implements BiConsumer<@Nullable Object, @Nullable Object> {
        final Fields fields;
        final UnaryOperator<@Nullable Object> values;
        boolean sound = true;
        int at;

        /** One bit for each name so far, by its hash. */
        long seen;

        Copy(int size, UnaryOperator<@Nullable Object> values) {
            fields = new Fields(new Object[size * 2]);
            this.values = values;
        }

        @Override
        public void accept(@Nullable Object key, @Nullable Object value) {
            if (at < fields.pairs.length && key instanceof String name && isNew(name)) {
                fields.pairs[at++] = name;
                fields.pairs[at++] = values.apply(value);
            } else {
                sound = false;
            }
        }

        private boolean isNew(String name) {
            long before = seen;
            seen |= 1L << name.hashCode();
            return seen != before || !fields.containsKey(name);
        }
    }

    private int find(@Nullable Object name) {
        // Those who ask mostly have the very same string.
        for (int at = 0; at < pairs.length; at += 2) {
            if (pairs[at] == name) {
                return at;
            }
        }
        for (int at = 0; at < pairs.length; at += 2) {
            if (Objects.equals(name, pairs[at])) {
                return at;
            }
        }
        return -1;
    }

    @Override
    public @Nullable Object get(@Nullable Object name) {
        int at = find(name);
        return at < 0 ? null : pairs[at + 1];
    }

    @Override
    public boolean containsKey(@Nullable Object name) {
        return find(name) >= 0;
    }

    @Override
    public int size() {
        return pairs.length / 2;
    }

    @Override
    public Set<Entry<String, Object>> entrySet() {
        return new AbstractSet<>() {
            @Override
            public int size() {
                return Fields.this.size();
            }

            @Override
            public Iterator<Entry<String, Object>> iterator() {
                return new Iterator<>() {
                    private int at;

                    @Override
                    public boolean hasNext() {
                        return at < pairs.length;
                    }

                    @Override
                    public Entry<String, Object> next() {
                        if (at == pairs.length) {
                            throw new NoSuchElementException();
                        }
                        at += 2;
                        return new SimpleImmutableEntry<>((String) pairs[at - 2], pairs[at - 1]);
                    }
                };
            }
        };
    }
}
