package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.patchbay.ChangeListener;
import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.choice.Snapshot;
import dev.patchbay.consumer.history.History;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Holds the providers and the settings. A {@link Source} adds and retires providers; selections read the {@link
 * Service}s, and come here only to wait.
 */
public final class Engine {
    /** How long a placeholder may be a mere step on its component's way up, such as from configured to registered. */
    private static final long SETTLING_NANOS = 200_000_000;

    private static final long POLL_MILLIS = 2;

    private final Source source;
    private final Registry registry;
    private final Warnings warnings = new Warnings();
    private final SettingLayers settings;
    private final GraceClock clock;
    private final Set<Drain> draining = ConcurrentHashMap.newKeySet();
    private final Refusals refusals;

    public Engine(Source source, Map<String, ?> configuration) {
        this.source = source;
        registry = new Registry(source);
        settings = new SettingLayers(registry);
        clock = new GraceClock(registry, source);
        refusals = new Refusals(source, registry);
        settings.load(configuration);
        registry.service(Decorator.class.getName()).markAffectingOthers();
        registry.service(Interceptor.class.getName()).markAffectingOthers();
    }

    public Source source() {
        return source;
    }

    public Warnings warnings() {
        return warnings;
    }

    public History history() {
        return registry.history;
    }

    public Refusals refusals() {
        return refusals;
    }

    public Settings settings() {
        return registry.settings();
    }

    /** Replaces the settings that come from the configuration. */
    public void configure(Map<String, ?> configuration) {
        settings.load(configuration);
    }

    /** Replaces one caller's overrides, or throws and changes nothing. */
    public void override(Object owner, Map<String, ?> values) {
        settings.override(owner, values);
        if (!registry.isClosed()) {
            source.rebind();
        }
    }

    /** Adds a provider. If its predecessor is away, missing or a placeholder, it takes that place in the same step. */
    public ManagedProvider add(Description description, Factory factory) {
        ManagedProvider provider = new ManagedProvider(registry, description, factory);
        List<Listing> listings = listings(provider, description, factory);
        synchronized (registry) {
            Stage stage = registry.stageOf(description.source().id());
            if (stage != null) {
                provider.list(description, listings);
                provider.stage();
                stage.add(provider);
                registry.outdate(provider);
            } else if (!registry.isClosed()) {
                provider.list(description, listings);
                ManagedProvider predecessor = registry.predecessor(description);
                if (predecessor != null) {
                    provider.succeed(predecessor);
                }
                registry.publish(predecessor == null ? List.of() : List.of(predecessor), List.of(provider));
            }
        }
        return provider;
    }

    /** Hides what an origin adds from now on, until the stage is switched on or closed. */
    public Stage stage(long origin) {
        Stage stage = new Stage(registry, origin, this::remove);
        registry.openStage(origin, stage);
        return stage;
    }

    /** Gives some companions a share of their rivals' calls. */
    public Trial beginTrial(List<Stage> stages, Set<Long> rivals, double percent) {
        Trial trial = new Trial(registry, stages, rivals, percent);
        registry.beginTrial(trial);
        return trial;
    }

    public List<Trial> trials() {
        return registry.trials();
    }

    public boolean isStaged(long origin) {
        return registry.stageOf(origin) != null;
    }

    public @Nullable Stage stageOf(long origin) {
        return registry.stageOf(origin);
    }

    /** Whether one origin may take classes from another: from its companions, and from those that run and are not its rivals. */
    public boolean sees(long viewer, long owner) {
        Stage owners = registry.stageOf(owner);
        Stage viewers = registry.stageOf(viewer);
        return owners != null ? owners.isCompanionOf(viewer) : viewers == null || !viewers.isRivalOf(owner);
    }

    /** A service's providers, as the code of one origin sees them. */
    public Snapshot snapshot(String name, long viewer) {
        Service service = service(name);
        if (viewer == Origin.NO_ID || !isStaged(viewer)) {
            return service.snapshot();
        }
        synchronized (registry) {
            Stage stage = registry.stageOf(viewer);
            return stage == null ? service.snapshot() : stage.view(name, service.snapshot());
        }
    }

    /** Whether what an origin sees depends on the thread, so that no answer for it may be kept. */
    public boolean isDraining(long viewer) {
        Stage stage = viewer == Origin.NO_ID ? null : registry.stageOf(viewer);
        return stage != null && stage.isDraining();
    }

    /**
     * Shows the providers of some stages in place of all those of some origins, in one write. An origin may be that of one of the
     * stages, whose earlier providers are away.
     *
     * @param began the {@link System#nanoTime} at which the deployment began, for the history
     * @param why why they replace others, where that is not simply that they are newer
     * @return the old providers, closed to new calls. The caller must drain them.
     */
    public Switch switchOver(List<Stage> stages, Set<Long> origins, long began, @Nullable String why) {
        synchronized (registry) {
            return new Switch(registry, stages, origins, this::stage, began, why);
        }
    }

