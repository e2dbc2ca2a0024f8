package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Decides which jars are versions of one plugin, and gives each plugin a key. That is its name, unless two have one name. */
final class Identities {
    /** In the key of a library that stays beside its other versions. No name has a space. */
    private static final String IN_FILE = " in ";

    private final Map<Offer, String> keys = new HashMap<>();
    private final Map<String, List<Offer>> members = new TreeMap<>();
    private final Map<String, List<String>> keysByName = new HashMap<>();

    Identities(Situation situation) {
        for (Map.Entry<String, Situation.Running> running : situation.running().entrySet()) {
            Offer offer = running.getValue().offer();
            add(offer, running.getKey());
            note(running.getKey(), running.getKey());
        }
        List<Offer> unreadable = new ArrayList<>();
        for (Offer offer : situation.offers()) {
            if (offer.isUnreadable()) {
                unreadable.add(offer);
            } else if (!keys.containsKey(offer)) {
                boolean apart = situation.inFramework() && offer.version.isLibrary() && offer.version.is(Trait.BUNDLE);
                add(offer, keyOf(offer, apart));
            }
        }
        for (Offer offer : unreadable) {
            add(offer, keyByFile(offer));
        }
    }

    void add(Offer offer, String key) {
        keys.put(offer, key);
        members.putIfAbsent(key, new ArrayList<>());
        versionsOf(key).add(offer);
        note(offer.version.name().name(), key);
    }

    private void note(String name, String key) {
        keysByName.putIfAbsent(name, new ArrayList<>(1));
        List<String> known = requireNonNull(keysByName.get(name));
        if (!known.contains(key)) {
            known.add(key);
        }
    }

    /** @param apart whether it is a library that a framework keeps beside its other versions */
    private String keyOf(Offer offer, boolean apart) {
        PluginName name = offer.version.name();
        String likely = null;
        for (String key : keysByName.getOrDefault(name.name(), List.of())) {
            for (Offer other : versionsOf(key)) {
                if (other.version == offer.version || other.file.equals(offer.file)) {
                    return key;
                }
                // A jar that has lost its providers is no library, and must be held to what it had.
                if (apart && other.version.isLibrary()) {
                    continue;
                }
                if (!name.numbered() || !other.version.name().numbered()) {
                    likely = requireNonNullElse(likely, key);
                } else if (!Collections.disjoint(offer.version.classes(), other.version.classes())
                        || (!offer.version.shape().jars().isEmpty() && Moves.has(other, offer.version.providers()))) {
                    likely = key;
                }
            }
        }
        if (likely != null) {
            return likely;
        }
        if (!members.containsKey(name.name())) {
            return name.name();
        }
        return apart ? name.name() + IN_FILE + offer.file : name.name() + "-" + name.spelling();
    }

    /** That of the jar which it has overwritten; else of one whose file is named like it. */
    private String keyByFile(Offer unreadable) {
        String likely = null;
        for (Map.Entry<String, List<Offer>> plugin : members.entrySet()) {
            for (Offer other : plugin.getValue()) {
                if (other.file.equals(unreadable.file)) {
                    return plugin.getKey();
                }
                likely = likely == null && other.isNamedLike(unreadable) ? plugin.getKey() : likely;
            }
        }
        return requireNonNullElse(likely, unreadable.version.name().name());
    }

    String keyOf(Offer offer) {
        return requireNonNull(keys.get(offer));
    }

    /** What it is called once it is loaded. */
    PluginName nameOf(Offer offer) {
        PluginName name = offer.version.name();
        String key = keyOf(offer);
        return name.numbered() && !key.contains(IN_FILE) ? name.as(key) : name;
    }

    /** With the one that runs. */
    List<Offer> versionsOf(String key) {
        return members.getOrDefault(key, List.of());
    }

    Collection<Offer> all() {
        return keys.keySet();
    }

    /**
     * Whether a jar came after a newer version of its plugin, as one does that a verdict has written back. Its file's time then says
     * nothing of when it began to run, so a start must let it in before the jars that it may have kept out.
     */
    boolean wasPutBack(Offer offer) {
        for (Offer other : versionsOf(keyOf(offer))) {
            if (other.arrival < offer.arrival && other.isPreferredTo(offer)) {
                return true;
            }
        }
        return false;
    }
}
