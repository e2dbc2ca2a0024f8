/** Feeds the engine from a framework's service registry. */
@NullMarked
package dev.patchbay.consumer.framework;

import org.jspecify.annotations.NullMarked;
