package dev.patchbay.consumer.plugin;

import dev.patchbay.consumer.provider.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitOption;
import java.nio.file.FileVisitResult;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;

/** Lists the files under a directory, within the limits of a jar. It follows links. */
public final class Tree {
    private Tree() {}

    /** By their paths from the directory, with slashes. */
    public static SortedMap<String, BasicFileAttributes> list(Path directory) throws IOException, Refusal {
        SortedMap<String, BasicFileAttributes> files = new TreeMap<>();
        Walk walk = new Walk(directory, files);
        try {
            Files.walkFileTree(directory, Set.of(FileVisitOption.FOLLOW_LINKS), Integer.MAX_VALUE, walk);
        } catch (FileSystemLoopException e) {
            throw new Refusal("its link " + Text.quote(walk.nameOf(Path.of(e.getFile())))
                    + " leads round in a circle: remove that link");
        }
        if (walk.entries > JarCheck.MOST_ENTRIES) {
            throw JarCheck.tooMany();
        }
        if (walk.bytes > JarCheck.MOST_BYTES) {
            throw JarCheck.tooLarge();
        }
        return files;
    }

    private static final class Walk extends SimpleFileVisitor<Path> {
        private final Path root;
        private final Map<String, BasicFileAttributes> files;
        private int entries;
        private long bytes;

        Walk(Path root, Map<String, BasicFileAttributes> files) {
            this.root = root;
            this.files = files;
        }

        String nameOf(Path file) {
            return root.relativize(file).toString().replace(File.separatorChar, '/');
        }

        @Override
        public FileVisitResult preVisitDirectory(Path directory, BasicFileAttributes attributes) {
            return count(0);
        }

        @Override
        public FileVisitResult visitFile(Path file, BasicFileAttributes attributes) throws IOException {
            // Only a link that leads nowhere is seen as a link.
            if (attributes.isSymbolicLink()) {
                throw new NoSuchFileException(file.toString());
            }
            if (attributes.isRegularFile()) {
                files.put(nameOf(file), attributes);
            }
            return count(attributes.size());
        }

        private FileVisitResult count(long size) {
            bytes += size;
            return ++entries > JarCheck.MOST_ENTRIES || bytes > JarCheck.MOST_BYTES
                    ? FileVisitResult.TERMINATE
                    : FileVisitResult.CONTINUE;
        }
    }
}
