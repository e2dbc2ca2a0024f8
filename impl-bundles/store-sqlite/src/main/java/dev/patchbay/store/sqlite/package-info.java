/** SQLite, by Xerial's driver. */
@NullMarked
package dev.patchbay.store.sqlite;

import org.jspecify.annotations.NullMarked;
