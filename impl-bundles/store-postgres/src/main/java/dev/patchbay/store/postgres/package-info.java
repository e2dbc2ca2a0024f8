/** PostgreSQL, by its own driver. */
@NullMarked
package dev.patchbay.store.postgres;

import org.jspecify.annotations.NullMarked;
