package com.example.greeting;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.nio.file.Path;

/** Greets with each provider: its own, and those in the folder that it is given. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        try (Patchbay bay =
                Patchbays.builder(Main.class).plugins(Path.of(arguments[0])).open()) {
            Selection<Greeter> greeters = bay.select(Greeter.class);
            greeters.each(greeter -> System.out.println(greeter.greet("gradle")));
        }
    }
}
