package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertLinesMatch;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Files that invite a wrong guess. Each gives the right records, or a message that names the cause and the flag. */
class MisreadSpec extends Runs {
    /** The records, then the rejects, then what stopped the run. In the input, ~ is a line break and > a tab. */
    private String outcome(String name, String text, String schema, String options) {
        List<String> all = new ArrayList<>(options == null ? List.of() : List.of(options.split(" ")));
        if (schema != null) {
            all.addAll(List.of("schema", file("s.json", schema.replace('\'', '"'))));
        }
        String input = text.replace('~', '\n');
        String summary =
                run(file(name, name.endsWith("xml") ? input : input.replace('>', '\t')), all.toArray(String[]::new));
        return (output().replace("\n", "") + " " + String.join(" ", rejects) + summary.replaceFirst("^[^;]*;?", ""))
                .strip();
    }

    private static void assertBegins(String expected, String actual) {
        assertEquals(
                expected,
                expected.endsWith("...") && actual.startsWith(expected.substring(0, expected.length() - 3))
                        ? expected
                        : actual);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '`', textBlock = """
            t.csv ¦ a,b~x,y,~p,q,~r,s,           ¦             ¦ {'a':'x','b':'y'}{'a':'p','b':'q'}{'a':'r','b':'s'}
            t.csv ¦ a,b~x,y~k,l,m~n,o,p~q,r,s    ¦             ¦ {'a':'x','b':'y'} t.csv:3: it has 3 cells...
            t.csv ¦ note~hello~a;b~c;d~e;f       ¦             ¦ {'note':'hello'}{'note':'a;b'}{'note':'c;d'}{'note':'e;f'}
            t.csv ¦ who~Oak, Al~Elm, Bo~Ash, Cy  ¦             ¦ t.csv: it can be read in two ways. With --header-line 2, the first row is [Oak=Elm | Al=Bo]. With --header-line 1, it is [who=Oak]. Give the flags of the right one. If the file has one column...
            t.csv ¦ a;b~1,2,3;x~4,5,6;y          ¦             ¦ {'a':'1,2,3','b':'x'}{'a':'4,5,6','b':'y'}
            t.csv ¦ a,b;c~1,2;3                  ¦             ¦ t.csv: it can be read in two ways. With --delimiter ';', the first row is [a,b=1,2 | c=3]. With --delimiter ',', it is [a=1 | b;c=2;3]. Give the flags of the right one.
                    t.csv ¦ a,b>~1,x>~2,y>               ¦             ¦ {'a':'1','b':'x\\t'}{'a':'2','b':'y\\t'}
                    t.csv ¦ Source,Us,~~Area,2023,2024~N,1.5,2.5 ¦     ¦ {'Area':'N','2023':'1.5','2024':'2.5'}
                    t.csv ¦ 07 Nov 2025,Rent,£5.00~09 Nov 2025,Tea,£2.00 ¦ ¦ t.csv:1: it looks like a row, and no header. With --header-line 1...
                    t.csv ¦ 1,x~2,y                      ¦ no-header true ¦ {'column_1':'1','column_2':'x'}{'column_1':'2','column_2':'y'}
                    t.csv ¦ #a,b~1,x~# so far~#2,y       ¦             ¦ {'#a':'1','b':'x'}{'#a':'#2','b':'y'} t.csv:3: it looks like a comment among the rows...
                    t.csv ¦ a,b,n~p,x,1~~q,y,DNF~r,y,2~s,y,3 ¦         ¦ {'a':'p','b':'x','n':'1'}{'a':'q','b':'y','n':'DNF'}...
                    t.csv ¦ a,n~p,1~~a,n~r,2~s,3         ¦             ¦ {'a':'p','n':'1'}{'a':'a','n':'n'}...
                    t.csv ¦ Item,2024,2023~In,1500,1400~Out,1950,7 ¦   ¦ {'Item':'In','2024':'1500','2023':'1400'}...
                    t.csv ¦ # Rank,Name~#1,Ann~#2,Bob    ¦             ¦ {'# Rank':'#1','Name':'Ann'}...
                    t.csv ¦ 2024-01-01,n/a~2024-01-02,5~2024-01-03,6 ¦ ¦ t.csv:1: it looks like a row...
                    t.csv ¦ a,b,c~1,"TV, big,9~2,x,5~3,24",9~4,y,2 ¦   ¦ {'a':'4','b':'y','c':'2'} t.csv:2: its quotes join 3 lines...
                    t.xml ¦ <e><o id="1"><c>x</c></o><o id="2"><l a="1"/><l a="2"/></o></e> ¦ at /o ¦ {'id':'1','c':'x'}{'id':'2','l':[{'a':'1'},{'a':'2'}]}
                    t.csv ¦ a,b~1,x~\u001a               ¦             ¦ {'a':'1','b':'x'}
                    t.csv ¦ a,b,c~1, "x, y"~2,z,w        ¦             ¦ {'a':'1','b':'x, y'}{'a':'2','b':'z','c':'w'}
                    t.csv ¦ a,b~1,"x~a 5" pipe~y, z~w"~2,v ¦           ¦ {'a':'2','b':'v'} t.csv:2: a quote inside its cell of 4 lines is not doubled...
                    t.csv ¦ a,b~1,"a 5" pipe~y, z"~2,v   ¦             ¦ {'a':'2','b':'v'} t.csv:2: a quote inside its cell of 2 lines is not doubled...
                    t.csv ¦ a,b~1,"x~2,y~3,z 5"~4,w      ¦             ¦ {'a':'4','b':'w'} t.csv:2: its quotes join 3 lines that each look like a row...
                    t.csv ¦ a,b~1,"Elm St~Town, NY"      ¦             ¦ {'a':'1','b':'Elm St\\nTown, NY'}
                    t.xml ¦ <e><i n="1"/><i n="2"><m>x</m></i><i n="3">t</i></e> ¦ at /i ¦ {'n':'1'}{'n':'2','m':'x'}{'n':'3','#text':'t'}
                    t.xml ¦ <e><i n="1"/></e>            ¦ at /e/i     ¦ {'n':'1'}
                    t.xml ¦ <e><p n="1"/><p n="2"><i a="x"/><i a="y"/></p></e> ¦ at /p ¦ {'a':'x'}{'a':'y'} t.xml:1: <p> has only attributes...
                    t.xml ¦ <e><p><t>a</t><t>b</t></p><p><t>c</t></p></e> ¦ at /p ¦ {'#text':'a'}{'#text':'b'}{'t':'c'}  t.xml:1: some <p> hold values, and others records...
                    t.csv ¦ a,b~x,"The "best", yes~Thanks, Al~Bye, all"~y,z ¦ ¦ {'a':'y','b':'z'} t.csv:2: a quote inside its cell of 3 lines...
                    t.xml ¦ <rates d="1"><rate c="USD">1.08</rate></rates> ¦ ¦ {'c':'USD','#text':'1.08'}
            t.tsv ¦ a, b, c>d~1, 2, 3>4          ¦             ¦ {'a, b, c':'1, 2, 3','d':'4'}
            t.csv ¦ a,b~1,"x" ~2,"y~z"  ~        ¦             ¦ {'a':'1','b':'x'}{'a':'2','b':'y\\nz'}
            t.csv ¦ a,b~1,"x~2,y~3,"z"~4,w       ¦             ¦ {'a':'2','b':'y'}{'a':'3','b':'z'}{'a':'4','b':'w'} t.csv:2: a quote in it is never closed...
            t.csv ¦ a,b~1,"x~y "z" w",~2,v       ¦             ¦ {'a':'2','b':'v'} t.csv:2: a quote inside its cell of 2 lines...
            t.tsv ¦ a>b~1>"x~2>y"~3>z            ¦             ¦ {'a':'3','b':'z'} t.tsv:2: its quotes join 2 lines that each look like a row. Give --quote none...
            t.tsv ¦ a>b~1>"x~2>y"                ¦ quote none  ¦ {'a':'1','b':'\\'x'}{'a':'2','b':'y\\''}
            t.csv ¦ a,b~"x\\"y",p\\,q\\\\        ¦ escape \\   ¦ {'a':'x\\'y','b':'p,q\\\\'}
            t.csv ¦ a,b~%x,y%,\\N                ¦ quote % null \\N ¦ {'a':'x,y'}
            t.xml ¦ <e><m><b>x</b></m><is><i><n>1</n></i><i><n>2</n></i></is></e> ¦ at /is ¦ {'n':'1'}{'n':'2'}
            t.xml ¦ <e><is><i><n>1</n></i><i><n>2</n></i></is></e> ¦ at /e/is/i ¦ {'n':'1'}{'n':'2'}
            t.xml ¦ <e><is/></e>                 ¦ at /its     ¦ t.xml: there is no element at /its. Check --at.
            t.xml ¦ <o id="7"><n>a</n><t>x</t><t>y</t></o> ¦   ¦ {'id':'7','n':'a','t':['x','y']}
            t.xml ¦ <f><t>x</t><e n="1"/><e n="2"/></f> ¦      ¦ {'n':'1'}{'n':'2'} t.xml:1: <t> is a lone value among other elements...
            t.xml ¦ <r><p><q>Do <b>not</b> go</q></p></r> ¦    ¦ {'q':{'b':'not','#text':'Do not go'}}
            t.json ¦ [{"a":1e99999999999},{"a":2}] ¦           ¦ {'a':2} t.json:1: the exponent of 1e99999999999 is beyond the limit of 1000
            """)
    void layout(String name, String text, String options, String expected) {
        assertBegins(expected, outcome(name, text, null, options));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '¦', quoteCharacter = '`', textBlock = """
            {'properties':{'a':{'type':'integer'},'b':{}}}                 ¦ 1,x~2,y ¦ ¦ t.csv:1: it looks like a row, and no header. With --header-line 1, the first row is [1=2 | x=y]. If there is no header, give --no-header.
                    {'properties':{'name':{},'email':{},'phone':{}}}               ¦ Name,By,Or~Al,phone,post~Bo,email,phone~Cy,post,post ¦ ¦ {'name':'Al','By':'phone','Or':'post'}...
                    {'properties':{'a':{},'b':{}}}                                 ¦ w,x~y,z ¦ ¦ t.csv:1: it holds none of the schema's names (a, b), so it may be no header. Give --no-header...
            {'properties':{'a':{'type':'integer'},'b':{}}}                 ¦ 1,x~2,y ¦ no-header true ¦ {'a':1,'b':'x'}{'a':2,'b':'y'}
            {'properties':{'a':{'type':'number'}}}                         ¦ a~1.234~1.234.567 ¦ ¦ {'a':1234}{'a':1234567}
            {'properties':{'a':{'type':'number'}}}                         ¦ a~1.234~1.234.567~2.5 ¦ ¦ {'a':1234567}{'a':2.5} t.csv:2: a: "1.234" is ambiguous...
            {'properties':{'a':{'type':'integer'}}}                        ¦ a~1e99999999999 ¦ ¦ t.csv:2: a: "1e99999999999" has an exponent beyond the limit of 1000
            {'properties':{'a':{'format':'date'}}}                         ¦ a~02.03.2026~02.25.2026 ¦ ¦ {'a':'2026-02-03'}{'a':'2026-02-25'}
            {'properties':{'a':{'format':'date'}}}                         ¦ a~13.1.2026~2.3.2026~1.13.2026 ¦ ¦ {'a':'2026-01-13'}{'a':'2026-01-13'} t.csv:3: a: "2.3.2026" is ambiguous...
            {'properties':{'a':{}},'patternProperties':{'^n':{'type':'boolean'}},'additionalProperties':{'type':'number'}} ¦ a,no,x~1,1,1 ¦ ¦ {'a':'1','no':true,'x':1}
            {'properties':{'a':{'anyOf':[{'type':'integer'},{'type':'boolean'},{'const':'none'}]}}} ¦ a~7~yes~none ¦ ¦ {'a':7}{'a':true}{'a':'none'}
            {'properties':{'a':{'type':['integer','null']},'b':{}},'required':['a','b']} ¦ a,b~,x~1, ¦ ¦ {'b':'x','a':null} t.csv:3: b: is required
            {'properties':{'k':{}},'if':{'properties':{'k':{'const':'n'}}},'then':{'properties':{'c':{'type':'integer'}}}} ¦ k,c~n,12~t,007~n,x ¦ ¦ {'k':'n','c':12}{'k':'t','c':'007'} t.csv:4: c: "x" is not a number
            {'oneOf':[{'properties':{'k':{'const':'n'},'c':{'type':'integer'}}},{'properties':{'k':{'const':'t'}}}]} ¦ k,c~n,12~t,007 ¦ ¦ {'k':'n','c':12}{'k':'t','c':'007'}
            {'properties':{'a':{'type':'array'},'b':{'type':'object'}}}    ¦ a;b~[1,2];{"c":1.50}~[1,;{} ¦ ¦ {'a':[1,2],'b':{'c':1.50}} t.csv:3: a: "[1," is not JSON
            {'properties':{'a':{'format':'email'}}}                        ¦ a~x@corp.internal~x@ ¦ ¦ {'a':'x@corp.internal'} t.csv:3: a: does not match the email pattern...
            {'properties':{'a':{'pattern':'^[^[\\\\]]+$'}}}                ¦ a~ok~"ok~[" ¦ ¦ {'a':'ok'} t.csv:3: a: does not match...
            {'properties':{'a':{'pattern':'^\\\\d$'}}}                     ¦ a~1~"1~" ¦ ¦ {'a':'1'} t.csv:3: a: does not match...
            {'properties':{'a':{'pattern':'^([a-z]+ ?){1,40}$'}}}          ¦ a~aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa! ¦ ¦ t.csv:2: a: does not match...
            {'properties':{'a':{'pattern':'^(?!b)([a-z]+ ?){1,40}$'}}}     ¦ a~aaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaaa! ¦ ¦ t.csv:2: it takes too long to match against the pattern...
            """)
    void values(String schema, String text, String options, String expected) {
        assertBegins(expected, outcome("t.csv", text, schema, options));
    }

