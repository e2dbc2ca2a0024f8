package com.example.greeting;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.patchbay.Patchbay;
import dev.patchbay.Selection;
import dev.patchbay.junit.PatchbayExtension;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;

@ExtendWith(PatchbayExtension.class)
class GreeterTest {
    @Test
    void theComponentIsFound(Patchbay bay) {
        Selection<Greeter> greeters = bay.select(Greeter.class);
        assertEquals("Hello, test", greeters.call(greeter -> greeter.greet("test")));
    }
}
