package dev.patchbay.spring;

import java.lang.System.Logger.Level;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** The starter's part of the logger {@code dev.patchbay}. */
final class Log {
    private final Set<String> given = ConcurrentHashMap.newKeySet();

    static void info(String message) {
        System.getLogger("dev.patchbay").log(Level.INFO, message);
    }

    void once(String warning) {
        if (given.add(warning)) {
            System.getLogger("dev.patchbay").log(Level.WARNING, warning);
        }
    }
}