    @Test
    void aLaterBatchThatContradictsAReadingIsRejected() {
        outcome(
                "t.csv",
                "a,n~" + "1.2.2026,1.234~".repeat(5000) + "1.13.2026,1~2.2.2026,1.234.567",
                "{'properties':{'a':{'format':'date'},'n':{'type':'number'}}}",
                null);
        assertLinesMatch(
                List.of(
                        "t.csv:5002: a: .* has the month first, and earlier dates .*",
                        "t.csv:5003: n: .* groups thousands with a mark that was read as decimal .*"),
                rejects);
    }

    @ParameterizedTest
    @ValueSource(strings = {"^(.|\\\\n)*$", "^(?=w)(.|\\\\n)*$"})
    void noPatternOverflowsTheStack(String pattern) {
        outcome("t.csv", "a~" + "word ".repeat(8000), "{'properties':{'a':{'pattern':'" + pattern + "'}}}", null);
        assertEquals("40008 []", output().length() + " " + rejects);
    }

    @Test
    void everyFileThatAReferenceReachesIsFoundAndChecked() throws IOException {
        Files.createDirectories(folder.resolve("v1"));
        String top = file(
                "v1/s.json",
                "{\"$schema\":\"http://json-schema.org/draft-04/schema#\",\"id\":\"https://example.com/x/v1/s.json\",\"properties\":{\"a\":{\"$ref\":\"../n.json\"}}}");
        file("n.json", "{\"type\":\"integer\"}");
        run(file("t.csv", "a\n1\n"), "schema", top);
        assertEquals("{'a':1}", output());
        file("n.json", "{\"required\":\"a\"}");
        assertBegins(
                "read 0, stored 0, rejected 0; v1/s.json: it is no valid JSON Schema: in n.json, required: ...",
                run(path("t.csv"), "schema", top));
    }

