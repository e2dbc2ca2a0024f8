package dev.patchbay.pipeline;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.patchbay.pipeline.check.Processing.Outcome;
import dev.patchbay.pipeline.read.Item;
import dev.patchbay.pipeline.setup.FileNames;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.pipeline.store.Ledger;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.IdentityHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.zip.CRC32C;
import java.util.zip.CheckedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * How far each file of a run has been settled. A position is a count of items, and a fingerprint of the file and of the options
 * that decide what an item is. So any format can be resumed, zipped or not: it reads from the start, and the run passes over so
 * many.
 */
final class Resume {
    private static final String READER = "file";
    private static final List<String> LAYOUT =
            List.of("format", "at", "encoding", "delimiter", "header-line", "no-header", "quote", "escape");

    private final String meaning;
    private final IdentityHashMap<Source, Progress> files = new IdentityHashMap<>();

    private static final class Progress {
        final String part;
        final String fingerprint;

        @Nullable
        String stored;

        long settled;

        /** Read by the thread that checks, and by no other. */
        long toPass;

        /** Whether it was begun with another type field, rules or schema. That matters only if some of it is left. */
        boolean otherwise;

        /** Whether release 1.1 has counted it; and whether a record has been passed that it counted as several. */
        boolean countedEarlier;

        boolean miscounted;

        Progress(String part, String fingerprint) {
            this.part = part;
            this.fingerprint = fingerprint;
        }
    }

    /** The rules are the files of the schemas and of --rules. */
    Resume(List<Source> sources, Options options, List<Path> rules, Ledger ledger, Plugins plugins) {
        meaning = meaning(options, rules);
        if (options.dryRun) {
            throw new Stop("--resume records how far it has come, and --dry-run stores nothing. Give one of them.");
        }
        Map<String, String> positions = ledger.positions(READER)
                .orElseThrow(
                        () -> new Stop(
                                "--resume needs a target that keeps positions, and this one would store each record at least once, perhaps twice. Give --to an SQLite file or a PostgreSQL URL."));
        String layout = HexFormat.of()
                .toHexDigits(LAYOUT.stream()
                        .map(options.all::get)
                        .toList()
                        .toString()
                        .hashCode());
        Set<String> parts = new HashSet<>();
        for (Source source : sources) {
            Progress progress = progress(source, layout);
            if (!parts.add(progress.part)) {
                throw new Stop(source.name() + ": it is given twice, and --resume stores a file once. Give it once.");
            }
            progress.stored = positions.get(progress.part);
            if (progress.stored != null) {
                if (!progress.stored.matches("\\d{1,18}( \\S+){3,4}")) {
                    throw new Stop(
                            source.name() + ": its position in patchbay_positions has been edited to \""
                                    + progress.stored
                                    + "\". Put it back: it begins with the number of records that are settled, and has three or four more words.");
                }
                List<String> words = List.of(progress.stored.split(" "));
                demandUnchanged(source, progress, String.join(" ", words.subList(1, 4)));
                // Release 1.1 has stored no fifth word.
                progress.countedEarlier = words.size() == 4;
                progress.otherwise = words.size() == 5
                        && !words.get(4).equals(meaning)
                        && !words.get(4).equals("any");
                progress.settled = Long.parseLong(words.get(0));
                progress.toPass = progress.settled;
                plugins.note(source.name() + ": going on after the " + progress.settled + " records that are settled");
            }
            files.put(source, progress);
        }
    }

    /** A checksum of what decides where a record goes, and as what. White space at the ends of lines does not count. */
    private static String meaning(Options options, List<Path> rules) {
        List<String> texts = new ArrayList<>();
        for (Path file : rules) {
            try {
                texts.add(
                        Files.isRegularFile(file)
                                ? Files.readString(file, ISO_8859_1)
                                        .lines()
                                        .map(String::strip)
                                        .collect(Collectors.joining())
                                : "");
            } catch (IOException e) {
                throw new Stop(file.toString(), e);
            }
        }
        Collections.sort(texts);
        CRC32C checksum = new CRC32C();
        checksum.update((options.typeField + " " + texts).getBytes(UTF_8));
        return Long.toHexString(checksum.getValue());
    }

