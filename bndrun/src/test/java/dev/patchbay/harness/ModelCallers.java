package dev.patchbay.harness;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.harness.FolderModel.Version;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Calls the checks of a {@link FolderModel}, and notes each round that the model does not allow. */
final class ModelCallers {
    final Set<String> faults = ConcurrentHashMap.newKeySet();
    final LongAdder rounds = new LongAdder();
    /** The calls that a version has failed, as it was made to. */
    final LongAdder failed = new LongAdder();

    final ReadWriteLock restarting = new ReentrantReadWriteLock(true);
    /** What has run, and last what will. A round may see any from the one that ran when it began. */
    final List<Map<String, Version>> states = Collections.synchronizedList(new ArrayList<>());

    volatile int reached;
    volatile Served served;

    /** One that a failing version has taken part in is made again. */
    List<String> round() {
        List<String> answers = new ArrayList<>();
        try {
            served.each(Supplier.class, check -> {
                String answer = (String) check.get();
                answers.add(answer);
                if (answer.contains(" failing")) {
                    throw new IllegalStateException(answer);
                }
            });
        } catch (ReflectiveOperationException e) {
            if (answers.stream().anyMatch(answer -> answer.contains(" failing"))) {
                failed.increment();
                return failed.sum() > 1000 ? answers : round();
            }
            faults.add(String.valueOf(requireNonNullElse(e.getCause(), e)));
        }
        return answers;
    }

    static List<String> withoutInstances(List<String> answers) {
        return answers.stream()
                .map(answer -> answer.split("@")[0].replaceFirst("^limit.*", "limit"))
                .sorted()
                .toList();
    }

    static List<String> answersOf(Map<String, Version> state) {
        Set<String> answers = new TreeSet<>(Set.of("limit"));
        for (Version one : state.values()) {
            if (!one.plugin().matches("lib|probe")) {
                answers.add("%s:%07d".formatted(one.plugin(), one.number())
                        + (one.plugin().equals("user")
                                ? " lib:%07d".formatted(state.get("lib").number())
                                : ""));
            }
        }
        return List.copyOf(answers);
    }

    /** Each round must have every check once, and each from a version that the model has let run. */
    void load() {
        while (!Thread.currentThread().isInterrupted()) {
            restarting.readLock().lock();
            try {
                int first = reached;
                List<String> seen = withoutInstances(round());
                List<List<String>> allowed = IntStream.range(first, states.size())
                        .mapToObj(i -> answersOf(states.get(i)))
                        .toList();
                if (!seen.stream().allMatch(answer -> allowed.stream().anyMatch(state -> state.contains(answer)))
                        || allowed.stream().noneMatch(state -> namesIn(state).equals(namesIn(seen)))) {
                    faults.add(seen + " is none of " + allowed);
                }
                rounds.increment();
            } finally {
                restarting.readLock().unlock();
            }
            LockSupport.parkNanos(300_000);
        }
    }

    private static List<String> namesIn(List<String> answers) {
        return answers.stream().map(answer -> answer.split(":")[0]).toList();
    }
}
