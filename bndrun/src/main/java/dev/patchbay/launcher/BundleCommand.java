package dev.patchbay.launcher;

import java.net.URI;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.FrameworkEvent;
import org.osgi.framework.wiring.FrameworkWiring;

/**
 * A line for Gogo, with a test of whether it worked. Gogo's start takes no symbolic name, and its install, start and update print a failure and go on as if there were none.
 *
 * @param worked given the command's result
 */
record BundleCommand(String line, Predicate<@Nullable Object> worked) {
    private static final Pattern ON_A_BUNDLE =
            Pattern.compile("\\s*(start|stop|update|uninstall|refresh)\\s+(\\w[\\w./-]*)(\\s.*|)");

    static BundleCommand of(String line, BundleContext system) throws Refusal {
        if (line.matches("\\s*install\\s[^|;]*")) {
            return new BundleCommand(line, result -> String.valueOf(result).contains("Bundle ID"));
        }
        if (line.matches("\\s*(felix:)?refresh\\s*")) {
            return refreshAll(system);
        }
        Matcher command = ON_A_BUNDLE.matcher(line);
        if (!command.matches()) {
            return new BundleCommand(line, result -> true);
        }
        String verb = command.group(1);
        Bundle bundle = named(command.group(2), system);
        if (verb.equals("update") && updateSafely(bundle, command.group(3).strip(), system)) {
            return new BundleCommand("", result -> true);
        }
        long modified = bundle.getLastModified();
        return new BundleCommand(
                verb + " " + bundle.getBundleId() + command.group(3),
                result -> command.group(3).contains(";")
                        || switch (verb) {
                            case "start" -> bundle.getState() >= Bundle.STARTING;
                            case "update" -> bundle.getLastModified() != modified;
                            default -> true;
                        });
    }

    /** Gogo's own throws if it is given no bundle. */
    private static BundleCommand refreshAll(BundleContext system) {
        CompletableFuture<FrameworkEvent> done = new CompletableFuture<>();
        system.getBundle().adapt(FrameworkWiring.class).refreshBundles(null, done::complete);
        done.join();
        return new BundleCommand("", result -> true);
    }

    /** Has the engine do an update from a file, since it puts the running version back if the new one does not work. */
    private static boolean updateSafely(Bundle bundle, String given, BundleContext system) throws Refusal {
        String source = given.isEmpty()
                ? bundle.getLocation().replaceFirst("^reference:", "").replaceFirst("#patchbay-\\w+$", "")
                : given.replaceFirst("^(['\"])(.*)\\1$", "$2");
        // Anything else is Gogo's: another kind of URL, a variable, or more commands on the line.
        if (source.matches("(?!file:)\\w\\w+:.*") || given.matches(".*[;|$].*")) {
            return false;
        }
        try {
            Path jar = source.startsWith("file:/")
                    ? Path.of(URI.create(source.replace(" ", "%20")))
                    : Path.of(source.replaceFirst("^file:", ""));
            return EngineAccess.call(system, "update", bundle, jar);
        } catch (IllegalArgumentException e) {
            throw new Refusal(String.valueOf(e.getMessage()));
        }
    }

    private static Bundle named(String name, BundleContext system) throws Refusal {
        for (Bundle bundle : system.getBundles()) {
            if (name.equals(Long.toString(bundle.getBundleId()))
                    || name.equals(bundle.getSymbolicName())
                    || name.equals(bundle.getHeaders().get(Constants.BUNDLE_NAME))) {
                return bundle;
            }
        }
        throw new Refusal("no bundle is called \"" + name + "\". Give an id or a name that lb -s lists"
                + (name.endsWith(".jar") ? "; a file goes in install FILE or update BUNDLE FILE." : "."));
    }
}