    private List<Listing> listings(ManagedProvider provider, Description description, Factory factory) {
        List<Listing> listings = new ArrayList<>(1);
        for (String service : new LinkedHashSet<>(description.services())) {
            listings.add(new Listing(service, provider, description, factory, source));
        }
        return listings;
    }

    /** Gives a provider new properties. It keeps its instance; if it has failed, it gets another try. */
    public void modify(ManagedProvider provider, Description description, Factory factory) {
        List<Listing> listings = listings(provider, description, factory);
        synchronized (registry) {
            Absence absence = provider.absence();
            List<Listing> old = provider.listings();
            if (!old.isEmpty() && (absence == null || absence.isPaused())) {
                provider.list(description, listings);
                if (provider.state() != State.STAGED) {
                    registry.relist(old, listings);
                } else {
                    registry.outdate(provider);
                }
                provider.recover(false);
            }
        }
    }

    /** Lets providers go for good, and blocks until they are drained and released. No caller waits for them. */
    public void remove(Collection<ManagedProvider> providers) {
        Departure departure;
        synchronized (registry) {
            departure = new Departure(registry, providers, List.of());
            for (ManagedProvider provider : providers) {
                if (provider.state() == State.STAGED) {
                    registry.outdate(provider);
                }
            }
            registry.publish(providers, List.of());
            departure.close(false);
        }
        source.rebind();
        drainAndRelease(departure, false);
    }

    /** Takes out a provider that has nothing left to drain: a placeholder, or one that is away or missing. */
    public void forget(ManagedProvider provider) {
        registry.publish(List.of(provider), List.of());
    }

    /** Gives up all that are away or missing, since the runtime is shutting down. */
    public void forgetAbsent() {
        synchronized (registry) {
            registry.publish(
                    registry.all().stream()
                            .filter(provider -> provider.absence() != null)
                            .toList(),
                    List.of());
        }
    }

    /**
     * Lets providers leave that keep their places, and blocks until they are drained and released. Callers wait until
     * each is succeeded, {@linkplain #forget forgotten} or {@linkplain #markMissing missing}.
     *
     * @param dependents those that are likely to be taken down with them, and so drain with them
     */
    public void retire(Collection<ManagedProvider> providers, Collection<ManagedProvider> dependents) {
        List<ManagedProvider> listed = new ArrayList<>();
        List<ManagedProvider> staged = new ArrayList<>();
        try (Transition change = clock.begin()) {
            Departure departure;
            synchronized (registry) {
                providers.forEach(provider -> (provider.state() == State.STAGED ? staged : listed).add(provider));
                departure = new Departure(registry, listed, listed.isEmpty() ? List.of() : dependents);
                departure.close(true);
            }
            clock.watch(departure);
            drainAndRelease(departure, true);
            if (!staged.isEmpty()) {
                remove(staged);
            }
        }
    }

    /**
     * Closes providers to new calls, and waits for those in flight. Whichever have not left by the end are resumed.
     *
     * @param rounds whether to wait for each round that has begun, and is yet to come to one of them
     */
    public Pause pause(Collection<ManagedProvider> providers, boolean rounds) {
        Departure departure;
        synchronized (registry) {
            departure = new Departure(registry, List.of(), providers);
            if (rounds) {
                departure.drain().includeRounds();
            }
            departure.close(true);
        }
        return new Pause(departure, departure.drain().await(settings().drainMillis()));
    }

    /** Drains a provider and releases its instance. It stays listed, and its next call creates another. */
    public void reset(ManagedProvider provider) {
        try (Pause drained = pause(List.of(provider), false)) {
            provider.instances().reset();
        }
    }

    private void drainAndRelease(Departure departure, boolean succeeded) {
        draining.add(departure.drain());
        try {
            departure.drainAndRelease(
                    settings().drainMillis(), "drain.millis", succeeded, (provider, release) -> release.run());
        } finally {
            draining.remove(departure.drain());
        }
    }

    /** Ends the wait for a provider that is away, or gives a missing one a new reason. Returns the warning that is due. */
    public Optional<String> markMissing(ManagedProvider provider, String reason) {
        return clock.markMissing(provider, reason);
    }

    /** Whether anybody has asked for one of its services. A framework has many that are none of our business. */
    public boolean isSelected(ManagedProvider provider) {
        return registry.isSelected(provider);
    }

    /** Stops the grace clock, until the change is closed. */
    public Transition beginChange() {
        return clock.begin();
    }

    /** Makes every selection look again. */
    public void outdatePlans() {
        registry.outdateAll();
    }

    /** Asks the source about the providers of a service that can change without an event. */
    public void review(Service service) {
        if (service.hasPolledProviders() || !source.isSettled()) {
            source.review(service.beginPoll());
        }
    }

