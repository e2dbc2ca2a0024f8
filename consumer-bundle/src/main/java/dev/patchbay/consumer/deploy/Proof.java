package dev.patchbay.consumer.deploy;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.Probe;
import dev.patchbay.Profile;
import dev.patchbay.consumer.deploy.PluginHost.Plugin;
import dev.patchbay.consumer.deploy.Predecessors.Predecessor;
import dev.patchbay.consumer.deploy.Update.Rigour;
import dev.patchbay.consumer.ds.Descriptor;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Stage;
import dev.patchbay.consumer.lifecycle.State;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.ClassSpace;
import dev.patchbay.consumer.plugin.Links;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginVersion;
import dev.patchbay.consumer.plugin.PluginVersion.Trait;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The steps of the proof that need a new version running: it is satisfied, it keeps some service, and its providers start. */
final class Proof {
    private static final long PAUSE_NANOS = 5_000_000;

    private final Engine engine;
    private final Update update;
    private final PluginJar jar;
    private final Plugin plugin;
    private final Stage stage;
    private final List<Stage> companions;
    private final @Nullable Plugin old;
    private final Predecessors predecessors;
    private final List<Predecessor> served;
    private final Set<String> tolerated;
    private final Set<ManagedProvider> tried = new HashSet<>();

    /** Null once there is nothing to wait for. An empty text is worth the wait, and refuses nothing if it lasts. */
    private interface Complaint {
        @Nullable
        String get() throws Refusal;
    }

    /** @param tolerated the subjects of the flaws that the running version has too */
    Proof(Engine engine, Staged staged, Predecessors predecessors, List<Stage> companions, Set<String> tolerated) {
        this.engine = engine;
        update = staged.update;
        jar = requireNonNull(update.to().jar);
        plugin = staged.plugin();
        stage = staged.stage();
        old = staged.old;
        this.companions = companions;
        this.predecessors = predecessors;
        this.tolerated = tolerated;
        served = predecessors.of(old).stream()
                .filter(one -> one.served() && !one.onDemand())
                .toList();
    }

    /** Returns the names of the providers that it drops. */
    List<String> demand() throws Refusal {
        await(this::unsatisfied);
        createAll();
        // What a provider registers when it is activated is there only now.
        await(() -> {
            String unregistered = unregistered();
            String lost = lostServices();
            return lost != null && (unregistered == null || unregistered.isEmpty()) ? lost : unregistered;
        });
        createAll();
        String harmed = predecessors.whoWouldLoseAReference(plugin.id(), served);
        if (harmed != null) {
            throw new Refusal(Kind.LACKS, harmed);
        }
        List<Description> left = offeredNow(plugin.heldBack());
        return Stream.concat(
                        served.stream().map(Predecessor::provider).filter(one -> !isRegisteredByCode(one)),
                        notRegisteredAgain().stream())
                .filter(one -> !isOff(one))
                .flatMap(one -> droppedOf(one, left))
                .distinct()
                .sorted()
                .toList();
    }

    /** Its name if it has gone; else that with each service which it no longer offers. */
    private static Stream<String> droppedOf(Description before, List<Description> left) {
        List<String> lost = new ArrayList<>(before.services());
        left.stream()
                .filter(next -> next.label().equals(before.label()))
                .forEach(next -> lost.removeAll(next.services()));
        return left.stream().noneMatch(next -> next.label().equals(before.label()))
                ? Stream.of(before.label())
                : lost.stream().map(service -> before.label() + " as " + service);
    }

    /** The providers and components of this version and its companions, but for those that are switched off. */
    private List<Description> offeredNow(Map<Description, Obstacle> heldBack) {
        List<Description> all = new ArrayList<>(heldBack.keySet());
        companions.forEach(companion -> companion.providers().forEach(provider -> all.add(provider.description())));
        Set<String> disabled = new HashSet<>();
        heldBack.forEach(
                (component, obstacle) -> disabled.add(obstacle.rule() == Rule.DISABLED ? component.label() : ""));
        all.removeIf(next -> isOff(next) || disabled.contains(next.label()));
        return all;
    }

