package dev.patchbay.consumer.folder;

import dev.patchbay.consumer.deploy.Deployer;
import dev.patchbay.consumer.deploy.Edit;
import dev.patchbay.consumer.deploy.Note;
import dev.patchbay.consumer.deploy.Offer;
import dev.patchbay.consumer.deploy.Shelf;
import dev.patchbay.consumer.deploy.Site;
import dev.patchbay.consumer.lifecycle.Waits;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * Follows a folder, and offers its jars to a {@link Deployer} one settled look at a time, so that jars which are copied together
 * are deployed together.
 *
 * <p>It polls quickly while anything is changing. Otherwise the file system wakes it, and a slow poll finds what none reports: a jar behind a link, a folder that is replaced, a network mount.
 */
public final class PluginFolder implements AutoCloseable, WatchedFile.Reader, Shelf {
    private static final long POLL_MILLIS = 100;

    private static final long SLOW_POLL_MILLIS = 2500;

    /** Nothing tells of a change deep inside a directory, which must then stand still too. */
    private static final long DIRECTORY_POLL_MILLIS = 1000;

    /** How coarse the times of files may be. */
    private static final long CLOCK_MILLIS = 20;
    /** For how many polls files that keep changing may hold up the others. */
    private static final int PATIENCE = 20;

    /** For how many polls a file that is no jar must stay before it is told of. It may be one that is being downloaded. */
    private static final int PASSING = 30;

    private static final String ATTACHMENT = "it holds a build's sources, Javadoc or tests, and is no plugin";

    private final Path folder;
    private final Deployer deployer;
    private final Scratch scratch;
    private final Deployer.Messages messages;
    private final Site site;
    private final Doorbell doorbell;
    private final CountDownLatch closed = new CountDownLatch(1);
    private final Thread watcher = Waits.daemon("patchbay-folder", this::watch);

    private final AtomicLong looks = new AtomicLong();
    private volatile long lastPutAt = System.nanoTime();

    // All of these are guarded by this, whose lock is taken before the deployer's.
    private final Notes notes = new Notes();
    private final Map<Path, WatchedFile> files = new TreeMap<>();
    private Set<Path> attachments = Set.of();

    /** What may be meant as a plugin and is none, and for how many polls it has been there. */
    private Map<Path, Integer> others = Map.of();

