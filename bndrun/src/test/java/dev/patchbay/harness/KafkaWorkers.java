package dev.patchbay.harness;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.zonky.test.db.postgres.embedded.EmbeddedPostgres;
import java.io.File;
import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.sql.SQLException;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Workers as processes, with a real broker and real databases. */
abstract class KafkaWorkers {
    private final Broker broker;

    @TempDir
    Path folder;

    KafkaWorkers(Broker broker) {
        this.broker = broker;
    }

    private static Stream<String> numbered(int from, int to) {
        return IntStream.range(from, to).mapToObj(n -> "{'n':" + n + "}");
    }

    private String sqlite(String query) throws SQLException {
        return Tables.value("jdbc:sqlite:" + folder.resolve("x.db"), query);
    }

    private Command.Result drain(String url, String more) throws Exception {
        return Command.patchbay(folder, "run " + url + " --group g --until-end " + more)
                .end();
    }

    @ParameterizedTest
    @ValueSource(strings = {"felix", "equinox", "plain"})
    void everyCodecIsReadAndOnlyWhatIsCommittedIsStored(String runtime) throws Exception {
        String url = broker.topic(runtime, 1);
        String rejects = broker.topic(runtime + "-rejects", 1);
        for (String codec : List.of("gzip", "snappy", "lz4", "zstd")) {
            broker.send(runtime, codec, Stream.of("{'codec':'" + codec + "'}"));
        }
        broker.send(
                runtime,
                "gzip",
                Stream.of(null, "{'codec':", "{'codec':'" + "x".repeat(4_100_000) + "'}", "{'codec':'last'}"));
        try (KafkaProducer<String, String> producer = broker.producer(Map.of("transactional.id", runtime))) {
            producer.initTransactions();
            producer.beginTransaction();
            producer.send(new ProducerRecord<>(runtime, "{\"codec\":\"aborted\"}"))
                    .get();
            producer.abortTransaction();
        }
        Command.Result result = drain(url, "--to x.db --rejects " + rejects + " --runtime " + runtime);
        assertEquals("read 7, stored 5, rejected 2", result.lastError(), result::toString);
        assertTrue(
                result.err().contains(runtime + "/0:5: line 1: Unexpected end")
                        && result.err().contains("exactly once"),
                result::toString);
        assertEquals("gzip,snappy,lz4,zstd,last", sqlite("select group_concat(codec) from " + runtime));
        assertTrue(broker.admin
                        .listConsumerGroupOffsets("g")
                        .partitionsToOffsetAndMetadata()
                        .get()
                        .get(new TopicPartition(runtime, 0))
                        .offset()
                >= 8);
        if (runtime.equals("plain")) {
            assertTrue(drain(rejects, "--runtime plain")
                    .okOut()
                    .matches("(?s)\\{\"format\":1,\"source\":\"plain/0\",\"line\":5,.*\"line\":6,.*\"cut\":true}"));
        }
    }

    @Test
    void aStoreOfTheFirstReleaseStoresAtLeastOnceAndSaysSo() throws Exception {
        ReleasedIT.compile(folder);
        String url = broker.topic("old", 1);
        broker.send("old", "none", numbered(0, 2));
        assertEquals(
                "read 2, stored 2, rejected 0",
                drain(url, "--dry-run --runtime plain").lastError());
        assertTrue(drain(url, "--to out.old --plugins plugins").err().contains("at least once"));
        broker.send("old", "none", numbered(2, 3));
        drain(url, "--to out.old --plugins plugins --runtime plain").okOut();
        assertEquals("{n=0}\n{n=1}\n{n=2}\n", Files.readString(folder.resolve("out.old")));
    }

    @Test
    void aStartThatCannotWorkGetsOneLineAndNoSecret() throws Exception {
        broker.topic("guarded", 1);
        String sasl =
                "security.protocol=SASL_PLAINTEXT\nsasl.mechanism=PLAIN\nsasl.jaas.config=org.apache.kafka.common.security.plain.PlainLoginModule required username=\"me\" ";
        Files.writeString(folder.resolve("right"), sasl + "password=\"right-word\";");
        Files.writeString(folder.resolve("wrong"), sasl + "password=\"hunter2\";");
        Files.writeString(folder.resolve("faulty"), sasl + "password=a hunter2;");
        String nobody = "127.0.0.1:" + Checkout.freePort();
        try (Command unreachable = Command.patchbay(folder, "run kafka://" + nobody + "/t --group g")) {
            String url = "kafka://" + broker.guarded + "/guarded";
            assertEquals(0, drain(url, "--kafka-config right").status());
            assertRefused(
                    "the sign-in at " + broker.guarded + " has failed: ",
                    drain(url, "--runtime plain --kafka-config wrong"));
            assertRefused("Value not specified for key '***'", drain(url, "--runtime plain --kafka-config faulty"));
            assertRefused(
                    broker.address + " has no topic \"nope\".",
                    drain("kafka://" + broker.address + "/nope", "--runtime plain"));
            assertRefused(nobody + " does not answer.", unreachable.end());
        }
    }

