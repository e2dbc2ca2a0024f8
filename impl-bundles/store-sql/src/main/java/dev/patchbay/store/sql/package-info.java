/** Appending to SQL tables that are made and widened on demand. */
@NullMarked
package dev.patchbay.store.sql;

import org.jspecify.annotations.NullMarked;
