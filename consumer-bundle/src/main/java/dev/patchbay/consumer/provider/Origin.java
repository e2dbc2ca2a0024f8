package dev.patchbay.consumer.provider;

import org.jspecify.annotations.Nullable;

/**
 * Where a provider came from.
 *
 * @param name a plugin's name, a bundle's symbolic name, or a jar's file name
 * @param version its version, or empty
 * @param id that of the bundle, or of the loaded plugin; {@link #NO_ID} for the class path
 */
public record Origin(String name, String version, long id) {
    public static final long NO_ID = -1;

    public static final Origin CONTAINER = new Origin("container", "", NO_ID);

    private static final String REGISTERED = "registered";

    public static Origin registered(long id) {
        return new Origin(REGISTERED, "", id);
    }

    public boolean isRegistered() {
        return name.equals(REGISTERED) && version.isEmpty();
    }

    // By hand, since linking a record's own would add 10 ms to every start.
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Origin origin
                && id == origin.id
                && name.equals(origin.name)
                && version.equals(origin.version);
    }

    @Override
    public int hashCode() {
        return name.hashCode() + Long.hashCode(id);
    }

    @Override
    public String toString() {
        return version.isEmpty() ? name : name + " " + version;
    }
}
