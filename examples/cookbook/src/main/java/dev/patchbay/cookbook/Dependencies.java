package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** Providers that have dependencies of their own. */
public final class Dependencies {
    public interface Rates {
        int vatPercent();
    }

    public interface Till {
        String receipt(int net);
    }

    @Component
    public static final class FlatRate implements Rates {
        @Override
        public int vatPercent() {
            return 20;
        }
    }

    @Component
    public static final class ShopTill implements Till {
        private final Rates rates;

        @Reference
        private Patchbay bay;

        @Activate
        public ShopTill(@Reference Rates rates) {
            this.rates = rates;
        }

        @Override
        public String receipt(int net) {
            int gross = net + net * rates.vatPercent() / 100;
            return bay.select(Hello.Greeter.class).key("fr").call(greeter -> greeter.greet("that is " + gross));
        }
    }

    public static String run(Patchbay bay) {
        return bay.select(Till.class).call(till -> till.receipt(50));
    }

    private Dependencies() {}
}
