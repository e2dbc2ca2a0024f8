package dev.patchbay.consumer.plugin;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the {@link Scratch} folders of processes that were killed, by their locks. */
final class Leftovers {
    /** The lock files of this JVM's other folders. Closing a file gives up every lock that the process has on it. */
    private static final Map<Path, RandomAccessFile> NEIGHBOURS = new HashMap<>();

    private Leftovers() {}

    static synchronized void deleteBeside(Path own) {
        for (Path neighbour : List.copyOf(NEIGHBOURS.keySet())) {
            if (!Files.exists(neighbour)) {
                Scratch.closeQuietly(NEIGHBOURS.remove(neighbour));
            }
        }
        try (DirectoryStream<Path> others = Files.newDirectoryStream(own.getParent(), Scratch.PREFIX + "*")) {
            for (Path other : others) {
                if (!other.equals(own) && !NEIGHBOURS.containsKey(other) && isLeftBehind(other, own)) {
                    Scratch.deleteAll(other);
                }
            }
        } catch (IOException | DirectoryIteratorException e) {
            // A temporary folder need not be readable.
        }
    }

    private static boolean isLeftBehind(Path other, Path own) {
        RandomAccessFile theirs = null;
        try {
            if (Files.isSymbolicLink(other)
                    || !Files.getOwner(other).equals(Files.getOwner(own))
                    || Files.size(other.resolve(Scratch.LOCK)) == 0) {
                return false;
            }
            theirs = new RandomAccessFile(other.resolve(Scratch.LOCK).toFile(), "r");
            return theirs.getChannel().tryLock(0, Long.MAX_VALUE, true) != null;
        } catch (OverlappingFileLockException ofThisJvm) {
            NEIGHBOURS.put(other, requireNonNull(theirs));
            theirs = null;
            return false;
        } catch (IOException e) {
            return false;
        } finally {
            Scratch.closeQuietly(theirs);
        }
    }
}
