/** What a second bundle adds to the recipes. */
@org.osgi.annotation.bundle.Export
@org.osgi.annotation.versioning.Version("1.0.0")
@NullMarked
package dev.patchbay.addon;

import org.jspecify.annotations.NullMarked;
