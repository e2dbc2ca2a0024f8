package dev.patchbay.consumer.lifecycle;

import dev.patchbay.consumer.provider.Description;
import dev.patchbay.consumer.provider.Origin;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/** A caller against a retirer, in the steps of {@link Guard}'s protocol. It is in that package to reach them. */
@JCStressTest
@Outcome(id = "0", expect = Expect.ACCEPTABLE, desc = "The caller was turned away.")
@Outcome(id = "1", expect = Expect.ACCEPTABLE, desc = "The call ended before the release.")
@Outcome(id = "2", expect = Expect.FORBIDDEN, desc = "The provider was released under the call.")
@State
public class GuardStress {
    private static final Description DESCRIPTION =
            new Description("provider", List.of(), Map.of(), Origin.registered(Origin.NO_ID, ""), false);

    private final ManagedProvider provider =
            new ManagedProvider(null, DESCRIPTION, new InstanceFactory("instance", Map.of(), null));
    private final Absence absence = new Absence(new Drain(List.of(provider)), false, null);
    private final Set<Long> ids = Set.of(provider.id());
    private volatile boolean released;

    public GuardStress() {
        provider.instances().take(List.of());
    }

    @Actor
    public void caller(I_Result result) {
        long[] slots = Guard.slots();
        int slot = Guard.enter(slots, provider.id());
        result.r1 = 0;
        if (provider.live() != null) {
            // The call lasts long enough for a retirer that has missed it to show.
            for (int i = 0; i < 20 && !released; i++) {
                Thread.onSpinWait();
            }
            result.r1 = released ? 2 : 1;
        }
        Guard.exit(slots, slot);
    }

    @Actor
    public void retirer() {
        provider.close(absence);
        while (!Guard.holders(ids).isEmpty()) {
            Thread.onSpinWait();
        }
        released = true;
    }
}
