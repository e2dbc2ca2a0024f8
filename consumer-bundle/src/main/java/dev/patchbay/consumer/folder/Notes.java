package dev.patchbay.consumer.folder;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.patchbay.consumer.deploy.Edit;
import dev.patchbay.consumer.deploy.Note;
import dev.patchbay.consumer.deploy.Note.By;
import dev.patchbay.consumer.deploy.Offer;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.io.InputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads and writes the verdicts in a folder, and the marks of its trials. docs/judging.md gives the format. */
final class Notes {
    private static final int MOST_BYTES = 16_384;
    private static final int LONGEST_REASON = 2000;
    private static final Pattern LINE = Pattern.compile("^(\\w+):[ \\t]*(.*)$", Pattern.MULTILINE);

    private Map<Path, Read> known = new TreeMap<>();
    private Map<Path, Read> offered = new TreeMap<>();

    private record Read(List<?> stamp, Note note) {}

    private static boolean isOne(String name) {
        return name.startsWith(".")
                ? name.endsWith(Note.MARK) && name.length() > Note.MARK.length() + 1
                : name.endsWith(Note.VERDICT);
    }

    /** Takes the names of a folder's files. */
    void poll(Path folder, String[] names) {
        Map<Path, Read> now = new TreeMap<>();
        for (String name : names) {
            if (isOne(name)) {
                Path file = folder.resolve(name);
                Read read = readIfThere(file, known.get(file));
                if (read != null) {
                    now.put(file, read);
                }
            }
        }
        known = now;
    }

    private static @Nullable Read readIfThere(Path file, @Nullable Read before) {
        List<?> stamp = WatchedFile.stampOf(file);
        Read read = before != null && before.stamp.equals(stamp) ? before : new Read(stamp, read(file));
        // One that has just been deleted must not pass for an empty one.
        return Files.exists(file, LinkOption.NOFOLLOW_LINKS) ? read : null;
    }

    /** Whether a note is new, has changed or has gone since the last {@link #offer}. */
    boolean haveChanged() {
        return !known.equals(offered);
    }

    /** Those of the last poll, for the deployer. */
    List<Note> offer() {
        offered = new TreeMap<>(known);
        return notesOf(offered);
    }

    /**
     * Those of the last offer, with an edit that has just been made. Any other change waits for the next look, which has the jars
     * that changed with it: a verdict that has gone with its jar must not seem to have been lifted.
     */
    List<Note> offerAfter(Edit edit) {
        for (Note note : edit.erased()) {
            known.remove(note.file());
            offered.remove(note.file());
        }
        for (Note note : edit.written()) {
            Read read = requireNonNullElse(readIfThere(note.file(), null), new Read(List.of(), note));
            known.put(note.file(), read);
            offered.put(note.file(), read);
        }
        return notesOf(offered);
    }

    private static List<Note> notesOf(Map<Path, Read> files) {
        List<Note> all = new ArrayList<>();
        for (Read read : files.values()) {
            all.add(read.note);
        }
        return all;
    }

    /** Whatever a verdict's file holds, and even if it cannot be read, it is a verdict. */
    private static Note read(Path file) {
        Map<String, String> fields = new HashMap<>();
        try (InputStream in = Files.isRegularFile(file) ? Files.newInputStream(file) : InputStream.nullInputStream()) {
            Matcher line = LINE.matcher(new String(in.readNBytes(MOST_BYTES), UTF_8).replace("\uFEFF", ""));
            while (line.find()) {
                fields.putIfAbsent(line.group(1), line.group(2).strip());
            }
        } catch (IOException e) {
            fields.put("reason", "its verdict cannot be read (" + Text.cause(e) + ")");
        }
        String name = String.valueOf(file.getFileName());
        String hash = fields.getOrDefault("sha256", "").toLowerCase(Locale.ROOT);
        hash = hash.matches("\\p{XDigit}{64}") ? hash : null;
        if (name.startsWith(".")) {
            return new Note(
                    file.resolveSibling(name.substring(1, name.length() - Note.MARK.length())),
                    hash,
                    By.UNFINISHED,
                    "",
                    List.of(fields.getOrDefault("earlier", "").split(" ")),
                    fields.getOrDefault("percent", "").matches("\\d{1,2}(\\.\\d+)?|100(\\.0)?")
                            ? Double.parseDouble(fields.getOrDefault("percent", ""))
                            : 0);
        }
        By by =
                switch (fields.getOrDefault("by", "")) {
                    case "probe" -> By.PROBE;
                    case "trial" -> By.TRIAL;
                    default -> By.PERSON;
                };
        String reason = Text.printable(fields.getOrDefault("reason", ""));
        return new Note(
                file.resolveSibling(name.substring(0, name.length() - Note.VERDICT.length())),
                hash,
                by,
                reason.isEmpty() ? "it has been turned down" : reason,
                List.of(),
                0);
    }

    static byte[] bytesOf(Note note) {
        String reason = note.reason();
        String rest = note.isVerdict()
                ? "by: " + note.by().name().toLowerCase(Locale.ROOT) + "\ntime: "
                        + Instant.now().truncatedTo(ChronoUnit.SECONDS) + "\nreason: "
                        + (reason.length() > LONGEST_REASON ? reason.substring(0, LONGEST_REASON) + "..." : reason)
                : "percent: " + BigDecimal.valueOf(note.percent()).toPlainString() + "\nearlier: "
                        + String.join(" ", note.earlier());
        return ("format: 1\nsha256: " + note.hash() + "\n" + rest + "\n").getBytes(UTF_8);
    }

    /** Deletes the verdicts whose jars now have other bytes, and the marks whose jars have gone. */
    void sweep(List<Offer> offers) {
        for (Note note : notesOf(offered)) {
            Offer there = offers.stream()
                    .filter(offer -> offer.file().equals(note.jar()))
                    .findFirst()
                    .orElse(null);
            boolean outdated = there == null ? !note.isVerdict() : there.isUsable();
            if (outdated && offers.stream().noneMatch(note::isAbout)) {
                try {
                    Files.deleteIfExists(note.file());
                } catch (IOException readOnly) {
                    // It is about no jar here, and does no harm.
                }
            }
        }
    }
}
