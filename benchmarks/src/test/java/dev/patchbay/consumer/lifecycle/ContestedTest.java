package dev.patchbay.consumer.lifecycle;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import org.junit.jupiter.api.Test;

/** The build does not run jcstress, so this shows when a change to the library breaks what the stress tests are built on. */
class ContestedTest {
    @Test
    void isLiveUntilItIsRetired() {
        Contested contested = new Contested();
        assertEquals("instance", contested.provider.live());
        assertEquals(1, contested.use());

        contested.retire();
        assertNull(contested.provider.live());
        assertEquals(2, contested.use());
    }
}
