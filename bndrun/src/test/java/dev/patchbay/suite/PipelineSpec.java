package dev.patchbay.suite;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.patchbay.Registration;
import dev.patchbay.event.ErrorHandler;
import dev.patchbay.fixture.api.Life;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Enricher;
import dev.patchbay.record.Pipeline;
import dev.patchbay.record.Store;
import dev.patchbay.validation.Validator;
import dev.patchbay.validation.Violation;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.SequenceInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Bundle;

/** Runs as a whole: inputs, types, rules, plugins and rejects. */
class PipelineSpec extends Runs {
    private static final String NOTHING = "read 0, stored 0, rejected 0; ";

    private volatile boolean cancelled;
    private Consumer<Pipeline.Summary> afterBatch = counts -> {};

    @Override
    public void progress(Pipeline.Summary soFar) {
        afterBatch.accept(soFar);
    }

    @Override
    public boolean isCancelled() {
        return cancelled;
    }

    private Registration validator(String name, Validator<DataRecord> validator, String... keys) {
        return keys.length == 0
                ? add(Validator.class, name, validator, "patchbay.handles", DataRecord.class)
                : add(Validator.class, name, validator, "patchbay.handles", DataRecord.class, "patchbay.key", keys);
    }

    private String numbers(int count) {
        return file(
                "swapped.csv",
                IntStream.rangeClosed(1, count).mapToObj(n -> n + "\n").collect(joining("", "n\n", "")));
    }

    @Test
    void badInputGetsOneLineAndNothingIsWritten() {
        String good = file("good.csv", "a\n1\n");
        String[] outputs = {"to", path("out.db"), "rejects", path("r.jsonl")};
        assertEquals(
                NOTHING + "gone.csv: no such file. Check the name and the working directory.",
                run(List.of(good, path("gone.csv")), outputs));
        assertEquals(
                NOTHING
                        + "x.xls: no format takes \"xls\". Give --format with one of csv, json, jsonl, ndjson, psv, tab, tsv, txt, xml.",
                run(file("x.xls", ""), outputs));
        assertEquals(
                NOTHING
                        + "jdbc:mysql: no store takes \"jdbc:mysql\". Give --to a file extension or URL scheme out of -, db, jdbc:postgresql, jdbc:sqlite, jsonl, ndjson, postgres, postgresql, sqlite, sqlite3.",
                run(good, "to", "jdbc:mysql://db/x?password=secret"));
        assertTrue(run(good, "to", path("out.db"), "schema", file("s.json", "{\"type\": \"objekt\"}"))
                .startsWith(NOTHING + "s.json: it is no valid JSON Schema: type: "));
        assertEquals(NOTHING + "--dates is \"ymd\". Give dmy or mdy.", run(good, "dates", "ymd"));
        assertEquals(
                Set.of("good.csv", "x.xls", "s.json"), Set.of(folder.toFile().list()));
        assertEquals(List.of(), notes);
    }

    @Test
    void anOutputThatIsAlsoAnInputIsRefused() throws IOException {
        String input = file("in.jsonl", "{}");
        String link = Files.createSymbolicLink(folder.resolve("link.jsonl"), Path.of(input))
                .toString();
        assertEquals(
                NOTHING + "link.jsonl: --to names a file that this run also reads. Name another.",
                run(input, "to", link));
        assertEquals(
                NOTHING + "o.jsonl: --rejects names a file that this run also reads or stores into. Name another.",
                run(input, "to", path("o.jsonl"), "rejects", path("o.jsonl")));
    }

    @Test
    void severalFilesZippedOnesAndStandardInputFollowEachOther() throws IOException {
        in = new SequenceInputStream(new ByteArrayInputStream(gzip("a\n3\n")), new ByteArrayInputStream(gzip("4\n")));
        assertEquals(
                "read 4, stored 4, rejected 0",
                run(
                        List.of(file("one.txt", "a\n1\n"), file("two.CSV.GZ", gzip("a\n2\n")), "-"),
                        "format",
                        "csv",
                        "to",
                        path("x.db")));
        assertEquals(
                "1\n2\n3\n4",
                assertDoesNotThrow(() -> Sql.query(
                        path("x.db"), "select a from one union all select a from two union all select a from stdin")));
    }

    @Test
    void aCutZipStopsTheRun() throws IOException {
        byte[] whole = gzip("{\"a\":1}\n{\"a\":2}\n");
        assertTrue(run(file("in.jsonl.gz", Arrays.copyOf(whole, whole.length - 4)))
                .startsWith("read 2, stored 2, rejected 0; in.jsonl.gz: the file is cut short or damaged"));
    }

