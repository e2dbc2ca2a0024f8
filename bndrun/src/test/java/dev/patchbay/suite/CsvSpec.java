package dev.patchbay.suite;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** CSV as people save it. */
class CsvSpec extends Runs {
    private static final String CLEAN = "id,code,price\n1,007,2.50\n2,\"é, €\",\n";
    private static final String RECORDS = "{'id':1,'code':'007','price':2.50}\n{'id':2,'code':'é, €'}";

    @ParameterizedTest
    @ValueSource(
            strings = {
                CLEAN,
                "id;code;price\r\n1;007;2,50\r\n2;é, €;\r\n",
                "id\tcode\tprice\r1\t007\t2.50\r2\té, €\t",
                "id|code|price\n1|007|2.50\n2|é, €\n",
                "sep=;\nid;code;price\n1;007;2.50\n2;é, €\n",
                "\nid,code,price\n\n1,007,2.50\n,,\n2,\"é, €\",,\n\n",
                "Orders, by id\nid,code,price\n1,007,2.50\n2,\"é, €\",\n",
                "Orders;;\n;;\nid;code;price\n1;007;2,50\n2;é, €;\n",
                " ID , Code ,PRICE\n1,007,2.50\n2,\"é, €\",\n",
                "id, code, price\n1, 007, 2.50\n2, \"é, €\", \n",
                "id, code, price\n1, 007, 2.50\n2,\"é, €\", \n"
            })
    void everyLayoutGivesTheSameRecords(String text) {
        assertEquals(RECORDS, convert(file("IN.CSV", text)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"\uFEFFUTF-8", "\uFEFFUTF-16LE", "\uFEFFUTF-16BE", "UTF-16LE", "windows-1252"})
    void everyEncodingGivesTheSameRecords(String encoding) {
        String name = encoding.replace("\uFEFF", "");
        assertEquals(
                RECORDS, convert(file("in.csv", (encoding.replace(name, "") + CLEAN).getBytes(Charset.forName(name)))));
        assertEquals(
                name.equals("windows-1252"),
                notes.contains("in.csv: not UTF-8, so read as Windows-1252; --encoding sets another"));
    }

    @Test
    void withoutASchemaCellsStayTextAndATitleIsStillFound() {
        run(file("in.csv", "Stock report\nid,flag\n007,TRUE\n 8 ,\n"));
        assertEquals("{'id':'007','flag':'TRUE'}\n{'id':' 8 '}", output());
        assertTrue(
                notes.contains("in.csv: the header is taken to be line 2; --header-line sets another"),
                notes::toString);
    }

    @Test
    void optionsOverruleWhatIsFound() {
        run(file("in.csv", "a,b\nx:y,z\n1:2,3\n"), "header-line", "2", "delimiter", ":");
        assertEquals("{'x':'1','y,z':'2,3'}", output());
    }

    @Test
    void duplicateAndEmptyNamesLoseNoColumn() {
        run(file("in.csv", "a,A,,a_2,a\n1,2,3,4,5\n"));
        assertEquals("{'a':'1','A_3':'2','column_3':'3','a_2':'4','a_4':'5'}", output());
    }

    @ParameterizedTest
    @ValueSource(strings = {"\n", "\r\n", "\r"})
    void aMalformedRowIsRejectedWithItsPlaceAndRawText(String end) throws IOException {
        String input = file("in.csv", "a,b\n\"two\nlines\",1\n\"x\"y,2\n1,2,3\n5\" disk,4\n".replace("\n", end));
        assertEquals("read 4, stored 2, rejected 2", run(input, "rejects", path("r.jsonl")));
        assertEquals(
                List.of(
                        "in.csv:4: text follows a closing quote. Double any quote inside a cell",
                        "in.csv:5: it has 3 cells, and the header has 2. Put quotes round a cell that holds the delimiter"),
                rejects);
        assertTrue(Files.readString(folder.resolve("r.jsonl")).contains("\"raw\":\"\\\"x\\\"y,2\"}\n"));
    }

    @Test
    void rowsKeepTheirLinesInASpacedFile() {
        run(file("in.csv", "a, b\n1, \"x\ny\"\n1, 2, 3\n4, 5\n"));
        assertEquals("in.csv:4", rejects.get(0).substring(0, 8));
    }

    @Test
    void aStrayByteRejectsItsRowAloneAndIsKept() throws IOException {
        byte[] bytes = "a\néé\nx?\n".getBytes(UTF_8);
        bytes[bytes.length - 2] = (byte) 0xff;
        assertEquals("read 2, stored 1, rejected 1", run(file("in.csv", bytes), "rejects", path("r.jsonl")));
        assertTrue(Files.readString(folder.resolve("r.jsonl")).contains("\"record\":{\"a\":\"x\\uDCFF\"}"));
    }

    @Test
    void aWorkbookAndAnEndlessLineAreRefusedQuickly() {
        assertEquals(
                "read 0, stored 0, rejected 0; in.csv: it is a workbook or a zip archive, not text. Save it as CSV, or unpack it.",
                run(file("in.csv", "PK\3\4...")));
        assertEquals(
                "read 1, stored 1, rejected 0; in.csv:3: it is longer than the limit of 4000000 characters. Check the format, or split the record.",
                run(file("in.csv", "a\n1\n" + "x".repeat(4_100_000))));
    }

    @Test
    void theLinesOfACellPastTheLimitAreNoRecords() {
        assertEquals(
                "read 2, stored 1, rejected 1",
                run(file("in.csv", "a,b\n1,\"" + "7,and some more text\n".repeat(220_000) + "\"\n2,x\n")));
        assertEquals("{'a':'2','b':'x'}", output());
    }

    @Test
    void oneOddWordLateInWindows1252StopsNothing() {
        String text = "a,b\n1,café\n" + "2,plain text\n".repeat(20_000) + "3,m³a\n";
        assertEquals(
                "read 20002, stored 20002, rejected 0",
                run(file("in.csv", text.getBytes(Charset.forName("windows-1252")))));
        assertTrue(notes.toString().contains("it reads \"m³a\""), notes::toString);
    }

    @Test
    void onlyATableLimitsTheColumns() {
        String input = file(
                "in.csv",
                IntStream.range(0, 1200).mapToObj(i -> "q" + i).collect(Collectors.joining(",", "", "\n"))
                        + "1,".repeat(1199) + "1\n");
        assertEquals("read 1, stored 1, rejected 0", run(input));
        assertEquals("read 1, stored 0, rejected 1", run(input, "to", path("x.db")));
    }
}
