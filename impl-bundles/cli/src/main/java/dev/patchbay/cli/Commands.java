package dev.patchbay.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.Patchbay;
import dev.patchbay.consumer.inspect.Inspector;
import dev.patchbay.consumer.inspect.Json;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.ScopeType;

/** The top command, and those that inspect. What the launcher does by itself is here for the help. */
@Command(
        name = "patchbay",
        description = "Runs records through plugins, and shows which plugins are chosen and why.",
        versionProvider = Commands.Version.class,
        synopsisSubcommandLabel = "COMMAND",
        sortOptions = false,
        sortSynopsis = false,
        exitCodeListHeading = "Exit status:%n",
        exitCodeList = {
            "0:all is well",
            "1:some records were rejected, or a jar has faults",
            "2:could not run or finish"
        })
@SuppressWarnings({"NullAway.Init", "UnusedVariable", "UnusedMethod"}) // picocli sets the fields and calls the methods.
final class Commands {
    private final Patchbay bay;
    private final Terminal terminal;

    @Option(names = "--runtime", paramLabel = "NAME", description = "felix (the default), equinox or plain.")
    private void runtime(String name) {
        needsLauncher("--runtime");
    }

    @Option(
            names = "--plugins",
            paramLabel = "DIR",
            description = "A folder of plugin jars. Its changes take effect while this runs.")
    private void plugins(String folder) {
        needsLauncher("--plugins");
    }

    @Option(
            names = "--config",
            paramLabel = "DIR",
            description = "A folder of <pid>.cfg files. The settings are in dev.patchbay.cfg.")
    private void config(String folder) {
        needsLauncher("--config");
    }

    @Option(
            names = "--console",
            paramLabel = "PORT",
            description = "Serve a live page of providers and changes on 127.0.0.1. With no command, until Ctrl-C.")
    private void console(String port) {
        needsLauncher("--console");
    }

    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    private boolean help;

    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show the version.")
    private boolean version;

    Commands(Patchbay bay, Terminal terminal) {
        this.bay = bay;
        this.terminal = terminal;
    }

    @Command(description = "List the providers of one service, or of all.")
    int providers(
            @Parameters(arity = "0..1", paramLabel = "SERVICE", description = "An interface, by full or simple name.")
                    @Nullable
                    String service,
            @Option(names = "--json", description = "Print a JSON array, for scripts.") boolean json) {
        Inspector inspector = Inspector.of(bay);
        terminal.out.println(json ? Json.of(inspector.providers(service)) : inspector.table(service));
        return 0;
    }

    @Command(description = "Say which provider wins, and why each of the others does not.")
    int explain(
            @Parameters(paramLabel = "SERVICE", description = "An interface, by full or simple name.") String service,
            @Option(names = "--key", paramLabel = "KEY", description = "The key to select by.") @Nullable String key,
            @Option(
                            names = "--type",
                            paramLabel = "CLASS",
                            description = "A class to select by; once for each argument.")
                    @Nullable
                    List<String> types) {
        terminal.out.println(Inspector.of(bay).explanation(service, key, requireNonNullElse(types, List.of())));
        return 0;
    }

    @Command(description = "Load plugin jars on each runtime, create their providers, and say what to change.")
    void check(
            @Parameters(arity = "1..*", paramLabel = "JAR", description = "The jars, which may need each other.")
                    List<String> jars) {
        needsLauncher("check");
    }

    @Command(description = "Open the Gogo shell, on Felix or Equinox. It also takes piped commands.")
    void shell() {
        needsLauncher("shell");
    }

    private static void needsLauncher(@Nullable String word) {
        throw new IllegalArgumentException(word + " needs the launcher. Run bin/patchbay.");
    }

    /** The version that this bundle was built as. */
    static final class Version implements IVersionProvider {
        @Override
        public String[] getVersion() throws IOException {
            try (InputStream in = requireNonNull(Commands.class.getResourceAsStream("version.txt"))) {
                return new String[] {"patchbay " + new String(in.readAllBytes(), UTF_8).strip()};
            }
        }
    }
}
