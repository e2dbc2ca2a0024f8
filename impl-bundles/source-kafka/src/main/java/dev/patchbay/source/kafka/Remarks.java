package dev.patchbay.source.kafka;

import dev.patchbay.record.Feed;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.TopicPartition;

/** Tells of what a worker does that no count shows. */
final class Remarks {
    private static final long FIRST_NANOS = TimeUnit.SECONDS.toNanos(10);
    private static final long AGAIN_NANOS = TimeUnit.SECONDS.toNanos(60);

    private final Feed.Run run;
    private long tombstones;
    private long told;
    private long due = System.nanoTime() + FIRST_NANOS;

    Remarks(Feed.Run run) {
        this.run = run;
    }

    void tombstone(ConsumerRecord<?, ?> record) {
        if (++tombstones == 1) {
            told = 1;
            run.note(record.topic() + "/" + record.partition() + ":" + record.offset()
                    + " is a tombstone. Tombstones are skipped: they are not counted, and delete no row.");
        }
    }

    /** The awaited ends are those of other workers' partitions, if this one has nothing left to do. */
    void delivered(boolean last, Map<TopicPartition, Long> awaited) {
        if (tombstones >= told * 10 + 1 || (last && tombstones > told)) {
            told = tombstones;
            run.note(tombstones + " tombstones have been skipped so far");
        }
        long now = System.nanoTime();
        if (last || awaited.isEmpty()) {
            due = now + FIRST_NANOS;
        } else if (now - due > 0) {
            due = now + AGAIN_NANOS;
            run.note("--until-end waits for the group's other workers to store "
                    + awaited.entrySet().stream()
                            .map(end -> Offsets.part(end.getKey()) + " up to " + end.getValue())
                            .sorted()
                            .limit(10)
                            .collect(Collectors.joining(", "))
                    + ". If one of them stores into another target, give this run another --group.");
        }
    }
}
