/** The command line, by picocli. */
@NullMarked
package dev.patchbay.cli;

import org.jspecify.annotations.NullMarked;
