/** Checking objects with whatever validators exist for their class. */
@Export
@Version("1.0.0")
@NullMarked
package dev.patchbay.validation;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
