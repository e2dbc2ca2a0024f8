package dev.patchbay.consumer.lifecycle;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.choice.Settings;
import dev.patchbay.consumer.history.History;
import dev.patchbay.consumer.history.Listeners;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Description;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The snapshots of all services, and the one way to change them. Its lock orders changes only: no call takes it, and no
 * foreign code runs under it.
 */
final class Registry {
    private final Map<String, Service> services = new ConcurrentHashMap<>();

    private final Map<Long, Stage> stages = new ConcurrentHashMap<>();
    final Source source;
    final History history;
    final Recorder recorder;

    private volatile Settings settings = Settings.parse(Map.of(), Warnings::warn);
    private volatile boolean closed;
    private volatile List<Trial> trials = List.of();

    // Both are guarded by this.
    private final Map<Long, Set<ManagedProvider>> byOrigin = new HashMap<>();
    private final Map<String, Deque<ManagedProvider>> vacancies = new HashMap<>();

    Registry(Source source) {
        this.source = source;
        ListenerProviders listeners = new ListenerProviders(this);
        history = new History(new Listeners(listeners, listeners));
        recorder = new Recorder(history, name -> service(name).isDiscovered());
    }

    Settings settings() {
        return settings;
    }

    /** Call it inside {@link #updateAll}. */
    void use(Settings next) {
        settings = next;
    }

    boolean isClosed() {
        return closed;
    }

    /** From now on nothing is added, and nothing recorded. */
    void close() {
        closed = true;
        history.end();
    }

    boolean isSelected(ManagedProvider provider) {
        return provider.description().services().stream()
                .anyMatch(name -> service(name).isDiscovered());
    }

    Service service(String name) {
        Service service = services.get(name);
        if (service == null) {
            services.putIfAbsent(name, new Service());
            service = requireNonNull(services.get(name));
        }
        return service;
    }

    Map<String, Service> services() {
        return services;
    }

    @Nullable
    Stage stageOf(long origin) {
        return stages.get(origin);
    }

    synchronized void openStage(long origin, Stage stage) {
        stages.put(origin, stage);
    }

    List<Trial> trials() {
        return trials;
    }

    synchronized void beginTrial(Trial trial) {
        List<Trial> more = new ArrayList<>(trials);
        more.add(trial);
        updateAll(() -> trials = List.copyOf(more));
    }

    synchronized void endTrialOf(Stage stage) {
        for (Trial trial : trials) {
            if (trial.stages().contains(stage)) {
                List<Trial> left = new ArrayList<>(trials);
                left.remove(trial);
                updateAll(() -> trials = List.copyOf(left));
            }
        }
    }

    synchronized void closeStage(long origin, Stage stage) {
        if (stages.remove(origin, stage)) {
            endTrialOf(stage);
            for (Service service : services.values()) {
                service.dropRoot(origin);
            }
            outdateAll();
        }
    }

    synchronized List<ManagedProvider> providersOf(long origin) {
        return new ArrayList<>(byOrigin.getOrDefault(origin, Set.of()));
    }

    synchronized List<ManagedProvider> all() {
        List<ManagedProvider> all = new ArrayList<>();
        byOrigin.values().forEach(all::addAll);
        return all;
    }

    /** Lets the next arrival of the same identity take a provider's place. Namesakes are claimed in this order. */
    synchronized void offerPlace(ManagedProvider provider) {
        vacancies
                .computeIfAbsent(vacancy(provider.description()), any -> new ArrayDeque<>())
                .add(provider);
    }

    /** The provider whose place an arrival takes. */
    synchronized @Nullable ManagedProvider predecessor(Description arrival) {
        Deque<ManagedProvider> waiting = vacancies.isEmpty() ? null : vacancies.get(vacancy(arrival));
        return waiting == null ? null : waiting.peek();
    }

    private static String vacancy(Description description) {
        return description.source().id() + " " + description.identity();
    }

    /** Takes providers out and puts others in. Each service changes in one write, and their plans are outdated at once. */
    void publish(Collection<ManagedProvider> removed, Collection<ManagedProvider> added) {
        publish(removed, added, System.nanoTime(), null);
    }

