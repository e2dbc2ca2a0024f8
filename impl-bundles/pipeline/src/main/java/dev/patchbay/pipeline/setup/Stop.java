package dev.patchbay.pipeline.setup;

import static java.util.stream.Collectors.joining;

import dev.patchbay.SelectionException;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;

/** Ends a run. Its message is one line for the user: the cause and the fix. */
public final class Stop extends RuntimeException {
    private static final long serialVersionUID = 1;

    public Stop(String message) {
        super(message);
    }

    public Stop(String subject, Throwable cause) {
        super(subject + ": " + reason(cause), cause);
    }

    /** A failure in one line, with its class only where the message was not written for users. */
    public static String reason(Throwable failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file. Check the name and the working directory.";
        }
        if (failure instanceof OutOfMemoryError) {
            return "there is not enough memory for these records. Give more, as in JAVA_OPTS=-Xmx1g.";
        }
        if (failure instanceof EOFException && failure.getMessage() == null) {
            return "it is cut short.";
        }
        if (failure instanceof AccessDeniedException) {
            return "permission denied.";
        }
        boolean forUsers =
                failure instanceof Stop || failure instanceof IOException || failure instanceof SelectionException;
        String message = forUsers && failure.getMessage() != null ? failure.getMessage() : failure.toString();
        return message.lines()
                .map(line -> line.strip().replaceAll(" {2,}", " "))
                .collect(joining(" "));
    }
}
