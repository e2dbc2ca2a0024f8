package dev.patchbay.source.kafka;

import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Feed;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.TopicDescription;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.ConsumerRebalanceListener;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.ConsumerRecords;
import org.apache.kafka.clients.consumer.KafkaConsumer;
import org.apache.kafka.clients.consumer.LogTruncationException;
import org.apache.kafka.clients.consumer.NoOffsetForPartitionException;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.consumer.OffsetOutOfRangeException;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.UnknownTopicOrPartitionException;
import org.apache.kafka.common.errors.WakeupException;

/** One member of a consumer group. The group shares the partitions out; the positions keep a stalled member from storing twice. */
final class Worker implements Feed.Reader, ConsumerRebalanceListener {
    private static final int MOST_MESSAGES = 5000;
    private static final int MOST_BYTES = 1_000_000;
    private static final Feed.Delivery NOTHING = new Feed.Delivery(List.of(), List.of(), false);
    private static final Duration IDLE = Duration.ofMillis(500);
    private static final Duration BUSY = Duration.ofMillis(5);
    private static final Duration BRIEFLY = Duration.ofSeconds(3);

    private final Topic topic;
    private final Feed.Run run;
    private final Consumer<Worker> onClose;
    private final Admin admin;
    private final KafkaConsumer<byte[], byte[]> consumer;
    private final String topicId;
    private final Offsets offsets;
    private final Remarks remarks;

    /** Where the run ends; empty if it does not. */
    private final Map<TopicPartition, Long> ends = new HashMap<>();

    private final Set<TopicPartition> unplaced = new HashSet<>();
    private final List<ConsumerRecord<byte[], byte[]>> taken = new ArrayList<>();
    private Map<TopicPartition, Long> reached = Map.of();
    private long checkedAt = System.nanoTime();
    private boolean away;
    private volatile boolean closed;
    private boolean released;

    /** Held while the consumer is in use, since only one thread may be inside it. */
    private final ReentrantLock using = new ReentrantLock();

