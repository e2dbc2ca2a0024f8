package dev.patchbay.harness;

import static java.util.Comparator.comparingInt;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;

/**
 * What a folder should run, by the rules of docs/plugins-folder.md. Unlike the engine, it knows beforehand which jars are bad.
 * There are six plugins: {@code user} uses the classes of {@code lib}; {@code ref} refers to a service of {@code b}; one check
 * moves between {@code a} and {@code b}; and {@code solo} takes a lock.
 */
final class FolderModel {
    private FolderModel() {}

    enum Fault {
        NONE,
        CORRUPT,
        THROWS,
        RENAMED_AND_THROWS,
        ADDS_ONE_THAT_THROWS,
        LOST_ITS_DECLARATIONS,
        LACKS_A_METHOD,
        HELPER_LACKS_A_LIBRARY,
        UNSATISFIED,
        UNCONFIGURED,
        HANGS,
        FAILS_THE_PROBE,
        /** It passes the proof, and every call to it fails. */
        FAILS_ITS_CALLS
    }

    /**
     * @param step when its file came
     * @param methods for lib, a bit for each method that it has; for user, the one that it calls
     * @param limit whether it has the check that moves
     */
    record Version(String plugin, int number, int step, Fault fault, int methods, boolean limit) {
        String file() {
            return plugin + "-1.2.3." + number + ".jar";
        }
    }

    static Map<String, Version> outcome(Map<String, Version> running, Collection<Version> folder) {
        Map<String, Version> now = new TreeMap<>(running);
        for (int step : folder.stream().map(Version::step).distinct().sorted().toList()) {
            Predicate<Version> newer = one -> !now.containsKey(one.plugin)
                    || one.number > now.get(one.plugin).number
                    || !folder.contains(now.get(one.plugin));
            List<Version> tried = linked(
                    folder.stream()
                            .filter(one -> one.step == step && !one.equals(running.get(one.plugin)))
                            .toList(),
                    folder.stream().filter(one -> one.step < step).filter(newer).toList(),
                    running);
            tried.removeIf(newer.negate());
            List<Version> all = new ArrayList<>(tried);
            while (true) {
                Map<String, Version> next = new TreeMap<>(now);
                tried.stream().sorted(comparingInt(Version::number)).forEach(one -> next.put(one.plugin, one));
                List<Version> changed =
                        tried.stream().filter(next::containsValue).toList();
                Optional<Version> culprit = changed.stream()
                        .filter(one -> fails(one, next, running, folder))
                        .min(comparingInt((Version one) -> one.fault == Fault.NONE ? 1 : 0)
                                .thenComparing(one -> one.step < running.getOrDefault(one.plugin, one).step)
                                .thenComparingInt(Version::step));
                if (culprit.isEmpty()) {
                    now.putAll(next);
                    break;
                }
                Version gone = running.getOrDefault(culprit.get().plugin, culprit.get());
                if (culprit.get().step < gone.step
                        && culprit.get().number < gone.number
                        && changed.stream()
                                .filter(one -> one.methods != 0)
                                .toList()
                                .equals(List.of(culprit.get()))) {
                    // A way back that cannot be taken keeps no other jar out.
                    all.remove(culprit.get());
                    tried.clear();
                    tried.addAll(all);
                    continue;
                }
                Predicate<Version> mate =
                        one -> one.step == culprit.get().step && one.step >= running.getOrDefault(one.plugin, one).step;
                tried.removeAll(linked(
                        List.of(culprit.get()), tried.stream().filter(mate).toList(), running));
            }
        }
        now.keySet()
                .removeIf(
                        plugin -> !plugin.equals("lib") && folder.stream().noneMatch(one -> one.plugin.equals(plugin)));
        return now;
    }

    /** A jar that a request frees does not run yet, and so is no reason to refuse that request. */
    static Map<String, Version> outcomeOfARequest(
            List<Version> wanted, Map<String, Version> running, List<Version> folder) {
        Map<String, Version> state = outcome(running, folder);
        List<Version> rest = new ArrayList<>(folder);
        rest.removeIf(one -> state.containsValue(one)
                && !running.containsValue(one)
                && !wanted.contains(one)
                && wanted.stream()
                        .anyMatch(other -> !state.containsValue(other) && (needs(one, other) || needs(other, one))));
        return rest.equals(folder) ? state : outcomeOfARequest(wanted, running, rest);
    }

    private static boolean fails(
            Version one, Map<String, Version> next, Map<String, Version> running, Collection<Version> folder) {
        boolean limitIsWaiting = folder.stream()
                .anyMatch(other -> (!next.containsKey(other.plugin) || other.number > next.get(other.plugin).number)
                        && (other.fault == Fault.CORRUPT
                                ? other.step >= one.step && !other.plugin.equals(one.plugin)
                                : other.limit));
        return one.fault != Fault.NONE
                || (one.methods != 0 && (next.get("user").methods & next.get("lib").methods) == 0)
                || (moves(one, running) && next.values().stream().noneMatch(Version::limit) && limitIsWaiting);
    }

    /** Whether a jar goes of the two plugins between which the check moves. */
    static boolean losesAHolder(Collection<Version> before, Collection<Version> after) {
        return before.stream().anyMatch(one -> one.plugin.matches("a|b") && !after.contains(one));
    }

    static boolean hasAMoveAndABadJar(Collection<Version> folder) {
        List<Version> holders =
                folder.stream().filter(one -> one.plugin.matches("a|b")).toList();
        return holders.stream().map(one -> one.plugin + one.limit).distinct().count() > 2
                && holders.stream().anyMatch(one -> one.fault != Fault.NONE);
    }

    private static boolean needs(Version one, Version other) {
        return List.of("user lib", "ref b").contains(one.plugin + " " + other.plugin);
    }

    private static boolean moves(Version one, Map<String, Version> running) {
        return one.fault != Fault.CORRUPT
                && running.containsKey(one.plugin)
                && one.limit != running.get(one.plugin).limit;
    }

    private static List<Version> linked(List<Version> some, List<Version> others, Map<String, Version> running) {
        List<Version> linked = new ArrayList<>(some);
        for (int i = 0; i < linked.size(); i++) {
            Version one = linked.get(i);
            others.stream()
                    .filter(other -> needs(one, other)
                            || needs(other, one)
                            || (moves(one, running) && moves(other, running) && one.limit != other.limit))
                    .filter(other -> !linked.contains(other))
                    .forEach(linked::add);
        }
        return linked;
    }
}
