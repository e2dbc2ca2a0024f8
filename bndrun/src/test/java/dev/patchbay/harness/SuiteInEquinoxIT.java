package dev.patchbay.harness;

import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SuiteInEquinoxIT extends Suite {
    @TestFactory
    List<DynamicTest> equinox() throws Exception {
        return inFramework("equinox");
    }
}
