package dev.patchbay.launcher;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.net.URISyntaxException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import java.util.spi.ToolProvider;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;

/** The process: its streams, its scratch folder, and its end, by Ctrl-C too. */
public final class Main {
    private static final int FAILED = 2;

    /** Longer than a run takes to settle its last batch, or to give that up. */
    private static final int SECONDS_TO_END = 25;

    private static final PrintStream ERR = System.err;
    private static volatile int status = FAILED;

    /** Whether the main thread waits for the user, so that a signal must wake it. */
    private static volatile boolean interruptible;

    private static volatile boolean ending;
    private static volatile Consumer<String> messages = ERR::println;

    private Main() {}

    public static void main(String[] words) throws IOException, URISyntaxException {
        Path home = Path.of(Main.class
                        .getProtectionDomain()
                        .getCodeSource()
                        .getLocation()
                        .toURI())
                .resolveSibling("..")
                .normalize();
        System.getProperties()
                .putIfAbsent(
                        "java.util.logging.config.file",
                        home.resolve("etc/logging.properties").toString());
        System.setIn(interruptibleInput());
        Path scratch = scratch();
        System.getProperties().putIfAbsent("org.sqlite.tmpdir", scratch.toString());
        CountDownLatch ended = new CountDownLatch(1);
        Thread main = Thread.currentThread();
        Thread onSignal = new Thread(() -> end(interruptible ? main : null, ended, scratch));
        Runtime.getRuntime().addShutdownHook(onSignal);
        try {
            Arguments arguments = Arguments.parse(words);
            status = run(arguments, new Distribution(home, arguments.extras()), scratch);
        } catch (Refusal | IOException e) {
            say(String.valueOf(e.getMessage()));
        } catch (Exception | Error e) {
            say(e.toString());
        }
        ScratchFolder.delete(scratch);
        ended.countDown();
        try {
            Runtime.getRuntime().removeShutdownHook(onSignal);
        } catch (IllegalStateException ending) {
            return;
        }
        System.exit(status);
    }

    private static int run(Arguments arguments, Distribution distribution, Path scratch)
            throws Refusal, IOException, BundleException {
        if (System.getProperty(Check.REPORT) != null) {
            try (Host host = Host.of(distribution, arguments.runtime(), scratch)) {
                return Check.report(host, arguments, Path.of(System.getProperty(Check.REPORT)));
            }
        }
        if (arguments.isOurs("check")) {
            interruptible = true;
            return new Check(distribution, scratch, arguments.config()).run(arguments.operands(), System.out);
        }
        return serve(arguments, distribution, scratch);
    }

    private static int serve(Arguments arguments, Distribution distribution, Path scratch)
            throws Refusal, IOException, BundleException {
        boolean shell = arguments.isOurs("shell");
        boolean serving = arguments.console() != null && arguments.rest().isEmpty();
        interruptible = shell || serving;
        boolean watched = arguments.console() != null || (shell && Shell.isTyping());
        if (shell && arguments.runtime().equals("plain")) {
            throw new Refusal("the shell needs a framework. Give --runtime felix or --runtime equinox.");
        }
        if (arguments.plugins() != null && Distribution.isEmpty(arguments.plugins())) {
            say("there are no jars in " + arguments.plugins() + " yet.");
        }
        PrintStream out = System.out;
        InputStream in = System.in;
        try (ConsoleServer console = arguments.console() == null ? null : new ConsoleServer(arguments.console());
                Host host = Host.of(distribution, arguments.runtime(), scratch)) {
            boolean sound =
                    host.start(arguments.config(), arguments.plugins(), shell, watched ? Main::sayWithTime : Main::say);
            // Without one of its validators, a run would store what it should reject.
            if (!sound && arguments.isOurs("run")) {
                throw new Refusal(
                        "nothing was run, since a plugin cannot be used. Mend it, or take it out of the folder.");
            }
            if (console != null) {
                say("the console is at " + console.serve(host));
            }
            if (shell && host instanceof FrameworkHost framework) {
                return new Shell(framework.context(), out, ERR).run(in);
            }
            return serving ? awaitSignal() : runCli(host, out, arguments.rest());
        }
    }

    private static int runCli(Host host, PrintStream out, List<String> words) throws Refusal {
        ToolProvider cli = host.tool("patchbay");
        if (cli == null) {
            throw new Refusal("lib has no patchbay-cli jar. Unpack the distribution again.");
        }
        return cli.run(out, ERR, words.toArray(String[]::new));
    }

    static boolean isEnding() {
        return ending;
    }

    private static int awaitSignal() {
        while (!Thread.interrupted()) {
            LockSupport.park();
        }
        return 0;
    }

    private static void sayWithTime(String message) {
        say(String.format(Locale.ROOT, "%tT %s", LocalTime.now(ZoneId.systemDefault()), message));
    }

    /** Sends the launcher's own lines another way, or with null to standard error again. */
    static void sayThrough(@Nullable Consumer<String> way) {
        messages = way == null ? ERR::println : way;
    }

    static void say(String message) {
        messages.accept("patchbay: " + printable(message));
    }

    static String printable(String text) {
        return text.replaceAll("\\s*\n\\s*", " ").replaceAll("\\p{Cc}", "?");
    }

    private static Path scratch() {
        try {
            return ScratchFolder.create();
        } catch (IOException e) {
            say("cannot make a folder in " + System.getProperty("java.io.tmpdir")
                    + ". Name another with JAVA_OPTS=-Djava.io.tmpdir=DIR.");
            System.exit(FAILED);
            throw new UncheckedIOException(e);
        }
    }

    /** A run has its own hook, which cancels it. This one waits for the main thread, and keeps the exit status ours. */
    private static void end(@Nullable Thread toInterrupt, CountDownLatch ended, Path scratch) {
        ending = true;
        if (toInterrupt != null) {
            toInterrupt.interrupt();
        }
        try {
            if (!ended.await(SECONDS_TO_END, TimeUnit.SECONDS)) {
                ScratchFolder.delete(scratch);
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        Runtime.getRuntime().halt(status);
    }

    /** A thread that waits for System.in cannot be stopped, and would hold its format up when the framework stops. */
    private static InputStream interruptibleInput() {
        FileChannel channel = new FileInputStream(FileDescriptor.in).getChannel();
        return new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return channel.read(ByteBuffer.wrap(into, offset, length));
            }
        };
    }
}
