package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Explanation.Rule;
import dev.patchbay.Lease;
import dev.patchbay.Probe;
import dev.patchbay.consumer.call.BareLease;
import dev.patchbay.consumer.call.Planner;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Refusal.Kind;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.TypeArguments;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** The proof's last step: each probe that applies, on each provider of one staged version. */
final class Probing {
    private static final String PROBE = Probe.class.getName();
    private static final String MEND = ". Mend it and touch the jar, or name it in the setting disabled";

    private final Engine engine;
    private final Staged version;
    private final boolean opening;
    private final Choice probes;
    private volatile String running = "a probe";
    private volatile @Nullable Check failed;

    private record Check(ManagedProvider probe, ManagedProvider provider, Class<?> service) {}

    /** How the running version does in a check that the new one has failed. */
    enum Control {
        /** It passes, or there is none. */
        SOUND,
        FAILS_TOO,
        UNKNOWN
    }

    Probing(Engine engine, Staged version, boolean opening) {
        this.engine = engine;
        this.version = version;
        this.opening = opening;
        probes = new Planner(engine, version.plugin().id()).reviewed(Query.all(PROBE, null));
    }

    /** False if there is nothing to do. */
    boolean isDue() {
        return (!probes.all().isEmpty() || refusedProbes() != null)
                && !candidates().isEmpty();
    }

    private List<ManagedProvider> candidates() {
        return version.stage().providers().stream()
                .filter(provider -> !engine.settings().switchesOff(provider.description())
                        && !List.of(PROBE).containsAll(provider.description().services()))
                .toList();
    }

    /** A jar that has nothing but probes, and of which no version runs. Nobody can tell what those would check. */
    private Refusals.@Nullable Refused refusedProbes() {
        for (Refusals.Refused refused : engine.refusals().all()) {
            String plugin = refused.jar().source().name();
            if (refused.jar().services().equals(List.of(PROBE))
                    && !engine.settings().switchesOff(refused.jar())
                    && !plugin.equals(version.update.name().name())
                    && probes.all().stream()
                            .noneMatch(
                                    probe -> probe.description().source().name().equals(plugin))) {
                return refused;
            }
        }
        return null;
    }

    void demand() throws Refusal {
        Refusals.Refused missing = refusedProbes();
        if (missing != null) {
            throw new Refusal(
                    Kind.LACKS, "it cannot be probed, since " + missing.jar().name() + " is not used" + MEND);
        }
        List<Candidate> all = new ArrayList<>(probes.unusable());
        all.addAll(probes.runOrder());
        for (Candidate probe : all) {
            List<String> types = probe.typeNames();
            if (types.isEmpty() || types.get(0).equals(Object.class.getName())) {
                demandAService(probe);
                continue;
            }
            for (ManagedProvider provider : candidates()) {
                String service = serviceToProbe(probe, provider);
                if (service != null) {
                    apply(probe, provider, service);
                }
            }
        }
    }

    /** The first of a provider's services that a probe names, or that extends one which it names. */
    private static @Nullable String serviceToProbe(Candidate probe, ManagedProvider provider) throws Refusal {
        List<String> services = provider.description().services();
        Factory factory = provider.instances().factory();
        for (String type : probe.typeNames()) {
            if (services.contains(type)) {
                return type;
            }
            for (String service : services) {
                try {
                    if (factory != null && TypeArguments.supertype(factory.load(service), type) != null) {
                        return service;
                    }
                } catch (ClassNotFoundException | LinkageError nobodyCanCallIt) { // Links has told of it.
                }
            }
            if (type.equals(provider.description().className())) {
                throw new Refusal("its probe " + probe.description().label() + " checks " + type
                        + ", which is no service: let it implement Probe<" + services.get(0) + ">");
            }
        }
        return null;
    }

    private void demandAService(Candidate probe) throws Refusal {
        if (isUsable(Listing.of(probe).provider())) {
            throw new Refusal(
                    Kind.LACKS,
                    "its probe " + probe.description().label()
                            + " does not say which service it checks: implement Probe<TheService> in a class, or give it the property "
                            + Description.HANDLES);
        }
    }

    private void apply(Candidate candidate, ManagedProvider provider, String serviceName) throws Refusal {
        ManagedProvider probe = Listing.of(candidate).provider();
        Factory factory = provider.instances().factory();
        Class<?> service = null;
        try {
            if (factory != null && provider.obstacle() == null) {
                service = factory.load(serviceName);
                List<Class<?>> taken = candidate.types(List.of(factory.implementation()));
                if (probe.obstacle() == null && (taken == null || !takes(taken, service))) {
                    return;
                }
            }
        } catch (ClassNotFoundException | LinkageError e) {
            provider.fail(e);
        }
        if (isUsable(probe)) {
            run(probe, provider, provider.obstacle() == null ? service : null);
        }
    }

