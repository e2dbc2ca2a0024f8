package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.util.Collection;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.SynchronousBundleListener;
import org.osgi.framework.hooks.bundle.EventHook;

/** A new version that another thread starts before its deployment does, as Equinox may when it resolves bundles. */
class FolderStartSpec extends Folders {
    private static Jar withAJob(int number, String part) {
        return Jar.bundle("x", number).component("job", Jar.PUPPET, "", part);
    }

    /** Starts version 2 once SCR has heard that it is resolved, and keeps that start from SCR until a condition holds. */
    private static final class Starter implements SynchronousBundleListener, EventHook {
        private final CountDownLatch active = new CountDownLatch(1);
        private final BooleanSupplier late;

        Starter(BooleanSupplier late) {
            this.late = late;
        }

        private static boolean is(BundleEvent event, int type) {
            Bundle bundle = event.getBundle();
            return event.getType() == type
                    && "x".equals(bundle.getSymbolicName())
                    && bundle.getVersion().getMajor() == 2;
        }

        @Override
        public void bundleChanged(BundleEvent event) {
            if (is(event, BundleEvent.RESOLVED)) {
                new Thread(() -> assertDoesNotThrow(() -> event.getBundle().start(Bundle.START_TRANSIENT))).start();
                await(active);
            }
        }

        @Override
        public void event(BundleEvent event, Collection<BundleContext> contexts) {
            if (is(event, BundleEvent.STARTED)) {
                active.countDown();
                await(late);
            }
        }
    }

    @Test
    void itIsProvedOnlyOnceScrHasSeenIt() {
        // Felix starts nothing by itself, and holds its locks while it tells that a bundle is resolved.
        assumeTrue(System.getProperty("test.runtime").equals("equinox"));
        drop("x-1.jar", withAJob(1, "tag=v1"));
        // The wait for a start is no wait for a provider that is away.
        bay.configure(Map.of("grace.millis", 0));
        int earlier = warnings.size();
        Starter starter = new Starter(() -> waitsIn("patchbay-stage") || warnings.size() > earlier);
        BundleContext context = FrameworkUtil.getBundle(getClass()).getBundleContext();
        ServiceRegistration<EventHook> hook = context.registerService(EventHook.class, starter, null);
        context.addBundleListener(starter);
        try {
            assertEquals(
                    "x-2.jar is not used: job failed to activate: java.lang.IllegalStateException: the database is down. If it cannot run beside its old version, name x in the setting exclusive"
                            + STAYS,
                    drop("x-2.jar", withAJob(2, "fails=yes")));
        } finally {
            context.removeBundleListener(starter);
            hook.unregister();
        }
    }
}