    /** Waits until a provider that turned a caller away is succeeded, given up or resumed. False if this thread cannot. */
    public boolean awaitSuccessor(ManagedProvider provider) {
        if (provider.wentBeforeThisDeactivation()) {
            return false;
        }
        ensureOpen();
        Absence absence = provider.absence();
        if (absence == null || absence.isOver()) {
            return true;
        }
        if (settings().graceMillis() == 0 || isLeftToThisThread(provider, absence.drain())) {
            return false;
        }
        long limit = settings().graceMaxMillis() + settings().drainMillis();
        // Only a caller that is inside another provider can be what a drain waits for, so only that one polls.
        long step = Guard.isThisThreadInside() ? POLL_MILLIS : limit;
        long began = System.nanoTime();
        while (!absence.awaitEnd(step)) {
            long waited = TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - began);
            // The thread that took the provider away now waits for us. Unless another brings it back soon, both would
            // wait in vain.
            if (waited >= limit
                    || (waited >= settings().drainMillis() / 3 && holdsUp(absence.drain()::sharesThreadWith))) {
                return absence.isOver();
            }
        }
        ensureOpen();
        return true;
    }

    private boolean isLeftToThisThread(ManagedProvider provider, Drain drain) {
        return (drain.isOnThisThread()
                        && (provider.state() == State.DRAINING
                                || isStaged(provider.description().source().id())
                                || source.isInCallback()))
                || (source.isChanging(provider.description().source().id()) && source.isInCallback());
    }

    /** Whether one of some drains is waiting for this thread. */
    private boolean holdsUp(Predicate<Drain> which) {
        for (Drain drain : draining) {
            if (which.test(drain) && drain.isHeldByThisThread()) {
                return true;
            }
        }
        return false;
    }

    /** Waits while a placeholder may be no more than a step in a change that is under way. */
    public void awaitSettled(ManagedProvider provider) {
        if (provider.isPlaceholder() && !source.isInCallback()) {
            long deadline =
                    System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(settings().graceMaxMillis());
            while (provider.state() != State.GONE
                    && (!clock.isRunning() || provider.ageNanos() < SETTLING_NANOS)
                    && System.nanoTime() - deadline < 0
                    && !holdsUp(any -> true)) {
                Waits.pause(TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS));
            }
        }
    }

    /** Drains and releases every provider, each before those that it calls. Calls that arrive from now on fail. */
    public void close() {
        Departure departure;
        List<ManagedProvider> all;
        synchronized (registry) {
            registry.close();
            all = registry.all();
            departure = new Departure(registry, all, List.of());
            // They stay listed while they drain, so that a call inside one can still reach the others.
            departure.close(false);
            all.forEach(provider -> requireNonNull(provider.absence()).end());
        }
        drainAndRelease(departure, false);
        registry.publish(all, List.of());
    }

    public void ensureOpen() {
        if (registry.isClosed()) {
            throw new IllegalStateException(
                    "This Patchbay is closed. Keep it open for as long as its selections are used.");
        }
    }

    /** A service, with all that can be discovered of it. */
    public Service service(String name) {
        Service service = registry.service(name);
        if (!service.isDiscovered()) {
            source.discover(name);
            for (Candidate candidate : service.snapshot().all()) {
                ManagedProvider provider = Listing.of(candidate).provider();
                if (provider.failure() == null) {
                    provider.instances().check();
                }
            }
            service.markDiscovered();
            // Nobody selects the listeners, so they are found along with the first service that somebody does.
            service(ChangeListener.class.getName());
        }
        return service;
    }

    /** A service to make a selection of. If its discovery must wait, the selection's first plan sees to that. */
    public Service selected(String name) {
        return source.discoversLate() ? registry.service(name) : service(name);
    }

    /** The names that have a provider, or may have. */
    public Set<String> serviceNames() {
        Set<String> names = servicesInUse();
        names.addAll(source.services());
        return names;
    }

    /** The services that somebody has selected, and that have providers. */
    public Set<String> servicesInUse() {
        Set<String> names = new TreeSet<>();
        registry.services().forEach((name, service) -> {
            if (service.isDiscovered() && service.snapshot().size() > 0) {
                names.add(name);
            }
        });
        return names;
    }

    public List<ManagedProvider> providers() {
        return registry.all();
    }

    /** The listed providers of one bundle or plugin, in any state. */
    public List<ManagedProvider> providersOf(long origin) {
        return registry.providersOf(origin);
    }

    /** The providers of a service that a DS reference asks for. From now on, their changes outdate every plan. */
    public List<Candidate> referenced(String name, long viewer) {
        Service service = service(name);
        if (!service.affectsOthers()) {
            registry.updateAll(service::markAffectingOthers);
        }
        return snapshot(name, viewer).all();
    }

    /** Changes whenever a reference may have gained or lost a provider. */
    public long referenceVersion() {
        return registry.service(Decorator.class.getName()).stableVersion();
    }
}
