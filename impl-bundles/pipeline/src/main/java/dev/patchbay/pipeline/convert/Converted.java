package dev.patchbay.pipeline.convert;

import java.util.AbstractMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A row's converted cells as a map, without the empty ones. Mostly it is only copied into a record, which needs no hash table. */
final class Converted extends AbstractMap<String, Object> {
    private final String[] names;
    private final @Nullable Object[] values;
    private final int size;
    private @Nullable Map<String, Object> map;

    Converted(String[] names, @Nullable Object[] values, int size) {
        this.names = names;
        this.values = values;
        this.size = size;
    }

    @Override
    public int size() {
        return map == null ? size : map.size();
    }

    @Override
    public void forEach(BiConsumer<? super String, ? super Object> action) {
        if (map != null) {
            map.forEach(action);
            return;
        }
        for (int i = 0; i < names.length; i++) {
            // The action may have changed a field.
            Object value = map == null ? values[i] : map.get(names[i]);
            if (value != null) {
                action.accept(names[i], value);
            }
        }
    }

    /** For whoever wants more, such as a schema that looks fields up or changes them. */
    private Map<String, Object> map() {
        if (map == null) {
            Map<String, Object> made = new LinkedHashMap<>();
            forEach(made::put);
            map = made;
        }
        return map;
    }

    @Override
    public Set<Entry<String, Object>> entrySet() {
        return map().entrySet();
    }

    @Override
    public @Nullable Object get(@Nullable Object name) {
        return map().get(name);
    }

    @Override
    public @Nullable Object put(String name, Object value) {
        return map().put(name, value);
    }
}
