package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.osgi.service.component.annotations.Component;

/** Create it only when first used. */
public final class Lazily {
    private static final AtomicInteger LOADED = new AtomicInteger();

    public interface Speller {
        boolean knows(String word);
    }

    @Component
    public static final class BigDictionary implements Speller {
        public BigDictionary() {
            LOADED.incrementAndGet();
        }

        @Override
        public boolean knows(String word) {
            return word.equals("patch");
        }
    }

    public static List<Object> run(Patchbay bay) {
        Speller speller = bay.select(Speller.class).proxy();
        return List.of(LOADED.get(), speller.knows("patch"), LOADED.get());
    }

    private Lazily() {}
}
