package dev.patchbay.harness;

import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SuiteInFelixIT extends Suite {
    @TestFactory
    List<DynamicTest> felix() throws Exception {
        return inFramework("felix");
    }
}