    /** A configuration, or a service that code registers, may come a moment after the start. */
    private void await(Complaint complaint) throws Refusal {
        long deadline = System.nanoTime()
                + TimeUnit.MILLISECONDS.toNanos(engine.settings().graceMillis());
        String reason = complaint.get();
        while (reason != null && System.nanoTime() - deadline < 0 && !stage.isLeaving()) {
            Waits.pause(PAUSE_NANOS);
            reason = complaint.get();
        }
        if (reason != null && !reason.isEmpty()) {
            throw new Refusal(Kind.LACKS, reason);
        }
    }

    private @Nullable String unsatisfied() throws Refusal {
        Set<String> heldBack = new HashSet<>();
        String unsatisfied = null;
        for (Map.Entry<Description, Obstacle> component : plugin.heldBack().entrySet()) {
            Description next = component.getKey();
            Obstacle obstacle = component.getValue();
            heldBack.add(next.name());
            if (obstacle.rule() == Rule.BROKEN && !isOff(next) && !hasFailedBefore(next)) {
                throw failure(next, obstacle.reason());
            }
            if (!isOff(next)
                    && (update.rigour() == Rigour.ALL
                            ? mustBeSatisfied(next, obstacle)
                            : lacksANewConfiguration(next, obstacle))) {
                unsatisfied = next.label() + " would not run: " + obstacle.reason();
            }
        }
        // SCR passes over a descriptor that it does not like, and only logs that.
        stage.providers()
                .forEach(provider -> heldBack.add(provider.description().name()));
        for (Descriptor component : jar.components()) {
            if (unsatisfied == null
                    && !heldBack.contains(component.name())
                    && !component.attributes().containsKey("factory")
                    && component.services().stream().anyMatch(this::isApplications)
                    && !wasRefusedByScr(component.name())) {
                unsatisfied = component.name() + " would not run: SCR has refused its descriptor: see SCR's log";
            }
        }
        return unsatisfied;
    }

    /** Whether the running version declares a component too, and has nothing to show for it. */
    private boolean wasRefusedByScr(String name) {
        PluginJar running = update.from() == null ? null : update.from().jar;
        return running != null
                && running.components().stream()
                        .anyMatch(component -> component.name().equals(name))
                && predecessors.of(old).stream()
                        .noneMatch(one -> one.provider().name().equals(name));
    }

    private boolean mustBeSatisfied(Description next, Obstacle obstacle) {
        if (obstacle.rule() != Rule.UNSATISFIED && obstacle.rule() != Rule.UNCONFIGURED) {
            return false;
        }
        if (next.services().isEmpty()) {
            return isAJobThatRan(next, obstacle);
        }
        // Without any configuration, a factory's component goes by its bare name.
        if (served.stream()
                .anyMatch(one -> one.provider().label().equals(next.label())
                        || one.provider().name().equals(next.label()))) {
            return true;
        }
        return obstacle.rule() == Rule.UNSATISFIED
                && next.services().stream().anyMatch(this::isApplications)
                && predecessors.of(next, old).stream().allMatch(Predecessor::served)
                && predecessors.of(old).stream().noneMatch(one -> obstacle.equals(one.obstacle()));
    }

    /** A component with no service must run, unless it was held back before too, or is new and waits for a configuration. */
    private boolean isAJobThatRan(Description next, Obstacle obstacle) {
        PluginJar running = update.from() == null ? null : update.from().jar;
        boolean known = running != null
                && running.components().stream()
                        .anyMatch(component -> component.name().equals(next.name()));
        return (known || obstacle.rule() == Rule.UNSATISFIED)
                && predecessors.of(old).stream()
                        .noneMatch(one -> one.obstacle() != null
                                && (one.provider().label().equals(next.label()) || obstacle.equals(one.obstacle())));
    }

