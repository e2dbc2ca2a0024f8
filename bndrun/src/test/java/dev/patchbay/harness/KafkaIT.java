package dev.patchbay.harness;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.io.TempDir;

/** All that needs a broker, on one. */
class KafkaIT {
    private static Broker broker;

    @BeforeAll
    static void start(@TempDir Path shared) throws Exception {
        broker = new Broker(shared);
    }

    @AfterAll
    static void stop() throws IOException {
        broker.close();
    }

    @Nested
    class Workers extends KafkaWorkers {
        Workers() {
            super(KafkaIT.broker);
        }
    }

    @Nested
    class Awkward extends AwkwardMessages {
        Awkward() {
            super(KafkaIT.broker);
        }
    }
}
