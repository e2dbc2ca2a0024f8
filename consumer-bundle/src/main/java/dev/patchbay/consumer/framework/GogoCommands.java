package dev.patchbay.consumer.framework;

import dev.patchbay.Change;
import dev.patchbay.Patchbay;
import dev.patchbay.Plugins;
import dev.patchbay.consumer.inspect.Inspector;
import dev.patchbay.consumer.inspect.Json;
import dev.patchbay.consumer.provider.Text;
import java.lang.reflect.Method;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.apache.felix.service.command.Descriptor;
import org.apache.felix.service.command.Parameter;
import org.jspecify.annotations.Nullable;
import org.osgi.service.component.annotations.Activate;
import org.osgi.service.component.annotations.Component;
import org.osgi.service.component.annotations.Reference;

/** The shell's view of the engine. Gogo is optional: without it, this is a service that nobody gets. */
@Component(
        service = GogoCommands.class,
        property = {
            "osgi.command.scope=patchbay",
            "osgi.command.function=providers",
            "osgi.command.function=explain",
            "osgi.command.function=swap",
            "osgi.command.function=history",
            "osgi.command.function=plugins",
            "osgi.command.function=rollback"
        })
public final class GogoCommands {
    /** Gogo has no null for an option that was left out. */
    private static final String ABSENT = "\0";

    private final Inspector inspector;
    private final EngineComponent engine;
    private final Plugins plugins;

    @Activate
    public GogoCommands(@Reference Patchbay bay, @Reference EngineComponent engine) {
        this.engine = engine;
        inspector = Inspector.of(bay);
        plugins = bay.plugins();
    }

    @Descriptor("list providers, best first, with their bundle, version, state and calls in flight")
    public @Nullable String providers(
            @Descriptor("print a JSON array, for scripts")
                    @Parameter(names = "--json", presentValue = "true", absentValue = "false")
                    boolean json,
            @Descriptor("the service interface, by full or simple name; all if none is given") String... words) {
        if (helped("providers", words)) {
            return null;
        }
        if (words.length > 1) {
            throw new IllegalArgumentException("Name one service, or none: providers [SERVICE] [--json]");
        }
        String service = words.length == 0 ? null : words[0];
        return json ? Json.of(inspector.providers(service)) : inspector.table(service);
    }

    @Descriptor("list the latest changes to providers, oldest first, with their time, cause and duration")
    public @Nullable String history(
            @Descriptor("print a JSON array, for scripts")
                    @Parameter(names = "--json", presentValue = "true", absentValue = "false")
                    boolean json,
            @Descriptor("only the changes that mention all of these words") String... words) {
        if (helped("history", words)) {
            return null;
        }
        List<Change> changes = inspector.history().stream()
                .filter(change -> Stream.of(words).allMatch((change + " " + change.services())::contains))
                .toList();
        if (json) {
            return Json.of(changes);
        }
        return changes.isEmpty() ? "No changes." : Text.join("\n", changes);
    }

    @Descriptor(
            "replace the bundle of a jar's name with that jar: the new version starts beside the old, and replaces nothing if it fails")
    public @Nullable String swap(@Descriptor("the jar, as a path or a URL") String jar) {
        return helped("swap", jar) ? null : engine.deployment().swap(jar, null);
    }

    @Descriptor("the same, where several bundles have the jar's name")
    public @Nullable String swap(
            @Descriptor("the jar, as a path or a URL") String jar,
            @Descriptor("the id of the bundle to replace") String bundle) {
        return helped("swap", jar, bundle)
                ? null
                : engine.deployment().swap(jar, engine.deployment().bundle(bundle));
    }

    @Descriptor("list each version of each plugin, with its state and the reason for it")
    public @Nullable String plugins(
            @Descriptor("print a JSON array, for scripts")
                    @Parameter(names = "--json", presentValue = "true", absentValue = "false")
                    boolean json,
            @Descriptor("none") String... words) {
        if (helped("plugins", words)) {
            return null;
        }
        if (words.length > 0) {
            throw new IllegalArgumentException("It takes no name: plugins [--json]");
        }
        return json ? Json.of(inspector.plugins()) : inspector.pluginsTable();
    }

    @Descriptor("go back to a plugin's version before, and turn the present one down; or end its trial")
    public @Nullable String rollback(@Descriptor("the plugin's name, as patchbay:plugins lists it") String... words) {
        if (helped("rollback", words)) {
            return null;
        }
        if (words.length != 1) {
            throw new IllegalArgumentException("Name one plugin: rollback NAME");
        }
        String name = words[0];
        plugins.rollBack(name);
        return plugins.list().stream()
                .filter(plugin ->
                        plugin.name().equals(name) && !plugin.providers().isEmpty())
                .map(plugin -> Text.printable(name + " is rolled back to " + plugin.version() + "."))
                .findFirst()
                .orElse(Text.printable(name + " is rolled back."));
    }

    @Descriptor("say which provider wins, and why each of the others does not")
    public @Nullable String explain(
            @Descriptor("the key to select by") @Parameter(names = "--key", absentValue = ABSENT) String key,
            @Descriptor("the service interface, then --type CLASS for each argument to select by") String... words) {
        if (helped("explain", words)) {
            return null;
        }
        List<String> names =
                Stream.of(words).filter(word -> !word.equals("--type")).toList();
        if (names.isEmpty() || words[0].equals("--type")) {
            throw new IllegalArgumentException("Name a service first: explain SERVICE [--key KEY] [--type CLASS]...");
        }
        return inspector.explanation(names.get(0), key.equals(ABSENT) ? null : key, names.subList(1, names.size()));
    }

    /**
     * Prints a command's descriptors if its words ask for that. Karaf's {@code help} runs the command with {@code --help}
     * and shows what it prints, not what it returns, so every command starts with this.
     */
    private static boolean helped(String command, String... words) {
        if (!List.of(words).contains("--help")) {
            return false;
        }
        Stream.of(GogoCommands.class.getMethods())
                .filter(method -> method.getName().equals(command))
                .sorted(Comparator.comparingInt(Method::getParameterCount))
                .forEach(method -> System.out.println(usage(method)));
        return true;
    }

    private static String usage(Method method) {
        StringBuilder syntax = new StringBuilder("patchbay:" + method.getName());
        StringBuilder text = new StringBuilder(
                "%n    %s%n".formatted(method.getAnnotation(Descriptor.class).value()));
        for (var parameter : method.getParameters()) {
            Parameter option = parameter.getAnnotation(Parameter.class);
            String word = option != null ? option.names()[0] : parameter.isVarArgs() ? "ARGUMENT..." : "ARGUMENT";
            boolean takesValue = option != null && option.presentValue().equals(Parameter.UNSPECIFIED);
            word += takesValue ? " VALUE" : "";
            syntax.append(option != null ? " [" + word + "]" : " " + word);
            text.append("    %-12s %s%n"
                    .formatted(word, parameter.getAnnotation(Descriptor.class).value()));
        }
        return syntax.append(text).toString();
    }
}
