package dev.patchbay.source.kafka;

import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Makes the clients of a topic. Each default of ours gives way to what the user has set, so that no two settings clash. */
final class Clients {
    private static final long SESSION_MILLIS = 10_000;
    private static final long HEARTBEAT_MILLIS = 1000;
    private static final long REQUEST_MILLIS = 10_000;

    private Clients() {}

    /** A faulty number is left for the client to refuse. */
    private static long given(Topic topic, String name, long otherwise) {
        String value = topic.properties().getOrDefault(name, "").strip();
        return value.matches("\\d{1,9}") ? Long.parseLong(value) : otherwise;
    }

    static KafkaConsumer<byte[], byte[]> consumer(Topic topic, String group) {
        // A poll unpacks all that it gives, so it must give few. And a new partition is noticed only with fresh
        // metadata.
        Map<String, Object> defaults = new HashMap<>(
                Map.of("max.poll.records", 5, "fetch.max.bytes", 4_000_000, "metadata.max.age.ms", 30_000));
        // A dead worker's partitions should move on soon. Under the newer protocol, that is the broker's to say.
        if (!topic.properties().getOrDefault("group.protocol", "").strip().equalsIgnoreCase("consumer")) {
            long session = given(
                    topic,
                    "session.timeout.ms",
                    Math.max(SESSION_MILLIS, 3 * given(topic, "heartbeat.interval.ms", 0)));
            defaults.put("session.timeout.ms", Long.toString(session));
            defaults.put("heartbeat.interval.ms", Long.toString(Math.max(1, Math.min(HEARTBEAT_MILLIS, session / 3))));
        }
        Map<String, Object> config = topic.config(defaults);
        config.putAll(Map.of(
                "group.id",
                group,
                "enable.auto.commit",
                false,
                "auto.offset.reset",
                "none",
                "isolation.level",
                "read_committed",
                "allow.auto.create.topics",
                false));
        return new KafkaConsumer<>(config, new ByteArrayDeserializer(), new ByteArrayDeserializer());
    }

    static KafkaProducer<byte[], byte[]> producer(Topic topic) {
        long linger = given(topic, "linger.ms", 5);
        long request = given(
                topic,
                "request.timeout.ms",
                Math.min(REQUEST_MILLIS, given(topic, "delivery.timeout.ms", Long.MAX_VALUE) - linger));
        Map<String, Object> config = topic.config(Map.of(
                "acks", "all",
                "max.block.ms", REQUEST_MILLIS,
                "request.timeout.ms", Long.toString(request),
                "delivery.timeout.ms", Long.toString(request + linger + REQUEST_MILLIS / 2),
                "buffer.memory", Math.max(8_000_000, 2 * given(topic, "batch.size", 0))));
        // It would make every send fail, for want of a transaction.
        config.remove("transactional.id");
        return new KafkaProducer<>(config, new ByteArraySerializer(), new ByteArraySerializer());
    }
}