    /** The same, with what {@link Recorder#published} takes. */
    synchronized void publish(
            Collection<ManagedProvider> removed, Collection<ManagedProvider> added, long began, @Nullable String why) {
        List<ManagedProvider> gone = new ArrayList<>();
        List<Listing> out = new ArrayList<>();
        List<Listing> in = new ArrayList<>();
        for (ManagedProvider provider : removed) {
            if (forget(provider)) {
                gone.add(provider);
                out.addAll(provider.listings());
            }
        }
        for (ManagedProvider provider : added) {
            in.addAll(provider.listings());
            byOrigin.putIfAbsent(provider.description().source().id(), new LinkedHashSet<>());
            requireNonNull(byOrigin.get(provider.description().source().id())).add(provider);
            if (provider.isPlaceholder()) {
                offerPlace(provider);
            }
        }
        relist(out, in);
        recorder.published(gone, added, began, why);
        for (ManagedProvider provider : removed) {
            provider.unlist();
            Absence absence = provider.absence();
            if (absence != null) {
                absence.end();
            }
        }
    }

    private boolean forget(ManagedProvider provider) {
        if (!vacancies.isEmpty()) {
            vacancies.computeIfPresent(vacancy(provider.description()), (key, waiting) -> {
                waiting.remove(provider);
                return waiting.isEmpty() ? null : waiting;
            });
        }
        Set<ManagedProvider> siblings =
                byOrigin.get(provider.description().source().id());
        boolean listed = siblings != null && siblings.remove(provider);
        if (siblings != null && siblings.isEmpty()) {
            byOrigin.remove(provider.description().source().id());
        }
        return listed;
    }

    synchronized void relist(List<Listing> out, List<Listing> in) {
        Map<Service, List<Listing>> removed = byService(out);
        Map<Service, List<Listing>> added = byService(in);
        Set<Service> changed = new HashSet<>(removed.keySet());
        changed.addAll(added.keySet());
        Collection<Service> outdated = outdatedBy(changed);
        raiseVersions(outdated);
        try {
            for (Service service : changed) {
                service.replace(removed.getOrDefault(service, List.of()), added.getOrDefault(service, List.of()));
            }
        } finally {
            raiseVersions(outdated);
        }
    }

    private Map<Service, List<Listing>> byService(List<Listing> listings) {
        Map<Service, List<Listing>> grouped = new HashMap<>();
        for (Listing listing : listings) {
            Service service = service(listing.service());
            grouped.putIfAbsent(service, new ArrayList<>(1));
            requireNonNull(grouped.get(service)).add(listing);
        }
        return grouped;
    }

    /** Makes a write to one provider that alters answers. */
    synchronized void update(ManagedProvider provider, Runnable write) {
        write(outdatedBy(byService(provider.listings()).keySet()), write);
    }

    /** Lets go of the selections that are kept for a provider's services, and so of the classes that they pin. */
    synchronized void dropRoots(ManagedProvider provider) {
        byService(provider.listings()).keySet().forEach(service -> service.replace(List.of(), List.of()));
    }

    /** Makes a write that may alter any answer. */
    synchronized void updateAll(Runnable write) {
        write(List.copyOf(services.values()), write);
    }

    synchronized void outdateAll() {
        List<Service> all = List.copyOf(services.values());
        raiseVersions(all);
        raiseVersions(all);
    }

    /** For a provider that comes or changes out of callers' sight, where its own version sees it. */
    synchronized void outdate(ManagedProvider staged) {
        Collection<Service> outdated = outdatedBy(byService(staged.listings()).keySet());
        raiseVersions(outdated);
        raiseVersions(outdated);
    }

    private static void write(Collection<Service> outdated, Runnable write) {
        raiseVersions(outdated);
        try {
            write.run();
        } finally {
            raiseVersions(outdated);
        }
    }

    private Collection<Service> outdatedBy(Set<Service> changed) {
        for (Service service : changed) {
            if (service.affectsOthers()) {
                return List.copyOf(services.values());
            }
        }
        return changed;
    }

    private static void raiseVersions(Collection<Service> outdated) {
        for (Service service : outdated) {
            service.raiseVersion();
        }
    }
}
