package dev.patchbay.cli;

import java.util.stream.Stream;
import org.apache.felix.service.command.Descriptor;
import org.osgi.service.component.annotations.Component;

/** The command {@code patchbay:run} of the Gogo shell. */
@Component(
        service = ShellRun.class,
        property = {"osgi.command.scope=patchbay", "osgi.command.function=run"})
public final class ShellRun {
    @Descriptor("check, enrich and store the records in files")
    public void run(@Descriptor("FILE... and the flags that patchbay:run --help lists") String... words) {
        if (new Cli()
                        .run(
                                System.out,
                                System.err,
                                Stream.concat(Stream.of("run"), Stream.of(words))
                                        .toArray(String[]::new))
                == Cli.FAILED) {
            throw new IllegalStateException("The run did not finish.");
        }
    }
}
