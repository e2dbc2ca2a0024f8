package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.provider.Text;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A small file beside a jar: a verdict against it, or the mark of a trial that is not over.
 *
 * @param hash null if it is about whatever has that name, as one that a person has written may be
 * @param earlier for a trial, the hashes of the versions that it is held against
 * @param percent for a trial, its share of the calls
 */
public record Note(Path jar, @Nullable String hash, By by, String reason, List<String> earlier, double percent) {
    public static final String VERDICT = ".verdict";
    public static final String MARK = ".trial";

    /** Who has written it. */
    public enum By {
        PERSON,
        PROBE,
        TRIAL,
        UNFINISHED
    }

    static Note against(Offer offer, By by, String reason) {
        return new Note(offer.file, offer.hash(), by, Text.printable(reason).replaceFirst("\\.$", ""), List.of(), 0);
    }

    public Path file() {
        return jar.resolveSibling(isVerdict() ? jar.getFileName() + VERDICT : "." + jar.getFileName() + MARK);
    }

    public boolean isVerdict() {
        return by != By.UNFINISHED;
    }

    /** It follows its jar to another name, unless that makes it another version. */
    public boolean isAbout(Offer offer) {
        if (hash == null || offer.jar == null) {
            return hash == null && jar.equals(offer.file);
        }
        return (jar.equals(offer.file) || offer.jar.identity().isNamedAlikeAt(jar, offer.file))
                && hash.equals(offer.hash());
    }

    /** Why its jar is not used. */
    String advice() {
        return reason + ". To try it again, deploy it, or delete " + file().getFileName();
    }
}
