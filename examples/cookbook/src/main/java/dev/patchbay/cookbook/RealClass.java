package dev.patchbay.cookbook;

import dev.patchbay.Lease;
import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.TypeResolver;
import java.util.Optional;
import org.osgi.service.component.annotations.Component;

/** Pick by the class behind an ORM's proxy, and learn who answered. */
public final class RealClass {
    public static class Account {}

    public static final class Savings extends Account {}

    /** What an ORM hands out: a subclass of the parent, with the entity inside. */
    public static final class LazyAccount extends Account {
        final Account entity = new Savings();
    }

    public interface Interest<A extends Account> {
        int percent();
    }

    @Component
    public static final class SavingsInterest implements Interest<Savings> {
        @Override
        public int percent() {
            return 2;
        }
    }

    @Component
    public static final class Unproxy implements TypeResolver<LazyAccount> {
        @Override
        public Optional<Class<?>> realClass(LazyAccount proxy) {
            return Optional.of(proxy.entity.getClass());
        }
    }

    public static String run(Patchbay bay) {
        Selection<Interest<?>> interest = bay.select(Interest.class);
        try (Lease<Interest<?>> lease = interest.forValues(new LazyAccount()).lease()) {
            return lease.get().percent() + "% from " + lease.provider().name();
        }
    }

    private RealClass() {}
}
