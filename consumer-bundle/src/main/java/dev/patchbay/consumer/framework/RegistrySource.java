package dev.patchbay.consumer.framework;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Plugins;
import dev.patchbay.Registration;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.deploy.PluginControl;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.ds.OsgiSyntax;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.InstanceFactory;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Origin;
import dev.patchbay.consumer.provider.Text;
import java.lang.ref.WeakReference;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleEvent;
import org.osgi.framework.BundleListener;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkUtil;
import org.osgi.framework.InvalidSyntaxException;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.osgi.framework.ServiceRegistration;
import org.osgi.framework.hooks.bundle.EventHook;
import org.osgi.service.component.runtime.ServiceComponentRuntime;

/** Mirrors every service of the registry into the engine, whatever its class space. */
final class RegistrySource extends OsgiSyntax {
    /** Marks what {@link Patchbay#register} added, and holds the instance weakly. */
    private static final String REGISTERED = ".patchbay.registered";

    final Engine engine;
    final BundleChanges changes;

    /** Null until something is deployed. */
    volatile @Nullable BundleHost host;

    volatile @Nullable Site site;

    private final BundleContext context;
    private final Bundle system;
    private final Components components;
    private final Reconciler reconciler;
    private final FindHooks findHooks;
    private final AllServiceListener serviceListener = this::serviceChanged;
    private final BundleListener bundleListener = this::bundleChanged;
    private @Nullable ServiceRegistration<EventHook> hook;

    // Guarded by this.
    private final Map<ServiceReference<?>, ManagedProvider> mirrored = new HashMap<>();
    private @Nullable Set<ServiceReference<?>> leftWhileOpening = new HashSet<>();

    RegistrySource(BundleContext context, ServiceComponentRuntime scr, Map<String, ?> settings) {
        this.context = context;
        system = context.getBundle(Constants.SYSTEM_BUNDLE_LOCATION);
        components = new Components(scr, context);
        findHooks = new FindHooks(context);
        engine = new Engine(this, settings);
        changes = new BundleChanges(system, engine);
        reconciler = new Reconciler(context, engine, components, changes, this);
    }

    void open() {
        context.addBundleListener(bundleListener);
        hook = context.registerService(
                EventHook.class,
                (event, contexts) -> bundleChanging(event),
                FrameworkUtil.asDictionary(Map.of(Constants.SERVICE_RANKING, Integer.MAX_VALUE)));
        context.addServiceListener(serviceListener);
        try {
            for (ServiceReference<?> reference :
                    requireNonNullElse(context.getAllServiceReferences(null, null), new ServiceReference<?>[0])) {
                arrive(reference);
            }
        } catch (InvalidSyntaxException e) {
            throw new AssertionError("There is no filter", e);
        }
        synchronized (this) {
            leftWhileOpening = null;
        }
        for (Bundle bundle : context.getBundles()) {
            if (bundle.getState() == Bundle.ACTIVE) {
                ListedService.registerAll(bundle);
            }
            if (bundle.getState() >= Bundle.STARTING && hasOthersComponents(bundle)) {
                reconciler.unsettle(bundle.getBundleId());
            }
        }
    }

    private boolean hasOthersComponents(Bundle bundle) {
        return !bundle.equals(context.getBundle()) && Components.areIn(bundle);
    }

    void close() {
        engine.close();
        context.removeServiceListener(serviceListener);
        context.removeBundleListener(bundleListener);
        requireNonNull(hook).unregister();
    }

    static Map<String, Object> properties(ServiceReference<?> reference) {
        Map<String, Object> properties = new HashMap<>();
        for (String key : reference.getPropertyKeys()) {
            properties.put(key, reference.getProperty(key));
        }
        return properties;
    }

    private static long bundleOf(ServiceReference<?> reference) {
        return (Long) reference.getProperty(Constants.SERVICE_BUNDLEID);
    }

