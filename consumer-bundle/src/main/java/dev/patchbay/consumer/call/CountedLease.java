package dev.patchbay.consumer.call;

import dev.patchbay.Lease;
import dev.patchbay.Provider;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** A lease in a trial. It counts as one call: a failed one as soon as a method fails, else a good one when it is closed. */
final class CountedLease implements Lease<Object> {
    private final Lease<?> lease;
    private final Attempt attempt;
    private final Object counting;

    /** Its own being open, and the methods and futures that have not ended. */
    private final AtomicInteger unfinished = new AtomicInteger(1);

    private final AtomicBoolean closed = new AtomicBoolean();
    private volatile boolean used;

    private CountedLease(Class<?> service, Lease<?> lease, Attempt attempt) {
        this.lease = lease;
        this.attempt = attempt;
        Object instance = lease.get();
        counting = Proxies.createTransparent(
                service,
                (proxy, method, arguments) -> method.getDeclaringClass() == Object.class
                        ? Proxies.invoke(instance, method, arguments)
                        : invoke(instance, method, arguments));
    }

    static boolean isPossibleFor(Class<?> service) {
        return service.isInterface() && !service.isSealed();
    }

    /** A plugin's instance comes in a proxy anyway. Any other may be cast, and so is left as it is. */
    static Lease<?> of(Class<?> service, Lease<?> lease, Attempt attempt) {
        return attempt.counts() && Proxy.isProxyClass(lease.get().getClass())
                ? new CountedLease(service, lease, attempt)
                : lease;
    }

    private @Nullable Object invoke(Object instance, Method method, @Nullable Object @Nullable [] arguments)
            throws Throwable {
        used = true;
        unfinished.incrementAndGet();
        try (Attempt.Visit visit = attempt.new Visit()) {
            return Suspension.plain(visit.ends(Suspension.invoke(instance, method, arguments), this::finish));
        } catch (Throwable e) {
            finish(e);
            throw e;
        }
    }

    private void finish(@Nullable Throwable failure) {
        if ((unfinished.decrementAndGet() == 0 && used) || failure != null) {
            attempt.count(failure);
        }
    }

    @Override
    public Object get() {
        // It throws once the lease is closed.
        lease.get();
        return counting;
    }

    @Override
    public Provider provider() {
        return lease.provider();
    }

    @Override
    public void close() {
        if (closed.compareAndSet(false, true)) {
            finish(null);
        }
        lease.close();
    }
}
