package dev.patchbay.harness;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.NewPartitions;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** No message, flag or outage makes a worker lose its topic, or stick. */
abstract class AwkwardMessages {
    private static String database;

    private final Broker broker;

    @TempDir
    Path folder;

    AwkwardMessages(Broker broker) {
        this.broker = broker;
    }

    @BeforeAll
    static void makeTheTables() throws Exception {
        database = Postgres.newDatabase();
        sql(
                "create role clerk login; revoke create on schema public from public; create table sale(kind text, id bigint, v jsonb, t text);"
                        + "create table secret(kind text, id bigint); create sequence counter;"
                        + "create table patchbay_positions(reader text, part text, position text, format integer, primary key (reader, part));"
                        + "create table rejects(format int, source text, line bigint, type text, reasons jsonb, record jsonb);"
                        + "grant all on sale, patchbay_positions, rejects to clerk");
    }

    private static void sql(String statements) throws SQLException {
        try (Connection connection = new org.postgresql.Driver().connect(database + "postgres", new Properties())) {
            connection.createStatement().execute(statements);
        }
    }

    private Command.Result drain(String url, String more) throws Exception {
        String group = url.substring(url.lastIndexOf('/') + 1);
        return Command.patchbay(
                        folder,
                        Map.of("JAVA_OPTS", "-Xmx128m -XX:TieredStopAtLevel=1"),
                        "--runtime plain run " + url + " --group " + group + " --until-end " + more)
                .end();
    }

    private static byte[] awkward(Random random, int id) {
        String start = "{\"kind\":\"sale\",\"id\":" + id + ",";
        byte[] noise = new byte[6 + random.nextInt(40)];
        random.nextBytes(noise);
        Arrays.fill(noise, 0, 2, (byte) 0);
        return switch (id % 14) {
            case 0 -> noise;
            case 1 -> (start + "\"t\":\"a\\u0000b\"}").getBytes(UTF_8);
            case 2 -> (start + "\"v\":[" + "\"7\",".repeat(random.nextInt(20_000)) + "\"7\"]}").getBytes(UTF_8);
            case 3 ->
                (start + "\"t\":\"" + "x".repeat(id == 3 ? 4_500_000 : 9) + "\",\"new" + id + "\":1}").getBytes(UTF_8);
            case 4 ->
                ("{\"kind\":\""
                                + List.of(
                                                "slae",
                                                "secret",
                                                "counter",
                                                "patchbay_positions",
                                                "a\\u0000",
                                                "k".repeat(200_000))
                                        .get(id / 14 % 6)
                                + "\",\"id\":1}")
                        .getBytes(UTF_8);
            case 5 -> (start + "\"t\":\"\\ud800\"}").getBytes(UTF_8);
            case 6 -> ("[".repeat(1 + random.nextInt(900))).getBytes(UTF_8);
            case 7 -> (start + "\"x\":" + "{\"a\":".repeat(150) + "1" + "}".repeat(151)).getBytes(UTF_8);
            case 8 -> new byte[0];
            case 9 -> (start + "\"\\u0000\":1e" + random.nextInt(999_999) + "}").getBytes(UTF_8);
            default -> (start + "\"v\":[1]}").getBytes(UTF_8);
        };
    }

