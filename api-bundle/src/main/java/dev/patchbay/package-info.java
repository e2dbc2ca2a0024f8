/** Selecting and calling providers. Start at {@link dev.patchbay.Patchbay}. */
@Export
@Version("1.2.0")
@NullMarked
package dev.patchbay;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
