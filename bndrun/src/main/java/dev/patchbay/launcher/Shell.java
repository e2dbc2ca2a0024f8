package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.Closeable;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.nio.channels.ClosedChannelException;
import java.nio.charset.Charset;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;

/** Feeds lines to Gogo. Its own console would prompt into a pipe, and tell a script nothing of failures. */
final class Shell {
    private static final int INSPECT = 0;

    private final BundleContext system;
    private final PrintStream out;
    private final PrintStream err;
    private final boolean typing = isTyping();
    private final AtomicBoolean interrupted = new AtomicBoolean();
    private volatile Object session = new Object();

    /** Where lines come from. */
    interface Input extends Closeable {
        /** Null at the end. */
        @Nullable
        String next() throws IOException;

        @Override
        default void close() throws IOException {}
    }

    Shell(BundleContext system, PrintStream out, PrintStream err) {
        this.system = system;
        this.out = out;
        this.err = err;
    }

    /** Java cannot tell this of standard input alone, so the launch script does. */
    static boolean isTyping() {
        return Boolean.getBoolean("patchbay.typing");
    }

    /** Runs until {@code exit} or the end of the input. The status is 2 if a piped command failed. */
    int run(InputStream in) throws IOException {
        Bundle framework = system.getBundle();
        Object processor = system.getService(
                requireNonNull(Bundles.service(system, "org.apache.felix.service.command.CommandProcessor", null)));
        BufferedReader lines = new BufferedReader(new InputStreamReader(in, Charset.defaultCharset()));
        boolean failed = false;
        try {
            session = newSession(processor);
            if (typing) {
                err.println("Gogo on " + framework.getSymbolicName() + ". Try patchbay:providers, lb, help or exit.");
            }
            try (Input input = typing ? Typing.open(system, () -> session, this::interrupt) : lines::readLine) {
                for (String line = input.next();
                        line != null && !line.strip().matches("exit( 0)?|quit");
                        line = input.next()) {
                    failed |= !execute(line);
                    // The command may have taken the interrupt that was to end the shell.
                    if (Main.isEnding()) {
                        break;
                    }
                    if (interrupted.getAndSet(false)) {
                        renewSession(processor);
                    }
                    if (line.strip().matches("(felix:)?stop 0") || framework.getState() != Bundle.ACTIVE) {
                        break;
                    }
                }
            }
        } catch (ClosedChannelException ctrlC) {
            err.println();
        } catch (InvocationTargetException e) {
            throw new IOException("Gogo does not start: " + e.getCause(), e);
        }
        return failed && !typing ? 2 : 0;
    }

    private Object newSession(Object processor) throws InvocationTargetException {
        return Bundles.call(
                processor, "createSession", InputStream.nullInputStream(), unclosable(out), unclosable(err));
    }

    private static OutputStream unclosable(PrintStream stream) {
        return new FilterOutputStream(stream) {
            @Override
            public void write(byte[] bytes, int offset, int length) {
                stream.write(bytes, offset, length);
            }

            @Override
            public void close() {
                stream.flush();
            }
        };
    }

    private void interrupt() {
        try {
            Object job = Bundles.call(session, "foregroundJob");
            if (job != null) {
                interrupted.set(true);
                Bundles.call(job, "interrupt");
            }
        } catch (InvocationTargetException e) {
            Main.say("cannot interrupt the command: " + e.getCause());
        }
    }

    /** Gogo writes through channels, which a command closes for good if it prints while it is interrupted. */
    @SuppressWarnings("unchecked") // That is what the method returns.
    private void renewSession(Object processor) throws InvocationTargetException {
        Object fresh = newSession(processor);
        ((Map<String, Object>) Bundles.call(fresh, "getVariables"))
                .putAll((Map<String, Object>) Bundles.call(session, "getVariables"));
        session = fresh;
    }

    private boolean execute(String line) {
        try {
            // The help texts spell these commands as they are outside the shell.
            BundleCommand command =
                    BundleCommand.of(line.replaceFirst("^\\s*patchbay\\s+(?=\\w)", "patchbay:"), system);
            Object result = Bundles.call(session, "execute", command.line());
            if (result != null) {
                out.println(result instanceof CharSequence ? result : Bundles.call(session, "format", result, INSPECT));
            }
            return command.worked().test(result);
        } catch (Refusal e) {
            Main.say(String.valueOf(e.getMessage()));
            return false;
        } catch (InvocationTargetException e) {
            Throwable cause = requireNonNull(e.getCause());
            Main.say(
                    cause instanceof InterruptedException
                            ? "interrupted."
                            : cause.getMessage() == null ? cause.toString() : cause.getMessage());
            return false;
        }
    }
}
