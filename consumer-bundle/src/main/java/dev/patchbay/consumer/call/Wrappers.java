package dev.patchbay.consumer.call;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Decorator;
import dev.patchbay.Interceptor;
import dev.patchbay.TypeResolver;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Finds the interceptors and decorators that apply to the providers of one service. */
final class Wrappers {
    private final @Nullable Class<?> service;
    private final List<Candidate> interceptors = new ArrayList<>();
    private final List<Candidate> decorators = new ArrayList<>();
    private final List<ManagedProvider> observers = new ArrayList<>();
    private final Map<ManagedProvider, Obstacle> obstacles = new HashMap<>();
    private final List<ManagedProvider> stoodInFor = new ArrayList<>();

    Wrappers(Planner planner, Choice wrapped) {
        service = wrapped.query().service();
        if (service != null
                && !wrapped.ranked().isEmpty()
                && service != TypeResolver.class
                && service.isInterface()
                && !Description.isWrapper(service.getName())) {
            find(planner, service, Interceptor.class, interceptors);
            find(planner, service, Decorator.class, decorators);
        }
    }

    private void find(Planner planner, Class<?> wrapped, Class<?> kind, List<Candidate> found) {
        if (planner.snapshot(kind.getName()).size() == 0) {
            return;
        }
        Choice choice = planner.choose(Query.all(kind.getName(), kind).withTypes(wrapped));
        List<Candidate> all = new ArrayList<>(choice.runOrder());
        all.addAll(choice.unusable());
        planner.remark(choice);
        for (Candidate candidate : all) {
            if (candidate.description().strings(Description.INTERCEPTS_NAMED).contains(Observation.WHOLE_CALLS)) {
                observers.add(Listing.of(candidate).provider());
                continue;
            }
            List<String> types = candidate.typeNames();
            // One whose class cannot even be loaded does not say what it wraps, and must not stop every service.
            // A decorator of a supertype could not return an instance of this service.
            if (!types.isEmpty() && (kind == Interceptor.class || types.get(0).equals(wrapped.getName()))) {
                if (kind == Interceptor.class && wrapped.isSealed() && isForEverything(candidate)) {
                    planner.engine
                            .warnings()
                            .once(
                                    "sealed " + candidate.description().label() + wrapped.getName(),
                                    candidate.description() + " does not intercept " + wrapped.getName()
                                            + ", which is sealed.");
                    continue;
                }
                found.add(candidate);
                Obstacle obstacle = choice.obstacle(candidate);
                if (obstacle != null) {
                    obstacles.put(Listing.of(candidate).provider(), obstacle);
                }
            }
        }
        choice.stoodInFor()
                .forEach(candidate -> stoodInFor.add(Listing.of(candidate).provider()));
    }

    /** One that is meant for a service or an annotation may be a security check, and must not be left out. */
    private static boolean isForEverything(Candidate interceptor) {
        return interceptor.typeNames().get(0).equals(Object.class.getName())
                && interceptor
                        .description()
                        .strings(Description.INTERCEPTS_ANNOTATED)
                        .isEmpty();
    }

    /** The wrappers that apply and cannot be used. */
    Map<ManagedProvider, Obstacle> obstacles() {
        return obstacles;
    }

    List<ManagedProvider> stoodInFor() {
        return stoodInFor;
    }

    /** A wrapper that is broken or missing stays in the chain, so that the call fails rather than go unwrapped. */
    Chain chain(Candidate provider) {
        List<ManagedProvider> around = new ArrayList<>();
        for (Candidate interceptor : interceptors) {
            if (isInChain(interceptor) && intercepts(interceptor, Listing.of(provider))) {
                around.add(Listing.of(interceptor).provider());
            }
        }
        int intercepting = around.size();
        for (Candidate decorator : decorators) {
            if (isInChain(decorator)) {
                around.add(Listing.of(decorator).provider());
            }
        }
        return new Chain(
                Listing.of(provider).provider(),
                provider.description(),
                List.copyOf(around),
                intercepting,
                List.copyOf(observers));
    }

    private boolean isInChain(Candidate wrapper) {
        Obstacle obstacle = obstacles.get(Listing.of(wrapper).provider());
        return obstacle == null || obstacle.isFault();
    }

    private boolean intercepts(Candidate interceptor, Listing provider) {
        Factory factory = provider.provider().instances().factory();
        try {
            // What annotations a vague one has shows only once it is created.
            return factory == null
                    || (factory.isVague()
                            && !interceptor
                                    .description()
                                    .strings(Description.INTERCEPTS_ANNOTATED)
                                    .isEmpty())
                    || !Interception.chosen(
                                    interceptor.description(), requireNonNull(service), factory.implementation())
                            .isEmpty();
        } catch (ClassNotFoundException | LinkageError | IllegalStateException e) {
            // Creating the provider will tell what is wrong with it. If nothing is, it must not go unwrapped.
            return true;
        }
    }
}
