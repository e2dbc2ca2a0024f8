package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The manual cannot go stale unseen. */
class DocsIT {
    private static List<Path> files(String extension) throws IOException {
        try (Stream<Path> all = Files.walk(Checkout.ROOT)) {
            return all.filter(file -> file.toString().endsWith(extension)
                            && !("/" + Checkout.ROOT.relativize(file)).matches(".*/(target|\\.git)/.*"))
                    .toList();
        }
    }

    private static String squeezed(String code) {
        return code.replaceAll("\\s+", "");
    }

    /** A block may leave things out between its paragraphs. */
    @Test
    void everyParagraphOfJavaIsFromACompiledSource() throws IOException {
        StringBuilder sources = new StringBuilder();
        for (Path source : files(".java")) {
            sources.append(squeezed(Files.readString(source)));
        }
        List<String> paragraphs = new ArrayList<>();
        for (Path page : files(".md")) {
            Pattern.compile("(?s)```java\n(.*?)```")
                    .matcher(Files.readString(page))
                    .results()
                    .forEach(block ->
                            Collections.addAll(paragraphs, block.group(1).split("\n\n")));
        }
        assertFalse(paragraphs.isEmpty());
        assertEquals(
                List.of(),
                paragraphs.stream()
                        .filter(code -> sources.indexOf(squeezed(code)) < 0)
                        .toList());
    }

    @Test
    void everyLinkLeadsToAFile() throws IOException {
        for (Path page : files(".md")) {
            for (Matcher link = Pattern.compile("]\\((?!https?:)([^)#]+)").matcher(Files.readString(page));
                    link.find(); ) {
                assertTrue(Files.exists(page.resolveSibling(link.group(1))), page + " links to " + link.group(1));
            }
        }
    }

    @Test
    void theReadmesRunsEndAsItSays(@TempDir Path folder) throws Exception {
        Checkout.copyTree(Checkout.ROOT.resolve("examples/orders"), folder.resolve("examples/orders"));
        List<String> ends = new ArrayList<>();
        for (String line : Files.readString(Checkout.ROOT.resolve("README.md"))
                .replace("\\\n", "")
                .lines()
                .filter(line -> line.startsWith("./patchbay run "))
                .toList()) {
            Command.Result result = Command.patchbay(folder, line.substring("./patchbay ".length()))
                    .end();
            ends.add(result.status() + " " + result.lastError());
        }
        assertEquals(List.of("0 read 3, stored 3, rejected 0", "1 read 4, stored 1, rejected 3"), ends);
    }

    @Test
    void theExplanationIsAsPrinted(@TempDir Path folder) throws Exception {
        String words = "explain Format --key csv";
        String printed = "$ ./patchbay " + words + "\n"
                + Command.patchbay(folder, words).end().okOut() + "\n```";
        assertTrue(Files.readString(Checkout.ROOT.resolve("docs/selecting.md")).contains(printed), printed);
    }
}