    private void serviceChanged(ServiceEvent event) {
        ServiceReference<?> reference = event.getServiceReference();
        if (event.getType() == ServiceEvent.UNREGISTERING) {
            if (findHooks.note(reference, false)) {
                engine.outdatePlans();
            }
            Bundle bundle = reference.getBundle();
            if (bundle != null
                    && bundle.getState() == Bundle.STOPPING
                    && bundle.getBundleId() != Constants.SYSTEM_BUNDLE_ID
                    && !bundle.equals(context.getBundle())) {
                // An extender whose event hook runs before ours is taking the bundle down.
                stopping(bundle);
            }
            leave(reference);
        } else if (event.getType() == ServiceEvent.REGISTERED || mayBeModified(reference)) {
            arrive(reference);
        }
    }

    /** Felix lets a service be modified while it is being unregistered, and that must not bring it back. */
    private synchronized boolean mayBeModified(ServiceReference<?> reference) {
        return leftWhileOpening != null || mirrored.containsKey(reference);
    }

    private void arrive(ServiceReference<?> reference) {
        Bundle bundle = reference.getBundle();
        if (bundle == null || bundle.equals(context.getBundle())) {
            return;
        }
        if (findHooks.note(reference, true)) {
            engine.outdatePlans();
        }
        Map<String, Object> properties = properties(reference);
        List<String> services = List.of((String[]) reference.getProperty(Constants.OBJECTCLASS));
        Origin origin = properties.containsKey(REGISTERED)
                ? Origin.registered(
                        bundle.getBundleId(), Components.origin(bundle).name())
                : Components.origin(bundle);
        if (Constants.SCOPE_SINGLETON.equals(properties.get(Constants.SERVICE_SCOPE))) {
            // The object exists already, and only its class can name it.
            Object instance = instanceOf(reference);
            if (instance != null) {
                list(
                        reference,
                        Description.of(instance, services, properties, origin),
                        new InstanceFactory(
                                instance,
                                properties,
                                origin.isRegistered() ? null : BundleHost.contextLoaderOf(bundle)));
            }
        } else {
            LazyService lazy = new LazyService(context, reference, bundle, components);
            Description description = lazy.describe(services, properties, origin);
            if (description != null) {
                list(reference, description, lazy);
            }
        }
    }

    private @Nullable Object instanceOf(ServiceReference<?> reference) {
        // Getting a service costs Felix time for each that was got before, so that 10,000 registrations would take
        // seconds.
        if (reference.getProperty(REGISTERED) instanceof WeakReference<?> registered) {
            return registered.get();
        }
        Object instance = context.getService(reference);
        if (instance != null) {
            context.ungetService(reference);
        }
        return instance;
    }

    private void list(ServiceReference<?> reference, Description description, Factory factory) {
        ManagedProvider known;
        synchronized (this) {
            reconciler.noteEvent(bundleOf(reference));
            known = mirrored.get(reference);
            if (known == null && (leftWhileOpening == null || !leftWhileOpening.contains(reference))) {
                mirrored.put(reference, engine.add(description, factory));
            }
        }
        if (known != null) {
            engine.modify(known, description, factory);
        } else if (reference.getBundle() == null) {
            // Another thread has unregistered it meanwhile.
            leave(reference);
        }
    }

    private void leave(ServiceReference<?> reference) {
        ManagedProvider provider;
        synchronized (this) {
            provider = mirrored.get(reference);
            if (leftWhileOpening != null) {
                leftWhileOpening.add(reference);
            }
        }
        if (provider == null) {
            return;
        }
        long id = bundleOf(reference);
        try {
            boolean stopping = changes.isStopping(id);
            boolean temporary = changes.isTemporary();
            if (!changes.isRunning()
                    || (stopping
                            ? !temporary || isReplaced(id)
                            : !provider.description().isComponent())) {
                engine.remove(List.of(provider));
            } else if (stopping || !temporary) {
                // It keeps its place even if what it needs has gone for good, until a placeholder can take that over.
                reconciler.noteLeaving(
                        provider, stopping ? Reconciler.Why.BUNDLE_CHANGED : Reconciler.Why.LOST_REFERENCE);
                engine.retire(List.of(provider), List.of());
            } else {
                reconciler.noteLeaving(provider, Reconciler.Why.RESTARTING);
                boolean foreseen = provider.state() == State.DRAINING;
                engine.retire(List.of(provider), foreseen ? List.of() : dependents(List.of(reference), Set.of()));
            }
        } finally {
            // Only now, so that a stop of its bundle in the meantime waits for the drain too.
            synchronized (this) {
                mirrored.remove(reference);
                reconciler.noteEvent(id);
            }
        }
    }

