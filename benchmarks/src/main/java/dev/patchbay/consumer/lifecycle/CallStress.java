package dev.patchbay.consumer.lifecycle;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/** A call against a retirer, in the steps of {@link Guard}'s protocol. */
@JCStressTest
@Outcome(id = "0", expect = Expect.ACCEPTABLE, desc = "The caller was turned away.")
@Outcome(id = "1", expect = Expect.ACCEPTABLE, desc = "The call ended before the release.")
@Outcome(id = "2", expect = Expect.FORBIDDEN, desc = "The provider was released under the call.")
@State
public class CallStress {
    private final Contested contested = new Contested();

    @Actor
    public void caller(I_Result result) {
        long[] slots = Guard.slots();
        int slot = Guard.enter(slots, contested.provider.id());
        result.r1 = contested.provider.live() == null ? 0 : contested.use();
        Guard.exit(slots, slot);
    }

    @Actor
    public void retirer() {
        contested.retire();
    }
}
