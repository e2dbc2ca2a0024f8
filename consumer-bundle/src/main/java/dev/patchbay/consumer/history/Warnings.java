package dev.patchbay.consumer.history;

import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The library's only output: warnings, and what a plugins folder has done, to the System.Logger {@code dev.patchbay}. */
public final class Warnings {
    private final Set<String> given = ConcurrentHashMap.newKeySet();

    public static void warn(String message) {
        log(message, true);
    }

    public static void log(String message, boolean fault) {
        System.getLogger("dev.patchbay").log(fault ? Level.WARNING : Level.INFO, message);
    }

    /** Warns the first time that a subject comes up. Subjects must be few: never a caller's key or type. */
    public void once(String subject, String message) {
        if (given.add(subject)) {
            warn(message);
        }
    }
}
