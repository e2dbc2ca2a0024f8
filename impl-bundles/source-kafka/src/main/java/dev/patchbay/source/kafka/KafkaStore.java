package dev.patchbay.source.kafka;

import dev.patchbay.Key;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.errors.RecordBatchTooLargeException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.osgi.service.component.annotations.Component;
import tools.jackson.core.json.JsonWriteFeature;
import tools.jackson.databind.json.JsonMapper;

/** Sends each record to a topic, as JSON. It is meant for rejects: a batch that fails may have been sent in part. */
@Component
@Key("kafka")
public final class KafkaStore implements Store {

    // A damaged byte is half a surrogate pair, which only an escape can hold.
    private final JsonMapper json = JsonMapper.builder()
            .disable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
            .build();

    @Override
    public void append(Batch batch) throws IOException {
        Topic topic = Topic.of(batch.target(), batch.option("kafka-config"));
        topic.call(() -> batch.records().isEmpty() ? test(topic) : send(topic, batch));
    }

    private static Object test(Topic topic) {
        Admin admin = topic.admin();
        try {
            Clients.producer(topic).close(Duration.ZERO);
            return topic.describe(admin, Topic.PATIENCE);
        } finally {
            admin.close(Duration.ZERO);
        }
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Each send has a callback, and closing waits for them all.
    private Object send(Topic topic, Batch batch) {
        Map<DataRecord, Exception> failures = Collections.synchronizedMap(new IdentityHashMap<>());
        try (KafkaProducer<byte[], byte[]> producer = Clients.producer(topic)) {
            for (DataRecord record : batch.records()) {
                byte[] value = json.writeValueAsBytes(record.fields());
                // A compacted topic wants a key, and keeps one message of each.
                byte[] key = (record.origin() + " " + Integer.toHexString(Arrays.hashCode(value)))
                        .getBytes(StandardCharsets.UTF_8);
                producer.send(new ProducerRecord<>(topic.name(), key, value), (sent, failure) -> {
                    if (failure != null) {
                        failures.put(record, failure);
                    }
                });
                if (failures.containsKey(record)) {
                    demandOnlyTooLarge(failures);
                }
            }
        }
        demandOnlyTooLarge(failures);
        failures.keySet().forEach(record -> batch.refuse(record, "it is larger than the topic takes"));
        return failures;
    }

    private static void demandOnlyTooLarge(Map<DataRecord, Exception> failures) {
        for (Exception failure : List.copyOf(failures.values())) {
            if (!(failure instanceof RecordTooLargeException || failure instanceof RecordBatchTooLargeException)) {
                throw new KafkaException(failure);
            }
        }
    }
}
