package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.provider.Text;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.lang.ref.ReferenceQueue;
import java.lang.ref.WeakReference;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Knows which threads are inside which provider, at the price of one uncontended write a call.
 *
 * <p>A shared counter would make every call on a provider fight for one cache line. Instead each thread owns a small
 * stack of slots (hazard pointers), and a thread that retires a provider reads everybody's. The protocol:
 *
 * <pre>
 *   caller                                retirer
 *   1. slot = id         (volatile)       a. close the provider   (volatile)
 *   2. still open?       (volatile)       b. read every slot      (volatile), until none holds id
 *   3. if so, call it                     c. release the provider
 *   4. slot = 0          (release)
 * </pre>
 *
 * <p>Why it is correct: 1, 2, a and b are volatile, so they fall into one order that keeps 1 before 2 and a before b.
 * If the caller finds the provider open, 2 came before a, so 1 came before b, and b sees the id until 4. And as 4 is a
 * release that b reads, the whole call happens before c. With a weaker write in 1, the processor may move it past 2,
 * and both sides miss each other; the stress test shows that.
 *
 * <p>Calls nest, so slots fill from the bottom and empty from the top, and b stops at a stack's first empty slot. A
 * thread whose stack is full gets another. Step 4 is a method call, which can overflow the Java stack; so a caller that
 * meets StackOverflowError there clears its slot with a plain store, which cannot.
 *
 * <p>A lease or a future outlasts its call, and may end on another thread. The call hands it a {@link Pass} before step
 * 4, and b reads the passes after the slots, so b sees one or the other. A thread's first few leases need no pass: each has a
 * cell beside the slots, which b reads after them in the same way. Slots are a {@code long[]} of ids: a thread that
 * outlives a bundle, even this one, pins nothing.
 */
public final class Guard {
    public static final int FULL = -1;

    /** The unused ends keep two threads' slots off one cache line. */
    private static final int PADDING = 8;

    private static final int END = PADDING + 16;

    /** The place in the padding that counts a thread's open leases. */
    private static final int LEASES = PADDING - 1;

    /** The places in the padding that hold a thread's first few leases, in no order. */
    private static final int FIRST_CELL = LEASES - 4;

    private static final VarHandle SLOT = MethodHandles.arrayElementVarHandle(long[].class);
    private static final ThreadLocal<long[]> OWN = new ThreadLocal<>();
    private static final ThreadLocal<List<long[]>> MORE = new ThreadLocal<>();
    private static final Set<Stack> STACKS = ConcurrentHashMap.newKeySet();
    private static final Set<Pass> PASSES = ConcurrentHashMap.newKeySet();
    private static final ReferenceQueue<Object> ABANDONED = new ReferenceQueue<>();

    private Guard() {}

    /** This thread's first stack. */
    public static long[] slots() {
        long[] slots = OWN.get();
        if (slots == null) {
            slots = enrol(END - PADDING);
            OWN.set(slots);
        }
        return slots;
    }

    /** One of this thread's stacks that has so many slots free. */
    public static long[] slotsWithRoom(int needed) {
        long[] slots = slots();
        if (hasRoom(slots, needed)) {
            return slots;
        }
        if (MORE.get() == null) {
            MORE.set(new ArrayList<>());
        }
        for (long[] more : MORE.get()) {
            if (hasRoom(more, needed)) {
                return more;
            }
            slots = more;
        }
        slots = enrol(slots.length + needed);
        MORE.get().add(slots);
        return slots;
    }

    private static boolean hasRoom(long[] slots, int needed) {
        int lowest = slots.length - PADDING - needed;
        return lowest >= PADDING && slots[lowest] == 0;
    }

    private static long[] enrol(int room) {
        forgetAbandoned();
        long[] slots = new long[PADDING + room + PADDING];
        STACKS.add(new Stack(slots));
        return slots;
    }

    private static void forgetAbandoned() {
        for (Object gone = ABANDONED.poll(); gone != null; gone = ABANDONED.poll()) {
            (gone instanceof Stack ? STACKS : PASSES).remove(gone);
        }
    }

    /** The first free slot. */
    public static int top(long[] slots) {
        int slot = PADDING;
        while (slots[slot] != 0) {
            slot++;
        }
        return slot;
    }

    /** Step 1, on the first stack. Returns the slot for {@link #exit}, or {@link #FULL}. */
    public static int enter(long[] slots, long id) {
        int slot = PADDING;
        while (slots[slot] != 0) {
            if (++slot == END) {
                return FULL;
            }
        }
        enter(slots, slot, id);
        return slot;
    }

    /** Step 1, at the top of a stack that has room. */
    static void enter(long[] slots, int slot, long id) {
        SLOT.setVolatile(slots, slot, id);
    }

    /** Step 4. */
    public static void exit(long[] slots, int slot) {
        SLOT.setRelease(slots, slot, 0L);
    }

    /** Step 4, for a slot and all above it. */
    public static void exitFrom(long[] slots, int lowest) {
        for (int slot = top(slots) - 1; slot >= lowest; slot--) {
            exit(slots, slot);
        }
    }

    /** Holds a provider that this thread is inside, until any thread calls {@link #exit} on the cell; or gives {@link #FULL}. */
    public static int leaseInPlace(long[] slots, long id) {
        for (int cell = FIRST_CELL; cell < LEASES; cell++) {
            if ((long) SLOT.getAcquire(slots, cell) == 0) {
                SLOT.setRelease(slots, cell, id);
                return cell;
            }
        }
        return FULL;
    }

