package dev.patchbay.consumer.lifecycle;

import dev.patchbay.Plugin;
import dev.patchbay.Provider;
import dev.patchbay.consumer.choice.Tally;
import dev.patchbay.consumer.provider.Text;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * One version of a plugin, with what tools show beside the API.
 *
 * @param file the name of its file
 * @param tally null unless it is on trial
 */
public record PluginStatus(
        String name,
        String version,
        Plugin.State state,
        String reason,
        List<Provider> providers,
        String file,
        @Nullable Tally tally)
        implements Plugin {
    @Override
    public String toString() {
        return Text.printable(name + " " + version + ": "
                + state.name().toLowerCase(Locale.ROOT).replace('_', ' ')
                + (reason.isEmpty() ? "" : ", since " + reason));
    }
}
