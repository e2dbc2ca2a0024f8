package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.lifecycle.Waits;
import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.nio.file.attribute.UserPrincipal;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * A private temporary folder for copies of jars, made when it is first needed. Its files are named by number alone.
 *
 * <p>It is locked for as long as its process lives, so that a later process can tell one that was left behind.
 */
public final class Scratch implements AutoCloseable {
    static final String PREFIX = "patchbay-";
    static final String LOCK = "lock";

    /** Cleaners of temporary files go by age, which they count in days. */
    private static final long TOUCH_NANOS = TimeUnit.HOURS.toNanos(1);

    // All of these are guarded by this.
    private final Set<Copy> copies = new HashSet<>();
    private long files;
    private @Nullable Path folder;
    private @Nullable UserPrincipal owner;
    private @Nullable RandomAccessFile lock;
    private @Nullable Thread onExit;
    private boolean exiting;
    private long touchedAt = System.nanoTime();

    /** A file that is held open, so that it can be written again if somebody deletes it. */
    final class Copy {
        private final Path path;

        /** No channel, which an interrupt would close. */
        private final RandomAccessFile content;

        private boolean deleted;

        private Copy(Path path) throws IOException {
            this.path = path;
            content = new RandomAccessFile(path.toFile(), "r");
        }

        Path path() {
            if (!path.toFile().exists()) {
                restore();
            }
            return path;
        }

        private void restore() {
            synchronized (Scratch.this) {
                try {
                    if (!deleted && !Files.exists(path)) {
                        Path part = newFile();
                        content.seek(0);
                        try (OutputStream out = new FileOutputStream(part.toFile())) {
                            byte[] buffer = new byte[64 * 1024];
                            for (int read = content.read(buffer); read >= 0; read = content.read(buffer)) {
                                out.write(buffer, 0, read);
                            }
                        }
                        Files.move(part, noted(path));
                    }
                } catch (IOException e) {
                    Warnings.warn("A plugin's private copy " + path + " has been deleted, and cannot be written again: "
                            + e.getMessage());
                }
            }
        }

        void delete() {
            synchronized (Scratch.this) {
                deleted = true;
                copies.remove(this);
            }
            closeQuietly(content);
            Scratch.delete(path);
        }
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

    public synchronized Path newFile() throws IOException {
        if (lock == null || isCleaned()) {
            try {
                prepare();
            } catch (IOException | InvalidPathException e) {
                throw new Failure(e);
            }
        }
        return noted(requireNonNull(folder).resolve(++files + ".jar"));
    }

    /** Holds one of its files, which has been written, until that is deleted. */
    synchronized Copy keep(Path file) throws IOException {
        Copy copy = new Copy(file);
        copies.add(copy);
        return copy;
    }

    private boolean isCleaned() {
        return folder != null && !folder.resolve(LOCK).toFile().exists();
    }

    private Path noted(Path file) {
        if (exiting) {
            file.toFile().deleteOnExit();
        }
        return file;
    }

    private void prepare() throws IOException {
        // Not by createTempDirectory, whose SecureRandom would add a tenth to an application's start.
        Path place = folder != null
                ? folder
                : Path.of(System.getProperty("java.io.tmpdir"), PREFIX + Long.toHexString(System.nanoTime()));
        FileAttribute<?>[] own =
                place.getFileSystem().supportedFileAttributeViews().contains("posix")
                        ? new FileAttribute<?>[] {
                            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))
                        }
                        : new FileAttribute<?>[0];
        try {
            Files.createDirectory(place, own);
        } catch (FileAlreadyExistsException taken) {
            if (!Files.getOwner(place, LinkOption.NOFOLLOW_LINKS).equals(owner)) {
                place = Files.createTempDirectory(place.getParent(), PREFIX);
            }
        }
        folder = place;
        owner = Files.getOwner(place);
        if (onExit == null && !exiting) {
            try {
                onExit = Waits.daemon("patchbay-scratch", this::deleteLast);
                Runtime.getRuntime().addShutdownHook(onExit);
            } catch (IllegalStateException shuttingDown) {
                exiting = true;
            }
        }
        closeQuietly(lock);
        lock = new RandomAccessFile(noted(noted(place).resolve(LOCK)).toFile(), "rw");
        try {
            if (lock.getChannel().tryLock() != null) {
                lock.write(1);
            }
        } catch (IOException | OverlappingFileLockException noLocks) {
            // An empty lock file tells nothing, so nobody takes this folder for one that was left behind.
        }
    }

    /** The application's own hooks may still call plugins. The JDK deletes such files only when all hooks have ended. */
    private synchronized void deleteLast() {
        exiting = true;
        for (File file : filesIn(noted(requireNonNull(folder)))) {
            file.deleteOnExit();
        }
    }

    /** Undoes the work of a cleaner of temporary files, and forestalls it. */
    public void tend() {
        List<Copy> due;
        Path own;
        synchronized (this) {
            own = folder;
            boolean stale = System.nanoTime() - touchedAt > TOUCH_NANOS;
            if (own == null || lock == null || (!stale && !isCleaned())) {
                return;
            }
            touchedAt = System.nanoTime();
            due = List.copyOf(copies);
            try {
                newFile();
            } catch (IOException e) {
                // Each copy says so when it is next needed.
                closeQuietly(lock);
                lock = null;
                return;
            }
        }
        due.forEach(Copy::path);
        for (File file : filesIn(own)) {
            file.setLastModified(System.currentTimeMillis());
        }
    }

    /** Deletes the folders that killed processes have left beside this one. */
    public void sweep() {
        Path own;
        synchronized (this) {
            own = folder;
        }
        if (own != null) {
            Leftovers.deleteBeside(own);
        }
    }

    private static File[] filesIn(Path folder) {
        return requireNonNullElse(folder.toFile().listFiles(), new File[0]);
    }

    /** The lock goes last, so that what an interrupted try leaves is still known. */
    static void deleteAll(Path folder) {
        for (File file : filesIn(folder)) {
            if (!file.getName().equals(LOCK)) {
                delete(file.toPath());
            }
        }
        delete(folder.resolve(LOCK));
        delete(folder);
    }

    public static void delete(Path file) {
        try {
            Files.deleteIfExists(file);
        } catch (IOException e) {
            // Windows keeps a file that is still open somewhere.
            file.toFile().deleteOnExit();
        }
    }

    static void closeQuietly(@Nullable RandomAccessFile file) {
        try {
            if (file != null) {
                file.close();
            }
        } catch (IOException e) {
            // Nothing that was written to it matters.
        }
    }

    /** Deletes the folder. A copy that is still held stays open until it is collected, and comes back if it is asked for. */
    @Override
    public synchronized void close() {
        copies.clear();
        closeQuietly(lock);
        lock = null;
        if (folder != null) {
            deleteAll(folder);
        }
        try {
            if (onExit != null) {
                Runtime.getRuntime().removeShutdownHook(onExit);
            }
        } catch (IllegalStateException shuttingDown) {
            exiting = true;
        }
        onExit = null;
    }
}
