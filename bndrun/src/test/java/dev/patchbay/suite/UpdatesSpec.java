package dev.patchbay.suite;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.sql.SQLException;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What a run may change in a table that is there, and what it may not. */
class UpdatesSpec extends Databases {
    @OnBoth
    void anUpdateEmptiesOnlyWhatTheSchemaOrTheHeaderNames(String database) throws SQLException {
        use(database);
        load(
                "{'id':'1','a':'x','b':'y'}\n{'id':'2','a':'x','b':'y'}\n{'id':'3','a':'x','b':'y'}\n{'id':'1','a':'z'}",
                "key",
                "id");
        store(file("t.csv", "id,a\n2,\n"), "key", "id");
        load("{'id':'3'}", "key", "id", "schema", file("s.json", "{\"properties\":{\"id\":{},\"b\":{}}}"));
        assertEquals("1|z|y\n2|null|y\n3|x|null", sql("select * from t order by id"));
    }

    @OnBoth
    void twoFilesThatSpellTheirNamesDifferentlyFillTheSameColumns(String database) throws SQLException {
        use(database);
        run(List.of(file("a.csv", "ID,Name\n1,lamp\n"), file("b.csv", "id,name\n2,desk\n")), "to", target, "type", "t");
        assertEquals("2", sql("select count(\"ID\" || \"Name\") from t"));
    }

    @OnBoth
    void noRecordGoesAmongThePositions(String database) throws SQLException {
        use(database);
        assertEquals(
                "read 2, stored 1, rejected 1",
                load("{'k':'Patchbay_Positions','reader':'x'}\n{'k':'t'}", "type-field", "k"));
    }

    @Test
    void anOrphanDoesNotReorderUpdates() throws SQLException {
        use("postgres");
        sql("create table t(id int primary key, v int, up int references t deferrable initially deferred)");
        assertEquals(
                "read 5, stored 4, rejected 1",
                load(
                        "{'id':1,'v':1,'up':2}\n{'id':1,'v':2,'up':2}\n{'id':9,'v':0,'up':99}\n{'id':2,'v':0,'up':2}\n{'id':1,'v':3,'up':2}",
                        "key",
                        "id"));
        assertEquals("3", sql("select v from t where id = 1"));
        load(
                "{'id':1,'v':4,'up':3}\n{'id':1,'v':5,'up':2}\n{'id':9,'v':0,'up':99}\n{'id':3,'v':0,'up':2}",
                "key",
                "id");
        assertEquals("5", sql("select v from t where id = 1"));
    }

    @Test
    void aPositionThatCountedTheLinesOfAFaultyCellIsRefused() throws SQLException {
        use("sqlite");
        String input = file("t.csv", "id,t\n1,\"a \"b\" c\nd\"\n2,x\n3,y\n");
        store(input, "resume", "true");
        sql("update patchbay_positions set position = '2"
                + sql("select position from patchbay_positions").replaceAll("^\\d+| \\w+$", "") + "'");
        assertTrue(store(input, "resume", "true").contains("it was begun by release 1.1"));
    }

    @OnBoth
    void anUpdateInAnotherLetterCaseGoesToTheSameColumn(String database) throws SQLException {
        use(database);
        load("{'id':1,'email':'old'}\n{'id':1,'Email':'new'}", "key", "id");
        assertEquals("1|new", sql("select * from t"));
    }

    @Test
    void aViewHasItsTablesDefaults() throws SQLException {
        use("postgres");
        sql("create table base(id int, state text default 'new')", "create view t as select * from base");
        load("{'id':1,'state':'old'}\n{'id':2}");
        assertEquals("new", sql("select state from base where id = 2"));
    }

    @Test
    void noNarrowTypeChangesAValueAndNoRewrittenBatchHidesADrop() throws SQLException {
        use("postgres");
        sql(
                "create table t(a interval(0), b timetz(0), c \"char\", d interval day, e int)",
                "create function f() returns trigger language plpgsql as $$ begin return case when new.e = 2 then null else new end; end $$",
                "create trigger f before insert on t for each row execute function f()");
        target += "&reWriteBatchedInserts=true";
        load(
                "{'a':'1.6 s'}\n{'b':'10:00:00.6+01'}\n{'c':'yes'}\n{'d':'1 day 3 hours'}\n{'a':'2 s','b':'10:00:00+01','c':'y','d':'3'}");
        assertEquals("1 2 3 4", rejectedLines());
        load("{'e':1}\n{'e':2}\n{'e':3}\n{'e':4}");
        assertEquals("2", rejectedLines());
    }

    @OnBoth
    void aFileIsResumedOnlyUnderItsOwnRulesUnlessItsPositionSaysNothingOfThem(String database) throws SQLException {
        use(database);
        String input = file("t.csv", "id,kind\n1,a\n2,a\n");
        store(input, "resume", "true");
        assertEquals("read 0, stored 0, rejected 0", store(input, "resume", "true", "type-field", "kind"));
        String half = "1" + sql("select position from patchbay_positions").substring(1);
        sql("update patchbay_positions set position = '" + half + "'");
        String old = half.substring(0, half.lastIndexOf(' '));
        for (String[] other : new String[][] {
            {"type-field", "kind"}, {"schema", file("s.json", "{}")}, {"rules", file("r.properties", "t.table=u")}
        }) {
            String summary = store(input, "resume", "true", other[0], other[1]);
            assertTrue(
                    summary.startsWith("read 0")
                            && summary.contains("set its position in patchbay_positions to '" + old + " any'"),
                    summary);
        }
        sql("update patchbay_positions set position = '" + old + "'");
        assertEquals("read 1, stored 1, rejected 0", store(input, "resume", "true", "type-field", "kind"));
    }
}
