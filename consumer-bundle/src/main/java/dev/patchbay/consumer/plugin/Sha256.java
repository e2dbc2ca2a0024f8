package dev.patchbay.consumer.plugin;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;

/** The hash by which a verdict knows its jar. */
final class Sha256 {
    private final MessageDigest digest;

    Sha256() {
        try {
            digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new AssertionError("Every Java has it", e);
        }
    }

    /** Reads a stream to its end, and closes it. */
    Sha256 add(InputStream bytes) throws IOException {
        try (InputStream in = new DigestInputStream(bytes, digest)) {
            in.transferTo(OutputStream.nullOutputStream());
        }
        return this;
    }

    /** Adds a file's line as {@code sha256sum} prints it. */
    void addLine(String name, InputStream bytes) throws IOException {
        digest.update((new Sha256().add(bytes).hex() + "  " + name + "\n").getBytes(UTF_8));
    }

    String hex() {
        return HexFormat.of().formatHex(digest.digest());
    }
}
