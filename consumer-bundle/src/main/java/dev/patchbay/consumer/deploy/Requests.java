package dev.patchbay.consumer.deploy;

import dev.patchbay.consumer.deploy.Request.Kind;
import dev.patchbay.consumer.lifecycle.Engine;
import dev.patchbay.consumer.lifecycle.PluginStatus;
import dev.patchbay.consumer.provider.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Works out what a deploy, a rollback or a removal must do to the folder. Use it under the deployer's lock. */
final class Requests {
    private final Engine engine;
    private final Deployer deployer;
    private final long look;

    Requests(Engine engine, Deployer deployer, long look) {
        this.engine = engine;
        this.deployer = deployer;
        this.look = look;
    }

    /** @param given each with the path that the caller has named */
    Request deploy(List<Offer> given) {
        Inventory inventory = new Inventory(engine, deployer, given);
        Map<String, Offer> plugins = new HashMap<>();
        Map<Offer, String> subjects = new HashMap<>();
        Edit edit = Edit.NONE;
        for (Offer jar : given) {
            String key = inventory.keyOf(jar);
            Offer other = plugins.put(key, jar);
            if (other != null) {
                throw new IllegalArgumentException(Text.printable(jar.file + " is not deployed: it and " + other.file
                        + " are both versions of " + jar.version.name().name() + ". Deploy one of them."));
            }
            List<Offer> files = inventory.filesOf(Set.of(key));
            // A trial that begins again after a restart needs the earlier file.
            Edit aimed = aim(
                    jar,
                    files,
                    edit.put(),
                    path -> engine.settings().trials().percent() == 0
                            && files.stream().anyMatch(file -> file.file.equals(path) && !Files.isDirectory(path)),
                    null,
                    jar.version.name() + " was deployed in its place");
            subjects.put(aimed.put().get(0), jar.file + " is not deployed");
            edit = edit.plus(aimed);
        }
        Request request = new Request(Kind.DEPLOY, Text.join(" with ", given) + " is not deployed", edit);
        request.subjects.putAll(subjects);
        edit.put().forEach(put -> request.overwritten.put(put.file, deployer.ledger.hashAt(put.file)));
        given.forEach(jar -> request.names.add(jar.version.name().name()));
        return request;
    }

    Request rollBack(String name) {
        Inventory inventory = new Inventory(engine, deployer, List.of());
        Set<String> keys = keysOf(name, inventory);
        Offer running = keys.stream()
                .map(deployer.roster::offerOf)
                .filter(Objects::nonNull)
                .reduce((a, b) -> a.isPreferredTo(b) ? a : b)
                .orElse(null);
        if (running == null) {
            throw new IllegalStateException(
                    name + " is not rolled back: no version of it runs. Deploy the one that you want.");
        }
        String key = inventory.keyOf(running);
        List<Offer> files = inventory.filesOf(keys);
        Offer onTrial = files.stream()
                .filter(file -> inventory.isInMidTrial(file, running))
                .findFirst()
                .orElse(null);
        Offer target = onTrial != null ? running : versionBefore(key, running, files);
        if (target == null) {
            throw new IllegalStateException(
                    name + " is not rolled back: no version before "
                            + running.version.name().version()
                            + " has run here or lies in the folder, or else it is turned down. Deploy the one that you want, or remove the plugin.");
        }
        Edit edit = aim(
                target,
                files,
                List.of(),
                any -> false,
                onTrial != null ? onTrial : running,
                "it was rolled back to " + target.version.name().version());
        Request request = new Request(
                Kind.ROLL_BACK,
                name + " is not rolled back to " + target.version.name().version(),
                edit);
        request.names.add(running.version.name().name());
        request.leaves = onTrial != null ? onTrial : running;
        if (onTrial == null
                && files.contains(target)
                && !inventory.keyOf(target).equals(key)) {
            // In a framework, the versions of a library stay side by side.
            request.removed.add(key);
        }
        // A bad jar in the running one's file otherwise keeps that version running.
        files.stream()
                .filter(file -> file.jar == null && file.file.equals(running.file) && onTrial == null)
                .forEach(file -> request.hidden.add(file.file));
        return request;
    }

