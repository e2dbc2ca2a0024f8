package dev.patchbay.consumer.deploy;

import static java.util.Objects.requireNonNull;

import dev.patchbay.consumer.plugin.PluginJar;
import dev.patchbay.consumer.provider.Text;
import java.io.IOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Writes to the folder what a deployment or a request has come to. It must not write under the deployer's lock. */
final class Clerk {
    private final Deployer deployer;
    private final Ledger ledger;
    private final @Nullable Shelf shelf;

    Clerk(Deployer deployer, Ledger ledger, @Nullable Shelf shelf) {
        this.deployer = deployer;
        this.ledger = ledger;
        this.shelf = shelf;
    }

    /** The share of the calls that a deployment is to get on trial; 0 if it has no upgrade, or trials are off. */
    double shareOf(Deployment proved, double setting) {
        synchronized (deployer) {
            return proved.updates.stream()
                    .filter(ledger::isUpgrade)
                    .mapToDouble(update -> ledger.shareOf(update, setting))
                    .max()
                    .orElse(0);
        }
    }

    /**
     * Makes the edits that wait for a proved deployment. False if it must be given up.
     *
     * @param share that of its trial, or 0
     * @param atOnce whether running versions have been stopped for it
     */
    boolean commit(Deployment proved, double share, boolean atOnce) {
        List<Request> due = new ArrayList<>();
        Edit marks;
        synchronized (deployer) {
            if ((proved.isCancelled() && !atOnce)
                    || proved.requests.stream().anyMatch(request -> request.failure() != null)) {
                return false;
            }
            for (Request request : proved.requests) {
                if (!request.committing) {
                    request.committing = true;
                    due.add(request);
                }
            }
            proved.bound = !due.isEmpty();
            marks = share > 0 ? marksOf(proved, share) : Edit.NONE;
        }
        return write(due, marks);
    }

    private Edit marksOf(Deployment onTrial, double share) {
        List<String> earlier = onTrial.updates.stream()
                .filter(update -> !update.isReload())
                .map(ledger::controlOf)
                .filter(Objects::nonNull)
                .map(Offer::hash)
                .distinct()
                .toList();
        List<Note> marks = onTrial.newVersions().stream()
                .map(update -> new Note(update.to().file, update.to().hash(), Note.By.UNFINISHED, "", earlier, share))
                .toList();
        return new Edit(List.of(), List.of(), marks, List.of());
    }

    /** False if that has failed the requests. Verdicts hold without their files, until the process ends. */
    boolean write(List<Request> due, Edit more) {
        Edit edit = Edit.NONE;
        for (Request request : due) {
            edit = edit.plus(request.edit);
        }
        edit = edit.plus(more);
        if (shelf == null || edit.isEmpty()) {
            return true;
        }
        String fault = null;
        boolean overtaken = false;
        try {
            shelf.apply(edit);
        } catch (FileAlreadyExistsException e) {
            overtaken = true;
            fault = "somebody else has just written " + e.getFile();
        } catch (IOException e) {
            fault = shelf.folder() + " cannot be written (" + Text.cause(e) + ")";
        }
        synchronized (deployer) {
            boolean lasting = !overtaken;
            if (fault != null && due.stream().anyMatch(request -> !lasting || request.kind != Request.Kind.ROLL_BACK)) {
                for (Request request : due) {
                    request.end(request.because(fault
                            + (overtaken ? ": try again" : ": give this process the right to write there, and room")));
                }
                deployer.look();
                return false;
            }
            ledger.forget(edit.erased()::contains);
            if (fault != null) {
                remember(edit, fault);
            }
        }
        return true;
    }

    private void remember(Edit edit, String fault) {
        List<Note> verdicts = edit.written().stream().filter(Note::isVerdict).toList();
        for (Note note : edit.written()) {
            deployer.reports.warn(fault + ", so " + (note.isVerdict() ? "the verdict on " : "the trial of ")
                    + note.jar().getFileName()
                    + " will not last: a restart runs that jar, unless you take it out first.");
        }
        if (!verdicts.isEmpty()) {
            ledger.remember(new Edit(edit.put(), List.of(), verdicts, List.of()));
            deployer.look();
        }
    }

    /** Gives a verdict on some of a deployment's jars, and writes back what it was to replace. False if none is in a folder. */
    boolean turnDown(Deployment failed, List<Update> guilty, Note.By by, String reason) {
        List<Offer> back = new ArrayList<>();
        List<Note> verdicts = new ArrayList<>();
        List<Note> marks = new ArrayList<>();
        Edit edit;
        synchronized (deployer) {
            for (Offer offer : shelf == null ? List.<Offer>of() : ledger.filed()) {
                if (offer.isUsable() && guilty.stream().anyMatch(update -> update.to().version == offer.version)) {
                    verdicts.add(Note.against(offer, by, reason));
                    ledger.notesOn(offer).stream()
                            .filter(note -> !note.isVerdict())
                            .forEach(marks::add);
                }
            }
            if (verdicts.isEmpty() || deployer.isClosed()) {
                return false;
            }
            for (Update update : failed.updates) {
                Offer from = update.from();
                Path place = from == null
                                || update.isReload()
                                || twinOf(from.jar()) != null
                                || ledger.canStillGoBack(from, update.to(), verdicts)
                        ? null
                        : placeFor(from.jar(), from.file, any -> false, back);
                if (place != null) {
                    back.add(Offer.of(place, requireNonNull(from).arrival, from.jar()));
                }
            }
            edit = new Edit(back, List.of(), verdicts, marks);
            edit.retain();
        }
        try {
            return write(List.of(), edit);
        } finally {
            edit.release();
        }
    }

    /** Erases the marks of the versions that now run. */
    void endTrialsOf(Deployment switched) {
        List<Note> marks = new ArrayList<>();
        synchronized (deployer) {
            for (Offer offer : ledger.notes().isEmpty() ? List.<Offer>of() : ledger.filed()) {
                if (switched.newVersions().stream().anyMatch(update -> update.to().version == offer.version)) {
                    ledger.notesOn(offer).stream()
                            .filter(note -> !note.isVerdict())
                            .forEach(marks::add);
                }
            }
        }
        write(List.of(), new Edit(List.of(), List.of(), List.of(), marks));
    }

    /** The file that has a jar's bytes, if one does. Call it with the lock. */
    @Nullable
    Offer twinOf(PluginJar jar) {
        return ledger.filed().stream()
                .filter(offer ->
                        offer.isUsable() && (offer.jar == jar || offer.jar().hasSameBytesAs(jar)))
                .min(Comparator.comparing(offer -> offer.jar != jar))
                .orElse(null);
    }

    /** Where a jar can be put. Call it with the lock. */
    @Nullable
    Path placeFor(PluginJar jar, Path own, Predicate<Path> mayReplace, List<Offer> besides) {
        Set<Path> taken = new HashSet<>();
        besides.forEach(offer -> taken.add(offer.file));
        ledger.filed().stream()
                .filter(offer -> offer.presence != Offer.Presence.GOING)
                .forEach(offer -> taken.add(offer.file));
        ledger.requests().forEach(request -> request.edit.put().forEach(offer -> taken.add(offer.file)));
        ledger.notes().stream().filter(note -> note.hash() == null).forEach(note -> taken.add(note.jar()));
        return FileNames.of(
                jar,
                own,
                requireNonNull(shelf).folder(),
                mayReplace,
                path -> !taken.contains(path) && !Files.exists(path, LinkOption.NOFOLLOW_LINKS));
    }
}
