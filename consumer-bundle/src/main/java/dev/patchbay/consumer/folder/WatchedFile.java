package dev.patchbay.consumer.folder;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.plugin.PluginName;
import dev.patchbay.consumer.plugin.Refusal;
import dev.patchbay.consumer.plugin.Scratch;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One jar in the folder, as it was last read. */
final class WatchedFile {
    /** How long a file that is not whole must stay unchanged before it counts as faulty, and not as being copied. */
    private static final long QUIET_NANOS = 500_000_000;

    private static final long RETRY_NANOS = 5_000_000_000L;

    /** Newer versions first; of equal ones, the file that changed last. */
    static final Comparator<WatchedFile> BEST_FIRST = (a, b) -> {
        int order = b.name().compareVersionTo(a.name());
        order = order != 0 ? order : Long.compare(b.changedInScan, a.changedInScan);
        return order != 0 ? order : a.path.compareTo(b.path);
    };

    final Path path;
    private Object stamp = "";
    private long changedAt;
    private long changedInScan;
    private @Nullable PluginJar jar;
    private @Nullable Refusal refusal;
    private String told = "";

    WatchedFile(Path path) {
        this.path = path;
    }

    /** Reads it again if it has changed, and says whether it has. */
    boolean refresh(Scratch scratch, long scan) {
        Object now = stampOf(path);
        // A disk that was full, or too many open files, may pass while the jar stays as it is.
        boolean unreadable = refusal != null && refusal.reason().startsWith(PluginJar.UNREADABLE);
        if (now.equals(stamp) && !(unreadable && System.nanoTime() - changedAt > RETRY_NANOS)) {
            return false;
        }
        forget();
        stamp = now;
        changedAt = System.nanoTime();
        changedInScan = scan;
        try {
            jar = PluginJar.read(path, scratch);
            told = "";
        } catch (Refusal e) {
            refusal = e;
        }
        return true;
    }

    /** Follows links. The time of the last status change shows a copy that keeps both size and date. */
    private static Object stampOf(Path path) {
        try {
            BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
            boolean unix = path.getFileSystem().supportedFileAttributeViews().contains("unix");
            return Arrays.asList(
                    file.size(),
                    file.lastModifiedTime(),
                    file.fileKey(),
                    unix ? Files.getAttribute(path, "unix:ctime") : null);
        } catch (IOException e) {
            return e.toString();
        }
    }

    void forget() {
        if (jar != null) {
            jar.release();
        }
        jar = null;
        refusal = null;
    }

    /** Null if it could not be read. */
    @Nullable
    PluginJar jar() {
        return jar;
    }

    PluginName name() {
        return jar != null ? jar.name() : PluginName.ofFile(path);
    }

    /** The jar as if it were one provider of all that it declares, for explanations. */
    Description describe() {
        return new Description(
                String.valueOf(path.getFileName()),
                jar == null ? List.of() : List.copyOf(jar.services()),
                Map.of(),
                new Origin(name().name(), name().version(), Origin.NO_ID),
                false);
    }

    @Nullable
    Refusal refusal() {
        return refusal;
    }

    void refuse(Refusal why) {
        String advice = jar == null ? why.reason() : jar.advise(why.reason());
        refusal = advice.equals(why.reason()) ? why : new Refusal(advice);
    }

    /** Another jar has come, which may be what this one lacked. */
    void allowAnotherTry() {
        if (jar != null && refusal != null && !refusal.isInActivation()) {
            refusal = null;
        }
    }

    boolean changedIn(long scan) {
        return changedInScan == scan;
    }

    boolean mayBeHalfCopied() {
        return jar == null && System.nanoTime() - changedAt < QUIET_NANOS;
    }

    boolean isNews(String message) {
        boolean news = !message.equals(told);
        told = message;
        return news;
    }
}
