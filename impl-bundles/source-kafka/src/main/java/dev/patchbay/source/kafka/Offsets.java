package dev.patchbay.source.kafka;

import dev.patchbay.record.Feed;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/**
 * Where each of a worker's partitions stands. The truth is the target's positions if it keeps any, and else the group's offsets.
 * A position is an offset and the id of its topic, since a topic that is made anew has the same offsets again.
 */
final class Offsets {
    private final Consumer<?, ?> consumer;
    private final Feed.Run run;
    private final Topic topic;
    private final String topicId;
    private final String reader;

    /** As the target has them. */
    private final Map<TopicPartition, String> stored = new HashMap<>();

    private final Start start;

    /** Where a new group begins in each partition, until that is stored. All are stored at once, so that one with no position is known to have been added later. */
    private Map<TopicPartition, Long> beginnings = Map.of();

    private boolean exact;

    Offsets(Consumer<?, ?> consumer, Feed.Run run, Topic topic, String topicId, String group, Start start) {
        this.start = start;
        this.consumer = consumer;
        this.run = run;
        this.topic = topic;
        this.topicId = topicId;
        reader = "kafka " + group;
    }

    static String part(TopicPartition partition) {
        return partition.topic() + "/" + partition.partition();
    }

    boolean areExact() {
        return exact;
    }

    /** The positions of those partitions that have one. */
    private Map<TopicPartition, String> read(Collection<TopicPartition> partitions) throws IOException {
        Optional<Map<String, String>> kept = run.positions(reader);
        exact = kept.isPresent();
        Map<TopicPartition, OffsetAndMetadata> committed =
                exact ? Map.of() : consumer.committed(Set.copyOf(partitions), Topic.PATIENCE);
        Map<TopicPartition, String> positions = new HashMap<>();
        for (TopicPartition partition : partitions) {
            OffsetAndMetadata offset = committed.get(partition);
            String position =
                    exact ? kept.orElseThrow().get(part(partition)) : offset == null ? null : position(offset.offset());
            if (position != null && !position.matches("\\s*\\d{1,18}( \\S+)?\\s*")) {
                throw new IOException(part(partition) + ": its position in the target has been edited to \"" + position
                        + "\". Set it to the offset of the next message to read.");
            }
            if (position != null) {
                positions.put(partition, position);
            }
        }
        return positions;
    }

    private String position(long offset) {
        return offset + " " + topicId;
    }

    private static long offset(String position) {
        return Long.parseLong(position.strip().split(" ", 2)[0]);
    }

    /** A bare offset is taken to be in this topic. */
    private boolean isOfThisTopic(String position) {
        return position.endsWith(" " + topicId) || !position.strip().contains(" ");
    }

    /** Puts the consumer where the partitions stand. */
    void seek(Collection<TopicPartition> partitions) throws IOException {
        List<TopicPartition> all = Stream.concat(
                        partitions.stream(),
                        consumer.partitionsFor(topic.name(), Topic.PATIENCE).stream()
                                .map(one -> new TopicPartition(one.topic(), one.partition())))
                .distinct()
                .toList();
        Map<TopicPartition, String> positions = read(all);
        beginnings = !positions.isEmpty() || start.isEarliest()
                ? Map.of()
                : beginnings.isEmpty() ? start.offsets(consumer, all) : beginnings;
        Map<TopicPartition, Long> first = consumer.beginningOffsets(partitions, Topic.PATIENCE);
        Map<TopicPartition, Long> end = consumer.endOffsets(partitions, Topic.PATIENCE);
        for (TopicPartition partition : partitions) {
            String position = positions.get(partition);
            stored.compute(partition, (any, earlier) -> position);
            boolean fromTheEnd = false;
            if (position != null && !position.strip().contains(" ")) {
                run.note(part(partition) + ": its position has been edited, and reading goes on at the offset "
                        + offset(position));
            }
            String loss = position == null
                    ? null
                    : loss(
                            position,
                            Objects.requireNonNull(first.get(partition)),
                            Objects.requireNonNull(end.get(partition)));
            if (loss != null) {
                fromTheEnd = goOnAfter(partition, loss);
            }
            consumer.seek(
                    partition,
                    position != null && loss == null
                            ? offset(position)
                            : beginnings.getOrDefault(
                                    partition, Objects.requireNonNull((fromTheEnd ? end : first).get(partition))));
        }
    }

    private @Nullable String loss(String position, long first, long end) {
        if (!isOfThisTopic(position)) {
            return "the topic has been made anew since its offset " + offset(position) + " was stored";
        }
        if (offset(position) > end) {
            return "it ends before the offset " + offset(position) + ", and so was cut back or made anew";
        }
        return offset(position) < first
                ? "retention has removed the offsets " + offset(position) + " to " + (first - 1)
                        + " before they were stored"
                : null;
    }

    /** The broker has no such offset. */
    void outOfRange(TopicPartition partition, long offset) throws IOException {
        long first = Objects.requireNonNull(
                consumer.beginningOffsets(Set.of(partition), Topic.PATIENCE).get(partition));
        long end = Objects.requireNonNull(
                consumer.endOffsets(Set.of(partition), Topic.PATIENCE).get(partition));
        String loss = loss(position(offset), first, end);
        consumer.seek(partition, loss == null ? offset : goOnAfter(partition, loss) ? end : first);
    }

    /** A new leader has lost some of what was read, and other messages may have those offsets now. */
    void truncated(TopicPartition partition, @Nullable OffsetAndMetadata divergent) throws IOException {
        if (goOnAfter(
                partition,
                "the broker has lost messages that were already stored, and may have given their offsets to others")) {
            consumer.seekToEnd(Set.of(partition));
        } else if (divergent != null) {
            consumer.seek(partition, divergent.offset());
        } else {
            consumer.seekToBeginning(Set.of(partition));
        }
    }

    /** Whether to go on at the end, and not at the start; or it ends the run. */
    private boolean goOnAfter(TopicPartition partition, String loss) throws IOException {
        String where = run.option("lost-offsets")
                .orElseThrow(() -> new IOException(part(partition) + ": " + loss
                        + ". To go on all the same, run it once with --lost-offsets earliest, or latest."));
        run.note(part(partition) + ": " + loss + "; going on at the " + where + " offset");
        return where.equals("latest");
    }

    List<Store.Move> moves(Map<TopicPartition, Long> reached) {
        List<Store.Move> moves = new ArrayList<>();
        withBeginnings(reached).forEach((partition, offset) -> {
            if (!position(offset).equals(stored.get(partition))) {
                moves.add(new Store.Move(reader, part(partition), stored.get(partition), position(offset)));
            }
        });
        return moves;
    }

    private Map<TopicPartition, Long> withBeginnings(Map<TopicPartition, Long> reached) {
        Map<TopicPartition, Long> all = new HashMap<>(beginnings);
        all.putAll(reached);
        return all;
    }

    /** Returns all that has moved. */
    Map<TopicPartition, Long> moved(Map<TopicPartition, Long> reached) {
        Map<TopicPartition, Long> all = withBeginnings(reached);
        all.forEach((partition, offset) -> stored.put(partition, position(offset)));
        beginnings = Map.of();
        return all;
    }

    /** Whether other workers have stored these partitions up to these ends. */
    boolean haveReached(Map<TopicPartition, Long> ends) throws IOException {
        Map<TopicPartition, String> positions = ends.isEmpty() ? Map.of() : read(ends.keySet());
        return ends.entrySet().stream().allMatch(end -> {
            String position = positions.get(end.getKey());
            return end.getValue() == 0
                    || (position != null && isOfThisTopic(position) && offset(position) >= end.getValue());
        });
    }
}
