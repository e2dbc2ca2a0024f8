/** What Patchbay's own tools need beyond the API. Not for other users: it may change in any release. */
@Export(attribute = {"internal=true", "mandatory:=internal"})
@org.osgi.annotation.versioning.Version("1.2.0")
@NullMarked
package dev.patchbay.consumer.inspect;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
