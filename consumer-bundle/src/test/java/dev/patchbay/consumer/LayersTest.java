package dev.patchbay.consumer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.consumer.classpath.Preloader;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** The rooms of docs/architecture.md, held against the class files. */
class LayersTest {
    /** From the bottom up. Each may use those before it. */
    private static final List<String> CORE = List.of("provider", "choice", "history", "lifecycle", "call", "inspect");

    private static final List<String> SOURCES = List.of("classpath", "framework");

    private static Set<String> uses(String room, String pattern) throws IOException {
        File[] classes = new File("target/classes/dev/patchbay/consumer", room).listFiles();
        assertNotEquals(0, classes.length);
        Set<String> found = new TreeSet<>();
        for (File file : classes) {
            Pattern.compile(pattern)
                    .matcher(Files.readString(file.toPath(), ISO_8859_1))
                    .results()
                    .forEach(match -> found.add(match.group(1)));
        }
        return found;
    }

    @Test
    void eachRoomUsesOnlyThoseBelowIt() throws IOException {
        List<String> rooms = new ArrayList<>(CORE);
        rooms.addAll(List.of("ds", "plugin", "container", "deploy", "folder"));
        for (String room :
                new File("src/main/java/dev/patchbay/consumer").list((folder, name) -> !name.contains("."))) {
            assertTrue(rooms.contains(room) || SOURCES.contains(room), room + " has no place among the rooms");
            Set<String> upwards = uses(room, "dev/patchbay/consumer/(\\w+)[/;]");
            upwards.removeAll(SOURCES.contains(room) ? rooms : rooms.subList(0, rooms.indexOf(room)));
            upwards.remove(room);
            assertEquals(Set.of(), upwards, room);
        }
    }

    @Test
    void noPartOfTheEngineDependsOnIt() throws IOException {
        for (File file : new File("target/classes/dev/patchbay/consumer/lifecycle").listFiles()) {
            assertEquals(
                    file.getName().startsWith("Engine"),
                    Files.readString(file.toPath(), ISO_8859_1).contains("lifecycle/Engine"),
                    file.getName());
        }
    }

    @Test
    void everyClassThatIsPreloadedExists() throws ClassNotFoundException {
        for (String name : Preloader.CLASSES.split("\\s")) {
            assertEquals(
                    "dev.patchbay.consumer." + name,
                    Class.forName("dev.patchbay.consumer." + name).getName());
        }
    }

    @Test
    void theCoreKnowsNeitherOsgiNorServiceLoader() throws IOException {
        for (String room : CORE) {
            assertEquals(Set.of(), uses(room, "(org/osgi/(?!annotation)|java/util/ServiceLoader)"), room);
        }
    }

    @Test
    void choosingNeedsNoThreadLockClockOrLog() throws IOException {
        for (String room : List.of("provider", "choice")) {
            assertEquals(
                    Set.of(),
                    uses(
                            room,
                            "(java/lang/Thread|java/util/concurrent|java/time|nanoTime|currentTimeMillis|getLogger)"),
                    room);
        }
    }
}