    Worker(Topic topic, Feed.Run run, Consumer<Worker> onClose) throws IOException {
        this.topic = topic;
        this.run = run;
        this.onClose = onClose;

        String group = run.option("group")
                .filter(name -> !name.isBlank())
                .orElseThrow(
                        () -> new IOException(
                                "give --group NAME. Workers with one name share the topic, and go on where that group has stopped."));
        if (!run.option("lost-offsets").orElse("latest").matches("earliest|latest")) {
            throw new IOException("--lost-offsets takes earliest or latest.");
        }
        Start start = Start.of(topic.properties().getOrDefault("auto.offset.reset", "earliest"));
        admin = topic.admin();
        remarks = new Remarks(run);
        TopicDescription description;
        try {
            description = topic.describe(admin, Topic.PATIENCE);
            consumer = Clients.consumer(topic, group);
        } catch (RuntimeException e) {
            admin.close(Duration.ZERO);
            throw e;
        }
        topicId = description.topicId().toString();
        offsets = new Offsets(consumer, run, topic, topicId, group, start);
        try {
            join(description.partitions().stream()
                    .map(partition -> new TopicPartition(topic.name(), partition.partition()))
                    .toList());
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private void join(List<TopicPartition> all) {
        if (run.option("until-end").isPresent()) {
            consumer.endOffsets(all, Topic.PATIENCE)
                    .forEach((partition, end) -> ends.put(
                            partition,
                            Long.valueOf(
                                    run.memory().computeIfAbsent(Offsets.part(partition), any -> end.toString()))));
        }
        if (run.option("dry-run").isPresent()) {
            // It must take no partition from the workers that store.
            consumer.assign(all);
            onPartitionsAssigned(all);
        } else {
            consumer.subscribe(List.of(topic.name()), this);
        }
    }

    @Override
    public void onPartitionsAssigned(Collection<TopicPartition> partitions) {
        unplaced.addAll(partitions);
        consumer.pause(partitions);
    }

    @Override
    public void onPartitionsRevoked(Collection<TopicPartition> partitions) {
        unplaced.removeAll(partitions);
        taken.removeIf(record -> partitions.contains(new TopicPartition(record.topic(), record.partition())));
    }

    @Override
    public Feed.Delivery poll() throws IOException {
        return use(NOTHING, () -> {
            taken.clear();
            try {
                fill();
                checkTopic();
                return delivery();
            } catch (TimeoutException e) {
                if (!away) {
                    run.note("kafka: " + topic.servers() + " does not answer. Trying again, with pauses of up to 5 s.");
                }
                away = true;
                rewind();
                return NOTHING;
            }
        });
    }

    /** If the bundle is deactivated meanwhile, as it is once a wait has outlasted the drain, this thread closes the consumer. */
    private <T> T use(T ifClosed, Topic.Work<T> work) throws IOException {
        using.lock();
        try {
            return closed
                    ? ifClosed
                    : topic.call(() -> {
                        try {
                            return work.get();
                        } catch (WakeupException closing) {
                            return ifClosed;
                        }
                    });
        } finally {
            using.unlock();
            if (closed) {
                close();
            }
        }
    }

    private void fill() throws IOException {
        long began = System.nanoTime();
        // A user who limits a poll means to limit the work between two.
        int most = topic.properties().containsKey("max.poll.records") ? 1 : MOST_MESSAGES;
        for (long bytes = 0;
                taken.size() < most && bytes < MOST_BYTES && System.nanoTime() - began < IDLE.toNanos() * 2; ) {
            if (!unplaced.isEmpty()) {
                offsets.seek(unplaced);
                consumer.resume(unplaced);
                unplaced.clear();
            }
            try {
                ConsumerRecords<byte[], byte[]> records = consumer.poll(taken.isEmpty() ? IDLE : BUSY);
                for (ConsumerRecord<byte[], byte[]> record : records) {
                    taken.add(record);
                    bytes += Math.max(0, record.serializedValueSize()) + Math.max(0, record.serializedKeySize());
                }
                if (records.isEmpty() && unplaced.isEmpty()) {
                    return;
                }
            } catch (NoOffsetForPartitionException justAssigned) {
                unplaced.addAll(justAssigned.partitions());
            } catch (LogTruncationException e) {
                for (TopicPartition partition : e.partitions()) {
                    offsets.truncated(partition, e.divergentOffsets().get(partition));
                }
            } catch (OffsetOutOfRangeException e) {
                for (Map.Entry<TopicPartition, Long> lost :
                        e.offsetOutOfRangePartitions().entrySet()) {
                    if (!unplaced.contains(lost.getKey())) {
                        offsets.outOfRange(lost.getKey(), lost.getValue());
                    }
                }
            }
        }
    }

    /** A consumer says nothing of a broker that has gone, and reads on in a topic that has been made anew. */
    private void checkTopic() throws IOException {
        if (taken.isEmpty() && !away && System.nanoTime() - checkedAt < BRIEFLY.toNanos()) {
            return;
        }
        try {
            if (!topic.describe(admin, BRIEFLY).topicId().toString().equals(topicId)) {
                throw new IOException(
                        "the topic \"" + topic
                                + "\" has been made anew. To go on all the same, run it once with --lost-offsets earliest, or latest.");
            }
        } catch (UnknownTopicOrPartitionException e) {
            // A broker that has just come back may not know its topics yet.
            throw away && System.nanoTime() - checkedAt < Topic.PATIENCE.toNanos() ? new TimeoutException(e) : e;
        } catch (TimeoutException e) {
            checkedAt = System.nanoTime();
            throw e;
        }
        checkedAt = System.nanoTime();
        if (away) {
            run.note("kafka: " + topic.servers() + " answers again.");
        }
        away = false;
    }

    private Feed.Delivery delivery() throws IOException {
        reached = new HashMap<>();
        Map<TopicPartition, Long> others = new HashMap<>(ends);
        for (TopicPartition partition : consumer.assignment()) {
            if (!unplaced.contains(partition)) {
                long position = consumer.position(partition, BRIEFLY);
                long end = ends.isEmpty() ? Long.MAX_VALUE : ends.getOrDefault(partition, 0L);
                if (position >= end) {
                    position = stopAt(partition, end, position);
                    others.remove(partition);
                }
                reached.put(partition, position);
            }
        }
        List<Feed.Message> messages = new ArrayList<>(taken.size());
        for (ConsumerRecord<byte[], byte[]> record : taken) {
            // A tombstone has no value.
            if (record.value() != null) {
                messages.add(new Feed.Message(
                        record.topic(),
                        new DataRecord.Origin(record.topic() + "/" + record.partition(), record.offset()),
                        ByteBuffer.wrap(record.value())));
            } else {
                remarks.tombstone(record);
            }
        }
        taken.clear();
        // A worker stays until the others are done too, since it takes over from one that dies.
        boolean last = !ends.isEmpty()
                && Collections.disjoint(others.keySet(), consumer.assignment())
                && offsets.haveReached(others);
        remarks.delivered(last, Collections.disjoint(others.keySet(), consumer.assignment()) ? others : Map.of());
        return new Feed.Delivery(messages, offsets.moves(reached), last);
    }

    /** Gives back the messages from a partition's end on. */
    private long stopAt(TopicPartition partition, long end, long position) {
        Predicate<ConsumerRecord<byte[], byte[]>> beyond =
                record -> record.partition() == partition.partition() && record.offset() >= end;
        long next = taken.stream()
                .filter(beyond)
                .mapToLong(ConsumerRecord::offset)
                .min()
                .orElse(position);
        taken.removeIf(beyond);
        consumer.pause(Set.of(partition));
        consumer.seek(partition, next);
        return next;
    }

    @Override
    public void settled() throws IOException {
        Map<TopicPartition, OffsetAndMetadata> commit = new HashMap<>();
        offsets.moved(reached).forEach((partition, offset) -> commit.put(partition, new OffsetAndMetadata(offset)));
        use(commit, () -> {
            try {
                if (offsets.areExact()) {
                    // These only show the lag.
                    consumer.commitAsync(commit, (sent, failure) -> {});
                } else {
                    consumer.commitSync(commit, Topic.PATIENCE);
                }
            } catch (KafkaException e) {
                run.note("kafka: the offsets of a batch were not committed"
                        + (offsets.areExact() ? "." : ", so it may be stored again."));
            }
            return commit;
        });
    }

    @Override
    public void rewind() throws IOException {
        use(taken, () -> {
            taken.clear();
            onPartitionsAssigned(consumer.assignment());
            return taken;
        });
    }

    @Override
    public void close() {
        closed = true;
        if (!using.tryLock()) {
            consumer.wakeup();
            return;
        }
        try {
            release();
        } finally {
            using.unlock();
        }
    }

    private void release() {
        if (!released) {
            released = true;
            onClose.accept(this);
            boolean interrupted = Thread.interrupted();
            try {
                admin.close(Duration.ZERO);
                consumer.close(CloseOptions.timeout(BRIEFLY));
            } catch (KafkaException e) {
                // The group drops a member that does not say goodbye, after its session's timeout.
            }
            if (interrupted) {
                Thread.currentThread().interrupt();
            }
        }
    }
}
