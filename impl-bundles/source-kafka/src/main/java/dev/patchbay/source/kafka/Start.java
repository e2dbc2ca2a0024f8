package dev.patchbay.source.kafka;

import java.io.IOException;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.OffsetAndTimestamp;
import org.apache.kafka.common.TopicPartition;

/**
 * Where a group begins that has no position in a topic: Kafka's {@code auto.offset.reset}.
 *
 * @param ago how far back in time, for {@code by_duration}
 */
record Start(String kind, Duration ago) {
    private static final String BY_DURATION = "by_duration:";

    static Start of(String given) throws IOException {
        String value = given.strip();
        try {
            Start start = value.startsWith(BY_DURATION)
                    ? new Start(BY_DURATION, Duration.parse(value.substring(BY_DURATION.length())))
                    : new Start(value, Duration.ZERO);
            if (start.kind.matches("earliest|latest|none|" + BY_DURATION) && !start.ago.isNegative()) {
                return start;
            }
        } catch (DateTimeException e) {
            // It is refused below.
        }
        throw new IOException("auto.offset.reset is \"" + value
                + "\". Give earliest, latest, none, or a duration such as by_duration:PT12H.");
    }

    boolean isEarliest() {
        return kind.equals("earliest");
    }

    Map<TopicPartition, Long> offsets(Consumer<?, ?> consumer, List<TopicPartition> partitions) throws IOException {
        if (kind.equals("none")) {
            throw new IOException(
                    "the group has no position in this topic, and auto.offset.reset is none. Give earliest or latest for its first run.");
        }
        Map<TopicPartition, Long> offsets = new HashMap<>(consumer.endOffsets(partitions, Topic.PATIENCE));
        if (kind.equals(BY_DURATION)) {
            long now = System.currentTimeMillis();
            long since = ago.toSeconds() > now / 1000 ? 0 : Math.max(0, now - ago.toMillis());
            Map<TopicPartition, OffsetAndTimestamp> found = consumer.offsetsForTimes(
                    partitions.stream().collect(Collectors.toMap(partition -> partition, any -> since)),
                    Topic.PATIENCE);
            found.forEach((partition, first) ->
                    offsets.compute(partition, (any, end) -> first == null ? end : Long.valueOf(first.offset())));
        }
        return offsets;
    }
}
