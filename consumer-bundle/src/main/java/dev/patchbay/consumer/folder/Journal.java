package dev.patchbay.consumer.folder;

import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;

/**
 * Changes several files of a folder so that a crash leaves all of them changed, or none.
 *
 * <p>The new files, and the names of those to delete, are first written into a hidden directory. Renaming that commits
 * them. Each step from there can be made twice, so the next start finishes what was committed and drops the rest.
 */
final class Journal {
    private static final String PREFIX = ".patchbay-";
    private static final String COMMITTED = ".commit";
    private static final String TRASH = ".trash";

    private final Path folder;
    private final Map<String, Content> put = new TreeMap<>();
    private final Set<String> deleted = new TreeSet<>();

    interface Content {
        void writeTo(OutputStream out) throws IOException;
    }

    Journal(Path folder) {
        this.folder = folder;
    }

    void put(Path file, Content content) {
        put.put(String.valueOf(file.getFileName()), content);
    }

    void delete(Path file) {
        if (exists(file)) {
            deleted.add(String.valueOf(file.getFileName()));
        }
    }

    void commit() throws IOException {
        deleted.removeAll(put.keySet());
        if (put.isEmpty() && deleted.isEmpty()) {
            return;
        }
        Path work = Files.createDirectory(folder.resolve(
                PREFIX + Long.toHexString(ThreadLocalRandom.current().nextLong())));
        try {
            prepare(work);
            work = move(work, work.resolveSibling(work.getFileName() + COMMITTED));
            force(folder);
            Deque<Move> made = new ArrayDeque<>();
            try {
                finish(work, folder, made);
            } catch (IOException e) {
                for (Move move : made) {
                    move(move.to, move.from);
                }
                throw e;
            }
        } finally {
            drop(work);
        }
    }

    private record Move(Path from, Path to) {}

    private void prepare(Path work) throws IOException {
        for (String part : List.of("put", "delete", "old")) {
            Files.createDirectory(work.resolve(part));
        }
        for (Map.Entry<String, Content> file : put.entrySet()) {
            try (FileChannel channel = FileChannel.open(
                    work.resolve("put").resolve(file.getKey()),
                    StandardOpenOption.CREATE_NEW,
                    StandardOpenOption.WRITE)) {
                file.getValue().writeTo(Channels.newOutputStream(channel));
                channel.force(true);
            }
        }
        for (String name : deleted) {
            Files.createFile(work.resolve("delete").resolve(name));
        }
        List.of(work.resolve("put"), work.resolve("delete"), work).forEach(Journal::force);
    }

    /** @param made takes each move, the last first */
    private static void finish(Path work, Path folder, Deque<Move> made) throws IOException {
        for (String part : List.of("put", "delete")) {
            for (Path entry : list(work.resolve(part))) {
                Path file = folder.resolve(String.valueOf(entry.getFileName()));
                Path aside = work.resolve("old").resolve(String.valueOf(entry.getFileName()));
                if (exists(file) && !exists(aside)) {
                    made.push(new Move(file, move(file, aside)));
                }
                if (part.equals("put")) {
                    made.push(new Move(entry, move(entry, file)));
                }
            }
        }
        force(folder);
    }

    /** Finishes or drops whatever a crash has left. */
    static void recover(Path folder) throws IOException {
        for (String name : requireNonNullElse(folder.toFile().list(), new String[0])) {
            if (name.startsWith(PREFIX) && name.matches("\\.patchbay-\\p{XDigit}+(\\.commit)?(\\.trash)*")) {
                if (name.endsWith(COMMITTED)) {
                    finish(folder.resolve(name), folder, new ArrayDeque<>());
                }
                drop(folder.resolve(name));
            }
        }
    }

    /** It is renamed first, so that nobody takes half of it for a whole one. */
    private static void drop(Path work) {
        try (Stream<Path> all = Files.walk(
                work.toString().endsWith(TRASH) ? work : move(work, work.resolveSibling(work.getFileName() + TRASH)))) {
            for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        } catch (IOException | UncheckedIOException e) {
            Warnings.warn("Cannot delete " + work + ", which is no longer needed: " + Text.cause(e));
        }
    }

    private static List<Path> list(Path directory) throws IOException {
        try (Stream<Path> entries = Files.list(directory)) {
            return entries.sorted().toList();
        }
    }

    private static boolean exists(Path path) {
        return Files.exists(path, LinkOption.NOFOLLOW_LINKS);
    }

    private static Path move(Path from, Path to) throws IOException {
        return Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
    }

    private static void force(Path directory) {
        try (FileChannel channel = FileChannel.open(directory, StandardOpenOption.READ)) {
            channel.force(true);
        } catch (IOException notOnWindows) {
            // There a directory cannot be opened.
        }
    }
}