    @ParameterizedTest
    @ValueSource(strings = {"file", "sqlite", "postgres", "kafka"})
    void everyRunReachesTheEnd(String kind) throws Exception {
        String url = broker.topic("to-" + kind, 1);
        broker.admin
                .createTopics(List.of(new NewTopic("rejects-" + kind, 1, (short) 1)
                        .configs(Map.of("cleanup.policy", "compact", "max.message.bytes", "100000"))))
                .all()
                .get();
        Random random = new Random(Long.getLong("seed", 1) * 31 + kind.length());
        int count = 14 * 6;
        try (KafkaProducer<byte[], byte[]> producer = new KafkaProducer<>(
                Map.of("bootstrap.servers", broker.address, "max.request.size", 9_000_000, "compression.type", "zstd"),
                new ByteArraySerializer(),
                new ByteArraySerializer())) {
            for (int id = 0; id < count; id++) {
                producer.send(new ProducerRecord<>("to-" + kind, awkward(random, id)))
                        .get();
            }
            producer.send(new ProducerRecord<>("to-" + kind, null)).get();
        }
        Files.writeString(folder.resolve("s.json"), "{\"properties\":{\"v\":{\"items\":{\"type\":\"integer\"}}}}");
        Files.writeString(
                folder.resolve("client"),
                "request.timeout.ms=30000\n"
                        + (kind.equals("kafka") ? "group.protocol=consumer" : "heartbeat.interval.ms=12000"));
        String rejects = Map.of(
                        "file",
                        "r.jsonl",
                        "sqlite",
                        "jdbc:sqlite:r.db",
                        "postgres",
                        database + "clerk",
                        "kafka",
                        "kafka://" + broker.address + "/rejects-kafka")
                .get(kind);
        sql("truncate sale");
        Command.Result result = drain(
                url,
                "--type-field kind --schema s.json --no-alter --kafka-config client --to " + database
                        + "clerk --rejects " + rejects);
        String story = result.err()
                .lines()
                .map(line -> line.substring(0, Math.min(line.length(), 300)))
                .filter(line -> !line.contains(": v["))
                .collect(Collectors.joining("\n"));
        assertEquals("1 read 84, stored 24, rejected 60", result.status() + " " + result.lastError(), story);
        assertEquals("24", Tables.value(database + "clerk", "select count(distinct id) from sale"));
        assertTrue(story.contains("is a tombstone") && story.contains("schema registry's frame"), story);
        assertEquals(
                "60",
                switch (kind) {
                    case "file" ->
                        String.valueOf(
                                Files.readAllLines(folder.resolve("r.jsonl")).size());
                    case "sqlite" ->
                        Tables.value("jdbc:sqlite:" + folder.resolve("r.db"), "select count(*) from rejects");
                    case "postgres" -> Tables.value(database + "clerk", "select count(*) from rejects");
                    default -> String.valueOf(drain(rejects, "").out().lines().count());
                });
        if (kind.equals("file")) {
            List<String> lines = Files.readAllLines(folder.resolve("r.jsonl"));
            String bytes = Base64.getEncoder()
                    .encodeToString(awkward(new Random(Long.getLong("seed", 1) * 31 + kind.length()), 0));
            assertTrue(lines.get(0).endsWith("\"base64\":\"" + bytes + "\"}"), lines.get(0));
            assertTrue(lines.get(3).endsWith("\"cut\":true}"));
        }
    }

    private static Stream<String> wrapped(int count) {
        return IntStream.range(0, count).mapToObj(n -> "{'payload':{'n':" + n + "}}");
    }

    @Test
    void aWrongFlagUsesUpNothing() throws Exception {
        String url = broker.topic("flags", 1);
        broker.send(
                "flags",
                "none",
                Stream.of(wrapped(40), Stream.<String>generate(() -> null).limit(200), wrapped(110))
                        .flatMap(part -> part));
        assertEquals(
                "patchbay: --at is \"payload\". Give a JSON Pointer, such as /data/items.\n",
                drain(url, "--to x.db --at payload").err());
        Files.writeString(folder.resolve("client"), "max.poll.records=30");
        Command.Result stopped = drain(url, "--to x.db --at /paylod --kafka-config client");
        assertTrue(
                stopped.status() == 2 && stopped.err().contains("The first 100 messages are all rejected"),
                stopped::toString);
        assertEquals(
                "read 150, stored 150, rejected 0",
                drain(url, "--to x.db --at /payload").lastError());
        Tables.value(
                "jdbc:sqlite:" + folder.resolve("x.db"), "update patchbay_positions set position = '348' returning 1");
        Command.Result dry = drain(url, "--to x.db --dry-run");
        assertTrue(
                dry.err()
                        .matches(
                                "(?s).*positions that the target keeps.*has been edited.*read 2, stored 2, rejected 0\n"),
                dry::toString);
    }

    @Test
    void aGroupBeginsWhereItIsToldToAndAnAddedPartitionAtItsBeginning() throws Exception {
        String url = broker.topic("reset", 1);
        broker.send("reset", "none", wrapped(3));
        List<String> ends = new ArrayList<>();
        for (String reset : List.of("newest", "none", "by_duration:PT1H", "latest")) {
            Files.writeString(folder.resolve("client"), "auto.offset.reset=" + reset);
            Command.Result result = drain(url, "--kafka-config client --to " + reset.substring(0, 2) + ".db");
            ends.add(
                    result.status() == 2 && result.err().contains("auto.offset.reset is")
                            ? "refused"
                            : result.lastError());
        }
        broker.admin
                .createPartitions(Map.of("reset", NewPartitions.increaseTo(2)))
                .all()
                .get();
        broker.send("reset", "none", wrapped(4));
        ends.add(drain(url, "--kafka-config client --to la.db").lastError());
        assertEquals(
                List.of(
                        "refused",
                        "refused",
                        "read 3, stored 3, rejected 0",
                        "read 0, stored 0, rejected 0",
                        "read 4, stored 4, rejected 0"),
                ends);
    }

