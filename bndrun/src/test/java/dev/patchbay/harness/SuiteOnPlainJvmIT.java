package dev.patchbay.harness;

import java.util.List;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;

class SuiteOnPlainJvmIT extends Suite {
    @TestFactory
    List<DynamicTest> plain() throws Exception {
        return onAPlainJvm();
    }
}
