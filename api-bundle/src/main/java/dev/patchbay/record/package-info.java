/** The services that the record pipeline is made of: formats, schemas, enrichers and stores. */
@Export
@Version("1.2.0")
@NullMarked
package dev.patchbay.record;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
