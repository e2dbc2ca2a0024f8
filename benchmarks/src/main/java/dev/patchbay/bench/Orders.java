package dev.patchbay.bench;

import java.io.IOException;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;

/** Writes made-up orders that fit the example's schema, or that all fail it. */
final class Orders {
    private Orders() {}

    static Path write(String format, int count, boolean valid) throws IOException {
        String row =
                switch (format) {
                    case "csv" -> "%d,%03d,\"Patch cable, %d m\",%d,%d.90,2026-11-%02d,true\n";
                    case "json" ->
                        "{\"id\":%d,\"sku\":\"%03d\",\"item\":\"Patch cable, %d m\",\"quantity\":%d,\"price\":%d.90,\"ordered\":\"2026-11-%02d\",\"paid\":true}\n";
                    default ->
                        "<order id=\"%d\"><sku>%03d</sku><item>Patch cable, %d m</item><quantity>%d</quantity><price>%d.90</price><ordered>2026-11-%02d</ordered><paid>true</paid></order>\n";
                };
        Path file = Path.of("orders." + format);
        try (Writer out = Files.newBufferedWriter(file)) {
            out.write(Map.of("csv", "id,sku,item,quantity,price,ordered,paid\n", "json", "[", "xml", "<orders>")
                    .get(format));
            for (int i = 0; i < count; i++) {
                out.write((i > 0 && format.equals("json") ? "," : "")
                        + String.format(
                                Locale.ROOT, row, i, i % 1000, i % 30, valid ? 1 + i % 9 : 0, i % 500, 1 + i % 28));
            }
            out.write(Map.of("csv", "", "json", "]", "xml", "</orders>").get(format));
        }
        return file;
    }
}