    @Test
    void aRejectIsKeptWholeWithItsReasons() throws IOException {
        for (int twice = 0; twice < 2; twice++) {
            run(file("in.csv", "id,code\nx,\n"), "schema", file("s.json", SCHEMA), "rejects", path("r.jsonl"));
        }
        assertEquals("""
                {"format":1,"source":"in.csv","line":2,"type":"in","reasons":[{"field":"id","message":"\\"x\\" is not a number"}],"record":{"id":"x","code":""}}
                """.repeat(2), Files.readString(folder.resolve("r.jsonl")).replace(folder + "/", ""));
    }

    @Test
    void eachTypeGetsItsOwnSchemaStepsAndTable() throws SQLException {
        file("pay.json", SCHEMA);
        validator(
                "Positive",
                record -> (Long) record.fields().get("id") > 0
                        ? List.of()
                        : List.of(Violation.of("id", "is not positive")),
                "never");
        validator("Odd", record -> List.of(Violation.of("", "is odd")), "a*(b)\\");
        add(Enricher.class, "Mark", record -> record.with("mark", true), "patchbay.key", "never");
        String rules = file(
                "rules.properties",
                "pay.v1.schema = pay.json\npay.v1.validators = Positive\npay.v1.enrichers = Mark\npay.v1.table = payments\n");
        String input = file("in.csv", "Kind,id\npay.v1,007\npay.v1,0\nnote,007\n,1\na*(b)\\,1\n*,1\n");
        assertEquals(
                "read 6, stored 3, rejected 3", run(input, "type-field", "kind", "rules", rules, "to", path("x.db")));
        assertEquals(
                List.of(
                        "in.csv:3: id: is not positive",
                        "in.csv:5: kind: is missing, so the record has no type",
                        "in.csv:6: is odd"),
                rejects);
        assertEquals("7|1|007", Sql.query(path("x.db"), "select payments.id, mark, note.id from payments, note"));
    }

    @Test
    void anXmlElementsNameCanBeItsType() throws SQLException {
        run(file("in.xml", "<r><a n='1'/><b n='2'/></r>"), "type-field", "#name", "to", path("x.db"));
        assertEquals("1|2", Sql.query(path("x.db"), "select * from a, b"));
    }

    @Test
    void aFaultyRuleStopsTheRunBeforeItWrites() {
        validator("Positive", record -> List.of(), "never");
        String input = file("in.csv", "a\n1\n");
        assertEquals(
                NOTHING
                        + "r.properties: other.validators: No provider of dev.patchbay.validation.Validator for type dev.patchbay.record.DataRecord, name \"Positiv\". Did you mean \"Positive\"?",
                run(input, "rules", file("r.properties", "other.validators=Positiv")));
        assertEquals(
                NOTHING
                        + "r.properties: \"in.validator\" is no rule. Write TYPE.schema, TYPE.validators, TYPE.enrichers or TYPE.table.",
                run(input, "rules", file("r.properties", "in.validator=Positive")));
        assertEquals("", output());
    }

    @Test
    void aPluginThatThrowsRejectsItsRecordUnlessAHandlerDealsWithIt() {
        add(
                Enricher.class,
                "Lookup",
                record -> record.with(
                        "share", 6 / Integer.parseInt((String) record.fields().get("n"))));
        String input = file("in.csv", "n\n0\nx\n3\n");
        ErrorHandler<ArithmeticException> forgiving = (error, step, record) -> true;
        add(ErrorHandler.class, "forgiving", forgiving, "patchbay.handles", ArithmeticException.class);
        assertEquals("read 3, stored 2, rejected 1", run(input));
        assertEquals("{'n':'0'}\n{'n':'3','share':2}", output());
        assertEquals(
                List.of("in.csv:3: Lookup threw java.lang.NumberFormatException: For input string: \"x\""), rejects);
    }

    @Test
    void aDryRunChecksAndStoresNothing() {
        assertEquals(
                "read 2, stored 1, rejected 1",
                run(
                        file("in.csv", "id\n1\nx\n"),
                        "schema",
                        file("s.json", SCHEMA),
                        "to",
                        path("x.db"),
                        "dry-run",
                        "true"));
        assertFalse(Files.exists(folder.resolve("x.db")));
    }

    @Test
    void thereAreLimitsOnTypesAndColumns() {
        assertTrue(
                run(numbers(1001), "type-field", "n")
                        .endsWith(
                                "; There are more types than the limit of 1000. Check that --type-field names the right field."));
        assertEquals(
                "read 1001, stored 1000, rejected 1",
                run(
                        file(
                                "in.jsonl",
                                IntStream.range(0, 1001)
                                        .mapToObj(n -> "{\"k" + n + "\":1}\n")
                                        .collect(joining())),
                        "to",
                        path("x.db"),
                        "dry-run",
                        "true"));
        assertEquals(List.of("in.jsonl:1001: it would give \"in\" more than the limit of 1000 columns"), rejects);
    }

