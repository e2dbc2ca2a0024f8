package dev.patchbay.consumer.plugin;

import dev.patchbay.consumer.provider.Text;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.zip.CRC32;
import java.util.zip.ZipEntry;
import java.util.zip.ZipException;
import java.util.zip.ZipFile;

/** Reads a jar to its end, within limits, and so finds one that is cut short, corrupt or a bomb. */
public final class JarCheck {
    static final long MOST_BYTES = 1L << 30;
    static final int MOST_ENTRIES = 200_000;

    /** For a manifest, a descriptor or a class, which are read into memory. */
    static final int MOST_BYTES_IN_MEMORY = 16 << 20;

    private final byte[] buffer = new byte[16 * 1024];
    private long bytes;
    private int entries;

    static Refusal tooLarge() {
        return new Refusal("it unpacks to more than the limit of 1 GiB: take out what the plugin does not need");
    }

    static Refusal tooMany() {
        return new Refusal(
                "it has more than the limit of " + MOST_ENTRIES + " entries: take out what the plugin does not need");
    }

    /** Counts a jar or one of its libraries against the limits, by what it says of itself. Returns its entries' names. */
    List<String> count(ZipFile jar) throws Refusal {
        entries += jar.size();
        if (entries > MOST_ENTRIES) {
            throw tooMany();
        }
        List<String> names = new ArrayList<>();
        for (ZipEntry entry : Collections.list(jar.entries())) {
            names.add(entry.getName());
            bytes += Math.min(entry.getSize(), MOST_BYTES + 1);
        }
        if (bytes > MOST_BYTES) {
            throw tooLarge();
        }
        return names;
    }

    /**
     * Finds an entry that is damaged, or longer than it says.
     *
     * @return the classes that its classes name, which cost little more to learn while each is unpacked anyway
     */
    Set<String> verify(ZipFile jar) throws IOException {
        Set<String> named = new HashSet<>();
        for (ZipEntry entry : Collections.list(jar.entries())) {
            CRC32 checksum = new CRC32();
            long left = entry.getSize();
            try (InputStream in = jar.getInputStream(entry)) {
                if (entry.getName().endsWith(".class") && left >= 0 && left <= MOST_BYTES_IN_MEMORY) {
                    byte[] classFile = in.readNBytes((int) left);
                    checksum.update(classFile);
                    left -= classFile.length;
                    addNamedClasses(classFile, named);
                }
                for (int read = in.read(buffer); read >= 0 && left >= 0; read = in.read(buffer)) {
                    checksum.update(buffer, 0, read);
                    left -= read;
                }
            }
            if (left != 0 || checksum.getValue() != entry.getCrc()) {
                throw new ZipException(entry.getName());
            }
        }
        return named;
    }

    private static void addNamedClasses(byte[] classFile, Set<String> named) {
        try {
            new ClassFile(classFile).addNamedClasses(named);
        } catch (RuntimeException malformed) {
            // It is a flaw only if a provider comes to it, and Links finds that.
        }
    }

    public static byte[] read(ZipFile jar, String path) throws IOException {
        ZipEntry entry = jar.getEntry(path);
        if (entry == null) {
            throw new FileNotFoundException(path);
        }
        if (entry.getSize() > MOST_BYTES_IN_MEMORY) {
            throw new IOException(Text.quote(path) + " is larger than the limit of 16 MiB");
        }
        try (InputStream in = jar.getInputStream(entry)) {
            return in.readAllBytes();
        }
    }
}
