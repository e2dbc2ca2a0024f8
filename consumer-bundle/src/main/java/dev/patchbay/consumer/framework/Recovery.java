package dev.patchbay.consumer.framework;

import dev.patchbay.consumer.history.Warnings;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Text;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.startlevel.BundleStartLevel;

/**
 * Clears up after a swap that the end of the process has cut short. A stand-in has the launch in its location, and
 * any other version that does not serve yet has a mark in our data area. For a bundle whose bytes are not the ones that callers have, the right ones lie there too.
 */
final class Recovery {
    /** Follows the jar's URL in the location of a bundle that was installed here. */
    static final String MARK = "#patchbay-";

    private static final String STAGED = ".staged";

    private final BundleContext context;
    private final String launch;

    Recovery(BundleContext context) {
        this.context = context;
        launch = "_"
                + String.valueOf(context.getProperty(Constants.FRAMEWORK_UUID)).replaceAll("[\\W_]", "");
    }

    /** @param passing whether a later launch is to uninstall it */
    String locationOf(Path file, boolean passing) {
        return file.toAbsolutePath().toUri() + MARK + Long.toHexString(System.nanoTime()) + (passing ? launch : "");
    }

    /** Has the next launch update a bundle to a jar. */
    void keep(Bundle bundle, Path jar) throws Refusal {
        File file = fileOf(bundle);
        try {
            if (file != null) {
                Path part = Files.copy(jar, Path.of(file + ".part"), StandardCopyOption.REPLACE_EXISTING);
                Files.move(part, file.toPath(), StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            throw new Refusal("the bundle " + bundle.getSymbolicName() + " cannot be saved: " + Text.cause(e));
        }
    }

    /** Has the next launch uninstall a bundle. */
    void markAsStaged(Bundle bundle) throws IOException {
        File file = fileOf(bundle);
        if (file != null) {
            Files.write(Path.of(file + STAGED), new byte[0]);
        }
    }

    /** Has the next launch leave it alone. */
    void drop(Bundle bundle) {
        File file = fileOf(bundle);
        if (file != null) {
            Scratch.delete(file.toPath());
            Scratch.delete(Path.of(file + STAGED));
        }
    }

    private @Nullable File fileOf(Bundle bundle) {
        try {
            return context.getDataFile("bundle-" + bundle.getBundleId() + launch + ".jar");
        } catch (IllegalStateException stopped) {
            return null;
        }
    }

    /** Call it before any caller has the engine. */
    void recover() {
        for (Bundle bundle : context.getBundles()) {
            String location = bundle.getLocation();
            if (location.contains(MARK)
                    && location.matches(".*" + MARK + "\\p{XDigit}+_\\w+")
                    && !location.endsWith(launch)
                    && !bundle.adapt(BundleStartLevel.class).isPersistentlyStarted()) {
                uninstall(bundle);
            }
        }
        File area = context.getDataFile("");
        for (File file : Objects.requireNonNullElse(area == null ? null : area.listFiles(), new File[0])) {
            String name = file.getName();
            if (name.matches("bundle-\\d+_\\w+\\.jar.*") && !name.contains(launch)) {
                Bundle bundle =
                        context.getBundle(Long.parseLong(name.substring("bundle-".length(), name.indexOf('_'))));
                if (bundle != null && name.endsWith(".jar")) {
                    update(bundle, file);
                } else if (bundle != null
                        && name.endsWith(STAGED)
                        && bundle.getLocation().contains(MARK)) {
                    uninstall(bundle);
                }
                Scratch.delete(file.toPath());
            }
        }
    }

    private static void uninstall(Bundle bundle) {
        try {
            bundle.uninstall();
        } catch (BundleException | IllegalStateException e) {
            Warnings.warn(bundle + " is left from a swap, and cannot be uninstalled: " + Text.cause(e));
        }
    }

    private void update(Bundle bundle, File jar) {
        try (InputStream in = Files.newInputStream(jar.toPath())) {
            bundle.update(in);
            if (Wiring.of(context).getRemovalPendingBundles().contains(bundle)) {
                Wiring.of(context).refreshBundles(List.of(bundle));
            }
            Warnings.warn("A swap of " + bundle.getSymbolicName() + " was cut short. It now has version "
                    + bundle.getVersion() + ", which was the last to serve.");
        } catch (BundleException | IOException | IllegalStateException e) {
            Warnings.warn("A swap of " + bundle.getSymbolicName() + " was cut short, and cannot be put right: "
                    + Text.cause(e) + ". Check its version.");
        }
    }
}
