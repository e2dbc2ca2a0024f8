package dev.patchbay.consumer.lifecycle;

import org.openjdk.jcstress.annotations.Actor;
import org.openjdk.jcstress.annotations.Expect;
import org.openjdk.jcstress.annotations.JCStressTest;
import org.openjdk.jcstress.annotations.Outcome;
import org.openjdk.jcstress.annotations.State;
import org.openjdk.jcstress.infra.results.I_Result;

/** A lease that is handed from a slot to a cell, against a retirer that must see one or the other. */
@JCStressTest
@Outcome(id = "0", expect = Expect.ACCEPTABLE, desc = "The caller was turned away.")
@Outcome(id = "1", expect = Expect.ACCEPTABLE, desc = "The lease ended before the release.")
@Outcome(id = "2", expect = Expect.FORBIDDEN, desc = "The provider was released under the lease.")
@State
public class CellStress {
    private final Contested contested = new Contested();

    @Actor
    public void caller(I_Result result) {
        long[] slots = Guard.slots();
        int slot = Guard.enter(slots, contested.provider.id());
        int cell = contested.provider.live() == null ? Guard.FULL : Guard.leaseInPlace(slots, contested.provider.id());
        Guard.exit(slots, slot);
        result.r1 = 0;
        if (cell != Guard.FULL) {
            result.r1 = contested.use();
            Guard.exit(slots, cell);
        }
    }

    @Actor
    public void retirer() {
        contested.retire();
    }
}
