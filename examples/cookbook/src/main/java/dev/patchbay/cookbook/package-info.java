/** One recipe a class. Each has its service, its providers, and a method that calls them. */
@org.osgi.annotation.bundle.Export
@org.osgi.annotation.versioning.Version("1.0.0")
@NullMarked
package dev.patchbay.cookbook;

import org.jspecify.annotations.NullMarked;
