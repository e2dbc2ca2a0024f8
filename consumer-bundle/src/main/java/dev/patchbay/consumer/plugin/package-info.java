/** One version of a plugin as a value: its name, its contents, and what it links to. */
@NullMarked
package dev.patchbay.consumer.plugin;

import org.jspecify.annotations.NullMarked;