    /** The one that ran before; after a restart or a rollback, the next older one in the folder that has nothing against it. */
    private @Nullable Offer versionBefore(String key, Offer running, List<Offer> files) {
        Offer previous = deployer.roster.previousOf(key);
        if (previous != null && (previous.isPreferredTo(running) || deployer.ledger.verdictOn(previous) == null)) {
            return previous;
        }
        return files.stream()
                .filter(file -> file.isUsable()
                        && running.isPreferredTo(file)
                        && !file.jar().hasSameBytesAs(running.jar())
                        && deployer.ledger.notesOn(file).isEmpty())
                .findFirst()
                .orElse(null);
    }

    /**
     * The edit after which a jar is its plugin's choice, now and at the next start.
     *
     * @param others what the same request puts there already
     * @param leaving a version to turn down even if it is the older
     */
    private Edit aim(
            Offer jar,
            List<Offer> files,
            List<Offer> others,
            Predicate<Path> mayReplace,
            @Nullable Offer leaving,
            String reason) {
        Offer twin = deployer.clerk().twinOf(jar.jar());
        Path place = twin != null ? twin.file : deployer.clerk().placeFor(jar.jar(), jar.file, mayReplace, others);
        if (place == null) {
            throw new IllegalArgumentException(
                    Text.printable(
                            jar.file
                                    + " cannot be put into the folder under a name that keeps its version: rename it like tax-1.0.jar."));
        }
        Offer target = Offer.of(place, look, twin != null ? twin.jar() : jar.jar());
        List<Note> verdicts = new ArrayList<>();
        for (Offer file : files) {
            // A file that is not written anew keeps its age, by which the next start will go.
            boolean inTheWay = file.isPreferredTo(twin != null ? twin : target)
                    || (leaving != null && file.version == leaving.version);
            if (inTheWay
                    && file.isUsable()
                    && !file.file.equals(place)
                    && !file.jar().hasSameBytesAs(target.jar())
                    && !deployer.ledger.isTurnedDownOnFile(file)) {
                verdicts.add(Note.against(file, Note.By.PERSON, reason));
            }
        }
        // Its file may be being written anew, with the same bytes.
        if (leaving != null && files.stream().anyMatch(file -> file.file.equals(leaving.file) && !file.isUsable())) {
            verdicts.add(Note.against(leaving, Note.By.PERSON, reason));
        }
        List<Note> erased = deployer.ledger.notes().stream()
                .filter(note -> note.isVerdict()
                        ? note.isAbout(target) || note.jar().equals(place)
                        : verdicts.stream().anyMatch(verdict -> verdict.jar().equals(note.jar())))
                .toList();
        return new Edit(List.of(target), List.of(), verdicts, erased);
    }

    Request remove(String name) {
        Inventory inventory = new Inventory(engine, deployer, List.of());
        Set<String> keys = keysOf(name, inventory);
        List<Offer> files = inventory.filesOf(keys);
        String user = Predecessors.whoNeeds(
                engine,
                keys.stream()
                        .map(deployer.roster::installed)
                        .filter(Objects::nonNull)
                        .toList(),
                deployer.roster.jarsBesides(keys));
        if (user != null) {
            throw new IllegalStateException(Text.printable(
                    name + " is not removed: it has " + user + ": remove that plugin first. Nothing has changed."));
        }
        List<Path> paths = files.stream().map(Offer::file).toList();
        List<Note> notes = deployer.ledger.notes().stream()
                .filter(note -> paths.contains(note.jar()) || files.stream().anyMatch(note::isAbout))
                .toList();
        Request request =
                new Request(Kind.REMOVE, name + " is not removed", new Edit(List.of(), paths, List.of(), notes));
        request.removed.addAll(keys);
        request.names.add(name);
        files.forEach(file -> request.names.add(file.version.name().name()));
        return request;
    }

    private static SortedSet<String> keysOf(String name, Inventory inventory) {
        SortedSet<String> keys = inventory.keysOf(name);
        if (keys.isEmpty()) {
            List<String> known =
                    inventory.list().stream().map(PluginStatus::name).distinct().toList();
            throw new IllegalArgumentException(
                    "No plugin is called " + Text.quote(name) + "." + Text.suggestion(name, known)
                            + (known.isEmpty() ? " The folder has none." : " The folder has " + Text.few(known) + "."));
        }
        return keys;
    }
}