    /** Where no version runs, only an older jar tells that it would serve without that configuration. */
    private boolean lacksANewConfiguration(Description next, Obstacle obstacle) {
        return obstacle.rule() == Rule.UNCONFIGURED
                && update.jarsBefore().stream().anyMatch(before -> servedWithout(next, before));
    }

    private boolean servedWithout(Description next, PluginJar before) {
        List<String> pids = jar.components().stream()
                .filter(component -> component.name().equals(next.name()))
                .flatMap(component -> component.pids().stream())
                .toList();
        boolean neededBefore = before.components().stream()
                .anyMatch(component ->
                        component.attribute("configuration-policy", "").equals("require")
                                && component.pids().containsAll(pids));
        return !neededBefore
                && next.services().stream().anyMatch(service -> {
                    Set<String> then = before.version().providers().getOrDefault(service, Set.of());
                    Set<String> now = jar.version().providers().getOrDefault(service, Set.of());
                    return then.contains(next.name()) || (!then.isEmpty() && now.size() == 1);
                });
    }

    private boolean isOff(Description provider) {
        return engine.settings().switchesOff(provider);
    }

    private boolean hasFailedBefore(Description next) {
        return predecessors.of(next, old).stream().anyMatch(one -> one.is(Rule.BROKEN) && !one.created());
    }

    /** Not the plumbing of the jar itself, of OSGi, or of a container that is not there; nor another plugin's class that nobody selects. */
    private boolean isApplications(String service) {
        try {
            ClassSpace own = plugin.classes();
            Class<?> type = Class.forName(service, false, own.loader());
            ClassLoader owner = type.getClassLoader();
            return !service.startsWith("org.osgi.")
                    && owner != own.loader()
                    && (type.isInterface()
                            || owner == null
                            || own.of(owner) == null
                            || engine.servicesInUse().contains(service));
        } catch (ClassNotFoundException | LinkageError | Refusal e) {
            return false;
        }
    }

    private List<Description> notRegisteredAgain() {
        List<Description> registered = new ArrayList<>();
        stage.providers().forEach(provider -> registered.add(provider.description()));
        List<Description> lacking = new ArrayList<>();
        served.stream()
                .map(Predecessor::provider)
                .filter(Proof::isRegisteredByCode)
                .forEach(lacking::add);
        for (boolean byName : new boolean[] {true, false}) {
            lacking.removeIf(before -> registered.stream()
                    .filter(next -> next.services().containsAll(before.services())
                            && (byName ? next.name().equals(before.name()) : !wasThere(next)))
                    .findFirst()
                    .map(registered::remove)
                    .orElse(false));
        }
        return lacking;
    }

    /** Nothing declares a service that code registers. That the jar still names it, and has its class, is the nearest thing. */
    private @Nullable String unregistered() {
        List<Description> lacking = notRegisteredAgain();
        for (Description before : lacking) {
            PluginVersion version = jar.version();
            boolean byFactory = before.className().endsWith(" factory");
            if ((byFactory || version.classes().contains(before.className().replace("$Lambda", "")))
                    && before.services().stream()
                            .anyMatch(service -> service.startsWith("java.")
                                    || version.uses().contains(service)
                                    || version.classes().contains(service))) {
                return before.label() + " would not run: "
                        + (byFactory ? "its service is still named" : "its class is still there")
                        + ", and the new version has not registered it";
            }
        }
        return lacking.isEmpty() ? null : "";
    }

    private boolean wasThere(Description next) {
        return next.isDeclared() && !predecessors.of(next, old).isEmpty();
    }

    private static boolean isRegisteredByCode(Description provider) {
        return !provider.isDeclared()
                && (provider.source().isRegistered() || !provider.properties().containsKey("component.name"));
    }

