package dev.patchbay.consumer.choice;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Provider;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** A choice, with no engine, against a brute-force statement of the rules, on random hierarchies, ranks and orders of arrival. */
class WhoWinsTest {

    record Entrant(String name, List<Class<?>> types, int rank, String profile, String key) {}

    @Property(tries = 300, seed = "20261221")
    void theEngineAgreesWithTheRules(@ForAll long seed) {
        Random random = new Random(seed);
        List<Class<?>> hierarchy = new RandomHierarchy(random).types;
        List<Entrant> entrants = new ArrayList<>();
        for (int i = random.nextInt(12); i >= 0; i--) {
            entrants.add(new Entrant(
                    "p" + (char) ('a' + i),
                    some(hierarchy, random),
                    random.nextInt(3),
                    pick(List.of("", "", "on", "off"), random),
                    pick(List.of("x", "x", "y"), random)));
        }
        Collections.shuffle(entrants, random);
        List<Fake> candidates = new ArrayList<>();
        for (Entrant entrant : entrants) {
            Map<String, Object> properties = Map.of(
                    "service.ranking",
                    entrant.rank(),
                    "patchbay.key",
                    entrant.key(),
                    "patchbay.profile",
                    entrant.profile().isEmpty() ? List.of() : entrant.profile());
            Description description =
                    new Description(entrant.name(), List.of(Fake.SERVICE), properties, Origin.registered(0, ""), false);
            candidates.add(new Fake(candidates.size(), description, entrant.types(), null));
        }
        for (int query = 0; query < 20; query++) {
            List<Class<?>> asked = some(hierarchy, random);
            Choice choice = Fake.choose(
                    Query.all(Fake.SERVICE, null).withKey("x").withTypes(asked.toArray(Class<?>[]::new)),
                    Map.of("profiles", "on", "disabled", "pb"),
                    candidates);
            List<String> expected = byTheRules(entrants, asked);
            assertEquals(
                    expected,
                    choice.ranked().stream()
                            .map(one -> one.description().name())
                            .toList());
            assertEquals(
                    expected.stream().findFirst(),
                    new Explainer(choice, List.of(), Map.of())
                            .explanation(false)
                            .winner()
                            .map(Provider::name));
        }
    }

    private static List<String> byTheRules(List<Entrant> entrants, List<Class<?>> asked) {
        int n = asked.size();
        List<Entrant> left = new ArrayList<>(entrants);
        left.removeIf(one -> one.name().equals("pb")
                || one.profile().equals("off")
                || !one.key().equals("x")
                || one.types().size() < n
                || IntStream.range(0, n).anyMatch(i -> !one.types().get(i).isAssignableFrom(asked.get(i))));
        List<String> order = new ArrayList<>();
        while (!left.isEmpty()) {
            Entrant best = left.stream()
                    .filter(one -> left.stream()
                            .noneMatch(other -> isMoreSpecific(
                                    other.types().subList(0, n), one.types().subList(0, n))))
                    .min(Comparator.comparing((Entrant one) -> -one.rank())
                            .thenComparing(one -> one.profile().isEmpty())
                            .thenComparing(Entrant::name))
                    .orElseThrow();
            order.add(best.name());
            left.remove(best);
        }
        return order;
    }

    private static boolean isMoreSpecific(List<Class<?>> these, List<Class<?>> those) {
        return !these.equals(those)
                && IntStream.range(0, these.size()).allMatch(i -> {
                    Class<?> one = these.get(i);
                    Class<?> other = those.get(i);
                    boolean unrelated = !one.isAssignableFrom(other) && !other.isAssignableFrom(one);
                    return other.isAssignableFrom(one) || (unrelated && !one.isInterface() && other.isInterface());
                });
    }

    private static List<Class<?>> some(List<Class<?>> types, Random random) {
        return random.nextBoolean() ? List.of(pick(types, random)) : List.of(pick(types, random), pick(types, random));
    }

    private static <T> T pick(List<T> choices, Random random) {
        return choices.get(random.nextInt(choices.size()));
    }
}
