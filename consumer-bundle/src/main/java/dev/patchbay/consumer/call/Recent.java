package dev.patchbay.consumer.call;

import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.WeakHashMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** What one selection was lately narrowed to, by texts of which there may be any number. It holds no class. */
@SuppressWarnings("EnumOrdinal") // An EnumMap cannot be read without a lock.
final class Recent<V> {
    private static final int LONGEST_TEXT = 500;

    private final Budget budget;
    private final AtomicReferenceArray<@Nullable Map<Object, V>> byKind =
            new AtomicReferenceArray<>(Kind.values().length);

    enum Kind {
        KEY,
        FILTER,
        NAME,
        OR_NAME
    }

    /** One limit on all that is narrowed from one root, at any depth. When it is spent, all start anew. */
    static final class Budget {
        /** In units of about 100 bytes. */
        private static final int LIMIT = 40_000;

        private static final int ENTRY = 16;

        /** Weak, since a selection by type must go when its class does. */
        private final Set<Recent<?>> users = Collections.newSetFromMap(new WeakHashMap<>());

        private long spent;

        synchronized void spend(Recent<?> user, int units) {
            spent += ENTRY + units;
            if (spent > LIMIT) {
                users.forEach(Recent::clear);
                users.clear();
                spent = ENTRY + (long) units;
            }
            users.add(user);
        }
    }

    Recent(Budget budget) {
        this.budget = budget;
    }

    @Nullable
    V get(Kind kind, Object text) {
        Map<Object, V> known = byKind.get(kind.ordinal());
        return known == null ? null : known.get(text);
    }

    /** Keeps a value whose plan may list this many providers. */
    V put(Kind kind, Object text, V value, int providers) {
        int length = text.toString().length();
        if (length <= LONGEST_TEXT) {
            synchronized (budget) {
                budget.spend(this, providers / 2 + length / 10);
                Map<Object, V> known =
                        Objects.requireNonNullElseGet(byKind.get(kind.ordinal()), ConcurrentHashMap::new);
                known.put(text, value);
                byKind.set(kind.ordinal(), known);
            }
        }
        return value;
    }

    private void clear() {
        for (int kind = 0; kind < byKind.length(); kind++) {
            byKind.set(kind, null);
        }
    }
}