    private static void assertRefused(String start, Command.Result result) {
        assertTrue(
                result.status() == 2
                        && result.err().startsWith("patchbay: kafka: " + start)
                        && result.err().lines().count() == 1
                        && !result.err().contains("hunter2"),
                result::toString);
    }

    @Test
    void lostOffsetsStopTheRunUntilTheUserSaysWhereToGoOn() throws Exception {
        String url = broker.topic("lost", 1);
        String to = "--runtime plain --to x.db";
        broker.send("lost", "none", numbered(0, 2));
        drain(url, to).okOut();
        broker.send("lost", "none", numbered(2, 6));
        broker.admin
                .deleteRecords(Map.of(new TopicPartition("lost", 0), RecordsToDelete.beforeOffset(4)))
                .all()
                .get();
        Command.Result stopped = drain(url, to);
        assertTrue(
                stopped.status() == 2
                        && stopped.err()
                                .contains(
                                        "lost/0: retention has removed the offsets 2 to 3 before they were stored. To go on all the same, run it once with --lost-offsets"),
                stopped::toString);
        drain(url, to + " --lost-offsets earliest").okOut();

        broker.admin.deleteTopics(List.of("lost")).all().get();
        broker.topic("lost", 1);
        broker.send("lost", "none", numbered(10, 20));
        assertTrue(drain(url, to).err().contains("the topic has been made anew"));
        assertEquals("0,1,4,5", sqlite("select group_concat(n) from lost"));
    }

    @Test
    void aWorkerOutlastsItsBrokerAndItsOwnBundle() throws Exception {
        String url = broker.topic("weeks", 2);
        Path plugins = Files.createDirectory(folder.resolve("plugins"));
        try (Command worker = Command.patchbay(folder, "--plugins plugins run " + url + " --group weeks --to x.db")) {
            broker.send("weeks", "lz4", numbered(0, 10));
            worker.await(() -> sqlite("select count(*) from weeks").equals("10"));
            Path next = Files.copy(
                    Checkout.jar("impl-bundles/source-kafka", "patchbay-source-kafka"), folder.resolve("next.jar"));
            try (FileSystem jar = FileSystems.newFileSystem(next)) {
                Path manifest = jar.getPath("META-INF/MANIFEST.MF");
                Files.writeString(
                        manifest,
                        Files.readString(manifest).replaceFirst("Bundle-Version: \\S+", "Bundle-Version: 9.0.0"));
            }
            Files.move(next, plugins.resolve("kafka.jar"));
            worker.await(() -> worker.err().contains("KafkaFeed [dev.patchbay.source.kafka 9.0.0]"));
            broker.send("weeks", "zstd", numbered(10, 20));
            worker.await(() -> sqlite("select count(*) from weeks").equals("20"));
            broker.stop();
            try {
                worker.await(() -> worker.err().contains("does not answer"));
            } finally {
                broker.start();
            }
            broker.send("weeks", "none", numbered(20, 30));
            worker.await(() -> sqlite("select count(*) from weeks").equals("30"));
            worker.process.destroy();
            Command.Result result = worker.result();
            assertEquals(
                    "0 read 30, stored 30, rejected 0", result.status() + " " + result.lastError(), result::toString);
        }
        assertEquals("30", sqlite("select count(distinct n) from weeks"));
        assertEquals(
                List.of(),
                List.copyOf(broker.admin
                        .describeConsumerGroups(List.of("weeks"))
                        .all()
                        .get()
                        .get("weeks")
                        .members()));
    }

    private EmbeddedPostgres postgres(int port) throws IOException {
        return EmbeddedPostgres.builder()
                .setPort(port)
                .setDataDirectory(folder.resolve("pg"))
                .setCleanDataDirectory(false)
                .start();
    }

