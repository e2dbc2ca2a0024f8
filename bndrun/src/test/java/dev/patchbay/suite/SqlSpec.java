package dev.patchbay.suite;

import static java.util.stream.Collectors.joining;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The two SQL stores, against a real SQLite and a real PostgreSQL. */
class SqlSpec extends Databases {

    @OnBoth
    void columnsFollowTheSchema(String database) throws SQLException {
        use(database);
        run(
                file("t.csv", "id,code,price,paid,day,blank\n1,007,2.5,yes,1.2.2026,\n"),
                "to",
                target,
                "schema",
                file("s.json", SCHEMA));
        assertEquals("1|007|2.5|2026-02-01|null", sql("select id, code, price, day, blank from t where paid"));
        assertEquals(
                database.equals("sqlite")
                        ? "INTEGER TEXT REAL BOOLEAN TEXT TEXT "
                        : "bigint text numeric boolean date timestamp with time zone text",
                sql(database.equals("sqlite")
                                ? "select type from pragma_table_info('t')"
                                : "select data_type from information_schema.columns where table_schema = current_schema() order by ordinal_position")
                        .replace('\n', ' '));
    }

    @OnBoth
    void runsAppendAndTablesGainColumns(String database) throws SQLException {
        use(database);
        load("{'a':1}");
        assertEquals("read 2, stored 2, rejected 0", load("{'a':2.5,'b':{'c':[1,'x']}}\n{}"));
        assertEquals(
                "1|null\n2.5|[1,\"x\"]\nnull|null",
                sql("select a, b -> 'c' from t").replace(" ", ""));
    }

    @OnBoth
    void longNumbersKeepEveryDigitAlsoInOlderColumns(String database) throws SQLException {
        use(database);
        String schema = file("s.json", SCHEMA);
        String digits = "123456789012345678901234567890|0.123456789012345678901234567891";
        String record = "{'id':" + digits.replace("|", ",'price':") + "}";
        load("{'id':9223372036854775807,'price':19.99}", "schema", schema);
        load(record, "schema", schema);
        load(record, "type", "fresh");
        assertEquals("9223372036854775807|19.99\n" + digits, sql("select id, price from t"));
        assertEquals(digits, sql("select id, price from fresh"));
    }

    @OnBoth
    void aRefusedRecordIsRejectedAloneAndDefaultsHold(String database) throws SQLException {
        use(database);
        sql("create table t (id integer primary key, n integer check (n > 0), state text not null default 'new')");
        assertEquals(
                "read 5, stored 2, rejected 3",
                load(
                        "{'id':1,'n':1}\n{'id':1,'n':2}\n{'id':2,'n':0}\n{'id':3,'n':'007'}\n{'id':4,'n':'4','state':'old'}"));
        assertEquals("1|1|new\n4|4|old", sql("select * from t"));
        assertEquals(
                List.of("t.jsonl:2", "t.jsonl:3", "t.jsonl:4"),
                rejects.stream()
                        .map(reason -> reason.split(": the database refused it: ")[0])
                        .toList());
    }

    @OnBoth
    void namesStayNames(String database) throws SQLException {
        use(database);
        assertEquals(
                "read 3, stored 3, rejected 0",
                load(
                        "{'k':'x\\'; drop table t; --','select':1,'a.b/c?':2,'':3,'xmin':4}\n{'k':'sqlite_master'}\n{'k':'pg_class'}",
                        "type-field",
                        "k"));
        assertEquals("1|2", sql("select \"select\", \"a.b/c?\" from \"x\"\"; drop table t; --\""));
    }

    @OnBoth
    void namesThatWouldFoldOrBeCutStayApart(String database) throws SQLException {
        use(database);
        String stem = "é".repeat(40);
        for (int twice = 0; twice < 2; twice++) {
            load("{'id':1,'ID':2,'" + stem + "a':3,'" + stem + "b':4}");
        }
        assertEquals("1|2|3|4\n1|2|3|4", sql("select * from t"));
        assertTrue(notes.stream().anyMatch(note -> note.contains("is stored in the column")), notes::toString);
    }

    @Test
    void postgresRefusesWhatItWouldRoundOrCannotHold() throws SQLException {
        use("postgres");
        sql("create table t (a numeric(5,2), b text)");
        assertEquals("read 3, stored 1, rejected 2", load("{'a':1.239}\n{'b':'\\u0000'}\n{'a':1.230}"));
    }

    @Test
    void aLostConnectionGivesATrueCountAndNoPassword() throws SQLException {
        use("postgres");
        sql("create table t (n numeric)");
        sql(
                "create function cut() returns trigger language plpgsql as 'begin perform pg_terminate_backend(pg_backend_pid()); return new; end'");
        sql("create trigger cut before insert on t for each row when (new.n = 7000) execute function cut()");
        target += "&password=hunter2";
        String summary =
                load(IntStream.range(0, 9000).mapToObj(n -> "{'n':" + n + "}\n").collect(joining()));
        String rows = sql("select count(*) from t");
        assertTrue(
                summary.startsWith("read " + rows + ", stored " + rows + ", rejected 0; jdbc:postgresql: ")
                        && !rows.equals("0"),
                summary);
        target = "jdbc:postgresql://me:hunter2@127.0.0.1/db";
        assertFalse((summary + load("{}") + notes).contains("hunter2"));
    }

    @Test
    void aConnectionThatWasEndedBetweenTwoBatchesIsReplaced() throws SQLException {
        use("postgres");
        sql("create table t (n numeric, server int default pg_backend_pid())");
        load("{'n':1}");
        sql("select pg_terminate_backend(server, 60000) from t");
        assertEquals("read 1, stored 1, rejected 0", load("{'n':2}"));
    }

    @Test
    void aConnectionThatFallsSilentBetweenTwoBatchesIsReplaced() throws Exception {
        use("postgres");
        sql("create table t (n numeric, server int default pg_backend_pid())");
        load("{'n':1}");
        String server = sql("select server from t");
        new ProcessBuilder("sh", "-c", "kill -STOP " + server).start().waitFor();
        try {
            assertEquals("read 1, stored 1, rejected 0", load("{'n':2}"));
        } finally {
            new ProcessBuilder("sh", "-c", "kill -CONT " + server).start().waitFor();
        }
    }

    @Test
    void aFileThatIsNoDatabaseIsLeftAlone() throws IOException {
        target = file("notes.db", "my notes, which are longer than a header");
        assertTrue(load("{'a':1}").contains("file is not a database"));
        assertEquals("my notes, which are longer than a header", Files.readString(Path.of(target)));
    }
}
