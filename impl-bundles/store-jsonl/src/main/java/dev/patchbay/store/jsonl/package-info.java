/** JSON Lines, by Jackson. */
@NullMarked
package dev.patchbay.store.jsonl;

import org.jspecify.annotations.NullMarked;