    private @Nullable Path realFolder;
    private String[] listed = {};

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
        doorbell = new Doorbell(folder);
        this.scratch = scratch;
        this.messages = messages;
        deployer = new Deployer(site, messages, this);
    }

    /** Starts the folder's plugins, and from then on follows it. False if a jar cannot be used. */
    public boolean open() {
        try {
            Journal.recover(folder);
        } catch (IOException e) {
            say("A deployment into " + folder + " was cut short, and cannot be finished: " + Text.cause(e), true);
        }
        boolean sound = deployer.open(firstOffers(), firstNotes());
        watcher.start();
        return sound;
    }

    private synchronized List<Note> firstNotes() {
        return notes.offer();
    }

    private synchronized List<Offer> firstOffers() {
        poll();
        read(false);
        // A running process would have seen in one look the files that came within one poll of each other.
        TreeMap<Long, Long> lookAt = new TreeMap<>();
        for (WatchedFile file : files.values()) {
            lookAt.put(file.cameAt(), 0L);
        }
        for (Map.Entry<Long, Long> time : lookAt.entrySet()) {
            Long earlier = lookAt.lowerKey(time.getKey());
            time.setValue(looks.addAndGet(earlier != null && time.getKey() - earlier >= POLL_MILLIS ? 1 : 0));
        }
        List<Offer> offers = new ArrayList<>();
        for (WatchedFile file : files.values()) {
            offers.add(file.offer(lookAt.getOrDefault(file.cameAt(), 0L), false, List.of()));
        }
        return offers;
    }

    private void watch() {
        Set<Class<?>> faults = new HashSet<>();
        scratch.sweep();
        for (boolean idle = false; awaitNextLook(idle); ) {
            boolean wasIdle = idle;
            idle = false;
            try {
                scratch.tend();
                deployer.checkNewVersions();
                idle = (wasIdle && isAsItWas()) || look();
            } catch (RuntimeException | Error e) {
                if (faults.add(e.getClass())) {
                    say("Following " + folder + " has met a fault, and goes on: " + e, true);
                }
            }
        }
    }

    /** False once it is closed. */
    private boolean awaitNextLook(boolean idle) {
        boolean waited = idle && doorbell.await(site.takesDirectories() ? DIRECTORY_POLL_MILLIS : SLOW_POLL_MILLIS);
        // A file that is written to all the time must not keep it spinning.
        return !Waits.await(closed, waited ? CLOCK_MILLIS : POLL_MILLIS);
    }

    /** A look that only compares, at a third of the calls to the file system. */
    private synchronized boolean isAsItWas() {
        try {
            String[] names = folder.toFile().list();
            if (names == null || site.takesDirectories() || !folder.toRealPath().equals(realFolder)) {
                return false;
            }
            Arrays.sort(names);
            notes.poll(folder, names);
            return Arrays.equals(names, listed)
                    && !notes.haveChanged()
                    && !deployer.isBusy()
                    && files.values().stream().allMatch(WatchedFile::isAtRest);
        } catch (IOException e) {
            return false;
        }
    }

    /** True if nothing is left that the passing of time would change. */
    private synchronized boolean look() {
        boolean patient = unsettledPolls++ < PATIENCE;
        boolean unsettled = poll();
        if (vanished || (unsettled && patient)) {
            return false;
        }
        unsettled |= read(true) && poll();
        // The jars of a folder to which a link was switched are all there, so those that it lacks get no grace.
        long grace = relinked ? 0 : TimeUnit.MILLISECONDS.toNanos(site.graceMillis());
        boolean news = notes.haveChanged();
        boolean going = false;
        for (WatchedFile file : files.values()) {
            unsettled |= file.isUnsettled();
            news |= file.hasNews() || file.hasBeenGoneFor(grace);
            going |= file.hasBeenGoneFor(0);
        }
        if (!vanished && !(unsettled && patient)) {
            if (news) {
                offer(grace);
            }
            unsettledPolls = 0;
            relinked = false;
        }
        return !unsettled
                && !news
                && !going
                && !deployer.isBusy()
                && others.values().stream().allMatch(polls -> polls > PASSING);
    }

    private void offer(long grace) {
        long look = nextLook();
        List<Offer> offers = new ArrayList<>();
        List<PluginJar> released = new ArrayList<>();
        for (WatchedFile file : List.copyOf(files.values())) {
            Offer offer = file.hasBeenGoneFor(grace) ? null : file.offer(look, true, released);
            if (offer == null) {
                files.remove(file.path);
                file.forget(released);
            } else {
                offers.add(offer);
            }
        }
        deployer.offer(offers, notes.offer(), look);
        notes.sweep(offers);
        released.forEach(PluginJar::release);
    }

    @Override
    public Path folder() {
        return folder;
    }

    @Override
    public long nextLook() {
        return looks.incrementAndGet();
    }

    @Override
    public void awaitQuiet() {
        long due = lastPutAt + TimeUnit.MILLISECONDS.toNanos(POLL_MILLIS + CLOCK_MILLIS);
        while (due - System.nanoTime() > 0) {
            Waits.pause(due - System.nanoTime());
        }
    }

    @Override
    public synchronized void catchUp() {
        poll();
        long grace = TimeUnit.MILLISECONDS.toNanos(site.graceMillis());
        if (!vanished && watcher.isAlive() && (read(true) || notes.haveChanged())) {
            offer(grace);
        }
    }

    @Override
    public synchronized void apply(Edit edit) throws IOException {
        if (folder.toFile().list() == null || !Files.isExecutable(folder)) {
            throw new IOException("it has gone, or cannot be read");
        }
        if (!edit.put().isEmpty()) {
            awaitQuiet();
        }
        Journal journal = new Journal(folder);
        for (Offer put : edit.put()) {
            WatchedFile there = files.get(put.file());
            if (Files.exists(put.file(), LinkOption.NOFOLLOW_LINKS) && (there == null || !there.isAsOffered())) {
                throw new FileAlreadyExistsException(put.file().toString());
            }
            if (there == null || !there.holds(put.jar())) {
                journal.put(put.file(), out -> Files.copy(put.jar().copy(), out));
            }
        }
        edit.written().forEach(note -> journal.put(note.file(), out -> out.write(Notes.bytesOf(note))));
        edit.erased().forEach(note -> journal.delete(note.file()));
        edit.deleted().forEach(journal::delete);
        journal.commit();
        lastPutAt = edit.put().isEmpty() ? lastPutAt : System.nanoTime();

        List<PluginJar> released = new ArrayList<>();
        edit.put().forEach(put -> files.computeIfAbsent(put.file(), WatchedFile::new)
                .adopt(put, released));
        edit.deleted().stream().map(files::remove).filter(Objects::nonNull).forEach(file -> file.forget(released));
        List<Offer> offers = files.values().stream()
                .map(WatchedFile::lastOffer)
                .filter(Objects::nonNull)
                .toList();
        deployer.offer(offers, notes.offerAfter(edit), looks.get());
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
        Set<Path> plugins = new HashSet<>();
        Set<Path> beside = new HashSet<>();
        Map<Path, Integer> left = new HashMap<>();
        Arrays.sort(names);
        listed = names;
        notes.poll(folder, names);
        for (String name : names) {
            Path path = folder.resolve(name);
            if (name.startsWith(".") || name.endsWith(Note.VERDICT)) {
                continue;
            }
            String end = name.toLowerCase(Locale.ROOT);
            boolean directory = Files.isDirectory(path);
            if (end.endsWith(".jar") && !directory) {
                (PluginName.isAttachment(name, Arrays.asList(names)) ? beside : plugins).add(path);
            } else if (site.takesDirectories() && (directory || end.endsWith(".zip") || isDangling(path))) {
                plugins.add(path);
            } else if (directory || end.matches(".*\\.(zip|jar\\b.*|[wek]ar|class|tar|tgz|tar\\.gz)")) {
                left.put(path, passOver(path, directory));
            }
        }
        for (Path path : beside) {
            if (!attachments.contains(path)) {
                say(path + " is not used: " + ATTACHMENT + ".", false);
            }
        }
        attachments = beside;
        others = left;
        return plugins;
    }

    /** A link to a build's classes leads nowhere after a clean, and its plugin must stay. */
    private static boolean isDangling(Path path) {
        return !Files.exists(path) && Files.isSymbolicLink(path);
    }

    /** Says once why something is no plugin, and returns its new count of polls. */
    private int passOver(Path path, boolean directory) {
        String shape = directory ? "a directory" : PluginName.isZip(path) ? "a zip" : null;
        int polls = others.getOrDefault(path, shape != null || !watcher.isAlive() ? PASSING : 0);
        if (polls == PASSING) {
            say(
                    path
                            + (shape == null
                                    ? " is not used: only a file whose name ends in .jar is a plugin. Rename it, or move it away."
                                    : " is not used: it is " + shape
                                            + ". To load it as one plugin, set directories to true."),
                    shape != null);
        }
        return Math.min(polls, PASSING) + 1;
    }

    /** Whether it has read any file. */
    private boolean read(boolean patient) {
        boolean any = false;
        for (WatchedFile file : files.values()) {
            any |= file.hasNews();
            file.read(this, patient);
        }
        return any;
    }

    @Override
    public PluginJar read(Path file) throws Refusal {
        PluginJar read = PluginJar.read(file, scratch, site.applicationsClasses());
        // A renamed or touched file changes nothing.
        PluginJar twin = deployer.retainRunningTwinOf(read);
        if (twin == null) {
            return read;
        }
        read.release();
        return twin;
    }

    private void say(String message, boolean fault) {
        messages.say(Text.printable(message), fault);
    }

    /** For {@code check}: each jar's findings, with whether they are faults. It leaves the plugins in disorder. */
    public Map<Path, Map<String, Boolean>> review() {
        stopWatching();
        Map<Path, Map<String, Boolean>> findings = new HashMap<>(deployer.review());
        for (Path attachment : attachments) {
            findings.put(attachment, Map.of(ATTACHMENT, false));
        }
        return findings;
    }

    private void stopWatching() {
        closed.countDown();
        doorbell.close();
        Waits.join(watcher, PATIENCE * POLL_MILLIS);
    }

    /** Stops following. The plugins stay as they are. */
    @Override
    public void close() {
        stopWatching();
        deployer.close();
    }
}
