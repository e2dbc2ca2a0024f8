package dev.patchbay.consumer.folder;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.deploy.Offer;
import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Tree;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One jar, zip or directory in the folder: how it looked at the last poll, what was read from it, and what the deployer has been told. */
final class WatchedFile {
    /** How long a file that is not whole must stay unchanged before it counts as faulty, and not as being copied. */
    private static final long QUIET_NANOS = 500_000_000;

    /** Nothing tells whether a directory is whole, so it must always stay unchanged for this long. */
    private static final long DIRECTORY_QUIET_NANOS = 1_000_000_000;

    /** A directory is walked no sooner than after so many times what its last walk took. */
    private static final int REST = 20;

    private static final long RETRY_NANOS = 5_000_000_000L;

    final Path path;

    private List<?> stamp = List.of();
    private boolean directory;
    private long walkedAt;
    private long nextWalkAt;
    private long changedAt;
    private long readAt;
    private boolean stale;
    private boolean gone;
    private boolean news;
    private boolean coming;
    private long arrival;
    private @Nullable PluginJar jar;
    private @Nullable Refusal refusal;
    private @Nullable Offer offer;

    /** The jar of {@link #offer}, which must last until the deployer has another. */
    private @Nullable PluginJar offered;

    interface Reader {
        PluginJar read(Path file) throws Refusal;
    }

    WatchedFile(Path path) {
        this.path = path;
    }

    /** Follows links. The time of the last status change comes first, and shows a copy that keeps both size and date. */
    static List<?> stampOf(Path file) {
        try {
            if (file.getFileSystem().supportedFileAttributeViews().contains("unix")) {
                Map<String, Object> all = Files.readAttributes(file, "unix:ctime,lastModifiedTime,size,fileKey");
                return Arrays.asList(
                        all.get("ctime"), all.get("lastModifiedTime"), all.get("size"), all.get("fileKey"));
            }
            BasicFileAttributes basic = Files.readAttributes(file, BasicFileAttributes.class);
            return Arrays.asList(basic.creationTime(), basic.lastModifiedTime(), basic.size(), basic.fileKey());
        } catch (IOException e) {
            return List.of(e.toString());
        }
    }

    /** The time of its latest change, and a digest of all that it holds. */
    private List<?> stampOfTree() {
        walkedAt = System.nanoTime();
        try {
            FileTime latest = stampOf(path).get(0) instanceof FileTime time ? time : FileTime.fromMillis(0);
            long digest = 0;
            for (String name : Tree.list(path).keySet()) {
                List<?> file = stampOf(path.resolve(name));
                latest = file.get(0) instanceof FileTime time && time.compareTo(latest) > 0 ? time : latest;
                digest = (digest * 31 + name.hashCode()) * 1_000_003 + file.hashCode();
            }
            return List.of(latest, digest);
        } catch (IOException | Refusal e) {
            return List.of(e.toString());
        } finally {
            nextWalkAt = System.nanoTime() + REST * (System.nanoTime() - walkedAt);
        }
    }

    /** When it came into the folder, in milliseconds, as far as the file system tells. */
    long cameAt() {
        return stamp.get(0) instanceof FileTime time ? time.toMillis() : 0;
    }

    /** Whether it has changed since the last poll. */
    boolean poll() {
        boolean tree = Files.isDirectory(path);
        if (tree && directory && !gone && !news && System.nanoTime() - nextWalkAt < 0) {
            return false;
        }
        directory = tree;
        List<?> now = tree ? stampOfTree() : stampOf(path);
        if (!gone && now.equals(stamp)) {
            return false;
        }
        stamp = now;
        gone = false;
        stale = true;
        news = true;
        changedAt = System.nanoTime();
        return true;
    }

    /** Whether it was there at the last poll. */
    boolean vanish() {
        if (gone) {
            return false;
        }
        gone = true;
        stale = false;
        news = true;
        changedAt = System.nanoTime();
        return true;
    }

    boolean hasBeenGoneFor(long nanos) {
        return gone && System.nanoTime() - changedAt >= nanos;
    }

    /**
     * Reads it, if it has changed. So it does now and then after a full disk, which may pass while the jar stays as it is.
     *
     * @param patient whether to wait for a directory to stand still
     */
    void read(Reader reader, boolean patient) {
        if (patient && directory && walkedAt - changedAt < DIRECTORY_QUIET_NANOS) {
            return;
        }
        Refusal before = refusal;
        if (!stale
                && (gone
                        || before == null
                        || before.kind() != Refusal.Kind.PASSING
                        || System.nanoTime() - readAt < RETRY_NANOS)) {
            return;
        }
        if (jar != null) {
            jar.release();
        }
        jar = null;
        refusal = null;
        try {
            jar = reader.read(path);
        } catch (Refusal e) {
            refusal = e;
        }
        news |= refusal == null || refusal.kind() != Refusal.Kind.PASSING;
        stale = false;
        readAt = System.nanoTime();
    }

    /** Whether it may be half copied. */
    boolean isUnsettled() {
        return stale || (!gone && jar == null && System.nanoTime() - changedAt < QUIET_NANOS);
    }

    boolean hasNews() {
        return news;
    }

    /**
     * What the deployer should know of it now; null if it came and went unseen.
     *
     * @param patient whether a file that is not whole may still be so soon
     * @param released takes a jar that must be released once the deployer has the new offers
     */
    @Nullable
    Offer offer(long look, boolean patient, List<PluginJar> released) {
        if (!news || gone) {
            offer = news && offer != null ? offer.going() : offer;
            news = false;
            return offer;
        }
        if (offered != null) {
            released.add(offered);
        }
        // A file that is slow to be copied still came with those beside which it first showed.
        arrival = coming ? arrival : look;
        coming = patient && isUnsettled();
        news = coming;
        offered = news || jar == null ? null : jar.retain();
        if (offered != null) {
            offer = Offer.of(path, arrival, offered);
        } else {
            offer = news ? Offer.coming(path, arrival) : Offer.of(path, arrival, requireNonNull(refusal));
        }
        return offer;
    }

    /** What the deployer was last told of it. */
    @Nullable
    Offer lastOffer() {
        return offer;
    }

    /** Whether the file is still what the deployer was last told. */
    boolean isAsOffered() {
        return !gone && !news && (directory || stampOf(path).equals(stamp));
    }

    /** Whether a look would neither find it changed nor read it again. */
    boolean isAtRest() {
        return !directory
                && !stale
                && (refusal == null || refusal.kind() != Refusal.Kind.PASSING)
                && !PluginName.isZip(path)
                && isAsOffered();
    }

    boolean holds(PluginJar other) {
        return offered == other && isAsOffered();
    }

    /** Takes a jar that has just been put there, or was there already, as if it had been read. */
    void adopt(Offer put, List<PluginJar> released) {
        forget(released);
        poll();
        jar = put.jar().retain();
        offered = put.jar().retain();
        offer = put;
        refusal = null;
        stale = false;
        news = false;
        coming = false;
    }

    void forget(List<PluginJar> released) {
        for (PluginJar held : new PluginJar[] {jar, offered}) {
            if (held != null) {
                released.add(held);
            }
        }
    }
}