    private static boolean takes(List<Class<?>> types, Class<?> service) {
        return types.stream().anyMatch(type -> type.isAssignableFrom(service));
    }

    /** False for one that is not meant to run yet. Any other that cannot run refuses the version. */
    private boolean isUsable(ManagedProvider probe) throws Refusal {
        probe.instances().retryIfDue();
        Obstacle obstacle = probe.obstacle();
        if (obstacle == null) {
            return true;
        }
        if (obstacle.rule() == Rule.UNCONFIGURED || (opening && obstacle.rule() == Rule.UNSATISFIED)) {
            Warnings.warn(
                    probe.description() + " has not probed " + version.update.name() + ": " + obstacle.reason() + ".");
            return false;
        }
        throw lacks(probe);
    }

    private static Refusal lacks(ManagedProvider probe) {
        Obstacle obstacle = probe.obstacle();
        return new Refusal(
                Kind.LACKS,
                "its probe " + probe.description().label() + " "
                        + (obstacle == null
                                ? "has gone"
                                : probe.description()
                                        .hideSecrets(obstacle.complaint())
                                        .replaceFirst("\\.( Mend that.*)?$", ""))
                        + MEND);
    }

    /** @param service null if the provider cannot be used */
    private void run(ManagedProvider probe, ManagedProvider provider, @Nullable Class<?> service) throws Refusal {
        running = "the probe " + probe.description().label() + " on "
                + provider.description().label();
        try (Lease<?> candidate = service == null ? null : BareLease.on(provider, service)) {
            if (candidate == null) {
                passOver(provider);
                return;
            }
            String failure = failureOf(probe, candidate);
            if (failure != null) {
                failed = new Check(probe, provider, requireNonNull(service));
                throw new Refusal(
                        opening ? Kind.PROBE : Kind.FINAL,
                        provider.description().label() + " fails the probe "
                                + probe.description().label() + ": "
                                + probe.description()
                                        .hideSecrets(provider.description().hideSecrets(failure)));
            }
        }
    }

    /** The earlier steps have excused it, or else were not taken; and it would come to serve unprobed. */
    private void passOver(ManagedProvider provider) throws Refusal {
        Obstacle obstacle = provider.obstacle();
        String reason = provider.description().label() + " cannot be probed: "
                + (obstacle == null ? "it has gone" : provider.description().hideSecrets(obstacle.reason()));
        boolean idle = obstacle != null && (obstacle.rule() == Rule.UNCONFIGURED || obstacle.rule() == Rule.DISABLED);
        if (!opening && version.old == null && !idle) {
            throw new Refusal(obstacle != null && obstacle.rule() == Rule.BROKEN ? Kind.FINAL : Kind.LACKS, reason);
        }
        Warnings.warn("In " + version.update.name() + ", " + reason + ".");
    }

    /** Null if it passes. */
    @SuppressWarnings("unchecked") // The probe was chosen for this service.
    private static @Nullable String failureOf(ManagedProvider probe, Lease<?> candidate) throws Refusal {
        try (Lease<?> held = BareLease.on(probe, Probe.class)) {
            if (held == null) {
                throw lacks(probe);
            }
            try {
                ((Probe<Object>) held.get()).probe(candidate.get(), candidate.provider());
                return null;
            } catch (Throwable e) {
                return Text.cause(e);
            }
        }
    }

    String whatHangs() {
        return running;
    }

    /** Whether it was a probe that has refused the version, and not the lack of one. */
    boolean hasFailed() {
        return failed != null;
    }

    /** Puts the check that has failed to the provider that callers have. */
    Control control() {
        Check check = requireNonNull(failed);
        ManagedProvider counterpart = counterpartOf(check);
        if (counterpart == null) {
            return Control.SOUND;
        }
        AtomicReference<Control> control = new AtomicReference<>(Control.UNKNOWN);
        try {
            boolean ended = new Step("patchbay-probe", engine.settings().swapDrainMillis(), () -> {
                        try (Lease<?> held = BareLease.on(counterpart, check.service)) {
                            if (held != null) {
                                control.set(failureOf(check.probe, held) == null ? Control.SOUND : Control.FAILS_TOO);
                            }
                        }
                    })
                    .await(() -> {});
            return ended ? requireNonNull(control.get()) : Control.UNKNOWN;
        } catch (Refusal probeHasGone) {
            return Control.UNKNOWN;
        }
    }

    /** The running version's provider of that name, or else with those keys. */
    private @Nullable ManagedProvider counterpartOf(Check check) {
        Description next = check.provider.description();
        return engine.service(check.service.getName()).snapshot().all().stream()
                .filter(one ->
                        one.description().source().name().equals(next.source().name())
                                && one.fits(check.service)
                                && (one.description().label().equals(next.label())
                                        || one.description().keys().equals(next.keys())))
                .min(Comparator.comparing(one -> !one.description().label().equals(next.label())))
                .map(one -> Listing.of(one).provider())
                .orElse(null);
    }
}
