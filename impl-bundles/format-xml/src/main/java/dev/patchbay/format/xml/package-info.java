/** XML, by Woodstox. */
@NullMarked
package dev.patchbay.format.xml;

import org.jspecify.annotations.NullMarked;
