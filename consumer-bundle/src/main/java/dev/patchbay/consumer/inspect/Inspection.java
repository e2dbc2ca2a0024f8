package dev.patchbay.consumer.inspect;

import static java.util.Objects.requireNonNull;

import dev.patchbay.Change;
import dev.patchbay.Explanation;
import dev.patchbay.Explanation.Verdict;
import dev.patchbay.Provider;
import dev.patchbay.consumer.call.Planner;
import dev.patchbay.consumer.choice.Candidate;
import dev.patchbay.consumer.choice.Choice;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.choice.Tally;
import dev.patchbay.consumer.inspect.Inspector.Jack;
import dev.patchbay.consumer.inspect.Inspector.Row;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.Factory;
import dev.patchbay.consumer.lifecycle.Guard;
import dev.patchbay.consumer.lifecycle.Listing;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.PluginStatus;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import dev.patchbay.consumer.provider.TypeArguments;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Answers the command line and the shell, which know services and types by name alone. */
final class Inspection implements Inspector {
    private static final String REFUSED_JARS = "(jars that are not used)";

    private final Engine engine;

    Inspection(Engine engine) {
        this.engine = engine;
    }

    @Override
    public List<Row> providers(@Nullable String service) {
        return rows(service == null ? engine.serviceNames() : Set.of(resolve(service)), service);
    }

    @Override
    public List<Row> inUse() {
        return rows(engine.servicesInUse(), null);
    }

    @Override
    public List<Row> faults() {
        List<Row> faults = new ArrayList<>();
        Planner planner = new Planner(engine);
        for (String service : engine.servicesInUse()) {
            Query all = Query.all(service, null);
            planner.reviewed(all)
                    .unusable()
                    .forEach(candidate ->
                            Listing.of(candidate).provider().instances().retryIfDue());
            Choice choice = planner.choose(all);
            for (Candidate candidate : choice.unusable()) {
                Obstacle obstacle = requireNonNull(choice.obstacle(candidate));
                if (obstacle.isFault()) {
                    faults.add(row(
                            service,
                            Listing.of(candidate).provider(),
                            obstacle.rule().name(),
                            obstacle.label()));
                }
            }
        }
        return faults;
    }

    @Override
    public List<Jack> jacks(String service) {
        return Jacks.of(engine, service);
    }

    @Override
    public List<Change> history() {
        return engine.history().all();
    }

    @Override
    public List<String> retained() {
        return engine.history().retained();
    }

    private List<Row> rows(Set<String> services, @Nullable String service) {
        List<Row> rows = new ArrayList<>();
        for (String name : services) {
            Planner planner = new Planner(engine);
            Choice choice = planner.reviewed(Query.all(name, null));
            Map<Provider, ManagedProvider> managed = new HashMap<>();
            choice.all()
                    .forEach(candidate -> managed.put(
                            candidate.description(), Listing.of(candidate).provider()));
            for (Verdict verdict : planner.explain(choice).verdicts()) {
                ManagedProvider provider = managed.get(verdict.provider());
                // Shell commands are services too, but nobody selects them.
                if (provider != null
                        && (service != null || !verdict.provider().properties().containsKey("osgi.command.scope"))) {
                    rows.add(row(name, verdict, provider));
                }
            }
        }
        for (Refusals.Refused refused : engine.refusals().all()) {
            Description jar = refused.jar();
            if (service == null || jar.services().isEmpty() || jar.services().contains(resolve(service))) {
                rows.add(new Row(
                        REFUSED_JARS,
                        jar.name(),
                        List.of(),
                        0,
                        jar.source().name(),
                        jar.source().version(),
                        "refused",
                        0,
                        jar.hideSecrets(refused.reason())));
            }
        }
        return rows;
    }

    private static Row row(String service, Verdict verdict, ManagedProvider managed) {
        if (verdict.outcome() != Explanation.Outcome.OUT) {
            return row(service, managed, managed.state().name(), "");
        }
        return row(
                service,
                managed,
                verdict.rule() == Explanation.Rule.PROFILE
                        ? "inactive"
                        : verdict.rule().name(),
                verdict.reason());
    }

    private static Row row(String service, ManagedProvider managed, String state, String reason) {
        Description provider = managed.description();
        return new Row(
                service,
                provider.label(),
                provider.keys(),
                provider.rank(),
                provider.source().name(),
                provider.source().version(),
                state.toLowerCase(Locale.ROOT),
                Guard.holders(Set.of(managed.id())).size(),
                provider.hideSecrets(reason));
    }

    @Override
    public String table(@Nullable String service) {
        Table table = new Table("  PROVIDER", "KEYS", "RANK", "BUNDLE", "VERSION", "STATE", "CALLS");
        List<Row> rows = providers(service);
        for (int i = 0; i < rows.size(); i++) {
            Row row = rows.get(i);
            if (i == 0 || !row.service().equals(rows.get(i - 1).service())) {
                table.line(row.service());
            }
            table.row(
                    "  " + row.name(),
                    String.join(",", row.keys()),
                    row.rank(),
                    row.bundle(),
                    row.version(),
                    row.state(),
                    row.callsInFlight());
            if (!row.reason().isEmpty()) {
                table.line("    " + row.reason());
            }
        }
        return rows.isEmpty() ? "No providers." : table.toString();
    }

