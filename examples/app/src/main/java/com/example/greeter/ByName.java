package com.example.greeter;

import dev.patchbay.Probe;
import dev.patchbay.Provider;

/** What each new version of a greeter must pass before any caller has it. */
public final class ByName implements Probe<Greeter> {
    @Override
    public void probe(Greeter candidate, Provider provider) {
        String greeting = candidate.greet("Ada");
        if (!greeting.contains("Ada")) {
            throw new AssertionError("it greets Ada with " + greeting);
        }
    }
}
