package dev.patchbay.consumer.provider;

import org.jspecify.annotations.Nullable;

/**
 * Where a provider came from.
 *
 * @param name a plugin's name, a bundle's symbolic name, or a jar's file name
 * @param version its version, or empty
 * @param id that of the bundle, or of the loaded plugin; {@link #NO_ID}  for the class path
 * @param plugin the name of the plugin whose fate it shares, which differs for one that is registered; or empty
 */
public record Origin(String name, String version, long id, String plugin) {
    public static final long NO_ID = -1;

    public static final Origin CONTAINER = new Origin("container", "", NO_ID, "");

    private static final String REGISTERED = "registered";

    public Origin(String name, String version, long id) {
        this(name, version, id, name);
    }

    public static Origin registered(long id, String plugin) {
        return new Origin(REGISTERED, "", id, plugin);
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
