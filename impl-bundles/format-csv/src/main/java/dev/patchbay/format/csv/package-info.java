/** CSV, by FastCSV. */
@NullMarked
package dev.patchbay.format.csv;

import org.jspecify.annotations.NullMarked;
