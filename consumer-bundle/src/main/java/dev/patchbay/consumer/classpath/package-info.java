/** Feeds the engine from a class loader, and runs DS components there. It is a fallback, not a second SCR. */
@NullMarked
package dev.patchbay.consumer.classpath;

import org.jspecify.annotations.NullMarked;
