package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import dev.patchbay.record.Enricher;
import dev.patchbay.record.Pipeline;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Tables that are already there. */
class TablesSpec extends Databases {
    @OnBoth
    void namesMatchInAnyLetterCase(String database) throws SQLException {
        use(database);
        sql("create table \"T\" (id integer, \"Name\" text)");
        load("{'ID':1,'name':'lamp'}");
        assertEquals("1|lamp", sql("select * from \"T\""));
    }

    @OnBoth
    void whatTheFirstReleaseWroteAndReadStillWorks(String database) throws Exception {
        use(database);
        Path released = Path.of("src/test/released/1.0.0");
        sql(Files.readAllLines(released.resolve(database + ".sql")).toArray(String[]::new));
        Path kept = Files.copy(released.resolve("rejects.jsonl"), folder.resolve("rejects.jsonl"));
        assertEquals(
                "read 4, stored 3, rejected 1",
                store(
                        released + "/events.jsonl",
                        "type-field",
                        "kind",
                        "rules",
                        released + "/rules.properties",
                        "rejects",
                        kept.toString(),
                        "no-alter",
                        "true"));
        assertEquals(
                "Order|1|2|19.99|123456789012345678901234567890|long\n"
                        .repeat(2)
                        .strip(),
                sql("select * from \"Order\""));
        assertEquals(
                "2|2",
                sql("select (select count(*) from " + (database.equals("sqlite") ? "order_f5299398" : "\"order\"")
                        + "), count(*) from \"Refunds\""));
        assertEquals(
                Files.readString(released.resolve("rejects.jsonl")).repeat(2),
                Files.readString(kept).replace(released + "/", ""));
    }

    @OnBoth
    void anAlterationIsToldOrForbiddenAndARejectedRowMakesNone(String database) throws SQLException {
        use(database);
        sql("create table t (id bigint check (id < 100))");
        assertEquals(
                "read 3, stored 1, rejected 2", load("{'id':1}\n{'id':200,'extra':1}\n{'id':99999999999999999999}"));
        assertEquals("1", sql("select * from t"));
        assertEquals("read 2, stored 1, rejected 1", load("{'id':2}\n{'id':3,'more':'x'}", "no-alter", "true"));
        assertEquals(
                List.of(
                        "t.jsonl:2: the database refused it: it needs that the table \"t\" gains the column \"more\", which --no-alter forbids"),
                rejects);
        assertTrue(notes.stream().noneMatch(note -> note.startsWith("altered")), notes::toString);
        load("{'id':3,'more':'x'}");
        assertTrue(
                notes.contains("altered: the table \"t\" gains the column \"more\"; --no-alter forbids that"),
                notes::toString);
    }

    @OnBoth
    void aKeyUpdatesRows(String database) throws SQLException {
        use(database);
        store(file("t.csv", "a,b,c\n1,x,old\n2,x,old\n"));
        assertEquals(
                "read 4, stored 3, rejected 1",
                store(file("t.csv", "a,b,c\n1,x,\n3,x,new\n3,x,newer\n,x,keyless\n"), "key", "A,b"));
        assertEquals("1|x|null\n2|x|old\n3|x|newer", sql("select * from t order by a"));
        assertTrue(load("{'a':1}", "key", "id")
                .contains("--key names \"id\", and the records of \"t\" have no such field"));
        assertEquals(
                "read 2, stored 1, rejected 1", load("{'k':'u','id':1}\n{'k':'v'}", "key", "id", "type-field", "k"));
        assertTrue(run(path("t.csv"), "key", "a")
                .endsWith("so --key cannot update its rows. Give --to an SQLite file or a PostgreSQL URL."));
    }

    @OnBoth
    void aGeneratedColumnCostsOnlyTheRecordThatSetsIt(String database) throws SQLException {
        use(database);
        sql("create table t (a integer, twice integer generated always as (a * 2) stored)");
        load("{'a':1}\n{'a':2,'twice':5}\n{'a':3.0,'twice':null}");
        assertEquals("1|2\n3|6 2", sql("select * from t") + " " + rejectedLines());
    }

