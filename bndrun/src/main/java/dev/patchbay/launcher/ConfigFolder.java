package dev.patchbay.launcher;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.io.StringReader;
import java.lang.reflect.InvocationTargetException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.osgi.framework.BundleContext;

/** Keeps Configuration Admin like a folder's {@code .cfg} files, read as they are on a plain JVM. */
final class ConfigFolder {
    private static final String EXTENSION = ".cfg";
    private static final String ANY_BUNDLE = "?";

    private final Object admin;
    private final Path folder;
    private final Consumer<String> messages;
    private final Map<String, Properties> applied = new HashMap<>();

    ConfigFolder(BundleContext system, Path folder, Consumer<String> messages) {
        admin = system.getService(
                requireNonNull(Bundles.service(system, "org.osgi.service.cm.ConfigurationAdmin", null)));
        this.folder = folder;
        this.messages = messages;
    }

    /** Catches up with the folder. False if a file has a fault; what it said before then stays in force. */
    synchronized boolean follow() {
        Set<String> files = new TreeSet<>(applied.keySet());
        Collections.addAll(
                files,
                requireNonNullElse(folder.toFile().list((parent, name) -> name.endsWith(EXTENSION)), new String[0]));
        boolean sound = true;
        for (String name : files) {
            try {
                apply(name);
            } catch (IOException | InvocationTargetException | IllegalArgumentException e) {
                messages.accept(folder.resolve(name) + " is not used: "
                        + requireNonNullElse(e.getCause(), e).getMessage());
                sound = false;
            }
        }
        return sound;
    }

    private void apply(String name) throws IOException, InvocationTargetException {
        if (!Files.exists(folder.resolve(name))) {
            applied.remove(name);
            Bundles.call(configuration(name), "delete");
            return;
        }
        Properties values = new Properties();
        values.load(new StringReader(
                new String(Files.readAllBytes(folder.resolve(name)), UTF_8).replaceFirst("^\uFEFF", "")));
        if (!values.equals(applied.get(name))) {
            Bundles.call(configuration(name), "update", values);
            applied.put(name, values);
        }
    }

    private Object configuration(String file) throws InvocationTargetException {
        String[] pid = file.substring(0, file.length() - EXTENSION.length()).split("~", 2);
        return pid.length == 1
                ? Bundles.call(admin, "getConfiguration", pid[0], ANY_BUNDLE)
                : Bundles.call(admin, "getFactoryConfiguration", pid[0], pid[1], ANY_BUNDLE);
    }
}
