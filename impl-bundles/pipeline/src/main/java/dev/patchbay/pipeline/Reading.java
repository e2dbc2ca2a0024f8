package dev.patchbay.pipeline;

import dev.patchbay.record.Format;
import java.io.EOFException;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/** Reads a run's inputs into its {@link Intake}, on a thread of its own. */
final class Reading implements AutoCloseable {
    /** Roughly the bytes that a value takes, apart from its characters. */
    private static final int OVERHEAD = 100;

    final Intake intake = new Intake();
    private final Options options;
    private final Set<String> expected;
    private final Thread thread;

    Reading(List<Source> sources, Options options, Set<String> expected, InputStream standardInput) {
        this.options = options;
        this.expected = expected;
        thread = new Thread(() -> readAll(sources, standardInput), "patchbay-reader");
        thread.setDaemon(true);
        thread.start();
    }

    private void readAll(List<Source> sources, InputStream standardInput) {
        String name = "";
        try {
            for (Source source : sources) {
                name = source.name();
                try (InputStream file = name.equals("-") ? null : open(name)) {
                    Sink sink = new Sink(source);
                    OpenInput input = new OpenInput(
                            source.key(), file == null ? standardInput : file, options, expected, sink::note);
                    source.format().run(format -> format.read(input, sink));
                }
            }
            intake.finish(null);
        } catch (EOFException | ZipException e) {
            intake.finish(name + ": the file is cut short or damaged (" + Stop.reason(e) + "). Fetch it again.");
        } catch (Throwable e) {
            String reason = Stop.reason(e);
            intake.finish(name
                    + (reason.matches("line \\d+: .*") ? ":" + reason.substring("line ".length()) : ": " + reason));
        }
    }

    /** Reads through a channel, which an interrupt ends: an idle pipe must not keep the reader inside its format. */
    private static InputStream open(String name) throws IOException {
        return new FileInputStream(name) {
            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return getChannel().read(ByteBuffer.wrap(into, offset, length));
            }
        };
    }

    @Override
    public void close() {
        intake.close();
        thread.interrupt();
    }

    private final class Sink implements Format.Sink {
        private final Source source;
        private boolean damaged;

        Sink(Source source) {
            this.source = source;
        }

        @Override
        public void record(long line, Map<String, ?> fields) {
            add(line, fields, false);
        }

        @Override
        public void textRecord(long line, Map<String, ?> fields) {
            add(line, fields, true);
        }

        private void add(long line, Map<String, ?> fields, boolean text) {
            damaged = false;
            long weight = weigh(fields);
            String fault =
                    damaged ? "it holds bytes that are no characters. Mend them, or give the right --encoding" : null;
            intake.add(new Item(source, line, fields, text, null, fault), weight);
        }

        private long weigh(@Nullable Object value) {
            long weight = OVERHEAD;
            if (value instanceof String text) {
                damaged |= Decoder.isDamaged(text);
                weight += text.length();
            } else if (value instanceof Map<?, ?> map) {
                for (Map.Entry<?, ?> entry : map.entrySet()) {
                    weight += weigh(entry.getKey()) - OVERHEAD + weigh(entry.getValue());
                }
            } else if (value instanceof Collection<?> elements) {
                for (Object element : elements) {
                    weight += weigh(element);
                }
            }
            return weight;
        }

        @Override
        public void malformed(long line, String raw, String reason) {
            intake.add(new Item(source, line, Map.of(), false, raw, reason), OVERHEAD + raw.length());
        }

        @Override
        public void note(String message) {
            intake.note(source.name() + ": " + message);
        }

        @Override
        public void suspectDecimalCommas() {
            intake.suspectCommas(source);
        }
    }
}
