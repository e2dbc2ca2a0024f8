package dev.patchbay.cli;

/** Runs the commands on a class path, without the launcher. */
public final class Main {
    private Main() {}

    public static void main(String[] arguments) {
        System.exit(new Cli().run(System.out, System.err, arguments));
    }
}
