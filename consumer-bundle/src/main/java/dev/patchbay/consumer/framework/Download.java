package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.plugin.Scratch;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.URL;
import java.net.URLConnection;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** A jar from a URL, in a temporary file. */
final class Download implements AutoCloseable {
    /** One byte more than a jar may have, so that reading it refuses it. */
    private static final long MOST_BYTES = (1L << 30) + 1;

    final Path file;

    Download(String url, Scratch scratch, long timeoutMillis) throws IOException {
        URLConnection connection = new URL(url).openConnection();
        connection.setConnectTimeout((int) Math.min(timeoutMillis, Integer.MAX_VALUE));
        connection.setReadTimeout(connection.getConnectTimeout());
        connection.setUseCaches(false);
        // A jar that is no bundle is known by its file's name.
        String[] parts = url.split("[/:]", -1);
        String name = url.startsWith("mvn:") && parts.length > 3
                ? parts[2] + "-" + parts[3] + ".jar"
                : parts[parts.length - 1];
        Path folder = scratch.newFile();
        Files.deleteIfExists(folder);
        file = Files.createDirectory(folder).resolve(name.matches("\\w[\\w.+-]{0,190}\\.jar") ? name : "download.jar");
        try (InputStream in = connection.getInputStream();
                OutputStream out = Files.newOutputStream(file)) {
            byte[] buffer = new byte[1 << 16];
            long size = 0;
            for (int count = in.read(buffer); count >= 0 && size < MOST_BYTES; count = in.read(buffer)) {
                out.write(buffer, 0, count);
                size += count;
            }
        } catch (IOException | RuntimeException e) {
            close();
            throw e instanceof IOException failure ? failure : new IOException(e);
        }
    }

    @Override
    public void close() {
        Scratch.delete(file);
        Scratch.delete(Objects.requireNonNull(file.getParent()));
    }
}
