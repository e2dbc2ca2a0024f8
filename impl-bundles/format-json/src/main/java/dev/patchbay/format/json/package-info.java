/** JSON and JSON Lines, by Jackson's streaming parser. */
@NullMarked
package dev.patchbay.format.json;

import org.jspecify.annotations.NullMarked;