    @Override
    public List<Version> plugins() {
        return engine.source().plugins().list().stream()
                .map(plugin -> version((PluginStatus) plugin))
                .toList();
    }

    private static Version version(PluginStatus plugin) {
        Tally tally = plugin.tally();
        return new Version(
                plugin.name(),
                plugin.version(),
                plugin.state().name().toLowerCase(Locale.ROOT),
                plugin.reason(),
                plugin.file(),
                plugin.providers().stream()
                        .map(provider -> ((Description) provider).label())
                        .toList(),
                tally == null
                        ? null
                        : new Trial(
                                tally.calls(),
                                tally.failures(),
                                tally.rate(),
                                tally.controlCalls(),
                                tally.controlFailures(),
                                tally.controlRate()));
    }

    @Override
    public String pluginsTable() {
        Table table = new Table("PLUGIN", "VERSION", "STATE", "PROVIDERS", "FILE");
        List<Version> plugins = plugins();
        for (Version plugin : plugins) {
            table.row(
                    plugin.name(),
                    plugin.version(),
                    plugin.state(),
                    plugin.providers().size(),
                    plugin.file());
            if (!plugin.reason().isEmpty()) {
                table.line("    " + plugin.reason());
            }
        }
        return plugins.isEmpty() ? "No plugins." : table.toString();
    }

    @Override
    public String explanation(String service, @Nullable String key, List<String> types) {
        String name = resolve(service);
        Set<Class<?>> copies = new LinkedHashSet<>();
        for (Candidate candidate : engine.service(name).snapshot().all()) {
            Optional.ofNullable(find(engine, name, List.of(candidate)))
                    .filter(candidate::fits)
                    .ifPresent(copies::add);
        }
        if (copies.size() < 2) {
            return explain(service, key, types).toString();
        }
        StringJoiner all = new StringJoiner("\n\n");
        for (Class<?> copy : copies) {
            all.add("For callers that take the interface from "
                    + engine.source().ownerOf(copy) + ":\n" + explain(name, copy, key, types));
        }
        return all.toString();
    }

    @Override
    public Explanation explain(String service, @Nullable String key, List<String> types) {
        String name = resolve(service);
        return explain(
                name, typeOf(engine, name, engine.service(name).snapshot().all()), key, types);
    }

    private Explanation explain(String name, @Nullable Class<?> type, @Nullable String key, List<String> types) {
        List<Candidate> candidates = engine.service(name).snapshot().all();
        Query query = Query.all(name, type);
        List<Class<?>> classes = new ArrayList<>();
        for (String typeName : types) {
            Class<?> found = find(engine, typeName, candidates);
            if (found == null) {
                throw new IllegalArgumentException("No provider of " + name + " can see a class " + Text.quote(typeName)
                        + ". Give its full name, with $ before a nested class.");
            }
            classes.add(found);
        }
        query = query.withTypes(classes.toArray(Class<?>[]::new));
        Planner planner = new Planner(engine);
        return planner.explain(planner.reviewed(key == null ? query : query.withKey(key)))
                .explanation(false);
    }

    /** Null if there are several copies of the interface: there is no telling which is meant, so all are shown. */
    static @Nullable Class<?> typeOf(Engine engine, String service, List<Candidate> candidates) {
        Class<?> type = candidates.isEmpty() ? null : find(engine, service, candidates);
        return type != null && candidates.stream().allMatch(candidate -> candidate.fits(type)) ? type : null;
    }

    private static @Nullable Class<?> find(Engine engine, String className, List<Candidate> candidates) {
        List<TypeArguments.Loader> loaders = new ArrayList<>();
        for (Candidate candidate : candidates) {
            Factory factory = Listing.of(candidate).provider().instances().factory();
            if (factory != null) {
                loaders.add(factory::load);
            }
        }
        loaders.add(Class::forName);
        for (TypeArguments.Loader loader : loaders) {
            try {
                return TypeArguments.load(className, loader);
            } catch (ClassNotFoundException | LinkageError | IllegalStateException notThere) {
                // Another provider may see it.
            }
        }
        return engine.source().findClass(className);
    }

    private String resolve(String service) {
        Set<String> known = engine.serviceNames();
        engine.refusals().all().forEach(refused -> known.addAll(refused.jar().services()));
        List<String> meant = known.stream()
                .filter(name -> Text.simpleName(name).equals(service))
                .toList();
        if (meant.size() == 1) {
            return meant.get(0);
        }
        if (meant.size() > 1) {
            throw new IllegalArgumentException(
                    Text.quote(service) + " could be " + String.join(" or ", meant) + ". Give the full name.");
        }
        if (known.contains(service) || engine.source().findClass(service) != null) {
            return service;
        }
        Set<String> choices = new HashSet<>(known);
        known.forEach(name -> choices.add(Text.simpleName(name)));
        throw new IllegalArgumentException("No service called " + Text.quote(service) + " has a provider."
                + Text.suggestion(service, choices) + " The command providers lists those that do.");
    }
}
