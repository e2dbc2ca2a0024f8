/** The record pipeline. It names no format and no store: it selects them. */
@NullMarked
package dev.patchbay.pipeline;

import org.jspecify.annotations.NullMarked;