    /**
     * Runs as an event hook, and so before any listener. A bundle's providers thus leave together, and are drained
     * before SCR or the bundle's activator begins to take anything down.
     */
    private void bundleChanging(BundleEvent event) {
        Bundle bundle = event.getBundle();
        long id = bundle.getBundleId();
        if (bundle.equals(context.getBundle())) {
            return;
        }
        switch (event.getType()) {
            case BundleEvent.STARTING -> changes.starting(id, null);
            case BundleEvent.STARTED, BundleEvent.LAZY_ACTIVATION -> {
                changes.starting(id, event);
                ListedService.registerAll(bundle);
                if (hasOthersComponents(bundle)) {
                    reconciler.unsettle(id);
                }
            }
            case BundleEvent.STOPPING -> stopping(bundle);
            case BundleEvent.STOPPED -> changes.stopped(id);
            case BundleEvent.UPDATED, BundleEvent.UNRESOLVED -> changes.replaced(id);
            case BundleEvent.UNINSTALLED -> changes.uninstalled(id);
            default -> {}
        }
        reconciler.noteEvent(id);
        if (event.getType() == BundleEvent.STOPPED || event.getType() == BundleEvent.UNINSTALLED) {
            reconciler.reconcile(id);
        }
    }

    /** Runs on the framework's own thread, after all the synchronous listeners, and so after SCR. */
    private void bundleChanged(BundleEvent event) {
        Bundle bundle = event.getBundle();
        if (event.getType() == BundleEvent.STARTED
                && changes.startIsOver(event)
                && !bundle.equals(context.getBundle())) {
            reconciler.reconcile(bundle.getBundleId());
        }
    }

    boolean isRunning() {
        return changes.isRunning();
    }

    boolean hasActiveComponent(Bundle bundle) {
        return components.hasActive(bundle);
    }

    Map<Description, Obstacle> heldBack(Bundle bundle) {
        return bundle.getState() >= Bundle.STARTING ? components.heldBack(bundle) : Map.of();
    }

    private void stopping(Bundle bundle) {
        long id = bundle.getBundleId();
        if (id == Constants.SYSTEM_BUNDLE_ID) {
            engine.forgetAbsent();
            return;
        }
        if (changes.isStopping(id)) {
            return;
        }
        BundleHost plugins = host;
        if (plugins != null && !changes.isRunning()) {
            plugins.endPlugins(bundle);
        }
        Callers.Operation operation = Callers.operation(system);
        reconciler.reconcile(id);
        boolean expectedBack = changes.stopping(bundle, operation);
        reconciler.noteEvent(id);
        Map<ServiceReference<?>, ManagedProvider> own = mirrored(reference -> bundleOf(reference) == id);
        Set<ManagedProvider> all = new HashSet<>(own.values());
        all.addAll(engine.providersOf(id));
        if (!expectedBack || isReplaced(id)) {
            engine.remove(all);
            return;
        }
        for (ManagedProvider provider : all) {
            if (provider.isPlaceholder()) {
                provider.detach();
            } else {
                reconciler.noteLeaving(provider, Reconciler.Why.BUNDLE_CHANGED);
            }
        }
        if (!own.isEmpty()) {
            Set<Long> refreshed = new HashSet<>();
            if (operation == Callers.Operation.REFRESH) {
                Wiring.refreshedWith(bundle).forEach(other -> refreshed.add(other.getBundleId()));
            }
            engine.retire(own.values(), dependents(own.keySet(), refreshed));
        }
    }

    private boolean isReplaced(long id) {
        Stage stage = engine.stageOf(id);
        return stage != null && stage.isLeaving();
    }

