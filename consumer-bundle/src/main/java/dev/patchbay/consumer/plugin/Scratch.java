package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.lifecycle.Waits;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/** A private temporary folder for copies of jars, made when it is first needed. Its files are named by number alone. */
public final class Scratch implements AutoCloseable {
    private final AtomicLong files = new AtomicLong();
    private @Nullable Path folder;
    private @Nullable Thread onExit;

    public synchronized Path newFile() throws IOException {
        // A cleaner of temporary files may have removed it from under a process that runs for weeks.
        if (folder == null || !Files.isDirectory(folder)) {
            try {
                folder = create();
            } catch (IOException | InvalidPathException e) {
                throw new Failure(e);
            }
        }
        if (onExit == null) {
            onExit = Waits.daemon("patchbay-scratch", this::delete);
            Runtime.getRuntime().addShutdownHook(onExit);
        }
        return folder.resolve(files.incrementAndGet() + ".jar");
    }

    /** A copy cannot be made, and the fault is not the original's. */
    static final class Failure extends IOException {
        private static final long serialVersionUID = 1;

        Failure(Exception cause) {
            super(
                    "no copy can be made in the temporary folder " + System.getProperty("java.io.tmpdir") + " (" + cause
                            + "): make room there, or name a folder that can be written with -Djava.io.tmpdir",
                    cause);
        }
    }

    /** Not by createTempDirectory, whose SecureRandom would add a tenth to an application's start. */
    private static Path create() throws IOException {
        Path parent = Path.of(System.getProperty("java.io.tmpdir"));
        FileAttribute<?>[] own =
                parent.getFileSystem().supportedFileAttributeViews().contains("posix")
                        ? new FileAttribute<?>[] {
                            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))
                        }
                        : new FileAttribute<?>[0];
        try {
            return Files.createDirectory(parent.resolve("patchbay-" + Long.toHexString(System.nanoTime())), own);
        } catch (FileAlreadyExistsException taken) {
            return Files.createTempDirectory(parent, "patchbay-");
        }
    }

    private synchronized void delete() {
        if (folder != null) {
            for (File file : requireNonNullElse(folder.toFile().listFiles(), new File[0])) {
                delete(file.toPath());
            }
            delete(folder);
        }
    }

    public static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            // Windows keeps a file that is still open somewhere.
            file.toFile().deleteOnExit();
        }
    }

    @Override
    public synchronized void close() {
        delete();
        try {
            if (onExit != null) {
                Runtime.getRuntime().removeShutdownHook(onExit);
            }
        } catch (IllegalStateException exiting) {
            // The hook has nothing left to do.
        }
        onExit = null;
    }
}
