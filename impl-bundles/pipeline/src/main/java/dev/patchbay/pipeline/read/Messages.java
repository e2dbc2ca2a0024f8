package dev.patchbay.pipeline.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.patchbay.Selection;
import dev.patchbay.SelectionException;
import dev.patchbay.pipeline.setup.Limits;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Source;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.record.DataRecord;
import dev.patchbay.record.Feed;
import dev.patchbay.record.Format;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.Function;

/** Reads a feed's messages with the run's format. A message that cannot be read to its end is rejected whole. */
public final class Messages implements ItemSink.Destination {
    private static final int SMALLEST_BUFFER = 64;
    private static final int FRAME = 5;

    /** A message's records are stored together, and so must fit into memory together. */
    private static final long HEAVIEST = Runtime.getRuntime().maxMemory() / 10;

    private final Options options;
    private final Plugins plugins;
    private final Function<Source, Expected> expected;
    private final String key;
    private final Selection<Format> format;
    private final Map<String, Source> sources = new HashMap<>();
    private Batch batch = new Batch();
    private long weightBefore;

    public Messages(Options options, Plugins plugins, Function<Source, Expected> expected) {
        this.options = options;
        this.plugins = plugins;
        this.expected = expected;
        key = options.all.getOrDefault("format", "json").toLowerCase(Locale.ROOT);
        format = plugins.byKey(Format.class, "format", key, "--format", "Give one of");
        demandSoundFlags();
    }

    /** A format judges its flags before it reads anything, and names the flag first. */
    private void demandSoundFlags() {
        Source none = new Source("", key, "", format);
        try {
            OpenInput input = new OpenInput(
                    key, InputStream.nullInputStream(), options, expected.apply(none), note -> {}, SMALLEST_BUFFER);
            format.run(one -> one.read(input, new ItemSink(none, line -> new DataRecord.Origin("", 0), this)));
        } catch (IOException | RuntimeException e) {
            if (String.valueOf(e.getMessage()).startsWith("--")) {
                throw new Stop(String.valueOf(e.getMessage()));
            }
        }
    }

    public Batch read(List<Feed.Message> messages) {
        batch = new Batch();
        messages.forEach(this::read);
        return batch;
    }

    private void read(Feed.Message message) {
        Source source = sources.computeIfAbsent(
                message.type(), type -> new Source(type, key, options.all.getOrDefault("type", type), format));
        byte[] body = new byte[message.body().remaining()];
        message.body().duplicate().get(body);
        ItemSink sink = new ItemSink(source, line -> message.origin(), this);
        int before = batch.items.size();
        weightBefore = batch.weight;
        String fault = null;
        try {
            int buffer = Math.min(OpenInput.BUFFER, body.length + SMALLEST_BUFFER);
            OpenInput input = new OpenInput(
                    key,
                    new ByteArrayInputStream(body),
                    options,
                    expected.apply(source),
                    note -> plugins.note(source.name() + ": " + note),
                    buffer);
            format.run(one -> one.read(input, sink));
            fault = batch.items.size() == before ? "the message holds no record" : null;
            // One that is a single piece of bad text is kept as it came.
            if (batch.items.size() == before + 1 && batch.items.get(before).raw() != null) {
                fault = batch.items.get(before).fault();
            }
        } catch (IOException | UncheckedIOException e) {
            fault = Stop.reason(e instanceof UncheckedIOException ? Objects.requireNonNull(e.getCause()) : e);
        } catch (Stop | SelectionException e) {
            throw e;
        } catch (RuntimeException | StackOverflowError e) {
            fault = "the format has failed on it: " + Stop.reason(e);
        }
        if (fault != null) {
            batch.items.subList(before, batch.items.size()).clear();
            batch.weight = weightBefore;
            reject(source, message, body, fault);
        }
    }

    private void reject(Source source, Feed.Message message, byte[] body, String fault) {
        byte[] kept = body.length > Limits.RECORD_CHARACTERS ? Arrays.copyOf(body, Limits.RECORD_CHARACTERS) : body;
        String raw = new String(kept, UTF_8);
        Item.Original original = new Item.Original(
                isBinary(raw) ? Base64.getEncoder().encodeToString(kept) : "", kept.length < body.length);
        String reason = body.length > FRAME && body[0] == 0 && body[1] == 0
                ? "it begins like a schema registry's frame, with a zero and the id "
                        + ByteBuffer.wrap(body).getInt(1) + ", which no format here reads: " + fault
                : fault;
        add(Item.malformed(source, message.origin(), raw, reason, original), raw.length());
    }

    private static boolean isBinary(String raw) {
        return raw.indexOf('\uFFFD') >= 0 || raw.indexOf(0) >= 0;
    }

    @Override
    public void add(Item item, long weight) {
        batch.items.add(item);
        batch.weight += weight;
        if (batch.weight - weightBefore > HEAVIEST && item.raw() == null) {
            throw new UncheckedIOException(new IOException(
                    "the message has more records than a tenth of the heap can hold. Split it, or raise -Xmx"));
        }
    }

    @Override
    public void tell(Consumer<Batch> remark) {
        remark.accept(batch);
    }
}