    /** The providers that will go down with some services, in a change that also stops some bundles. */
    private Collection<ManagedProvider> dependents(Collection<ServiceReference<?>> leaving, Set<Long> bundles) {
        Set<ServiceReference<?>> going = new HashSet<>(leaving);
        going.addAll(
                mirrored(reference -> bundles.contains(bundleOf(reference))).keySet());
        try {
            Set<Long> ids = components.dependents(going);
            return mirrored(reference -> ids.contains((Long) reference.getProperty(Constants.SERVICE_ID)))
                    .values();
        } catch (RuntimeException overtaken) {
            // A bundle has changed under the question. This is only a forecast, and each provider drains anyway when it
            // goes.
            return mirrored(going::contains).values();
        }
    }

    private synchronized Map<ServiceReference<?>, ManagedProvider> mirrored(Predicate<ServiceReference<?>> which) {
        Map<ServiceReference<?>, ManagedProvider> found = new HashMap<>(mirrored);
        found.keySet().removeIf(which.negate());
        return found;
    }

    Registration register(Bundle owner, String service, Object instance, Map<String, ?> properties) {
        Map<String, Object> marked = new HashMap<>(properties);
        marked.put(REGISTERED, new WeakReference<>(instance));
        // Our own bundle stands in for a caller that was never started, but we skip our own services.
        BundleContext owners = (owner.equals(context.getBundle()) ? system : owner).getBundleContext();
        ServiceRegistration<?> registration =
                owners.registerService(service, instance, FrameworkUtil.asDictionary(marked));
        ServiceReference<?> reference = registration.getReference();
        return () -> changes.withdrawing(() -> {
            try {
                registration.unregister();
            } catch (IllegalStateException alreadyGone) {
                // The framework, or another thread, has withdrawn it.
            }
            // If that thread is draining it still, this waits too.
            leave(reference);
        });
    }

    @Override
    public void review(Set<Long> origins) {
        reconciler.review(origins);
    }

    @Override
    public List<Refusals.Refused> unresolved() {
        return Wiring.unresolvedComponents(
                context, id -> !engine.isStaged(id) && engine.providersOf(id).isEmpty());
    }

    @Override
    public List<Candidate> hiddenFrom(long viewer, String service, List<Candidate> providers) {
        Set<ServiceReference<?>> hidden = findHooks.hiddenFrom(viewer, service);
        Collection<ManagedProvider> unseen = hidden.isEmpty()
                ? Set.of()
                : Set.copyOf(mirrored(hidden::contains).values());
        return unseen.isEmpty()
                ? List.of()
                : providers.stream()
                        .filter(one -> unseen.contains(Listing.of(one).provider()))
                        .toList();
    }

    @Override
    public Set<String> calledBy(Description provider) {
        BundleHost plugins = host;
        return plugins == null ? Set.of() : plugins.calledBy(provider);
    }

    @Override
    public Plugins plugins() {
        return new PluginControl(engine, () -> site);
    }

    @Override
    public boolean isSettled() {
        return reconciler.isSettled();
    }

    @Override
    public Set<String> services() {
        Set<String> services = components.services(context.getBundle());
        mirrored(reference -> reference.getProperty(Description.KEY) != null
                        || reference.getProperty(REGISTERED) != null
                        || reference.getProperty(ListedService.PROPERTY) != null)
                .values()
                .forEach(provider -> services.addAll(provider.description().services()));
        return services;
    }

    @Override
    public @Nullable Class<?> findClass(String name) {
        return Wiring.findClass(context, name);
    }

    @Override
    public String ownerOf(Class<?> type) {
        Bundle owner = FrameworkUtil.getBundle(type);
        return owner == null
                ? "the framework"
                : Text.printable(Components.origin(owner).toString());
    }

    @Override
    public boolean isInCallback() {
        return Callers.isInCallback();
    }

    @Override
    public boolean isChanging(long origin) {
        return changes.isChangingOnThisThread(origin);
    }

    @Override
    public boolean isReplaced(Class<?> type) {
        return Wiring.isReplaced(type);
    }
}
