package dev.patchbay.consumer.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.TreeSet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A deployment of two jars that replaces one and deletes another, cut short after each of its moves. */
class JournalTest {
    private static final List<String> MOVES = List.of(
            "W W.commit",
            "a.jar W.commit/old/a.jar",
            "W.commit/put/a.jar a.jar",
            "W.commit/put/b.jar b.jar",
            "c.jar W.commit/old/c.jar",
            "W.commit W.commit.trash");

    @TempDir
    Path folder;

    private Path at(String name) {
        return folder.resolve(name.replace("W", ".patchbay-1f"));
    }

    private String contents() throws IOException {
        StringJoiner all = new StringJoiner(", ");
        for (String name : new TreeSet<>(List.of(folder.toFile().list()))) {
            all.add(name + " " + Files.readString(at(name)));
        }
        return all.toString();
    }

    @BeforeEach
    void writeTheOldSet() throws IOException {
        Files.writeString(at("a.jar"), "old");
        Files.writeString(at("c.jar"), "old");
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 2, 3, 4, 5, 6})
    void theNextStartFindsTheOldSetOrTheNew(int made) throws IOException {
        Files.createDirectories(at("W/old"));
        for (String name : List.of("put/a.jar", "put/b.jar", "delete/c.jar")) {
            Files.createDirectories(at("W/" + name).getParent());
            Files.writeString(at("W/" + name), "new");
        }
        for (String move : MOVES.subList(0, made)) {
            Files.move(at(move.substring(0, move.indexOf(' '))), at(move.substring(move.indexOf(' ') + 1)));
        }
        Journal.recover(folder);
        assertEquals(made == 0 ? "a.jar old, c.jar old" : "a.jar new, b.jar new", contents());
    }

    @Test
    void aFullDiskLeavesTheOldSet() throws IOException {
        Journal journal = new Journal(folder);
        journal.put(at("a.jar"), out -> out.write('n'));
        journal.put(at("b.jar"), out -> {
            throw new IOException("No space left on device");
        });
        journal.delete(at("c.jar"));
        assertThrows(IOException.class, journal::commit);
        assertEquals("a.jar old, c.jar old", contents());
    }
}