    /** The step Keeps, for what only a start tells. */
    private @Nullable String lostServices() {
        Set<String> offered = new TreeSet<>();
        served.stream()
                .map(Predecessor::provider)
                .filter(one -> !isOff(one))
                .forEach(one -> offered.addAll(one.services()));
        if (old == null
                && !update.before().isEmpty()
                && (jar.version().is(Trait.ACTIVATOR) || isSwitchedOffOnlyNow())) {
            offered.addAll(update.before().get(0).version.services());
        }
        offered.removeIf(service -> service.startsWith("org.osgi."));
        if (offered.size() > 1) {
            offered.remove(Probe.class.getName());
        }
        Map<Description, Obstacle> heldBack = plugin.heldBack();
        List<Description> kept = offeredNow(heldBack);
        String unconfigured = null;
        for (Description next : kept) {
            Obstacle obstacle = heldBack.get(next);
            if (!Collections.disjoint(next.services(), offered)) {
                if (old == null || obstacle == null || obstacle.rule() != Rule.UNCONFIGURED) {
                    return null;
                }
                unconfigured = next.label() + " would not run: " + obstacle.reason();
            }
        }
        Description off = Stream.concat(
                        heldBack.keySet().stream(), stage.providers().stream().map(ManagedProvider::description))
                .filter(next -> !Collections.disjoint(next.services(), offered))
                .findFirst()
                .orElse(null);
        String why = off == null
                ? Moves.keepsNone(offered)
                : off.label()
                        + " would not run: it is disabled or out of profile, and the plugin would be left with no provider. To end them, remove the plugin first";
        return offered.isEmpty() ? null : requireNonNullElse(unconfigured, why);
    }

    /** Where no version runs, only the older jar tells that its providers would serve. */
    private boolean isSwitchedOffOnlyNow() {
        return switchesProvidersOff(jar)
                && !switchesProvidersOff(update.jarsBefore().get(0));
    }

    /** Whether it declares a provider as not enabled, or for some profiles only. */
    private static boolean switchesProvidersOff(PluginJar jar) {
        for (Descriptor component : jar.components()) {
            if (!component.attribute("enabled", "true").equals("true")
                    || component.properties().stream()
                            .anyMatch(property -> property.name().equals(Description.PROFILE))) {
                return true;
            }
        }
        for (String className : jar.providerClasses()) {
            try {
                if (new String(jar.entry(className.replace('.', '/') + ".class"), ISO_8859_1)
                        .contains(Profile.class.descriptorString())) {
                    return true;
                }
            } catch (IOException notHere) {
                // It is in a library, or Links tells of it.
            }
        }
        return false;
    }

    /** The step Starts. */
    private void createAll() throws Refusal {
        for (ManagedProvider provider : stage.providers()) {
            Description next = provider.description();
            boolean inUse = predecessors.of(next, old).stream().anyMatch(Predecessor::created);
            Obstacle obstacle = provider.obstacle();
            if (!tried.add(provider)
                    || stage.isLeaving()
                    || isOff(next)
                    || hasFailedBefore(next)
                    || (obstacle != null && obstacle.rule() != Rule.BROKEN)
                    || (!inUse && next.services().stream().noneMatch(this::isApplications))) {
                continue;
            }
            String reason = whyNotCreated(provider);
            // Real jars have providers for libraries that may not be there, and that nobody here can have used.
            boolean optional = reason != null
                    && !inUse
                    && reason.startsWith("class ")
                    && tolerated.contains(Links.subjectOf(jar, reason.split(" ", 3)[1]));
            if (reason != null && !optional) {
                throw failure(next, reason);
            }
        }
    }

    /** Null if it has an instance now. */
    static @Nullable String whyNotCreated(ManagedProvider provider) {
        while (!provider.instances().prove()) {
            Failure failure = provider.failure();
            if (failure != null || provider.state() != State.STAGED) {
                return failure == null ? "it was withdrawn meanwhile" : failure.reason();
            }
            Waits.pause(PAUSE_NANOS);
        }
        return null;
    }

    private static Refusal failure(Description provider, String reason) {
        return Refusal.inActivation(provider.label() + " failed to activate: " + reason);
    }
}
