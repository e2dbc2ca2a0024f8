package dev.patchbay.harness;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Felix or Equinox, started by its own launcher with a cache that lasts, and with the library and Gogo's own shell. */
final class Stock implements AutoCloseable {
    static final Path JARS = Checkout.TARGET.resolve("stock");

    private final String runtime;
    private final Path home;
    private final List<Path> bundles = new ArrayList<>();
    Command shell;
    private int asked;

    /** @param more the bundles to install, before the library */
    Stock(String runtime, Path home, List<Path> more) throws Exception {
        this.runtime = runtime;
        this.home = home;
        bundles.addAll(more);
        Stream.of("osgi/services", "osgi/shell", "lib")
                .flatMap(folder -> Checkout.DISTRIBUTION.jars(folder).stream())
                .filter(
                        jar -> jar.getFileName()
                                .toString()
                                .matches(
                                        "(org.osgi.(util|service.component)|org.apache.felix.(scr|gogo)|patchbay-(api|consumer)).*"))
                .forEach(bundles::add);
        bundles.add(Fixtures.bundle(home.resolve("driver.jar"), "fixture.driver"));

        start();
    }

    void start() throws Exception {
        List<String> words =
                new ArrayList<>(List.of(Command.JAVA, "-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + home));
        if (runtime.equals("felix")) {
            words.addAll(List.of(
                    "-Dfelix.auto.start.1="
                            + bundles.stream()
                                    .map(jar -> jar.toUri().toString())
                                    .collect(Collectors.joining(" ")),
                    "-jar",
                    JARS.resolve("org.apache.felix.main.jar").toString(),
                    "cache"));
        } else {
            words.addAll(List.of(
                    "-Dosgi.bundles="
                            + bundles.stream()
                                    .map(jar -> jar.toUri() + (jar.toString().contains("slf4j-nop") ? "" : "@start"))
                                    .collect(Collectors.joining(",")),
                    "-Declipse.ignoreApp=true",
                    "-Dosgi.noShutdown=true",
                    "-Declipse.stateSaveDelayInterval=0",
                    "-Dosgi.console=",
                    "-Dgosh.args=--noshutdown",
                    "-jar",
                    Checkout.DISTRIBUTION.jars("osgi/equinox").get(0).toString(),
                    "-configuration",
                    home.resolve("cache").toString()));
        }
        shell = new Command(home, Map.of(), words);
        shell.await(() -> ask("test:round").startsWith("["));
    }

    /** What a command prints. */
    String ask(String line) throws Exception {
        int before = shell.out().length();
        String mark = "done-" + ++asked;
        shell.type(line).type("echo " + mark).await(() -> shell.out().contains(mark + "\n"));
        return shell.out()
                .substring(before)
                .replaceAll("(?s)g! |" + mark + ".*", "")
                .strip();
    }

    void restart() throws Exception {
        shell.type("stop 0").end();
        start();
    }

    void kill() throws Exception {
        shell.process.destroyForcibly().waitFor();
        shell.close();
        start();
    }

    @Override
    public void close() throws Exception {
        shell.close();
    }
}
