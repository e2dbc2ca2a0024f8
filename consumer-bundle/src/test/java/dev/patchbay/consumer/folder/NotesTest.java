package dev.patchbay.consumer.folder;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.consumer.deploy.Edit;
import dev.patchbay.consumer.deploy.Note;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class NotesTest {
    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void anEditLiftsNoVerdictThatMayHaveGoneWithItsJar(boolean polledMeanwhile, @TempDir Path folder)
            throws IOException {
        Path verdict = Files.createFile(folder.resolve("a.jar.verdict"));
        Path mark = Files.createFile(folder.resolve(".b.jar.trial"));
        Notes notes = new Notes();
        notes.poll(folder, folder.toFile().list());
        List<Note> both = notes.offer();
        assertEquals(List.of(mark, verdict), both.stream().map(Note::file).toList());
        assertFalse(notes.haveChanged());

        Files.delete(verdict);
        if (polledMeanwhile) {
            notes.poll(folder, folder.toFile().list());
        }
        Files.delete(mark);
        assertEquals(
                both.subList(1, 2), notes.offerAfter(new Edit(List.of(), List.of(), List.of(), both.subList(0, 1))));

        notes.poll(folder, folder.toFile().list());
        assertTrue(notes.haveChanged());
        assertEquals(List.of(), notes.offer());
    }
}
