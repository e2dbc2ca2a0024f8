package dev.patchbay.consumer.deploy;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.ListIterator;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * What is on offer: the jars in the folder, less those that have a verdict against them, and as the open requests
 * would leave them. It is guarded by its deployer's lock.
 */
final class Ledger {
    private final Roster roster;
    private List<Offer> filed = List.of();
    private List<Note> onFile = List.of();

    /** The verdicts that could not be written, with the jars that were to be written back. */
    private final List<Edit> unwritten = new ArrayList<>();

    private final List<Request> requests = new ArrayList<>();

    Ledger(Roster roster) {
        this.roster = roster;
    }

    void file(List<Offer> offers, List<Note> notes) {
        filed = offers;
        onFile = notes;
        forget(note -> offers.stream().noneMatch(note::isAbout));
    }

    void remember(Edit edit) {
        edit.retain();
        unwritten.add(edit);
    }

    /** Drops what was only remembered, as far as its verdicts are void. */
    void forget(Predicate<Note> isVoid) {
        for (ListIterator<Edit> each = unwritten.listIterator(); each.hasNext(); ) {
            Edit edit = each.next();
            List<Note> left = edit.written().stream().filter(isVoid.negate()).toList();
            if (left.isEmpty()) {
                each.remove();
                edit.release();
            } else {
                each.set(new Edit(edit.put(), edit.deleted(), left, edit.erased()));
            }
        }
    }

    void add(Request request) {
        requests.add(request);
    }

    /** Those that are not over. */
    List<Request> requests() {
        requests.removeIf(Request::isOver);
        return requests;
    }

    /** The jars in the folder, whatever is said of them. */
    List<Offer> filed() {
        return filedAfter(unwritten);
    }

    private List<Offer> filedAfter(List<Edit> edits) {
        if (edits.isEmpty()) {
            return filed;
        }
        Map<Path, Offer> files = new TreeMap<>();
        filed.forEach(offer -> files.put(offer.file, offer));
        for (Edit edit : edits) {
            edit.deleted().forEach(files::remove);
            edit.put().forEach(offer -> files.put(offer.file, offer));
        }
        return List.copyOf(files.values());
    }

    List<Note> notes() {
        return notesAfter(unwritten);
    }

    private List<Note> notesAfter(List<Edit> edits) {
        List<Note> notes = new ArrayList<>(onFile);
        for (Edit edit : edits) {
            notes.removeAll(edit.erased());
            notes.addAll(edit.written());
        }
        return notes;
    }

    private List<Edit> edits() {
        List<Edit> edits = new ArrayList<>(unwritten);
        for (Request request : requests()) {
            edits.add(request.edit);
        }
        return edits;
    }

    List<Note> notesOn(Offer offer) {
        return notes().stream().filter(note -> note.isAbout(offer)).toList();
    }

    @Nullable
    Note verdictOn(Offer offer) {
        return verdictOn(offer, notes());
    }

    private static @Nullable Note verdictOn(Offer offer, List<Note> notes) {
        for (Note note : notes) {
            if (note.isVerdict() && note.isAbout(offer)) {
                return note;
            }
        }
        return null;
    }

    /**
     * What a plan is to see. A jar with a verdict is one that cannot be used, and holds back those that came with it.
     * But one that has been running is left out, so that its plugin goes back and no other does.
     *
     * @param beforeTrials whether to leave out the jars whose trial is to begin again
     */
    List<Offer> offers(boolean beforeTrials) {
        List<Edit> edits = edits();
        if (edits.isEmpty() && onFile.isEmpty()) {
            return filed;
        }
        List<Offer> all = new ArrayList<>(filedAfter(edits));
        List<Note> notes = notesAfter(edits);
        requests.forEach(request -> all.removeIf(offer -> request.hidden.contains(offer.file)));
        List<Offer> sound = all.stream()
                .filter(offer -> offer.isUsable() && verdictOn(offer, notes) == null)
                .toList();
        List<Offer> offers = new ArrayList<>();
        for (Offer offer : all) {
            Note verdict = verdictOn(offer, notes);
            if (verdict != null) {
                judged(offer, verdict, sound).ifPresent(offers::add);
            } else if (!beforeTrials
                    || notes.stream().noneMatch(mark -> mark.isAbout(offer) && hasItsControl(mark, sound))) {
                offers.add(offer);
            }
        }
        return offers;
    }

