package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.choice.Snapshot;
import dev.patchbay.consumer.choice.Tally;
import dev.patchbay.consumer.choice.Tally.Ruling;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Some staged versions that get a share of the calls, beside the running ones that they would replace. It draws each call's
 * side, and counts how the calls end. It is over at the switch, or when it is taken back.
 */
public final class Trial {
    private final Registry registry;
    private final List<Stage> stages;
    private final Set<Long> rivals;
    private final double percent;
    private final long began = System.nanoTime();

    // The providers of each side, by id.
    private final Set<Long> own = new HashSet<>();
    private final Set<Long> control = new HashSet<>();

    /** The providers that were usable at the beginning: by identity, since one may be restarted. */
    private final Map<String, String> usable = new TreeMap<>();

    private final Set<Visit> open = ConcurrentHashMap.newKeySet();

    /** False once it is decided, and while it waits for the last calls before a promotion. */
    private volatile boolean drawing = true;

    // These are guarded by this.
    private Tally tally = Tally.NONE;
    /** The same by service and plugin, since a part that gets few calls would vanish in the whole. */
    private final Map<String, Tally> parts = new HashMap<>();

    private String lastFailure = "";
    private boolean lost;

    Trial(Registry registry, List<Stage> stages, Set<Long> rivals, double percent) {
        this.registry = registry;
        this.stages = List.copyOf(stages);
        this.rivals = Set.copyOf(rivals);
        this.percent = percent;
        for (ManagedProvider provider : providers()) {
            own.add(provider.id());
            if (provider.obstacle() == null && !provider.wasAddedByACall()) {
                usable.put(key(provider), provider.description().label());
            }
        }
        for (long rival : rivals) {
            registry.providersOf(rival).forEach(provider -> control.add(provider.id()));
        }
    }

    private static String key(ManagedProvider provider) {
        return provider.description().source().id() + " "
                + provider.description().identity();
    }

    List<Stage> stages() {
        return stages;
    }

    Set<Long> rivals() {
        return rivals;
    }

    List<ManagedProvider> providers() {
        List<ManagedProvider> providers = new ArrayList<>();
        stages.forEach(stage -> providers.addAll(stage.providers()));
        return providers;
    }

    public double percent() {
        return percent;
    }

    /** Whether an origin is on either side. */
    public boolean concerns(long origin) {
        return rivals.contains(origin) || stages.get(0).isCompanionOf(origin);
    }

    /** Why the new side can take no calls just now, if one of its providers has gone or broken. */
    public @Nullable String lack() {
        Map<String, String> left = new TreeMap<>(usable);
        Map<String, String> reasons = new HashMap<>();
        for (ManagedProvider provider : providers()) {
            Obstacle obstacle = provider.obstacle();
            if (obstacle == null) {
                left.remove(key(provider));
            } else {
                reasons.put(key(provider), obstacle.complaint());
            }
        }
        return left.entrySet().stream()
                .findFirst()
                .map(first ->
                        "its provider " + first.getValue() + " " + reasons.getOrDefault(first.getKey(), "has gone"))
                .orElse(null);
    }

    /** A service as the new side has it. */
    public Snapshot view(String service, Snapshot shown) {
        if (lack() != null) {
            return shown;
        }
        synchronized (registry) {
            return registry.trials().contains(this) ? stages.get(0).view(service, shown) : shown;
        }
    }

    /** The side that this thread is in a call of, true for the new one; else null. */
    public @Nullable Boolean sideOfThisThread() {
        return Guard.isThisThreadInACall(own)
                ? Boolean.TRUE
                : Guard.isThisThreadInACall(control) ? Boolean.FALSE : null;
    }

    /** Draws a call's side. Null if it is to go to the control, and not be counted. */
    public @Nullable Lot draw(String part) {
        return drawing ? new Lot(ThreadLocalRandom.current().nextDouble(100) < percent, part) : null;
    }

    /** One call, round or lease. It counts at most once. */
    public final class Lot {
        private final boolean onTrial;
        private final String part;

        /** Guarded by the trial. */
        private boolean counted;

        private Lot(boolean onTrial, String part) {
            this.part = part;
            this.onTrial = onTrial;
        }

        public boolean isOnTrial() {
            return onTrial;
        }

        /** Notes that it is inside a provider, until the result is run. If that takes too long, it has failed. */
        public Runnable enter() {
            Visit visit = new Visit(this);
            open.add(visit);
            return () -> open.remove(visit);
        }

        /** Counts it, given how it failed, or null if it did not. */
        public void count(@Nullable String failure) {
            synchronized (Trial.this) {
                if (counted || lost) {
                    return;
                }
                counted = true;
                tally = tally.plus(onTrial, failure != null);
                parts.put(part, parts.getOrDefault(part, Tally.NONE).plus(onTrial, failure != null));
                if (onTrial && failure != null) {
                    lastFailure = failure;
                    // At once, so that no further call goes there.
                    judge();
                }
                if (onTrial
                        && (lost
                                || tally.calls() == registry.settings().trials().calls())) {
                    Trial.this.notifyAll();
                }
            }
        }
    }

    private static final class Visit {
        final Lot lot;
        final long since = System.nanoTime();

        Visit(Lot lot) {
            this.lot = lot;
        }
    }

    private synchronized Ruling judge() {
        Ruling ruling = lost
                ? Ruling.TAKE_BACK
                : tally.judge(
                        percent,
                        registry.settings().trials(),
                        TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began));
        for (Tally part : parts.size() > 1 ? parts.values() : List.<Tally>of()) {
            ruling = part.amend(ruling, percent, registry.settings().trials());
        }
        if (ruling == Ruling.TAKE_BACK) {
            lost = true;
            drawing = false;
        }
        return ruling;
    }

    /**
     * Gives the ruling, after a wait of at most so long if there is none yet.
     *
     * <p>Before a promotion, the new side gets no more calls until those inside it have ended or are overdue. Else a version
     * that hangs now and then would be judged by its quick calls alone.
     */
    public synchronized Ruling await(long millis) throws InterruptedException {
        Ruling ruling = review();
        if (ruling == Ruling.GO_ON) {
            TimeUnit.MILLISECONDS.timedWait(this, drawing ? millis : 1);
        }
        return ruling;
    }

    private synchronized Ruling review() {
        long limit = registry.settings().swapDrainMillis();
        boolean inside = false;
        for (Visit visit : List.copyOf(open)) {
            if (System.nanoTime() - visit.since > TimeUnit.MILLISECONDS.toNanos(limit)) {
                open.remove(visit);
                visit.lot.count("it was still inside after " + limit + " ms");
            } else {
                inside |= visit.lot.onTrial && !visit.lot.counted;
            }
        }
        Ruling ruling = judge();
        drawing = ruling == Ruling.GO_ON;
        return ruling == Ruling.PROMOTE && inside ? Ruling.GO_ON : ruling;
    }

    public synchronized Tally tally() {
        return tally;
    }

    /** How the last call that failed on the new side did so; empty if none has. */
    public synchronized String lastFailure() {
        return lastFailure;
    }

    /** Closes the new side to calls. The caller must drain it. */
    public Switch takeBack() {
        drawing = false;
        synchronized (registry) {
            return new Switch(registry, this);
        }
    }
}
