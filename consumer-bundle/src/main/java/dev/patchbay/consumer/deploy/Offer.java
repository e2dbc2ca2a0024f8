package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.Refusal;
import java.nio.file.Path;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One file, as it was when it was read. */
public final class Offer {
    final Path file;

    /** Rises from look to look. Jars with one number came together. */
    final long arrival;

    final PluginVersion version;

    /** Null if it cannot be used. A plan never needs it. */
    final @Nullable PluginJar jar;

    /** Why it cannot be used, whatever else is there. */
    final @Nullable String fault;

    final Presence presence;

    /** Whether the file is there. */
    enum Presence {
        THERE,
        /** It is being written, and nothing is said of it yet. */
        COMING,
        /** It has just gone, and may be back in a moment under this name or another. */
        GOING,
        /** No file, but the removal of a plugin, which the plan treats as a version with nothing in it. */
        REMOVAL
    }

    Offer(
            Path file,
            long arrival,
            PluginVersion version,
            @Nullable PluginJar jar,
            @Nullable String fault,
            Presence presence) {
        this.file = file;
        this.arrival = arrival;
        this.version = version;
        this.jar = jar;
        this.fault = fault;
        this.presence = presence;
    }

    public static Offer of(Path file, long arrival, PluginJar jar) {
        return new Offer(file, arrival, jar.version(), jar, null, Presence.THERE);
    }

    public static Offer of(Path file, long arrival, Refusal refusal) {
        PluginVersion version =
                requireNonNullElse(refusal.version(), PluginVersion.unreadable(PluginName.ofFile(file)));
        return new Offer(file, arrival, version, null, refusal.reason(), Presence.THERE);
    }

    public static Offer coming(Path file, long arrival) {
        PluginVersion version = PluginVersion.unreadable(PluginName.ofFile(file));
        return new Offer(file, arrival, version, null, "it is still being copied", Presence.COMING);
    }

    public Path file() {
        return file;
    }

    /** Only for one that can be used. */
    public PluginJar jar() {
        return requireNonNull(jar);
    }

    public boolean isUsable() {
        return jar != null && presence == Presence.THERE;
    }

    String hash() {
        return jar().identity().hashAt(file);
    }

    Offer faulty(String reason, Presence as) {
        return new Offer(file, arrival, version, null, reason, as);
    }

    public Offer going() {
        return new Offer(file, arrival, version, jar, fault, Presence.GOING);
    }

    Offer removal(long look) {
        PluginVersion empty = new PluginVersion(
                version.name(), Set.of(), Set.of(), Map.of(), Set.of(), Set.of(), PluginVersion.Shape.PLAIN);
        return new Offer(file, look, empty, null, null, Presence.REMOVAL);
    }

    boolean isRemoval() {
        return presence == Presence.REMOVAL;
    }

    boolean isUnreadable() {
        return version.is(PluginVersion.Trait.UNREADABLE);
    }

    /** Whether two files' names differ in nothing but the version. */
    boolean isNamedLike(Offer other) {
        return PluginName.ofFile(file)
                .name()
                .equals(PluginName.ofFile(other.file).name());
    }

    /** The newer version; of equal ones, the file that came last. */
    boolean isPreferredTo(Offer other) {
        int order = Boolean.compare(isOfUnknownVersion(), other.isOfUnknownVersion());
        order = order != 0 ? order : version.name().compareVersionTo(other.version.name());
        order = order != 0 ? order : Long.compare(arrival, other.arrival);
        return (order != 0 ? order : other.file.compareTo(file)) > 0;
    }

    /** It may be the newest. */
    private boolean isOfUnknownVersion() {
        return isUnreadable() && version.name().spelling().equals("0");
    }

    @Override
    public String toString() {
        return file.toString();
    }
}
