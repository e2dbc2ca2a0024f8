package dev.patchbay.consumer.lifecycle;

import dev.patchbay.SelectionException;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.Condition;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Lets one thread at a time create a provider, with no lock held while it does. Providers that need each other, on one
 * thread or across several, get an error that names the cycle instead of a deadlock.
 */
public final class Creation {
    /** In the order in which they began. */
    private static final Map<ManagedProvider, Thread> CREATORS = new LinkedHashMap<>();

    private static final Map<Thread, ManagedProvider> WAITING = new HashMap<>();

    /** No monitor, since waiting on one would pin a virtual thread's carrier. */
    private static final Lock LOCK = new ReentrantLock();

    private static final Condition ENDED = LOCK.newCondition();

    private Creation() {}

    /**
     * Waits for this thread's turn. False if the provider has been replaced or released while another thread creates it, since
     * that thread may hang for good.
     */
    static boolean begin(ManagedProvider provider) {
        Thread me = Thread.currentThread();
        // An interrupt that was pending is the caller's business, as it is for the thread that creates.
        boolean interrupted = Thread.interrupted();
        LOCK.lock();
        try {
            WAITING.put(me, provider);
            while (CREATORS.containsKey(provider)) {
                if (provider.instances().factory() == null || (provider.isSucceeded() && !provider.isNeededToDrain())) {
                    return false;
                }
                refuseCycle(provider);
                ENDED.await();
            }
            CREATORS.put(provider, me);
            return true;
        } catch (InterruptedException e) {
            interrupted = true;
            SelectionException failure =
                    new SelectionException("This thread was interrupted while it waited for thread "
                            + Text.quote(CREATORS.getOrDefault(provider, me).getName()) + " to create "
                            + provider.description() + ".");
            failure.initCause(e);
            throw failure;
        } finally {
            WAITING.remove(me);
            LOCK.unlock();
            if (interrupted) {
                me.interrupt();
            }
        }
    }

    /** Has those who wait look again at whether their provider is still there. */
    static void wake() {
        LOCK.lock();
        try {
            ENDED.signalAll();
        } finally {
            LOCK.unlock();
        }
    }

    static void end(ManagedProvider provider) {
        LOCK.lock();
        try {
            CREATORS.remove(provider);
            ENDED.signalAll();
        } finally {
            LOCK.unlock();
        }
    }

    public static boolean isUnderWayOnThisThread() {
        LOCK.lock();
        try {
            return CREATORS.containsValue(Thread.currentThread());
        } finally {
            LOCK.unlock();
        }
    }

    private static void refuseCycle(ManagedProvider wanted) {
        List<ManagedProvider> begun = new ArrayList<>(CREATORS.keySet());
        List<ManagedProvider> path = new ArrayList<>();
        for (ManagedProvider next = wanted; next != null && CREATORS.containsKey(next) && !path.contains(next); ) {
            Thread creator = CREATORS.get(next);
            for (ManagedProvider inner : begun.subList(begun.indexOf(next), begun.size())) {
                if (creator.equals(CREATORS.get(inner))) {
                    path.add(inner);
                }
            }
            if (creator.equals(Thread.currentThread())) {
                path.add(wanted);
                throw new Cycle(next.id(), path);
            }
            next = WAITING.get(creator);
        }
    }

    /** Creating a provider needs that very provider. */
    public static final class Cycle extends SelectionException {
        private static final long serialVersionUID = 1;
        private final long first;

        private Cycle(long first, List<ManagedProvider> path) {
            super("Providers need each other in order to be created: " + Text.join(" -> ", path)
                    + ". Let one of them use a Selection, after activation.");
            this.first = first;
        }

        boolean beginsAt(ManagedProvider provider) {
            return provider.id() == first;
        }
    }
}
