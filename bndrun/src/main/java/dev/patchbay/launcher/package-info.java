/** Starts a runtime from the distribution, and hands the command to the cli plugin inside it. */
@NullMarked
package dev.patchbay.launcher;

import org.jspecify.annotations.NullMarked;
