package dev.patchbay.cookbook;

import dev.patchbay.Patchbay;
import dev.patchbay.Plugin;
import dev.patchbay.Probe;
import dev.patchbay.Provider;
import dev.patchbay.Registration;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Map;

/** Let an administrator upload a plugin, learn whether it worked, and go back. */
public final class Uploads {
    /** What the plugins provide. */
    public interface Tax {
        long on(long cents);
    }

    /** What each of their versions must pass. */
    public static final class Plausible implements Probe<Tax> {
        @Override
        public void probe(Tax candidate, Provider provider) {
            long tax = candidate.on(10_000);
            if (tax < 0 || tax > 5_000) {
                throw new AssertionError("the tax on 10000 is " + tax);
            }
        }
    }

    public static Registration guard(Patchbay bay) {
        return bay.register(Probe.class, new Plausible(), Map.of());
    }

    public static String upload(Patchbay bay, InputStream body) throws IOException {
        Path file = Files.createTempFile("upload", ".tmp");
        try {
            Files.copy(body, file, StandardCopyOption.REPLACE_EXISTING);
            bay.plugins().deploy(file);
            return "It is deployed.";
        } catch (IllegalArgumentException refused) {
            return String.valueOf(refused.getMessage());
        } finally {
            Files.delete(file);
        }
    }

    public static List<Plugin> goBack(Patchbay bay, String plugin) {
        bay.plugins().rollBack(plugin);
        return bay.plugins().list();
    }

    private Uploads() {}
}