    private Optional<Offer> judged(Offer offer, Note verdict, List<Offer> sound) {
        boolean runs = roster.versions().contains(offer.version);
        String name = offer.version.name().name();
        if ((runs || verdict.by() == Note.By.PERSON)
                && sound.stream().anyMatch(other -> other.version.name().name().equals(name))) {
            return Optional.empty();
        }
        return Optional.of(runs ? offer : offer.faulty(verdict.advice(), offer.presence));
    }

    private static boolean hasItsControl(Note mark, List<Offer> sound) {
        return mark.earlier().stream()
                .allMatch(hash -> sound.stream().anyMatch(offer -> offer.hash().equals(hash)));
    }

    /** The jars that a verdict keeps from a plan altogether, and those that run in spite of one. */
    Map<Offer, Note> leftOutOf(DeploymentPlan plan) {
        Map<Offer, Note> leftOut = new LinkedHashMap<>();
        List<Note> notes = notes();
        for (Offer offer : notes.isEmpty() ? List.<Offer>of() : filed()) {
            Note verdict = verdictOn(offer, notes);
            if (verdict != null
                    && plan.offers().stream().noneMatch(seen -> seen.file.equals(offer.file) && !seen.isUsable())) {
                leftOut.put(offer, verdict);
            }
        }
        return leftOut;
    }

    /** Whether an update is a step forward, which may wait for a trial. A removal or a way back may not. */
    boolean isUpgrade(Update update) {
        Offer from = controlOf(update);
        return from != null
                && !update.isReload()
                && !update.to().isRemoval()
                && update.to().isPreferredTo(from)
                && verdictOn(from, notesAfter(edits())) == null
                && requests.stream()
                        .noneMatch(request -> request.kind == Request.Kind.ROLL_BACK && request.asksFor(update));
    }

    /** Whether a running jar was removed in order to go back, and a way back is left after some more verdicts. */
    boolean canStillGoBack(Offer running, Offer tried, List<Note> verdicts) {
        return isAWayBackFrom(running, tried)
                && filed().stream()
                        .anyMatch(offer -> offer.isUsable()
                                && isAWayBackFrom(running, offer)
                                && verdictOn(offer) == null
                                && verdictOn(offer, verdicts) == null);
    }

    private static boolean isAWayBackFrom(Offer running, Offer offer) {
        return offer.version.name().name().equals(running.version.name().name())
                && offer.arrival <= running.arrival
                && running.isPreferredTo(offer);
    }

    /** The running version that an update is held against. In a framework, that of a library stays beside it. */
    @Nullable
    Offer controlOf(Update update) {
        return update.from() != null
                ? update.from()
                : roster.newestCalled(update.name().name());
    }

    /** The share of the calls that an upgrade is to get: that of its unfinished trial, if there is none in the settings. */
    double shareOf(Update update, double setting) {
        return setting > 0
                ? setting
                : notesOn(update.to()).stream().mapToDouble(Note::percent).max().orElse(0);
    }

    boolean hasUnfinishedTrials() {
        return onFile.stream().anyMatch(note -> !note.isVerdict());
    }

    /** Whether a jar has a verdict that a restart would find. */
    boolean isTurnedDownOnFile(Offer offer) {
        return verdictOn(offer, onFile) != null;
    }

    /** The hash of the jar at a place in the folder; empty if none can be read there. */
    String hashAt(Path file) {
        return filed.stream()
                .filter(offer -> offer.file.equals(file) && offer.isUsable())
                .map(Offer::hash)
                .findFirst()
                .orElse("");
    }
}
