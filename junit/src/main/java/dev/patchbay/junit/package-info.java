/** Testing with Patchbay, in JUnit Jupiter. */
@org.osgi.annotation.bundle.Export
@org.osgi.annotation.versioning.Version("1.0.0")
@NullMarked
package dev.patchbay.junit;

import org.jspecify.annotations.NullMarked;