    private static Progress progress(Source source, String layout) {
        Path file = Path.of(source.name());
        if (source.name().equals("-") || !Files.isRegularFile(file)) {
            throw new Stop(
                    source.name() + ": --resume needs a file that can be read again, not a stream. Save it first.");
        }
        try (CheckedInputStream in = new CheckedInputStream(Files.newInputStream(file), new CRC32C())) {
            long size = in.transferTo(OutputStream.nullOutputStream());
            String real = file.toRealPath().toString();
            // The type counts, and not how it was given: by a flag, or by the name of a link.
            return new Progress(
                    real + (source.type().equals(FileNames.stem(real)) ? "" : " as " + source.type()),
                    size + " " + Long.toHexString(in.getChecksum().getValue()) + " " + layout);
        } catch (IOException e) {
            throw new Stop(source.name(), e);
        }
    }

    private static void demandUnchanged(Source source, Progress progress, String earlier) {
        if (earlier.equals(progress.fingerprint)) {
            return;
        }
        String[] then = earlier.split(" ", -1);
        String[] now = progress.fingerprint.split(" ", -1);
        if (then.length == now.length && then[0].equals(now[0]) && then[1].equals(now[1])) {
            throw new Stop(source.name() + ": it was begun with other flags out of --" + String.join(", --", LAYOUT)
                    + ". Give the same ones.");
        }
        throw new Stop(
                source.name() + ": it has changed since it was begun ("
                        + (then[0].equals(now[0])
                                ? "its size is the same, and its content is not"
                                : "it had " + then[0] + " bytes, and has " + now[0])
                        + "), so it cannot be resumed. Put it back; or to load it from its start, delete its row from the table patchbay_positions, and any rows of it that should not be there twice.");
    }

    /** Whether an item was settled by an earlier run. Ask once for each, in order. */
    boolean passesOver(Item item) {
        Progress progress = Objects.requireNonNull(files.get(item.source()));
        if (progress.toPass == 0 && progress.otherwise) {
            String stored = Objects.requireNonNull(progress.stored);
            throw new Stop(item.source().name()
                    + ": it was begun with another --type-field, --rules or --schema. Give the same ones. To store only the rest with these, set its position in patchbay_positions to '"
                    + stored.substring(0, stored.lastIndexOf(' '))
                    + " any'. To load all of it again, delete that row and the rows that it has given.");
        }
        progress.miscounted |= progress.countedEarlier && progress.toPass > 0 && isACellOfSeveralLines(item);
        if (progress.toPass == 0 && progress.miscounted) {
            throw new Stop(
                    item.source().name()
                            + ": it was begun by release 1.1, which counted each line of a cell with a faulty quote as a record, so going on would lose rows."
                            + " Finish it with that release; or delete its row from patchbay_positions and the rows that it has given, and load it again.");
        }
        return progress.toPass-- > 0;
    }

    private static boolean isACellOfSeveralLines(Item item) {
        return String.valueOf(item.fault()).matches(".*(inside its cell|quotes join|longer than the limit).*")
                && String.valueOf(item.raw()).lines().count() > 1;
    }

    /** The moves of a batch. A run that fails to commit them ends, so they are taken as made. */
    List<Store.Move> moves(List<Outcome> outcomes) {
        Set<Progress> moved = new LinkedHashSet<>();
        for (Outcome outcome : outcomes) {
            Progress progress = Objects.requireNonNull(files.get(outcome.item().source()));
            progress.settled++;
            moved.add(progress);
        }
        List<Store.Move> moves = new ArrayList<>();
        for (Progress progress : moved) {
            String to = progress.settled + " " + progress.fingerprint + " " + meaning;
            moves.add(new Store.Move(READER, progress.part, progress.stored, to));
            progress.stored = to;
        }
        return moves;
    }
}
