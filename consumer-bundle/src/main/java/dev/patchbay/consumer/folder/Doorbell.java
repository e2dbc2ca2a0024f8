package dev.patchbay.consumer.folder;

import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets the file system end the watcher's wait. It says only that something may have changed; the look finds out what. */
final class Doorbell implements AutoCloseable {
    private final Path folder;
    private final List<WatchKey> keys = new ArrayList<>();

    // Both are guarded by this.
    private @Nullable WatchService service;
    private boolean closed;

    private @Nullable Object watched;

    Doorbell(Path folder) {
        this.folder = folder;
    }

    /**
     * Waits for a change in the folder, or of the link that it is.
     *
     * @return false at once if this file system tells of none, or if the folder has only just been found, and so must be looked at again
     */
    boolean await(long millis) {
        try {
            WatchService open = open();
            if (open == null || connect(open)) {
                return false;
            }
            for (WatchKey key = open.poll(millis, TimeUnit.MILLISECONDS); key != null; key = open.poll()) {
                key.pollEvents();
                key.reset();
            }
            return true;
        } catch (IOException | ClosedWatchServiceException | UnsupportedOperationException | InterruptedException e) {
            return false;
        }
    }

    /** Null where the JDK would only poll, and more slowly than we do. */
    private synchronized @Nullable WatchService open() throws IOException {
        if (service == null && !closed) {
            service = folder.getFileSystem().newWatchService();
            if (service.getClass().getSimpleName().startsWith("Polling")) {
                close();
            }
        }
        return closed ? null : service;
    }

    /** True if it is another folder than before. */
    private boolean connect(WatchService open) throws IOException {
        Object now = Arrays.asList(
                folder.toRealPath(),
                Files.readAttributes(folder, BasicFileAttributes.class).fileKey());
        if (now.equals(watched) && keys.get(0).isValid()) {
            return false;
        }
        watched = null;
        keys.forEach(WatchKey::cancel);
        keys.clear();
        keys.add(folder.register(
                open,
                StandardWatchEventKinds.ENTRY_CREATE,
                StandardWatchEventKinds.ENTRY_MODIFY,
                StandardWatchEventKinds.ENTRY_DELETE));
        Path parent = folder.toAbsolutePath().getParent();
        if (parent != null && Files.isSymbolicLink(folder) && Files.isReadable(parent)) {
            keys.add(parent.register(open, StandardWatchEventKinds.ENTRY_CREATE));
        }
        watched = now;
        return true;
    }

    @Override
    public synchronized void close() {
        closed = true;
        try {
            if (service != null) {
                service.close();
            }
        } catch (IOException e) {
            // Nothing is left to do with it.
        }
    }
}
