/** Tells which jars lie in a folder, whole and settled. It knows no provider. */
@NullMarked
package dev.patchbay.consumer.folder;

import org.jspecify.annotations.NullMarked;
