package dev.patchbay.cli;

import dev.patchbay.Patchbay;
import dev.patchbay.record.Pipeline;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** Hands its flags to the pipeline, and reports on the run. */
@Command(
        name = "run",
        description = "Check, enrich and store the records in files.",
        sortOptions = false,
        abbreviateSynopsis = true)
@SuppressWarnings({"NullAway.Init", "UnusedVariable"}) // picocli sets the fields, and they are read through its model.
final class RunCommand implements Callable<Integer> {
    private static final int SECONDS_TO_SETTLE = 20;

    private final Patchbay bay;
    private final Terminal terminal;

    @Spec
    private CommandSpec spec;

    @Parameters(
            arity = "1..*",
            paramLabel = "FILE",
            description = "CSV, JSON, JSON Lines or XML, also as .gz; - is standard input.")
    private List<String> inputs;

    @Option(names = "--schema", paramLabel = "FILE", description = "A JSON Schema for the records.")
    private String schema;

    @Option(
            names = "--to",
            paramLabel = "TARGET",
            description = "x.db, x.jsonl or a JDBC URL. Default: standard output.")
    private String to;

    @Option(
            names = "--rejects",
            paramLabel = "FILE",
            description = "Where rejected records are appended, with their reasons.")
    private String rejects;

    @Option(
            names = "--type-field",
            paramLabel = "NAME",
            description =
                    "The field that gives each record's type, and so its table. In XML, #name is the element's name.")
    private String typeField;

    @Option(names = "--type", paramLabel = "NAME", description = "The type of all records. Default: the file's name.")
    private String type;

    @Option(
            names = "--rules",
            paramLabel = "FILE",
            description = "The schema, validators, enrichers and table of each type.")
    private String rules;

    @Option(names = "--format", paramLabel = "KEY", description = "Default: the file's extension.")
    private String format;

    @Option(names = "--dry-run", description = "Check the records, and store none.")
    private boolean dryRun;

    @Option(
            names = "--at",
            paramLabel = "POINTER",
            description = "The array inside a JSON document, such as /data/items.")
    private String at;

    @Option(names = "--decimal", paramLabel = "MARK", description = "point or comma: settles 1,234.")
    private String decimal;

    @Option(names = "--dates", paramLabel = "ORDER", description = "dmy or mdy: settles 01/02/2026.")
    private String dates;

    @Option(names = "--zone", paramLabel = "ZONE", description = "The zone of times that have none, such as UTC.")
    private String zone;

    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            description = "Default: UTF-8, UTF-16 or Windows-1252, as found.")
    private String encoding;

    @Option(names = "--delimiter", paramLabel = "CHAR", description = "One character, or tab. Default: as found.")
    private String delimiter;

    @Option(names = "--header-line", paramLabel = "N", description = "The line of a CSV header. Default: as found.")
    private String headerLine;

    RunCommand(Patchbay bay, Terminal terminal) {
        this.bay = bay;
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        Map<String, String> options = new HashMap<>();
        for (OptionSpec option : spec.commandLine().getParseResult().matchedOptions()) {
            options.put(option.longestName().substring("--".length()), String.valueOf(option.<Object>getValue()));
        }
        Reporter reporter = new Reporter(terminal, rejects);
        CountDownLatch reported = new CountDownLatch(1);
        Thread onCtrlC = new Thread(() -> {
            reporter.cancel();
            try {
                if (!reported.await(SECONDS_TO_SETTLE, TimeUnit.SECONDS)) {
                    reporter.abandon();
                }
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
            }
        });
        Runtime.getRuntime().addShutdownHook(onCtrlC);
        try {
            return reporter.finish(
                    bay.<Pipeline>select(Pipeline.class).call(pipeline -> pipeline.run(inputs, options, reporter)),
                    dryRun);
        } finally {
            reported.countDown();
            try {
                Runtime.getRuntime().removeShutdownHook(onCtrlC);
            } catch (IllegalStateException shuttingDown) {
                // The hook is what ended the run.
            }
        }
    }
}
