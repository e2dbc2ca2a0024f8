package dev.patchbay.consumer.folder;

import dev.patchbay.consumer.deploy.Deployer;
import dev.patchbay.consumer.deploy.Offer;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * Follows a folder, and offers its jars to a {@link Deployer} one settled look at a time, so that jars which are copied together
 * are deployed together.
 *
 * <p>It polls, since no file system reports all of this: a link whose target changes, a folder that is replaced, a mount.
 */
public final class PluginFolder implements AutoCloseable {
    private static final long POLL_MILLIS = 100;

    /** For how many polls files that keep changing may hold up the others. */
    private static final int PATIENCE = 20;

    /** What a build leaves beside a jar. */
    private static final List<String> CLASSIFIERS =
            List.of("-test-sources", "-test-javadoc", "-sources", "-javadoc", "-tests");

    private final Path folder;
    private final Deployer deployer;
    private final Scratch scratch;
    private final Deployer.Messages messages;
    private final Site site;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread watcher = Waits.daemon("patchbay-folder", this::watch);

    // Only the thread that opens it uses these, and then only the watcher.
    private final Map<Path, WatchedFile> files = new TreeMap<>();
    private Set<Path> attachments = Set.of();
    private @Nullable Path realFolder;
    private long looks;
    private int unsettledPolls;
    private boolean relinked;
    private boolean vanished;

    public PluginFolder(Path folder, Site site, Scratch scratch, Deployer.Messages messages) {
        if (!Files.isDirectory(folder) || !Files.isReadable(folder)) {
            throw new IllegalArgumentException("The plugins folder " + folder.toAbsolutePath()
                    + " is no readable folder. Make it, or name another.");
        }
        this.folder = folder;
        this.site = site;
        this.scratch = scratch;
        this.messages = messages;
        deployer = new Deployer(site, messages);
    }

    /** Starts the folder's plugins, and from then on follows it. False if a jar cannot be used. */
    public boolean open() {
        poll();
        read();
        // A running process would have seen in one look the files that came within one poll of each other.
        TreeMap<Long, Long> lookAt = new TreeMap<>();
        for (WatchedFile file : files.values()) {
            lookAt.put(file.cameAt(), 0L);
        }
        for (Map.Entry<Long, Long> time : lookAt.entrySet()) {
            Long earlier = lookAt.lowerKey(time.getKey());
            looks += earlier != null && time.getKey() - earlier >= POLL_MILLIS ? 1 : 0;
            time.setValue(looks);
        }
        List<Offer> offers = new ArrayList<>();
        for (WatchedFile file : files.values()) {
            offers.add(file.offer(lookAt.getOrDefault(file.cameAt(), 0L), false, List.of()));
        }
        boolean sound = deployer.open(offers);
        watcher.start();
        return sound;
    }

    private void watch() {
        Set<Class<?>> faults = new HashSet<>();
        while (!Waits.await(closed, POLL_MILLIS)) {
            try {
                deployer.checkFirstVersions();
                look();
            } catch (RuntimeException | Error e) {
                if (faults.add(e.getClass())) {
                    say("Following " + folder + " has met a fault, and goes on: " + e, true);
                }
            }
        }
    }

    private void look() {
        boolean patient = unsettledPolls++ < PATIENCE;
        boolean unsettled = poll();
        if (vanished || (unsettled && patient)) {
            return;
        }
        unsettled |= read() && poll();
        // The jars of a folder to which a link was switched are all there, so those that it lacks get no grace.
        long grace = relinked ? 0 : TimeUnit.MILLISECONDS.toNanos(site.graceMillis());
        boolean news = false;
        for (WatchedFile file : files.values()) {
            unsettled |= file.isUnsettled();
            news |= file.hasNews() || file.hasBeenGoneFor(grace);
        }
        if (!vanished && !(unsettled && patient)) {
            if (news) {
                offer(grace);
            }
            unsettledPolls = 0;
            relinked = false;
        }
    }

    private void offer(long grace) {
        looks++;
        List<Offer> offers = new ArrayList<>();
        List<PluginJar> released = new ArrayList<>();
        for (WatchedFile file : List.copyOf(files.values())) {
            Offer offer = file.hasBeenGoneFor(grace) ? null : file.offer(looks, true, released);
            if (offer == null) {
                files.remove(file.path);
                file.forget(released);
            } else {
                offers.add(offer);
            }
        }
        deployer.offer(offers, looks);
        released.forEach(PluginJar::release);
    }

    /** Whether anything has changed since the last poll. */
    private boolean poll() {
        Set<Path> present = list();
        if (present == null) {
            if (!vanished) {
                say(folder + " has gone, or cannot be read. Its plugins go on running until it is back.", true);
            }
            vanished = true;
            unsettledPolls = 0;
            return true;
        }
        boolean changed = vanished;
        vanished = false;
        for (Path path : present) {
            files.putIfAbsent(path, new WatchedFile(path));
        }
        for (WatchedFile file : files.values()) {
            changed |= present.contains(file.path) ? file.poll() : file.vanish();
        }
        return changed;
    }

    /** Null if the folder cannot be read. Hidden files, such as a copy under way, are left out. */
    private @Nullable Set<Path> list() {
        Path real;
        try {
            real = folder.toRealPath();
        } catch (IOException e) {
            return null;
        }
        String[] names = real.toFile().list();
        if (names == null) {
            return null;
        }
        relinked |= realFolder != null && !real.equals(realFolder);
        realFolder = real;
        Set<Path> jars = new HashSet<>();
        Set<Path> beside = new HashSet<>();
        for (String name : names) {
            Path path = folder.resolve(name);
            if (name.toLowerCase(Locale.ROOT).endsWith(".jar") && !name.startsWith(".") && !Files.isDirectory(path)) {
                (isAttachment(name, names) ? beside : jars).add(path);
            }
        }
        for (Path path : beside) {
            if (!attachments.contains(path)) {
                say(path + " is not used: it holds a build's sources, Javadoc or tests, and is no plugin.", false);
            }
        }
        attachments = beside;
        return jars;
    }

    /** The classifier must follow a version, or the name of another jar: data-sources.jar may well be a plugin. */
    private static boolean isAttachment(String name, String[] others) {
        for (String classifier : CLASSIFIERS) {
            if (name.endsWith(classifier + ".jar")) {
                String stem = name.substring(0, name.length() - classifier.length() - ".jar".length());
                return stem.matches(".*[-_]v?\\d.*") || List.of(others).contains(stem + ".jar");
            }
        }
        return false;
    }

    /** Whether it has read any file. */
    private boolean read() {
        boolean any = false;
        for (WatchedFile file : files.values()) {
            any |= file.hasNews();
            file.read(scratch, deployer::retainRunningTwinOf);
        }
        return any;
    }

    private void say(String message, boolean fault) {
        messages.say(Text.printable(message), fault);
    }

    /** For {@code check}: each jar's findings, with whether they are faults. It leaves the plugins in disorder. */
    public Map<Path, Map<String, Boolean>> review() {
        stopWatching();
        Map<Path, Map<String, Boolean>> findings = new HashMap<>(deployer.review());
        for (Path attachment : attachments) {
            findings.put(attachment, Map.of("it holds a build's sources, Javadoc or tests, and is no plugin", false));
        }
        return findings;
    }

    private void stopWatching() {
        closed.countDown();
        Waits.join(watcher, PATIENCE * POLL_MILLIS);
    }

    /** Stops following. The plugins stay as they are. */
    @Override
    public void close() {
        stopWatching();
        deployer.close();
    }
}
