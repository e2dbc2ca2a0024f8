package dev.patchbay.launcher;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * The process's temporary folder, which holds a framework's bundles. It is locked while the process lives, and kept young, since
 * cleaners of temporary files go by age.
 */
final class ScratchFolder implements Runnable {
    private static final String PREFIX = "patchbay-";
    private static final String LOCK = "launcher.lock";

    private final Path folder;
    private final RandomAccessFile lock;

    private ScratchFolder(Path folder) throws IOException {
        this.folder = folder;
        lock = new RandomAccessFile(folder.resolve(LOCK).toFile(), "rw");
    }

    static Path create() throws IOException {
        ScratchFolder scratch = new ScratchFolder(Files.createTempDirectory(PREFIX));
        try {
            if (scratch.lock.getChannel().tryLock() != null) {
                scratch.lock.write(1);
            }
        } catch (IOException noLocks) {
            // An empty lock file tells nothing, so nobody takes this folder for one that was left behind.
        }
        Thread keeper = new Thread(scratch, "patchbay-scratch");
        keeper.setDaemon(true);
        keeper.start();
        return scratch.folder;
    }

    @Override
    public void run() {
        for (File other : filesIn(requireNonNull(folder.getParent()))) {
            if (other.getName().startsWith(PREFIX) && !other.toPath().equals(folder) && isLeftBehind(other.toPath())) {
                delete(other.toPath());
            }
        }
        // A lock that was collected would be given up.
        while (lock.getChannel().isOpen()) {
            LockSupport.parkNanos(TimeUnit.HOURS.toNanos(1));
            touch(folder);
        }
    }

    private boolean isLeftBehind(Path other) {
        try (FileChannel theirs = FileChannel.open(other.resolve(LOCK))) {
            return !Files.isSymbolicLink(other)
                    && Files.getOwner(other).equals(Files.getOwner(folder))
                    && theirs.size() > 0
                    && theirs.tryLock(0, Long.MAX_VALUE, true) != null;
        } catch (IOException notOurs) {
            return false;
        }
    }

    private static File[] filesIn(Path path) {
        return requireNonNullElse(path.toFile().listFiles(), new File[0]);
    }

    private static void touch(Path path) {
        if (!Files.isSymbolicLink(path) && path.toFile().setLastModified(System.currentTimeMillis())) {
            for (File file : filesIn(path)) {
                touch(file.toPath());
            }
        }
    }

    /** The lock goes last, so that what an interrupted try leaves is still known. */
    static void delete(Path path) {
        File[] inside = Files.isSymbolicLink(path) ? new File[0] : filesIn(path);
        for (boolean locks : new boolean[] {false, true}) {
            for (File file : inside) {
                if (file.getName().equals(LOCK) == locks) {
                    delete(file.toPath());
                }
            }
        }
        if (!path.toFile().delete()) {
            path.toFile().deleteOnExit();
        }
    }
}
