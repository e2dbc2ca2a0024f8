package dev.patchbay.pipeline;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.SelectionException;
import dev.patchbay.pipeline.check.Checking.Checked;
import dev.patchbay.pipeline.check.Processing;
import dev.patchbay.pipeline.read.Batch;
import dev.patchbay.pipeline.read.Messages;
import dev.patchbay.pipeline.setup.Options;
import dev.patchbay.pipeline.setup.Plugins;
import dev.patchbay.pipeline.setup.Stop;
import dev.patchbay.pipeline.store.Ledger;
import dev.patchbay.record.Feed;
import dev.patchbay.record.Pipeline.Operator;
import dev.patchbay.record.Pipeline.Summary;
import dev.patchbay.record.Store;
import java.io.IOException;
import java.net.ConnectException;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * One run over a feed. It takes one delivery at a time, so nothing that is read but not stored outlives a rewind. It holds the
 * feed only while it asks it something, so the feed can be swapped like any other plugin.
 */
final class FeedRun implements Feed.Run {
    private static final long FIRST_PAUSE_MILLIS = 250;
    private static final long LONGEST_PAUSE_MILLIS = 15_000;

    private final String url;
    private final Options options;
    private final Operator operator;
    private final Plugins plugins;
    private final Selection<Feed> feeds;
    private final Processing processing;
    private final Messages messages;
    private final Ledger ledger;
    private final Probation probation;
    private final Map<String, String> memory = new HashMap<>();
    private @Nullable Feed feed;
    private Feed.@Nullable Reader reader;
    private boolean exact;

    private interface Step {
        void take(Feed.Reader reader) throws IOException;
    }

    FeedRun(Patchbay bay, String url, Options options, Operator operator) {
        this.url = url;
        this.options = options;
        this.operator = operator;
        plugins = new Plugins(bay, operator);
        feeds = plugins.byKey(
                Feed.class,
                "input",
                scheme().toLowerCase(Locale.ROOT),
                scheme(),
                "Give a file, or a URL whose scheme is one of");
        if (url.equals(options.target) || url.equals(options.all.get("rejects"))) {
            throw new Stop("The run would read what it writes. Give --to and --rejects another URL than the input's.");
        }
        processing = new Processing(options, plugins);
        probation = new Probation(options);
        messages = new Messages(options, plugins, processing::expected);
        ledger = new Ledger(options, operator, plugins, processing.files());
    }

    /** The rest of a URL may hold a password. */
    private String scheme() {
        return url.substring(0, url.indexOf(':'));
    }

    static boolean isUrl(String input) {
        return input.matches("(?is)[a-z][a-z0-9+.-]+://.*");
    }

    Summary toTheEnd() {
        try {
            for (boolean last = false; !last && !isCancelled(); ) {
                // Only at the start is a broker that does not answer a reason to give up.
                Feed.Delivery delivery = reader == null ? poll() : patiently(this::poll);
                plugins.tell();
                last = settle(delivery) && delivery.last();
            }
            return ledger.summary(
                    isCancelled() && option("until-end").isPresent()
                            ? "Interrupted before the end. Run it again to go on."
                            : null);
        } catch (Stop | SelectionException | OutOfMemoryError e) {
            return ledger.summary(Stop.reason(e));
        } finally {
            closeReader();
        }
    }

    /** A provider that has only been outranked is not deactivated, and its reader would keep its share of the input. */
    private void closeReader() {
        feed = null;
        probation.rewound();
        try {
            if (reader != null) {
                reader.close();
            }
        } catch (IOException | RuntimeException | LinkageError e) {
            plugins.say(scheme() + ": closing has failed: " + Stop.reason(e));
        }
    }

    private boolean isCancelled() {
        return operator.isCancelled() || Thread.currentThread().isInterrupted();
    }

    private Feed.Delivery poll() {
        try {
            return feeds.call(current -> {
                Feed.Reader open = reader;
                if (current != feed || open == null) {
                    closeReader();
                    open = current.open(url, this);
                    reader = open;
                    feed = current;
                    feeds.providers().stream().limit(1).forEach(provider -> plugins.chose("input", provider));
                }
                return open.poll();
            });
        } catch (IOException e) {
            throw new Stop(scheme(), e);
        }
    }

    /** Only closes the reader if its provider has been replaced. Its successor starts from the stored positions. */
    private void withReader(Step step) {
        try {
            feeds.run(current -> {
                if (current == feed && reader != null) {
                    step.take(reader);
                } else {
                    closeReader();
                }
            });
        } catch (IOException e) {
            throw new Stop(scheme(), e);
        }
    }

    /** False if the delivery was not stored, and will come again. */
    private boolean settle(Feed.Delivery delivery) {
        if (delivery.messages().isEmpty() && delivery.moves().isEmpty()) {
            return true;
        }
        Batch batch = messages.read(delivery.messages());
        Checked checked = processing.check(batch, item -> false);
        try {
            patiently(() -> {
                ledger.settle(checked, () -> {
                    List<Store.Move> moves = probation.moves(
                            delivery, checked, option("until-end").isPresent());
                    return exact ? moves : List.of();
                });
                return checked;
            });
        } catch (Stop e) {
            if (!(e.getCause() instanceof Store.OvertakenException)) {
                throw e;
            }
            plugins.say(e.getMessage() + " This batch is dropped, and reading goes on from the stored position.");
            withReader(Feed.Reader::rewind);
            probation.rewound();
            return false;
        }
        if (probation.settled(delivery, checked) && !options.dryRun) {
            withReader(Feed.Reader::settled);
        }
        return true;
    }

    /** Tries again for as long as the other side is away. */
    private <T> T patiently(Supplier<T> attempt) {
        for (long pause = FIRST_PAUSE_MILLIS; ; pause = Math.min(pause * 2, LONGEST_PAUSE_MILLIS)) {
            try {
                return attempt.get();
            } catch (Stop e) {
                if (!(e.getCause() instanceof ConnectException) || isCancelled()) {
                    throw e;
                }
                plugins.say(e.getMessage() + " Trying again in " + pause + " ms.");
            }
            for (long waited = 0; waited < pause && !isCancelled(); waited += FIRST_PAUSE_MILLIS) {
                LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(FIRST_PAUSE_MILLIS));
            }
        }
    }

    @Override
    public Optional<String> option(String name) {
        return Optional.ofNullable(options.all.get(name)).filter(value -> !value.equals("false"));
    }

    @Override
    public Optional<Map<String, String>> positions(String name) {
        Optional<Map<String, String>> positions = patiently(() -> ledger.positions(name));
        exact = positions.isPresent();
        if (options.dryRun) {
            plugins.note("the dry run starts where a real one would: at "
                    + (exact
                            ? "the positions that the target keeps"
                            : "the group's offsets, since the target keeps no positions"));
        } else {
            plugins.note(
                    exact
                            ? "the target keeps the positions, so each record is stored exactly once"
                            : "the target keeps no positions, so each record is stored at least once: after a crash, some may be stored twice");
        }
        return positions;
    }

    @Override
    public Map<String, String> memory() {
        return memory;
    }

    @Override
    public void note(String message) {
        plugins.say(message);
    }
}