    @Test
    void aCancelledRunCountsWhatItCommitted() throws SQLException {
        afterBatch = counts -> cancelled = true;
        String summary = run(numbers(20_000), "to", path("x.db"));
        String rows = Sql.query(path("x.db"), "select count(*) from swapped");
        assertTrue(
                summary.startsWith("read " + rows + ", stored " + rows + ", rejected 0; Interrupted.")
                        && !rows.equals("20000"),
                summary);
    }

    @Test
    void anInterruptEndsARunAfterTheBatchInHand() {
        afterBatch = counts -> Thread.currentThread().interrupt();
        String summary = run(numbers(20_000));
        assertTrue(Thread.interrupted());
        long lines = output().lines().count();
        assertEquals(
                "read " + lines + ", stored " + lines
                        + ", rejected 0; Interrupted. The records that are counted here are settled; the rest were not stored.",
                summary);
        assertTrue(lines <= 5000, summary);
    }

    @Test
    void anErrorFromAStoreEndsTheRunWithItsCounts() {
        add(
                Store.class,
                "faulty",
                batch -> assertEquals(
                        List.of(),
                        batch.records().stream().map(DataRecord::type).toList()),
                "patchbay.key",
                "-",
                "service.ranking",
                1);
        assertEquals(
                NOTHING + "standard output: org.opentest4j.AssertionFailedError: expected: <[]> but was: <[swapped]>",
                run(numbers(1)));
    }

    @Test
    void aValidatorAndAStoreThatArriveInMidRunTakeOver() {
        List<Object> late = new ArrayList<>();
        AtomicLong early = new AtomicLong();
        afterBatch = counts -> {
            if (early.compareAndSet(0, counts.read())) {
                validator(
                        "last",
                        record -> record.fields().get("n").equals("12000")
                                ? List.of(Violation.of("", "is last"))
                                : List.of());
                add(
                        Store.class,
                        "late",
                        batch -> batch.records()
                                .forEach(record -> late.add(record.fields().get("n"))),
                        "patchbay.key",
                        "-",
                        "service.ranking",
                        1);
            }
        };
        assertEquals("read 12000, stored 11999, rejected 1", run(numbers(12_000)));
        assertTrue(notes.contains("validator: last [registered]"), notes::toString);
        assertEquals(early.get(), output().lines().count());
        assertEquals(
                LongStream.range(early.get() + 1, 12_000)
                        .mapToObj(Long::toString)
                        .toList(),
                late);
    }

    @Test
    void updatesOfStepsSchemaAndStoreLoseAndRepeatNoRecord() throws Exception {
        assumeTrue(inFramework());
        Life.CALLS_ON_THE_DEAD.set(0);
        try (BundleChanges bundles = new BundleChanges()) {
            List<Bundle> changing = List.of(
                    bundles.start("steps"),
                    bundles.named("dev.patchbay.store.sqlite"),
                    bundles.named("dev.patchbay.validator.schema"));
            String input = numbers(60_000);
            String schema = file("s.json", "{\"properties\": {\"n\": {\"type\": \"integer\"}}}");
            AtomicInteger batches = new AtomicInteger();
            afterBatch = counts -> batches.incrementAndGet();
            CompletableFuture<String> summary = inThread("run", () -> run(input, "schema", schema, "to", path("x.db")));
            for (int seen = 0; !summary.isDone(); seen = batches.get()) {
                int before = seen;
                await(() -> batches.get() > before || summary.isDone());
                for (Bundle bundle : changing) {
                    bundle.update();
                }
            }
            assertEquals("read 60000, stored 54000, rejected 6000", summary.join());
        }
        assertEquals(
                "54000|54000|54000",
                Sql.query(path("x.db"), "select count(*), count(distinct n), count(stamp) from swapped"));
        assertEquals(0, Life.CALLS_ON_THE_DEAD.get());
    }

    @Test
    void aFullDiskGivesATrueCount() throws IOException {
        assumeTrue(Files.exists(Path.of("/dev/full")));
        String full = Files.createSymbolicLink(folder.resolve("full.jsonl"), Path.of("/dev/full"))
                .toString();
        assertEquals(NOTHING + "full.jsonl: No space left on device", run(numbers(3), "to", full));
        assertEquals(
                "read 1, stored 1, rejected 0; full.jsonl: No space left on device",
                run(file("in.csv", "a\n1\n1,2\n"), "rejects", full));
    }

    @Test
    void aJsonLinesFileIsAppendedToOnANewLine() throws IOException {
        run(numbers(1), "to", file("OUT.JSONL", "{\"old\":1}"));
        assertEquals("{\"old\":1}\n{\"n\":\"1\"}\n", Files.readString(folder.resolve("OUT.JSONL")));
    }
}