    private void enforceKeys(String database) throws SQLException {
        use(database);
        target = database.equals("sqlite") ? path("keys.db") : target;
    }

    private String loadWithKeys(String lines, String... options) {
        String own = target;
        target = own.startsWith("jdbc:") ? own : "jdbc:sqlite:" + own + "?foreign_keys=on";
        try {
            return load(lines, options);
        } finally {
            target = own;
        }
    }

    @OnBoth
    void aParentComesBeforeItsChildAcrossTables(String database) throws SQLException {
        enforceKeys(database);
        sql("create table p (k text, id integer primary key)", "create table c (k text, p integer references p)");
        assertEquals(
                "read 4, stored 3, rejected 1",
                loadWithKeys("{'k':'c'}\n{'k':'p','id':7}\n{'k':'c','p':7}\n{'k':'c','p':8}", "type-field", "k"));
        load("{'k':'c'}", "type-field", "k");
        assertEquals(
                database.equals("sqlite"),
                notes.stream().anyMatch(note -> note.startsWith("SQLite does not enforce the foreign keys of \"c\"")));
    }

    @OnBoth
    void deferredConstraintsAreCheckedAtTheEnd(String database) throws SQLException {
        enforceKeys(database);
        sql("create table t (id integer primary key, boss integer references t deferrable initially deferred)");
        loadWithKeys("{'id':1,'boss':3,'new':1}\n{'id':2,'boss':99}\n{'id':3}\n{'id':4,'boss':5}\n{'id':5,'boss':4}");
        assertEquals("1\n3\n4\n5 2", sql("select id from t order by id") + " " + rejectedLines());
    }

    @Test
    void sqliteTriggersCostOneRowAndTheCountsStayTrue() throws SQLException {
        use("sqlite");
        sql(
                "create table t (n integer, j text)",
                "create table seen (one integer primary key)",
                "create index ix on t (json_extract(j, '$.a'))",
                "create trigger g before insert on t begin insert or ignore into seen values (1);"
                        + " select case new.n when 2 then raise(ignore) when 3 then raise(rollback, 'no threes') when 4 then raise(fail, 'no fours') end; end");
        assertEquals(
                "read 6, stored 2, rejected 4", load("{'n':1}\n{'n':2}\n{'n':3}\n{'n':4}\n{'n':5,'j':'{'}\n{'n':6}"));
        assertEquals("1\n6", sql("select n from t"));
        assertTrue(rejects.get(1).contains("no threes"), rejects::toString);
        sql(
                "create view v as select n from t",
                "create trigger i instead of insert on v when new.n > 0 begin insert into t (n) values (new.n); end");
        assertEquals("read 2, stored 1, rejected 1", load("{'n':7}\n{'n':0}", "type", "v"));
    }

    @Test
    void rejectsCanGoToADatabaseButNotToTheTargetsOwnFile() throws SQLException {
        target = path("x.db");
        assertTrue(load("{", "rejects", "jdbc:sqlite:" + target)
                .endsWith("--rejects names a file that this run also reads or stores into. Name another."));
        load("{", "rejects", "jdbc:sqlite:" + path("r.db"), "resume", "true");
        assertEquals("1|{", Sql.query(path("r.db"), "select line, raw from rejects"));
    }

