package dev.patchbay.consumer.lifecycle;

import dev.patchbay.Change;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Text;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The wait for the calls inside providers that are closed together: those of one bundle, and those that will go down
 * with it.
 *
 * <p>A call that is inside one of them may still enter any of them. Without that, it would wait for their return while
 * their departure waits for it. Readmission and the drain's last look exclude each other, so neither misses the other.
 */
final class Drain {
    private static final long LONGEST_PAUSE_NANOS = 2_000_000;

    private final Set<Long> ids = new HashSet<>();

    /** Weak, since stale plans lead here, and a thread that has ended may still refer to what it ran. */
    private volatile WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());

    private final List<Release> releases = new CopyOnWriteArrayList<>();
    private volatile boolean over;
    private volatile boolean timedOut;
    private volatile @Nullable Long shortenedDeadline;

    /** @param others the plugin's threads that have been let in for it */
    private record Release(Thread thread, @Nullable ClassLoader plugin, Set<Thread> others) {}

    Drain(Collection<ManagedProvider> providers) {
        for (ManagedProvider provider : providers) {
            ids.add(provider.id());
        }
    }

    /** Counts the rounds that are {@linkplain ManagedProvider#announce announced} as calls inside. Call it before the providers are closed. */
    void includeRounds() {
        ids.addAll(ids.stream().map(id -> -id).toList());
    }

    boolean isOnThisThread() {
        return thread.refersTo(Thread.currentThread());
    }

    /** This thread carries the departure on, and so must never wait for it. */
    private void moveToThisThread() {
        thread = new WeakReference<>(Thread.currentThread());
    }

    /**
     * Step c for one provider. Its deactivation may still call those that are not released yet, and so may its plugin's threads,
     * for which it may be waiting.
     */
    void release(@Nullable ClassLoader plugin, Runnable code, long limitMillis) {
        moveToThisThread();
        Release release = new Release(Thread.currentThread(), plugin, ConcurrentHashMap.newKeySet());
        releases.add(release);
        try {
            code.run();
        } finally {
            releases.remove(release);
        }
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limitMillis);
        while (!release.others.isEmpty() && !others(ids).isEmpty() && !isPast(deadline)) {
            Waits.pause(LONGEST_PAUSE_NANOS);
        }
    }

    /** Whether this thread works for a release that is under way. To rely on that, it must enter its slot first. */
    boolean isReleasingOnThisThread() {
        Thread me = Thread.currentThread();
        for (Release release : releases) {
            if (release.thread.equals(me)) {
                return true;
            }
            if (release.plugin != null
                    && (me.getContextClassLoader() == release.plugin || release.others.contains(me))) {
                release.others.add(me);
                return releases.contains(release);
            }
        }
        return false;
    }

    boolean sharesThreadWith(Drain other) {
        return thread.refersTo(other.thread.get());
    }

    /** Whether it is waiting for this very thread. */
    boolean isHeldByThisThread() {
        return !over && Guard.isThisThreadInside(ids);
    }

    boolean isHeldByThisThreadBeyond(long id) {
        Set<Long> others = new HashSet<>(ids);
        others.remove(id);
        return !over && Guard.isThisThreadInside(others);
    }

    boolean hasTimedOut() {
        return timedOut;
    }

    boolean readmit(long[] slots, int slot, long id) {
        // Nearly every caller is refused here, by its own slots, and so never queues for the lock.
        if (!isHeldByThisThread()) {
            return false;
        }
        synchronized (this) {
            if (!over) {
                Guard.enter(slots, slot, id);
            }
            return !over;
        }
    }

    /** Step b of the {@link Guard}'s protocol. False if the time ran out. */
    boolean await(long limitMillis) {
        moveToThisThread();
        long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(limitMillis);
        // Polling spares every call the work of waking us.
        for (long pause = 20_000; !isOver(isPast(deadline) || isPast(shortenedDeadline)); ) {
            Waits.pause(pause);
            pause = Math.min(pause * 2, LONGEST_PAUSE_NANOS);
        }
        return !timedOut;
    }

    void shorten(long millisFromNow) {
        shortenedDeadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(millisFromNow);
    }

    boolean wasCutShort() {
        return isPast(shortenedDeadline);
    }

    private static boolean isPast(@Nullable Long deadline) {
        return deadline != null && System.nanoTime() - deadline >= 0;
    }

    private synchronized boolean isOver(boolean late) {
        boolean empty = others(ids).isEmpty();
        timedOut = late && !empty;
        over = late || empty;
        return over;
    }

    /** Our own calls cannot return before we do. Our leases and futures may be in the hands of another thread. */
    private static List<Guard.Holder> others(Set<Long> ids) {
        List<Guard.Holder> holders = Guard.holders(ids);
        holders.removeIf(Guard.Holder::isCallOfThisThread);
        return holders;
    }

    /** Warns of providers that are about to be released while they are in use. */
    static void warnOfUsers(Collection<ManagedProvider> providers, long limitMillis, String setting) {
        List<Description> busy = new ArrayList<>();
        Set<String> users = new TreeSet<>();
        for (ManagedProvider provider : providers) {
            List<Guard.Holder> holders = others(Set.of(provider.id()));
            holders.forEach(holder -> users.add(holder.toString()));
            if (!holders.isEmpty()) {
                busy.add(provider.description());
                provider.record(
                        Change.Kind.WAIT_EXPIRED,
                        "it was released while in use by "
                                + Text.few(
                                        holders.stream().map(Object::toString).toList())
                                + ": shorten the call, or raise " + setting,
                        TimeUnit.MILLISECONDS.toNanos(limitMillis));
            }
        }
        if (!busy.isEmpty()) {
            Warnings.warn("Released " + Text.join(", ", busy) + " after " + limitMillis + " ms, though still in use by "
                    + Text.few(users) + ". Shorten the call, or raise " + setting + ".");
        }
    }
}
