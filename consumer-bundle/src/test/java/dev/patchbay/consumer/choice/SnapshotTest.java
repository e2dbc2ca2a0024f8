package dev.patchbay.consumer.choice;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class SnapshotTest {
    @Property(tries = 50, seed = "20261221")
    void everySnapshotKeepsWhatItHadWhenItWasMade(@ForAll long seed) {
        Random random = new Random(seed);
        Map<Snapshot, List<Fake>> history = new HashMap<>();
        List<Fake> present = new ArrayList<>();
        Snapshot snapshot = Snapshot.EMPTY;
        for (int id = 0; id < 200; id++) {
            if (!present.isEmpty() && random.nextInt(3) == 0) {
                snapshot = snapshot.minus(present.remove(random.nextInt(present.size())));
            } else {
                // "Aa" and "BB" have the same hash code.
                String key = List.of("Aa", "BB", "c").get(random.nextInt(3));
                present.add(Fake.of(id, "p" + id % 7, Origin.registered(0, ""), Map.of("patchbay.key", key), null));
                snapshot = snapshot.plus(present.get(present.size() - 1));
            }
            history.put(snapshot, List.copyOf(present));
        }
        history.forEach((old, had) -> {
            assertEquals(had, old.all());
            assertEquals(
                    had.stream()
                            .filter(one -> one.description().keys().contains("Aa"))
                            .toList(),
                    old.withKey("Aa"));
            assertEquals(
                    had.stream()
                            .filter(one -> one.description().name().equals("p3"))
                            .toList(),
                    old.named("p3"));
        });
    }
}