    @Test
    void sqliteKeepsValuesAsTheyWereMeant() throws SQLException {
        use("sqlite");
        sql("create table t (id integer) strict", "create table u (s string, d date, x real)");
        assertEquals("read 1, stored 1, rejected 0", load("{'id':1,'oid':'a','paid':true,'any':1.5}"));
        assertEquals("1|a|1|1.5", sql("select * from t"));
        store(file("u.csv", "s,d,x\n1.50,,\nabc,01/02/2026,0.10000000000000001\n"), "dates", "dmy");
        assertTrue(
                notes.toString().contains("with no schema, --dates applies only to the typed columns"),
                notes::toString);
        assertEquals("abc|2026-02-01|real 2", sql("select s, d, typeof(x) from u") + " " + rejectedLines());
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "?journal_mode=wal", "file:", "file:FILE?vfs=memdb", "FILE?journal_mode=OFF"})
    void anSqliteUrlThatWouldLoseRecordsIsRefused(String rest) {
        target = "jdbc:sqlite:" + rest.replace("FILE", path("x.db"));
        assertTrue(load("{'a':1}")
                .matches("read 0, .*; jdbc:sqlite: (a database in memory would lose|journal_mode=OFF cannot undo).*"));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            real           | 1234567.89                |               |
            real           | 19.99                     |               | 19.99
            float8         | 9007199254740993          |               |
            money          | 1.005                     |               |
            money          | 1,005                     |               |
            price          | 1.005                     |               |
            price          | 1.005,5                   | decimal comma | 1005.50
            integer        | 3.0                       |               | 3
            integer        | 3.5                       |               |
            varchar(2)     | `ab `                     |               |
            date           | 01/02/2026                |               |
            date           | 01/02/2026                | dates dmy     | 2026-02-01
            date           | 2026-02-01 09:30          |               |
            timestamp      | 2026-02-01 09:30          |               | 2026-02-01 09:30:00
            timestamp      | 2026-02-01T10:00:00+09:00 |               |
            timestamp      | 2026-02-01T10:00:00+09:00 | zone +01:00   | 2026-02-01 02:00:00
            timestamptz    | 2026-02-01 09:30          |               |
            timestamptz(0) | 2026-02-01T09:30:00.7Z    |               |
            time           | 09:30+02                  |               |
            int[]          | [1, null]                 |               | {1,NULL}
            price[]        | [1.005]                   |               |
            text[]         | ["a,b", "c\\\\d"]         |               | {"a,b","c\\\\d"}
            jsonb          | {"size":3}                |               | {"size": 3}
            """)
    void postgresStoresACellAsItWasMeantOrRejectsIt(String type, String cell, String option, String stored)
            throws SQLException {
        use("postgres");
        sql("create domain price as numeric(10,2)", "create table t (v " + type + ")");
        assertEquals(
                stored == null ? "read 1, stored 0, rejected 1" : "read 1, stored 1, rejected 0",
                store(
                        file("t.csv", "v\n\"" + cell.replace("\"", "\"\"") + "\"\n"),
                        option == null ? new String[0] : option.split(" ")),
                rejects::toString);
        assertEquals(stored == null ? "" : stored, sql("select v::text from t"));
    }

    @Test
    void whateverOnePostgresRowCausesCostsThatRow() throws SQLException {
        use("postgres");
        sql(
                "create table t (n bigint, id int generated always as identity)",
                "create view needs_n as select n from t",
                "create index on t ((1 / (n - 5)))",
                "create function f() returns trigger language plpgsql as $$ begin if new.n = 2 then return null; end if;"
                        + " if new.n = 3 then raise 'no threes' using errcode = '57014'; end if; return new; end $$",
                "create trigger g before insert on t for each row execute function f()");
        assertEquals(
                "read 7, stored 2, rejected 5",
                load("{'n':1}\n{'n':2}\n{'n':3}\n{'n':4,'id':9}\n{'n':5}\n{'n':99999999999999999999}\n{'n':7}"));
        assertEquals("1\n7", sql("select n from t"));
        assertTrue(rejects.get(1).contains("no threes"), rejects::toString);
    }

    @Test
    void rowSecurityCostsOneRowAndALackOfRightsEndsTheRun() throws SQLException {
        use("postgres");
        String role = sql("select current_schema()");
        sql("create role " + role + " login; grant usage on schema " + role + " to " + role
                + "; create table t (n int); create table u (n int);"
                + " alter table t enable row level security; create policy p on t using (n < 10); grant all on t to "
                + role);
        target = target.replace("user=postgres", "user=" + role);
        assertEquals("read 2, stored 1, rejected 1", load("{'n':50}\n{'n':1}"));
        assertEquals(
                "read 0, stored 0, rejected 0; jdbc:postgresql: permission denied for table u",
                load("{'n':1}", "type", "u"));
    }

    @Test
    void tablesAreFoundThroughTheSearchPathOrInTheNamedSchema() throws SQLException {
        use("postgres");
        String second = newSchema();
        sql("create table " + second + ".t (n int)");
        target += "," + second;
        load("{'n':1}");
        String own = target;
        target = System.getProperty("test.postgres")
                .replaceFirst("jdbc:postgresql://(.*)\\?user=postgres", "postgres://postgres:a%40b@$1");
        assertEquals("read 1, stored 1, rejected 0", load("{'n':2}", "db-schema", second));
        assertTrue(load("{'n':3}", "db-schema", "nope")
                .endsWith("there is no schema \"nope\". Make it, or give --db-schema another."));
        target = own;
        assertEquals("1\n2", sql("select n from " + second + ".t"));
    }

    @Test
    void runsMakeOneTableTogetherAndDoNotWaitForAnother() throws Exception {
        use("postgres");
        sql("create table busy (n int)");
        String isolated = target + "&options=-c%20default_transaction_isolation=serializable";
        Function<String, CompletableFuture<String>> start = name -> {
            String input = file(name + ".csv", "n\n1\n");
            return inThread(name, () -> bay.select(Pipeline.class)
                    .call(pipeline -> pipeline.run(
                            List.of(input),
                            Map.of("to", isolated, "type", name.replaceAll("\\d", "")),
                            new Pipeline.Operator() {}))
                    .toString());
        };
        CompletableFuture<String> waiting;
        try (Connection holder = Sql.connect(target)) {
            holder.setAutoCommit(false);
            holder.createStatement().execute("lock table busy");
            waiting = start.apply("busy");
            await(() -> !assertDoesNotThrow(() -> sql("select 1 from pg_locks where not granted"))
                    .isEmpty());
            Stream.of("t1", "t2", "t3", "t4").map(start).toList().forEach(CompletableFuture::join);
        }
        assertEquals("4 read 1, stored 1, rejected 0", sql("select count(*) from t") + " " + waiting.join());
    }

    @OnBoth
    void aResumedFileAddsNothingOnceFinishedAndIsRefusedOnceChanged(String database) throws SQLException {
        use(database);
        load("{'n':0}");
        assertThrows(SQLException.class, () -> sql("select * from patchbay_positions"));
        assertEquals("read 2, stored 1, rejected 1", load("{'n':1}\n{", "resume", "true"));
        assertEquals("read 0, stored 0, rejected 0", load("{'n':1}\n{", "resume", "true"));
        assertEquals("read 0, stored 0, rejected 0", load("{'n':1}\n{", "resume", "true", "type", "t"));
        assertTrue(load("{'n':1}\n{", "lost-offsets", "latest")
                .endsWith("--lost-offsets is for a kafka:// input. To go on with a file, give --resume."));
        assertTrue(load("{'n':2}\n{", "resume", "true")
                .contains("it has changed since it was begun (its size is the same, and its content is not)"));
        assertTrue(load("{'n':1}\n{", "resume", "true", "encoding", "UTF-8").contains("it was begun with other flags"));
        assertEquals("2|1", sql("select count(*), (select format from patchbay_positions) from t"));
        sql("update patchbay_positions set format = 2");
        assertTrue(load("{'n':1}\n{", "resume", "true").endsWith("Use a newer Patchbay."));
        assertTrue(run(path("t.jsonl"), "resume", "true").contains("--resume needs a target that keeps positions"));
    }

    @OnBoth
    void aRunThatIsOvertakenStoresNothing(String database) throws SQLException {
        use(database);
        String input = file("t.csv", "n\n1\n");
        AtomicBoolean first = new AtomicBoolean(true);
        add(Enricher.class, "overtaker", record -> {
            if (first.getAndSet(false)) {
                bay.select(Pipeline.class)
                        .run(pipeline -> pipeline.run(
                                List.of(input), Map.of("to", target, "resume", "true"), new Pipeline.Operator() {}));
            }
            return record;
        });
        assertTrue(store(input, "resume", "true")
                .matches("read 0, stored 0, rejected 0; .*another run has stored t.csv meanwhile."));
        assertEquals("1", sql("select count(*) from t"));
    }
}
