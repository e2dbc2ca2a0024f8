package dev.patchbay.consumer.call;

import dev.patchbay.ProviderFailureException;
import dev.patchbay.consumer.choice.Query;
import dev.patchbay.consumer.lifecycle.Failure;
import dev.patchbay.consumer.lifecycle.ManagedProvider;
import dev.patchbay.consumer.lifecycle.Refusals;
import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Obstacle;
import dev.patchbay.consumer.provider.Text;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What went wrong in one {@link Round}. */
final class Failures {
    private final List<String> lines = new ArrayList<>();
    private final List<Throwable> causes = new ArrayList<>();
    private @Nullable Throwable checked;

    void unusable(ManagedProvider provider, Obstacle obstacle) {
        lines.add(provider.description() + " " + obstacle.complaint());
        Failure failure = provider.failure();
        if (failure != null) {
            causes.add(failure.cause());
        }
    }

    void refused(Refusals.Refused refused) {
        lines.add(Text.printable(refused.jar().name() + " is not used: " + refused.reason()
                + ". Mend it, remove it, or name " + refused.jar().source().name() + " in the setting disabled."));
    }

    void threw(Description provider, Throwable failure) {
        lines.add(provider + " threw " + failure);
        if (checked == null && !(failure instanceof RuntimeException || failure instanceof Error)) {
            checked = failure;
        } else if (failure != checked) {
            causes.add(failure);
        }
    }

    @SuppressWarnings("unchecked") // The only checked exception that a step can throw is an X.
    <X extends Throwable> void raise(Query query) throws X {
        ProviderFailureException summary = new ProviderFailureException(
                lines.size() + (lines.size() == 1 ? " provider of " : " providers of ") + query + " failed:\n  "
                        + String.join("\n  ", lines),
                causes);
        if (checked == null) {
            throw summary;
        }
        checked.addSuppressed(summary);
        throw (X) checked;
    }
}
