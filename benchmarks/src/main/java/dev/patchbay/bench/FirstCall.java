package dev.patchbay.bench;

import dev.patchbay.bench.api.Op;
import dev.patchbay.consumer.Patchbays;

/** Programs that start, find the providers and call one. */
public final class FirstCall {
    /** With Patchbay. */
    public static final class WithPatchbay {
        public static void main(String[] arguments) {
            int result = Patchbays.open(FirstCall.class)
                    .select(Op.class)
                    .key("op-50")
                    .call(op -> op.apply(-50));
            System.exit(result);
        }
    }

    /** With PF4J. */
    public static final class WithPf4j {
        public static void main(String[] arguments) {
            for (Op op : new org.pf4j.DefaultPluginManager().getExtensions(Op.class)) {
                if (op.supports("op-50")) {
                    System.exit(op.apply(-50));
                }
            }
            System.exit(1);
        }
    }
}
