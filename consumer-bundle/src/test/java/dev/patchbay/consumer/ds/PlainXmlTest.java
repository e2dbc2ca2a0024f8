package dev.patchbay.consumer.ds;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.consumer.provider.Description;
import java.io.File;
import java.nio.file.Files;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** The JDK's parser is the oracle: whatever the quick reader takes, that must take too, and read alike. */
class PlainXmlTest {
    private static final String SOUND = """
            <?xml version="1.0" encoding="UTF-8"?>
            <scr:component xmlns:scr="http://www.osgi.org/xmlns/scr/v1.3.0" name="a" configuration-pid="b">
              <property name="k" type="String">one &amp; two
            three</property>
              <property name="none"/>
              <service><provide interface="c.D"/></service>
              <reference name="r" target="(&amp;(a&gt;=1)(b=&quot;))"/>
              <implementation class="c.E"/>
            </scr:component>
            """;
    private static final List<String> SLIPS = List.of(
            "<",
            ">",
            "/",
            "\"",
            "'",
            "&",
            ";",
            ":",
            "=",
            " ",
            "\t",
            "\n",
            "\r",
            "\r\n",
            "\0",
            "é",
            "1",
            "-",
            "x",
            "]]>",
            "&#65;",
            "&lt;",
            "<!-- -->",
            "<![CDATA[x]]>",
            "<a>",
            "</a>",
            "<a/>",
            "<component/>",
            "<scr:component/>",
            "scr:",
            "xml:",
            "xmlns:",
            " name=\"z\"",
            " xmlns=\"\"",
            " xmlns=\"http://www.osgi.org/xmlns/scr/v1.1.0\"",
            " xmlns:scr=\"http://www.osgi.org/xmlns/scr/v1.0.0\"",
            " xmlns:xml=\"http://www.osgi.org/\"");

    private static String shown(List<Descriptor> components) {
        return components.stream()
                .map(one -> List.of(
                        one.attributes(),
                        one.services(),
                        one.references(),
                        one.properties().stream()
                                .map(property -> property.name() + Description.elements(property.value()))
                                .toList()))
                .toList()
                .toString();
    }

    private static boolean isTakenAndReadAlike(byte[] document) {
        List<Descriptor> plain = Descriptors.parsePlain(document);
        if (plain != null) {
            String text = new String(document, UTF_8);
            assertEquals(
                    shown(assertDoesNotThrow(() -> Descriptors.parseStrictly(document), text)), shown(plain), text);
        }
        return plain != null;
    }

    @Test
    void whatBndWritesIsPlain() throws Exception {
        File[] own = new File("target/classes/OSGI-INF").listFiles(File::isFile);
        assertNotNull(own[0]);
        for (File file : own) {
            assertTrue(isTakenAndReadAlike(Files.readAllBytes(file.toPath())), file::toString);
        }
        assertTrue(isTakenAndReadAlike(SOUND.getBytes(UTF_8)));
    }

    @Test
    void aDocumentWithSlipsIsReadAlikeOrLeftToTheJdk() {
        Random random = new Random(1);
        int taken = 0;
        for (int round = 0; round < 30_000; round++) {
            StringBuilder text = new StringBuilder(SOUND);
            for (int slips = 1 + random.nextInt(2); slips > 0; slips--) {
                int at = random.nextInt(text.length() + 1);
                text.replace(
                        at,
                        at + (random.nextBoolean() ? 0 : random.nextInt(random.nextBoolean() ? 3 : 60)),
                        random.nextInt(4) == 0 ? "" : SLIPS.get(random.nextInt(SLIPS.size())));
            }
            taken += isTakenAndReadAlike(text.toString().getBytes(UTF_8)) ? 1 : 0;
        }
        assertTrue(taken > 1000 && taken < 15_000, taken + " were taken");
    }
}