    @Test
    void anElementWithAttributesGivesItsTextWhereOneValueIsWanted() {
        assertEquals(
                "{'p':12.50,'q':'a b c'}",
                outcome(
                        "t.xml",
                        "<r><x><p c='EUR'>12.50</p><q>a <i>b</i> c</q></x></r>",
                        "{'properties':{'p':{'type':'number'},'q':{'type':'string'}}}",
                        null));
    }

    @ParameterizedTest
    @CsvSource({
        "windows-1251, Привет мир",
        "windows-1253, Καλημέρα",
        "Shift_JIS, 東京タワー",
        "GBK, 北京烤鸭",
        "windows-1250, Białystok Częstochowa"
    })
    void anotherScriptIsNeverTakenForWindows1252(String charset, String text) {
        String input = file("t.csv", ("a\n" + text + "\n").getBytes(Charset.forName(charset)));
        assertTrue(run(input).matches("read 0, .*Give --encoding.*"), this::output);
        run(input, "encoding", charset);
        assertEquals("{'a':'" + text + "'}", output());
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-32LE", "UTF-32BE", "X-UTF-32LE-BOM", "X-UTF-32BE-BOM"})
    void utf32IsRead(String charset) {
        run(file("t.csv", "a\né😀\n".getBytes(Charset.forName(charset))));
        assertEquals("{'a':'é😀'}", output());
    }

    @ParameterizedTest
    @CsvSource({
        "t.csv, 425a6839314159265359aa, compressed with bzip2",
        "t.json, 28b52ffd0400, compressed with zstd",
        "t.xlsx, 504b03041400, a workbook",
        "t.csv, 7f454c4602010100000000000000, binary"
    })
    void whatIsNoTextIsNamed(String name, String hex, String kind) {
        assertBegins(
                "read 0, stored 0, rejected 0; " + name + ": it is " + kind + "...",
                run(file(name, HexFormat.of().parseHex(hex))));
    }

    @Test
    void undecodableXmlIsRejected() {
        assertEquals(
                "read 2, stored 1, rejected 1",
                run(file(
                        "t.xml",
                        "<?xml version='1.0' encoding='Shift_JIS'?><r><x a='b\u00fd'/><x a='\u0082\u00a0'/></r>"
                                .getBytes(StandardCharsets.ISO_8859_1))));
        assertEquals("{'a':'あ'}", output());
    }

    @Test
    void aLimitIsNamedAsOne() {
        assertEquals(
                "read 2, stored 1, rejected 1", run(file("t.json", "[{\"a\":" + "1".repeat(1001) + "},{\"a\":1}]")));
        assertTrue(run(file("t.json", "[\n" + "[".repeat(500)))
                .endsWith("it is beyond that limit, so split or flatten the record."));
        assertTrue(run(file("t.xml", "<a>".repeat(500)))
                .endsWith("it is beyond a limit of the XML reader, so split or flatten the record."));
        assertTrue(run(file("t.xml", "<r><" + "a".repeat(4_200_000)))
                .contains("longer than the limit of 4000000 characters"));
        assertEquals(
                "read 1, stored 1, rejected 0", run(file("t.csv", "a,".repeat(16_000) + "a\n1\n"), "type-field", "a"));
    }

    @Test
    void anInferredSchemaFitsItsFileAndLosesNothing() {
        String input = file(
                "t.csv",
                "id,sku,price,paid,day,mixed,rare\n1,007,2,true,2026-02-01,1,\n2,8,2.50,FALSE,2026-02-02,x,9\n");
        run(input, "infer-schema", "true");
        assertTrue(
                output().replaceAll("\\s", "").endsWith("'required':['id','sku','price','paid','day','mixed']}"),
                this::output);
        run(input, "schema", file("s.json", output().replace('\'', '"')));
        assertText("""
                {'id':1,'sku':'007','price':2,'paid':true,'day':'2026-02-01','mixed':'1'}
                {'id':2,'sku':'8','price':2.50,'paid':false,'day':'2026-02-02','mixed':'x','rare':9}
                """, output());
    }

    @Test
    void aFirstRowThatMayBeTheHeaderIsToldOf() {
        String input = file("in.csv", "Report,Spring\nid,amount\n1,2.5\n2,3.5\n3,4.5\n");
        assertEquals("read 4, stored 4, rejected 0", run(input));
        assertTrue(
                notes.contains(
                        "in.csv: line 2 is taken to be a row, though it has text where the others have numbers or dates; if it is the header, give --header-line 2, and else --header-line 1"),
                notes::toString);
        assertEquals("read 3, stored 3, rejected 0", run(input, "header-line", "2"));
        notes.clear();
        run(file("in.csv", "name,score\nAnn,NA\nBob,3\nCy,4\nDi,5\n"));
        assertTrue(notes.stream().noneMatch(note -> note.contains("--header-line")), notes::toString);
    }
}