    @Test
    void aRunningWorkerFindsAPartitionThatIsAdded() throws Exception {
        String url = broker.topic("grown", 1);
        broker.send("grown", "none", wrapped(1));
        Files.writeString(folder.resolve("client"), "metadata.max.age.ms=500\nheartbeat.interval.ms=300");
        Callable<String> rows =
                () -> Tables.value("jdbc:sqlite:" + folder.resolve("x.db"), "select count(*) from grown");
        try (Command worker = Command.patchbay(
                folder, "--runtime plain run " + url + " --group grown --kafka-config client --to x.db")) {
            worker.await(() -> rows.call().equals("1"));
            broker.admin
                    .createPartitions(Map.of("grown", NewPartitions.increaseTo(2)))
                    .all()
                    .get();
            try (KafkaProducer<String, String> producer = broker.producer(Map.of())) {
                producer.send(new ProducerRecord<>("grown", 1, "k", "{\"payload\":2}"))
                        .get();
            }
            worker.await(() -> rows.call().equals("2"));
        }
    }

    @Test
    void aRunSaysWhichOtherWorkerItWaitsFor() throws Exception {
        String url = broker.topic("shared", 2);
        broker.send("shared", "none", wrapped(2));
        String run = "--runtime plain run " + url + " --group shared --to ";
        try (Command first = Command.patchbay(folder, run + "one.db")) {
            first.await(() -> Tables.value("jdbc:sqlite:" + folder.resolve("one.db"), "select count(*) from shared")
                    .equals("2"));
            try (Command second = Command.patchbay(folder, run + "two.db --until-end")) {
                second.await(
                        () -> second.err()
                                .matches(
                                        "(?s).*--until-end waits for the group's other workers to store shared/\\d up to 1\\..*"));
            }
        }
    }

    @Test
    void largeCompressedMessagesFitASmallHeap() throws Exception {
        String url = broker.topic("large", 1);
        broker.send(
                "large",
                "zstd",
                Stream.generate(() -> "{'t':'" + "x".repeat(2_000_000) + "'}").limit(70));
        assertEquals("read 70, stored 70, rejected 0", drain(url, "--dry-run").lastError());
    }

    @Test
    void aDatabaseThatHangsTimesOutOrIsReadOnlyIsTriedAgain() throws Exception {
        String url = broker.topic("outage", 1);
        sql("create role patient login superuser; create table outage(payload jsonb); create sequence tries;"
                + "create function slow() returns trigger language plpgsql as $$ begin case nextval('tries')"
                + " when 1 then perform pg_sleep(600); when 2 then perform pg_cancel_backend(pg_backend_pid()); perform pg_sleep(600);"
                + " when 3 then set local transaction_read_only = on; perform nextval('tries'); else null; end case; return new; end $$;"
                + "create trigger slow before insert on outage for each row execute function slow()");
        broker.send("outage", "none", wrapped(1));
        Command.Result result = drain(url, "--to " + database + "patient&socketTimeout=3");
        assertTrue(
                result.err()
                        .matches("(?s).*Trying again.*canceling statement.*read-only.*read 1, stored 1, rejected 0\n"),
                result::toString);
    }

    @Test
    void whatCannotWorkIsSaidAtTheStart() throws Exception {
        Files.writeString(folder.resolve("t.jsonl"), "{\"id\":1}\n");
        for (Map<String, String> variables : List.of(
                Map.of("PGSSLMODE", "require"), Map.of("PGCHANNELBINDING", "require"), Map.of("PGSSLCRL", "x.crl"))) {
            Command.Result result = Command.patchbay(
                            folder, variables, "--runtime plain run t.jsonl --to " + database + "postgres")
                    .end();
            assertTrue(
                    result.status() == 2 && result.err().matches("(?is).*(SSL|channel binding).*"), result::toString);
        }
        sql("create schema closed; grant usage on schema closed to clerk");
        Command.Result result = Command.patchbay(
                        folder, "--runtime plain run t.jsonl --resume --db-schema closed --to " + database + "clerk")
                .end();
        assertTrue(
                result.err()
                        .contains(
                                "Have an administrator run CREATE TABLE IF NOT EXISTS \"closed\".\"patchbay_positions\""),
                result::toString);
    }
}
