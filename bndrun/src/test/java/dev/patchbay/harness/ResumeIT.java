package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Loads that are killed, and what else takes a process of its own: a heap limit, the environment, a pooler. */
class ResumeIT {
    private static final int ROWS = 120_000;

    @TempDir
    Path folder;

    @Test
    void aLoadThatIsKilledAgainAndAgainEndsAsOneThatWasNot() throws Exception {
        Files.writeString(
                folder.resolve("s.json"),
                "{\"properties\": {\"n\": {\"type\": \"integer\"}, \"day\": {\"format\": \"date\"}}}");
        // Only the first row shows that the month comes first, so a resumed run must still know it.
        Files.writeString(
                folder.resolve("t.csv"),
                IntStream.range(1, ROWS)
                        .mapToObj(n -> (n % 1000 == 0 ? "x" : n) + ",02/0" + (1 + n % 9) + "/2026\n")
                        .collect(Collectors.joining("", "n,day\n0,02/25/2026\n", "")));
        String load = "--runtime plain run t.csv --schema s.json --to ";
        Command.patchbay(folder, load + "whole.db --rejects whole.jsonl").end();
        Random random = new Random(7);
        String killed = "jdbc:sqlite:" + folder.resolve("killed.db");
        Callable<Integer> rows = () -> Integer.valueOf("0" + Tables.value(killed, "select max(rowid) from t"));
        for (int kill = 0; kill < 5; kill++) {
            int before = rows.call();
            try (Command run = Command.patchbay(folder, load + "killed.db --rejects killed.jsonl --resume")) {
                run.await(() -> rows.call() > before || !run.process.isAlive());
                run.process.waitFor(random.nextInt(40), TimeUnit.MILLISECONDS);
                run.process.destroyForcibly().waitFor();
            }
        }
        assertTrue(Command.patchbay(folder, load + "killed.db --rejects killed.jsonl --resume")
                .end()
                .err()
                .contains("going on after the"));
        String all = "select group_concat(n || ' ' || day) from (select * from t order by rowid)";
        assertEquals(Tables.value("jdbc:sqlite:" + folder.resolve("whole.db"), all), Tables.value(killed, all));
        assertEquals(String.valueOf(ROWS - 119), Tables.value(killed, "select count(*) from t"));
        assertEquals(
                Files.readAllLines(folder.resolve("whole.jsonl")),
                Files.readAllLines(folder.resolve("killed.jsonl")).stream()
                        .distinct()
                        .toList());
    }

    @Test
    void theLargestRecordsFitIntoASmallHeap() throws Exception {
        Files.writeString(folder.resolve("a.csv"), "a,b\n" + ("1,\"" + "\u8a9e".repeat(3_900_000) + "\"\n").repeat(4));
        Files.writeString(
                folder.resolve("b.jsonl"),
                "{\"a\":[" + "{},".repeat(1_300_000) + "{}]}\n"
                        + ("{\"a\":[" + "{\"k\":1},".repeat(30_000) + "{}]}\n").repeat(12));
        Command.Result result = Command.patchbay(
                        folder,
                        Map.of("JAVA_OPTS", "-Xmx128m -XX:TieredStopAtLevel=1"),
                        "run a.csv b.jsonl --to x.db --rejects r.jsonl")
                .end();
        assertEquals("read 17, stored 16, rejected 1", result.lastError(), result::toString);
    }

    @Test
    void aFolderThatSqliteCannotLoadFromIsNamedWithTheFix() throws Exception {
        Files.writeString(folder.resolve("t.csv"), "a\n1\n");
        Command.Result result = Command.patchbay(
                        folder, Map.of("JAVA_OPTS", "-Dorg.sqlite.tmpdir=t.csv"), "--runtime plain run t.csv --to x.db")
                .end();
        assertTrue(
                result.status() == 2
                        && result.err()
                                .contains(
                                        "does not load from t.csv, which may be mounted noexec. Name another folder with JAVA_OPTS=-Dorg.sqlite.tmpdir=DIR."),
                result::toString);
    }

    @Test
    void postgresIsReachedThroughPgBouncerAndTheEnvironment() throws Exception {
        assumeTrue(new File("/usr/sbin/pgbouncer").canExecute(), "it needs PgBouncer: install the package pgbouncer");
        int port = Checkout.freePort();
        Files.writeString(folder.resolve("t.csv"), "n\n" + "1\n".repeat(12_000));

        Files.writeString(folder.resolve("pool.ini"), """
                    [databases]
                    postgres = host=127.0.0.1 port=%d user=postgres
                    [pgbouncer]
                    listen_addr=127.0.0.1
                    listen_port=%d
                    unix_socket_dir=
                    auth_type=any
                    pool_mode=transaction
                    default_pool_size=1
                    ignore_startup_parameters=extra_float_digits
                    %s
                    """.formatted(
                        Postgres.port(), port, System.getProperty("user.name").equals("root") ? "user=nobody" : ""));
        try (Command pool = new Command(folder, Map.of(), List.of("/usr/sbin/pgbouncer", "pool.ini"))) {
            pool.await(() -> pool.err().contains("listening on"));
            Map<String, String> environment =
                    Map.of("PGHOST", "127.0.0.1", "PGPORT", String.valueOf(port), "PGUSER", "postgres");
            Command.Result result = Command.patchbay(
                            folder, environment, "--runtime plain run t.csv --resume --to postgres:///postgres")
                    .end();
            assertEquals("read 12000, stored 12000, rejected 0", result.lastError(), result::toString);
        }
    }
}
