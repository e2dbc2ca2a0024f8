package com.example.shop;

import dev.patchbay.Change;
import dev.patchbay.ChangeListener;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.consumer.Patchbays;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** An application with a plugins folder, to be compiled against the released jars. */
public final class Shop {
    public interface Tax {
        String on(int net);
    }

    public interface Rates {
        int percent();
    }

    public static void main(String[] arguments) throws IOException, InterruptedException {
        try (Patchbay bay =
                Patchbays.builder(Shop.class).plugins(Path.of("plugins")).open()) {
            bay.register(Rates.class, () -> 8, Map.of());
            bay.register(Tax.class, net -> "none", Map.of("patchbay.key", "free"));
            trade(bay, bay.select(Tax.class));
        }
    }

    /** Prints the answers at the start, after a good version and after a bad one. */
    static void trade(Patchbay bay, Selection<Tax> taxes) throws IOException, InterruptedException {
        BlockingQueue<Change.Kind> changes = new LinkedBlockingQueue<>();
        System.out.println(taxes.key("free").proxy().on(100) + ", "
                + taxes.key("ch").proxy().on(100));
        bay.register(ChangeListener.class, change -> changes.add(change.kind()), Map.of());
        for (Change.Kind awaited : new Change.Kind[] {Change.Kind.SWAPPED, Change.Kind.REFUSED}) {
            String file = awaited == Change.Kind.SWAPPED ? "vat-2.0.jar" : "vat-3.0.jar";
            Files.move(Path.of(file), Path.of("plugins", file));
            while (changes.take() != awaited) {
                // Others come on the way.
            }
            System.out.println(awaited + ", " + taxes.key("ch").proxy().on(100));
        }
    }
}
