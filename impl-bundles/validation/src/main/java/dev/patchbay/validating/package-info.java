/** Validation of whole object graphs. */
@NullMarked
package dev.patchbay.validating;

import org.jspecify.annotations.NullMarked;
