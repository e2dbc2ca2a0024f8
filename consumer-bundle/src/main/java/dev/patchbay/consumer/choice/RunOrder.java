package dev.patchbay.consumer.choice;

import static java.util.stream.Collectors.joining;

import dev.patchbay.SelectionException;
import dev.patchbay.consumer.provider.Description;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.SortedSet;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** The order of {@code each} and {@code first}: at every step, the best candidate that need not wait for another. */
final class RunOrder {
    private RunOrder() {}

    /** Sorts topologically, or throws a SelectionException that names a cycle. */
    static List<Candidate> of(Choice choice) {
        List<Candidate> ranked = inTheirPlaces(choice.precedence, choice.query.point());
        Map<Candidate, Integer> places = new HashMap<>();
        for (Candidate candidate : ranked) {
            places.put(candidate, places.size());
        }
        List<SortedSet<Integer>> waitsFor = new ArrayList<>();
        List<List<Integer>> followers = new ArrayList<>();
        for (int i = 0; i < ranked.size(); i++) {
            waitsFor.add(new TreeSet<>());
            followers.add(new ArrayList<>());
        }
        for (int i = 0; i < ranked.size(); i++) {
            for (int later : named(choice, ranked.get(i), Description.BEFORE, places)) {
                waitsFor.get(later).add(i);
                followers.get(i).add(later);
            }
            for (int earlier : named(choice, ranked.get(i), Description.AFTER, places)) {
                waitsFor.get(i).add(earlier);
                followers.get(earlier).add(i);
            }
        }
        Queue<Integer> ready = new PriorityQueue<>();
        for (int i = 0; i < ranked.size(); i++) {
            if (waitsFor.get(i).isEmpty()) {
                ready.add(i);
            }
        }
        List<Candidate> order = new ArrayList<>();
        for (Integer next = ready.poll(); next != null; next = ready.poll()) {
            order.add(ranked.get(next));
            for (int follower : followers.get(next)) {
                if (waitsFor.get(follower).remove(next)
                        && waitsFor.get(follower).isEmpty()) {
                    ready.add(follower);
                }
            }
        }
        if (order.size() < ranked.size()) {
            throw new SelectionException("The providers of " + choice.query + " cannot be ordered: "
                    + cycle(ranked, waitsFor) + ". Remove one @RunsBefore or @RunsAfter.");
        }
        return order;
    }

    /** Those that only their names would order, and that a container has put in order, change places among themselves. */
    private static List<Candidate> inTheirPlaces(Precedence precedence, Query.@Nullable Narrowing point) {
        List<Candidate> order = new ArrayList<>(precedence.ranked);
        Map<List<Object>, List<Integer>> equals = new HashMap<>();
        for (int i = 0; i < order.size(); i++) {
            Description description = order.get(i).description();
            if (placeOf(description, point) > 0) {
                equals.computeIfAbsent(
                                List.of(description.rank(), precedence.signature(order.get(i))),
                                any -> new ArrayList<>())
                        .add(i);
            }
        }
        for (List<Integer> positions : equals.values()) {
            List<Candidate> sorted = positions.stream()
                    .map(order::get)
                    .sorted(Comparator.comparingInt(one -> placeOf(one.description(), point)))
                    .toList();
            for (int i = 0; i < sorted.size(); i++) {
                order.set(positions.get(i), sorted.get(i));
            }
        }
        return order;
    }

    private static int placeOf(Description provider, Query.@Nullable Narrowing point) {
        return point == null ? provider.place() : point.placeOf(provider);
    }

    private static List<Integer> named(
            Choice choice, Candidate candidate, String property, Map<Candidate, Integer> places) {
        List<Integer> found = new ArrayList<>();
        for (String name : candidate.description().strings(property)) {
            String ambiguity = choice.ambiguity(name);
            if (!ambiguity.isEmpty()) {
                choice.remark(
                        "order " + candidate.description().label() + name,
                        "The " + property + " of " + candidate.description() + " has no effect." + ambiguity);
            }
            for (Candidate other : choice.snapshot.named(name)) {
                if (other != candidate && places.containsKey(other)) {
                    found.add(places.get(other));
                }
            }
        }
        return found;
    }

    /** Everybody who is left waits for somebody who is left, so following the waits must come round. */
    private static String cycle(List<Candidate> ranked, List<SortedSet<Integer>> waitsFor) {
        int at = 0;
        while (waitsFor.get(at).isEmpty()) {
            at++;
        }
        List<Integer> path = new ArrayList<>();
        while (!path.contains(at)) {
            path.add(at);
            at = waitsFor.get(at).first();
        }
        path.add(at);
        List<Integer> loop = path.subList(path.indexOf(at), path.size());
        Collections.reverse(loop);
        return loop.stream().map(i -> ranked.get(i).description().label()).collect(joining(" before "));
    }
}
