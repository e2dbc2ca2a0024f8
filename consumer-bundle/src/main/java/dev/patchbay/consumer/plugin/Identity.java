package dev.patchbay.consumer.plugin;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** What tells one jar from another, wherever it is put: the hash of its bytes, and the name that it would go by. */
public final class Identity {
    private final Scratch.Copy copy;
    private final Declarations declared;

    /** That of the directory or the zip from which it was packed; else null. */
    private final @Nullable String packedFrom;

    private volatile @Nullable String hash;

    Identity(Scratch.Copy copy, Declarations declared, @Nullable String packedFrom) {
        this.copy = copy;
        this.declared = declared;
        this.packedFrom = packedFrom;
    }

    public PluginName nameAt(Path file) {
        return PluginName.of(file, declared.manifest.getMainAttributes(), declared.module);
    }

    /** Whether a file's name gives it the name and the place among its versions that another does. */
    public boolean isNamedAlikeAt(Path file, Path other) {
        PluginName one = nameAt(file);
        PluginName two = nameAt(other);
        return one.name().equals(two.name()) && one.compareVersionTo(two) == 0 && one.numbered() == two.numbered();
    }

    /** What is deployed or written back is the packed jar, so a directory's hash holds only while it is one. */
    public String hashAt(Path file) {
        if (packedFrom != null && (PluginName.isZip(file) || Files.isDirectory(file))) {
            return packedFrom;
        }
        String known = hash;
        try {
            known = known != null
                    ? known
                    : new Sha256().add(Files.newInputStream(copy.path())).hex();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        hash = known;
        return known;
    }
}