    private static int leases(long[] slots, LongPredicate of) {
        int count = 0;
        for (int cell = FIRST_CELL; cell < LEASES; cell++) {
            long id = (long) SLOT.getVolatile(slots, cell);
            count += id != 0 && of.test(id) ? 1 : 0;
        }
        return count;
    }

    /** Holds a provider that this thread is inside, until the pass is closed. */
    public static Pass lease(long id) {
        long[] slots = slots();
        SLOT.getAndAdd(slots, LEASES, 1L);
        Pass pass = new Pass(id, null, slots);
        PASSES.add(pass);
        return pass;
    }

    /** Holds a provider that this thread is inside, until a future completes or nobody can complete it any more. */
    @SuppressWarnings("FutureReturnValueIgnored") // Closing a pass cannot fail.
    public static void holdUntil(CompletionStage<?> future, long id) {
        forgetAbandoned();
        Pass pass = new Pass(id, future, null);
        // A provider may give one long-lived future to every caller, and then one pass does for all.
        if (!pass.isDone() && PASSES.add(pass)) {
            try {
                future.whenComplete((result, failure) -> pass.close());
            } catch (RuntimeException | Error e) {
                pass.close();
                throw e;
            }
        }
    }

    /** Whether this thread is inside any provider, or has a lease. */
    static boolean isThisThreadInside() {
        long[] slots = slots();
        return slots[PADDING] != 0
                || MORE.get() != null
                || leases(slots, any -> true) > 0
                || (long) SLOT.getVolatile(slots, LEASES) != 0;
    }

    /** Whether this thread is inside one of some providers, or has a lease on one. It reads no other thread's slots. */
    static boolean isThisThreadInside(Set<Long> ids) {
        long[] own = slots();
        return isThisThreadInACall(ids)
                || leases(own, ids::contains) > 0
                || ((long) SLOT.getVolatile(own, LEASES) != 0
                        && PASSES.stream().anyMatch(pass -> pass.lessee == own && ids.contains(pass.id)));
    }

    /** The same, but a lease does not count. */
    static boolean isThisThreadInACall(Set<Long> ids) {
        if (count(slots(), ids) > 0) {
            return true;
        }
        for (long[] more : requireNonNullElse(MORE.get(), List.<long[]>of())) {
            if (count(more, ids) > 0) {
                return true;
            }
        }
        return false;
    }

    private static int count(long[] slots, Set<Long> ids) {
        int count = 0;
        for (int slot = PADDING; ; slot++) {
            long id = (long) SLOT.getVolatile(slots, slot);
            if (id == 0) {
                return count;
            }
            count += ids.contains(id) ? 1 : 0;
        }
    }

    /** Step b: one entry for each call, lease or future inside any of the providers. */
    public static List<Holder> holders(Set<Long> ids) {
        List<Holder> holders = new ArrayList<>();
        if (ids.isEmpty()) {
            return holders;
        }
        LongPredicate among = ids::contains;
        for (Stack stack : STACKS) {
            long[] slots = stack.get();
            for (int calls = slots == null ? 0 : count(slots, ids); calls > 0; calls--) {
                holders.add(new Holder(stack.thread.get(), Holder.CALL));
            }
            for (int held = slots == null ? 0 : leases(slots, among); held > 0; held--) {
                holders.add(new Holder(stack.thread.get(), Holder.LEASE));
            }
        }
        for (Pass pass : PASSES) {
            if (ids.contains(pass.id) && !pass.isDone()) {
                holders.add(
                        new Holder(pass.thread.get(), pass.lessee != null ? Holder.LEASE : "a future returned to "));
            }
        }
        return holders;
    }

    /** A thread that is in a call, that took a lease, or that got a future. */
    public record Holder(@Nullable Thread thread, String how) {
        private static final String CALL = "";
        private static final String LEASE = "a lease taken by ";

        boolean isCallOfThisThread() {
            return how.equals(CALL) && Thread.currentThread().equals(thread);
        }

        @Override
        public String toString() {
            if (thread == null) {
                return how + "a thread that has ended";
            }
            return how + "thread " + (thread.getName().isEmpty() ? "#" + thread.getId() : Text.quote(thread.getName()));
        }
    }

    /** A hold that outlasts its call. Two passes for one provider and one future are equal. */
    public static final class Pass extends WeakReference<CompletionStage<?>> {
        private final long id;
        private final int hash;
        private final long @Nullable [] lessee;
        private final WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());

        private Pass(long id, @Nullable CompletionStage<?> future, long @Nullable [] lessee) {
            super(future, ABANDONED);
            this.id = id;
            this.lessee = lessee;
            hash = System.identityHashCode(future == null ? this : future);
        }

        /** What waits for a future runs before our own callback does, and may be what retires the provider. */
        private boolean isDone() {
            CompletionStage<?> future = get();
            return future == null
                    ? lessee == null
                    : future.getClass() == CompletableFuture.class && ((Future<?>) future).isDone();
        }

        public void close() {
            if (PASSES.remove(this) && lessee != null) {
                SLOT.getAndAdd(lessee, LEASES, -1L);
            }
        }

        @Override
        public boolean equals(@Nullable Object other) {
            CompletionStage<?> future = get();
            return other == this
                    || (other instanceof Pass pass && pass.id == id && future != null && pass.refersTo(future));
        }

        @Override
        public int hashCode() {
            return hash;
        }
    }

    /** Follows the slots, not the thread, because pools may clear a living thread's locals. */
    private static final class Stack extends WeakReference<long[]> {
        final WeakReference<Thread> thread = new WeakReference<>(Thread.currentThread());

        Stack(long[] slots) {
            super(slots, ABANDONED);
        }
    }
}