    /** Every hundredth message is malformed. */
    private void sendOrders(int from, int to) {
        broker.send(
                "orders",
                "lz4",
                IntStream.range(from, to).mapToObj(n -> n % 100 == 7 ? "{'n':" + n : "{'n':" + n + "}"));
    }

    @Test
    void threeWorkersStoreEachRecordOnceThroughAKillAFreezeARestartAndASwap() throws Exception {
        String url = broker.topic("orders", 6);
        int port = Checkout.freePort();
        String database = "jdbc:postgresql://127.0.0.1:" + port + "/postgres?user=postgres";
        Path gate = Files.createDirectory(folder.resolve("plugins")).resolve("gate.jar");
        Fixtures.bundle(gate, "fixture.gate");
        Files.writeString(
                folder.resolve("client"),
                "session.timeout.ms=4000\nheartbeat.interval.ms=500\nmax.poll.interval.ms=8000\n");
        Callable<Integer> rows = () -> Integer.valueOf("0" + Tables.value(database, "select count(*) from orders"));
        Map<String, Command> workers = new TreeMap<>();
        EmbeddedPostgres postgres = postgres(port);
        try {
            for (String runtime : List.of("felix", "equinox", "plain")) {
                workers.put(
                        runtime,
                        Command.patchbay(
                                folder,
                                Map.of("JAVA_OPTS", "-Xmx128m -XX:TieredStopAtLevel=1 -Dgate=" + runtime),
                                "--runtime " + runtime + " --plugins plugins run " + url
                                        + " --group three --kafka-config client --to " + database + " --rejects "
                                        + runtime + ".jsonl"));
            }
            Command steady = workers.get("felix");
            Command frozen = workers.get("equinox");
            steady.await(() -> members().equals(List.of(2, 2, 2)));

            // Each of two is caught inside a validator, with a batch in hand.
            Files.createFile(folder.resolve("equinox.hold"));
            Files.createFile(folder.resolve("plain.hold"));
            sendOrders(0, 40_000);
            steady.await(
                    () -> Files.exists(folder.resolve("equinox.held")) && Files.exists(folder.resolve("plain.held")));
            workers.get("plain").process.destroyForcibly();
            Command.run(folder, "sh", "-c", "kill -STOP " + frozen.process.pid())
                    .okOut();
            steady.await(() -> rows.call() == 39_600);
            Files.delete(folder.resolve("equinox.hold"));
            Command.run(folder, "sh", "-c", "kill -CONT " + frozen.process.pid())
                    .okOut();
            frozen.await(() -> frozen.err().contains("another run has stored orders/"));

            sendOrders(40_000, 60_000);
            postgres.close();
            sendOrders(60_000, 80_000);
            steady.await(() -> (steady.err() + frozen.err()).contains("Trying again in"));
            postgres = postgres(port);
            Files.move(
                    Fixtures.bundle(folder.resolve("next.jar"), "fixture.gate", "Bundle-Version", "2.0.0"),
                    gate,
                    StandardCopyOption.ATOMIC_MOVE);
            sendOrders(80_000, 90_000);
            steady.await(() -> steady.err().contains("updated to fixture.gate 2.0.0"));
            sendOrders(90_000, 100_000);
            steady.await(() -> rows.call() >= 99_000);
            for (Command worker : List.of(steady, frozen)) {
                worker.process.destroy();
                assertTrue(worker.result().status() <= 1);
            }
            assertEquals(
                    "99000 99000",
                    Tables.value(
                            database, "select count(*) || ' ' || count(distinct n) from orders where n % 100 <> 7"));
            Set<String> rejected = new HashSet<>();
            for (File file : folder.toFile().listFiles((any, name) -> name.endsWith(".jsonl"))) {
                rejected.addAll(Files.readAllLines(file.toPath()));
            }
            assertEquals(1000, rejected.size());
        } finally {
            for (Command worker : workers.values()) {
                worker.close();
            }
            postgres.close();
        }
    }

    /** How many partitions each member has. */
    private List<Integer> members() throws InterruptedException {
        try {
            return broker.admin.describeConsumerGroups(List.of("three")).all().get().get("three").members().stream()
                    .map(member -> member.assignment().topicPartitions().size())
                    .toList();
        } catch (ExecutionException notYet) {
            return List.of();
        }
    }
}
